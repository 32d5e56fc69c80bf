import ts from "typescript";
import { DEEPEST_VALUE, EXACT_LEVELS, MOST_EXACT_TARGETS, tellOfLimit } from "../limits/limits.js";
import { argumentsOf, type Call } from "../syntax/expressions.js";
import { isInlineFunction } from "../syntax/functions.js";
import { contains } from "../syntax/tree.js";
import { callingAll, functionAt } from "./callees.js";
import { unconditional } from "./conditions.js";
import type { Frame } from "./frame.js";
import { construct, runFunction } from "./functions.js";
import { handDown, passedOn, passesOn, raisesAtCaller, summaryAtCaller } from "./hand-downs.js";
import { Abstraction, callPlaceholder, type Passed } from "./placeholders.js";
import { distinct, NONE, place, unknownAt, type Raise } from "./raise.js";
import { Substitution, type Caller } from "./substitution.js";
import { eitherOf, UNEVENTFUL, type Summary } from "./summary.js";
import { keptRejection, unnamedFailure } from "./thrown.js";
import { depthOf } from "./value-depth.js";
import { calling, isBlank, mapValue, NOTHING, Opacity, type Callable, type Dispatch, type Value } from "./value.js";

/** Whether handing the value to a function could make a difference to what that function raises. */
export function carries(frame: Frame, value: Value, depth = 0): boolean {
  if (isBlank(value)) return false;
  if (frame.policy.view !== "contracts" || value.rejections.length + value.iteration.length + value.errors.length > 0)
    return true;
  if (depth > 2) return false;
  const inner = [...(value.elements ? [value.elements] : []), ...(value.members?.values() ?? [])];
  return (
    inner.some((each) => carries(frame, each, depth + 1)) ||
    value.callables.some((callable) => {
      if (callable.kind !== "function") return true;
      if (isInlineFunction(callable.declaration) && callable.scope.size === 0 && frame.maySkip(callable.declaration))
        return false;
      const { throws, outOfBand, result } = run(frame, callable, []);
      return throws.length > 0 || outOfBand.some(passesOn) || carries(frame, result, depth + 1);
    })
  );
}

const holdsFunction = ({ callables, members }: Value): boolean =>
  callables.length > 0 || [...(members?.values() ?? [])].some(holdsFunction);

/** Whether a callee has to be run for these very arguments. An error keeps its cause, whichever that is. */
function dependsOn(frame: Frame, given: readonly Value[], call: Call | undefined): boolean {
  if (!given.some((value) => carries(frame, value))) return false;
  if (frame.policy.view !== "this program" || !call || !ts.isNewExpression(call) || given.some(holdsFunction))
    return true;
  return !frame.resolver.errors.constructedBy(call.expression)?.isError;
}

/** Whether a callee is read with the very arguments of a call. The number of such readings has to stay small. */
function isReadExactly(frame: Frame, callee: Value, callable: Callable, given: readonly Value[], at: ts.Node): boolean {
  if (callable.kind !== "function") return callable.kind !== "dispatch";
  if (contains(at, callable.declaration) || callable.declaration.getSourceFile().isDeclarationFile) return true;
  return (
    frame.level < EXACT_LEVELS &&
    callee.callables.length <= MOST_EXACT_TARGETS &&
    !given.some((value) => depthOf(value) >= DEEPEST_VALUE - 1)
  );
}

function withArguments(frame: Frame, callable: Callable, given: readonly Value[], at: ts.Node, call?: Call): Summary {
  // A callback that is written in place is read once with each reading of the code around it.
  const level = frame.level + Number(!contains(at, callable.declaration));
  const handed = given.map((value) => (isBlank(value) ? value : { ...handDown(value, at), level }));
  return summaryAtCaller(run(frame, callable, handed, call), { frame, callee: callable, at, call });
}

function withPlaceholders(
  frame: Frame,
  callable: Callable,
  given: readonly Value[],
  at: ts.Node,
  call?: Call,
): Summary {
  const abstraction = new Abstraction(callable.declaration, given, frame.flow.unknown);
  // Where unknown code is recorded, what is left out counts as that.
  if (
    !frame.recordsUnknown &&
    abstraction.leftOut.some((name) => name === undefined || frame.resolver.names.isPutToUse(name))
  )
    tellOfLimit("placeholders", at);
  const summary = summaryAtCaller(run(frame, callable, abstraction.given, call), { frame, callee: callable, at, call });
  if (given.length === 0) return summary;
  const caller: Caller = {
    flow: frame.flow,
    call: (callee, passed) => summaryOfCall(frame, callee, passed, at),
    run: (closure) => passedOn(run(frame, closure, [])),
  };
  return new Substitution(caller, abstraction, summary).apply();
}

