import ts from "typescript";
import { membersNamed, overloadsOf, signatureDeclarations } from "../contracts/inheritance.js";
import { isClassError } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import { isDiscarded } from "../program/promise-holders.js";
import { argumentsOf, callOf, dressed, isAccess, isPromiseMethod, lastName, type Call } from "../syntax/expressions.js";
import {
  constructorUnit,
  holderOf,
  isAsync,
  isFunctionNode,
  isInlineFunction,
  parametersOf,
  type Unit,
} from "../syntax/functions.js";
import { baseOf } from "../syntax/members.js";
import { contains, declaredName } from "../syntax/tree.js";
import { declaredBy, withRaisesOn } from "./declared.js";
import { withoutDefaults } from "./defaults.js";
import type { Frame } from "./frame.js";
import { callersPart, handDown, raisesAtCaller, resultAtCaller } from "./hand-downs.js";
import { infer } from "./inferred.js";
import { UNEVENTFUL, type Summary } from "./summary.js";
import { onlyBindsOptions, pickedOverload } from "./overloads.js";
import { NONE, union, unknownAt, type Raise } from "./raise.js";
import { unnamedFailure } from "./thrown.js";
import { byType } from "./typed-functions.js";
import {
  calling,
  isBlank,
  listOf,
  NOTHING,
  Opacity,
  type Callable,
  type FunctionValue,
  type Scope,
  type Value,
} from "./value.js";

/** What a call does, as its caller sees it. Nothing of it has been raised yet. */
export interface Completion {
  readonly throws: readonly Raise[];
  readonly result: Value;
  readonly returns: boolean;
  /** By position: the errors that an argument can still be once the call has returned. */
  readonly survivors?: readonly (readonly Raise[] | undefined)[];
}