/** What a call does, as its caller sees it. Nothing of it has been raised yet. */
function summaryOfCall(frame: Frame, callee: Value, given: readonly Value[], at: ts.Node, call?: Call): Summary {
  const { unknown } = frame.flow;
  const needed = callee.callables.length > 0 && dependsOn(frame, given, call) ? given : [];
  const summaries = callee.callables.map((callable) => {
    const read = isReadExactly(frame, callee, callable, needed, at) ? withArguments : withPlaceholders;
    return read(frame, callable, needed, at, call);
  });
  if (callee.opacity !== Opacity.Known)
    summaries.push({ ...UNEVENTFUL, throws: [unknownAt(at, "unknown value")], result: unknown });
  return eitherOf(summaries);
}

/** Calls a value, and raises what that sends out of band. `call` is the expression whose arguments `given` are, if any. */
export function invoke(frame: Frame, callee: Value, given: readonly Value[], at: ts.Node, call?: Call): Summary {
  const summary = summaryOfCall(frame, callee, given, at, call);
  frame.raiseOutOfBand(summary.outOfBand, at);
  for (const [node, raises] of summary.arrivals ?? []) frame.noteArrival(node, raises);
  return summary;
}

/** The summary of a dispatch. Its errors stand at the member, so a caller has few to carry, however many targets there are. */
export function runTargets(frame: Frame, { declaration, targets }: Dispatch, given: readonly Value[]): Summary {
  const summaries = targets.map((target) => passedOn(run(frame, functionAt(target, declaration), given)));
  const { throws, result, outOfBand, returns } = eitherOf(summaries);
  const gathered = (raises: readonly Raise[]): readonly Raise[] =>
    distinct(unconditional(raises).map((raise) => place(raise, declaration, true)));
  return { throws: gathered(throws), result: mapValue(result, gathered, (each) => each), outOfBand, returns };
}

/** A `reject` that is kept, or a callback that calls it, is taken to run some time, for whatever has failed by then. */
export function keepOutOfSight(frame: Frame, value: Value, at: ts.Node): void {
  for (const inner of [...(value.elements ? [value.elements] : []), ...(value.members?.values() ?? [])])
    keepOutOfSight(frame, inner, at);
  for (const callee of value.callables) {
    if (callee.kind !== "reject" && !(callee.kind === "function" && callee.scope.size > 0)) continue;
    const settled = run(frame, callee, []).outOfBand.filter(({ route }) => typeof route === "object");
    const outside = settled.map((raise) => ({ ...raise, reach: undefined }));
    frame.raiseOutOfBand(raisesAtCaller(outside, { frame, callee, at }), at);
  }
}

/** A function that is given to a placeholder goes on as what it does. */
function passedTo(frame: Frame, { errors, rejections, callables, caught }: Value, at: ts.Node): Passed {
  const { throws, result, outOfBand } = summaryOfCall(
    frame,
    calling(...callables.filter(({ kind }) => kind !== "reject")),
    [],
    at,
  );
  frame.raiseOutOfBand(
    outOfBand.filter(({ route }) => typeof route === "object"),
    at,
  );
  return { raises: { errors, rejections, throws, rejects: result.rejections }, isCaught: caught };
}

function run(frame: Frame, callable: Callable, given: readonly Value[], call?: Call): Summary {
  if (callable.kind === "dispatch") return frame.flow.summaryOfDispatch(callable, given);
  if (callable.kind === "placeholder") {
    const passed = given.map((value) => passedTo(frame, value, callable.reference));
    return callPlaceholder(callable, passed, frame.flow.settled);
  }
  if (callable.kind === "prepared") {
    if (callable.takesArguments && given.some(({ errors }) => errors.length > 0))
      tellOfLimit("wrapper", callable.reference);
    return { ...UNEVENTFUL, ...callable.effects };
  }
  if (callable.kind === "function") {
    return ts.isClassLike(callable.declaration)
      ? construct(frame, callable, callable.declaration, given, call)
      : runFunction(frame, callable, given, call);
  }
  const [value] = given;
  // As a listener, `reject` is given an error that the flow has not seen made; called bare, it is given none.
  const unseen = !call
    ? keptRejection(frame, callable.reference)
    : argumentsOf(call).length > 0
      ? NONE
      : unnamedFailure(frame, call);
  const raises =
    callable.kind === "reject"
      ? value?.errors.length || call?.arguments?.length || value?.caught
        ? (value?.errors ?? NONE)
        : unseen
      : (value?.rejections ?? NONE);
  return { ...UNEVENTFUL, outOfBand: raises.map((raise) => ({ ...raise, route: callable.declaration })) };
}

/** The functions that an argument may be, for a callee that is known to call it. */
export function asCallback(frame: Frame, value: Value, argument: ts.Expression): Value {
  if (value.callables.length > 0 || value.opacity === Opacity.Known) return value;
  const { functions, names, types } = frame.resolver;
  const typed = functions.byType(argument, names.declarationOf(argument));
  return typed.length > 0 ? callingAll(typed) : types.isAny(argument) ? value : NOTHING;
}