/** Whether handing the value to a function could make a difference to what that function raises. */
export function carries(frame: Frame, value: Value, depth = 0): boolean {
  if (isBlank(value)) return false;
  if (frame.flow.policy.seesBodies || value.rejections.length + value.iteration.length + value.errors.length > 0)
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

/** An error at a dead end is reported in the function that owns it, and goes no further. */
const passesOn = ({ handedAt, route }: Raise): boolean => handedAt !== undefined || typeof route === "object";

const holdsFunction = ({ callables, members }: Value): boolean =>
  callables.length > 0 || [...(members?.values() ?? [])].some(holdsFunction);

/** Whether a callee has to be run for these very arguments. An error keeps its cause, whichever that is. */
function dependsOn(frame: Frame, given: readonly Value[], call: Call | undefined): boolean {
  if (!given.some((value) => carries(frame, value))) return false;
  if (!frame.flow.policy.findsFailures || !call || !ts.isNewExpression(call) || given.some(holdsFunction)) return true;
  return !errorTypesOf(frame.context.project).constructedBy(call.expression)?.isError;
}

/** Calls a value. `call` is the expression whose arguments `given` are, if there is one. */
export function invoke(frame: Frame, callee: Value, given: readonly Value[], at: ts.Node, call?: Call): Completion {
  const { flow } = frame;
  let throws = NONE;
  let result = NOTHING;
  let returns = callee.callables.length === 0;
  let survivors: Completion["survivors"];
  const needed = callee.callables.length > 0 && dependsOn(frame, given, call);
  const handed = needed ? given.map((value) => handDown(flow.bounded(value), at)) : [];
  for (const callable of callee.callables) {
    const summary = run(frame, callable, handed, call);
    throws = union(throws, raisesAtCaller(summary.throws, callable, at));
    result = flow.values.join(result, resultAtCaller(summary.result, callable, at));
    returns ||= summary.returns;
    frame.raiseOutOfBand(raisesAtCaller(summary.outOfBand.filter(passesOn), callable, at), at);
    if (contains(at, callable.declaration)) {
      for (const [node, raises] of summary.arrivals ?? []) frame.noteArrival(node, raises);
    }
    const body = summary.survivors && callee.callables.length === 1 ? bodyOf(frame, callable.declaration) : undefined;
    if (body && isFunctionNode(body)) {
      survivors = parametersOf(body).map((parameter) => {
        const left =
          frame.context.project.symbols.assignmentsTo(parameter).length === 0 && summary.survivors?.get(parameter);
        return left ? raisesAtCaller(left, callable, at) : undefined;
      });
    }
  }
  if (callee.opacity === Opacity.Known) return { throws, result, returns, survivors };
  return {
    throws: union(throws, [unknownAt(at, "unknown value")]),
    result: flow.values.join(result, flow.unknown),
    returns: true,
  };
}

/** A callback that is stored or passed out of sight is taken to run some time, as far as its promise is concerned. */
export function runForSettlers(frame: Frame, value: Value, at: ts.Node): void {
  const settling = value.callables.filter((callable) => callable.kind === "function" && callable.scope.size > 0);
  for (const callable of settling) {
    const settled = run(frame, callable, []).outOfBand.filter(({ route }) => typeof route === "object");
    frame.raiseOutOfBand(raisesAtCaller(settled, callable, at), at);
  }
}

function run(frame: Frame, callable: Callable, given: readonly Value[], call?: Call): Summary {
  if (callable.kind === "prepared") return { ...UNEVENTFUL, throws: callable.throws, result: callable.result };
  if (callable.kind === "function") {
    return ts.isClassLike(callable.declaration)
      ? construct(frame, callable, callable.declaration, given, call)
      : runFunction(frame, callable, given, call);
  }
  const [value] = given;
  // As a listener, `reject` is given an error that the flow has not seen made; called bare, it is given none.
  const unseen = call && argumentsOf(call).length > 0 ? NONE : unnamedFailure(frame, call ?? callable.reference);
  const raises = callable.kind === "reject" ? (value?.errors ?? unseen) : (value?.rejections ?? NONE);
  return { ...UNEVENTFUL, outOfBand: raises.map((raise) => ({ ...raise, route: callable.declaration })) };
}

function construct(
  frame: Frame,
  callable: FunctionValue,
  node: ts.ClassLikeDeclaration,
  given: readonly Value[],
  call?: Call,
): Summary {
  const { flow } = frame;
  const own = node.members.find(ts.isConstructorDeclaration);
  if (own) return runFunction(frame, { ...callable, declaration: own }, given, call);
  const base = baseOf(node);
  const { project } = frame.context;
  const inherited =
    base && (flow.policy.seesBodies || frame.context.names.mayConcern(declaredName(node)) || given.length > 0)
      ? project.checker.getTypeAtLocation(base).getConstructSignatures()[0]
      : undefined;
  const declaration = inherited?.declaration;
  let { throws } = declaration ? runFunction(frame, { ...callable, declaration }, given, call) : UNEVENTFUL;
  if (!flow.policy.seesBodies) return { ...UNEVENTFUL, throws };
  if (flow.policy.tracksUnknown && (node.getSourceFile().isDeclarationFile || (base && !inherited)))
    throws = union(throws, [unknownAt(node, "no body")]);
  // The field initializers of this class run, and those of the classes between it and the constructor.
  const self = project.checker.getTypeAtLocation(node).getSymbol();
  for (const ancestor of self ? errorTypesOf(project).ofSymbol(self).lineage : []) {
    const each = isClassError(ancestor) ? ancestor.symbol.valueDeclaration : undefined;
    if (each && ts.isClassLike(each) && constructorUnit(each) === each)
      throws = union(throws, flow.summaryOf(each).throws);
  }
  return { ...UNEVENTFUL, throws };
}

export function bodyOf(frame: Frame, declaration: ts.Node): Unit | undefined {
  if (isFunctionNode(declaration)) return declaration;
  if (declaration.getSourceFile().isDeclarationFile) return undefined;
  return overloadsOf(frame.context.project.checker, declaration).find(isFunctionNode);
}

/** A parameter, or a member of one, whose type has a contract raises that, whatever is passed for it. */
function withoutDeclared(frame: Frame, parameter: ts.ParameterDeclaration, value: Value): Value | undefined {
  const { contracts, project } = frame.context;
  const type = (): ts.Type => project.checker.getTypeAtLocation(parameter);
  const hasContract = (declarations: readonly ts.Node[]): boolean => declarations.some((each) => contracts.of(each));
  if (value.callables.length > 0 && frame.context.names.mayHold(parameter)) {
    if (contracts.writtenOn(parameter) ?? hasContract(signatureDeclarations(type()))) return undefined;
  }
  const isDeclared = (name: string): boolean =>
    frame.context.names.mayConcern(name) && hasContract(membersNamed(project.checker, [type()], name));
  const members = [...(value.members ?? [])].filter(([name]) => !isDeclared(name));
  return members.length === (value.members?.size ?? 0) ? value : { ...value, members: new Map(members) };
}

function scopeFor(frame: Frame, callable: FunctionValue, body: Unit, given: readonly Value[]): Scope {
  if (given.length === 0 || !isFunctionNode(body)) return callable.scope;
  const { flow } = frame;
  const scope = new Map(callable.scope);
  for (const [index, parameter] of parametersOf(body).entries()) {
    const value = parameter.dotDotDotToken ? listOf(flow.values.joinAll(given.slice(index))) : given[index];
    scope.delete(parameter);
    if (!value || isBlank(value)) continue;
    const undeclared = frame.flow.policy.seesBodies ? value : withoutDeclared(frame, parameter, value);
    if (undeclared) scope.set(parameter, undeclared);
  }
  return scope;
}

/** Whether a promise is dropped, after any `then`, `catch` or `finally`. */
function endsUnseen(promise: ts.Node): boolean {
  const { parent } = dressed(promise);
  const link = isAccess(parent) && isPromiseMethod(lastName(parent)) ? callOf(parent) : undefined;
  return link ? endsUnseen(link) : isDiscarded(promise);
}

function runFunction(frame: Frame, callable: FunctionValue, given: readonly Value[], call: Call | undefined): Summary {
  const {
    flow,
    context: { contracts },
  } = frame;
  const declaration = pickedOverload(frame, callable.declaration, call);
  const body = bodyOf(frame, declaration);
  const scope = body ? scopeFor(frame, callable, body, given) : callable.scope;
  if (body && call && isAsync(body) && frame.skipsDeadEnds && endsUnseen(call)) return UNEVENTFUL;
  // If another function may run in its place, the answer is "anything" whatever the body says.
  const isIrrelevant = flow.policy.stopsAtUnknown && !flow.policy.findsFailures && callable.unknownTarget !== undefined;
  if (flow.policy.seesBodies)
    return infer(frame, callable, declaration, body && !isIrrelevant ? flow.summaryOf(body, scope) : undefined, call);

  // Whether a callback inherits a contract costs its contextual type, and matters only if it raises something.
  const isCallback = isInlineFunction(declaration) && !holderOf(declaration) && !callable.hidesOwnErrors;
  if (body && isCallback && !contracts.writtenOn(declaration)) {
    const summary = flow.summaryOf(body, scope);
    if (summary.throws.length + summary.result.rejections.length + summary.result.iteration.length === 0)
      return summary;
  }
  const contract = contracts.at({ ...callable, declaration });
  if (body && !contract && !callable.hidesOwnErrors && !contracts.of(body) && !contracts.isBoundary(body))
    return flow.summaryOf(body, withoutDefaults(frame, scope, body, call));
  if (contract && call && onlyBindsOptions(frame, declaration, call))
    return { ...UNEVENTFUL, result: calling(callable) };

  let summary = UNEVENTFUL;
  if (body && scope.size > 0) {
    const whole = flow.summaryOf(body, scope);
    summary = { ...whole, throws: whole.throws.filter(({ handedAt }) => handedAt), result: callersPart(whole.result) };
  }

  return withRaisesOn(
    frame,
    summary,
    declaration,
    declaredBy(frame, contract, call, callable.reference),
    contract?.channel,
  );
}

/** The functions that an argument may be, for a callee that is known to call it. */
export function asCallback(frame: Frame, value: Value, argument: ts.Expression): Value {
  if (!frame.flow.policy.seesBodies || value.callables.length > 0 || value.opacity === Opacity.Known) return value;
  const { symbols } = frame.context.project;
  const typed = byType(frame, argument, symbols.declarationOf(argument));
  if (typed.length > 0) return calling(...typed);
  return symbols.written.orChecked(argument).flags & ts.TypeFlags.Any ? value : NOTHING;
}
