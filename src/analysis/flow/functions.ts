// What one function or class does when it is called. The view of the policy says whether its body or its contract tells.
import ts from "typescript";
import { BUILTIN_ERROR, descendsFrom, isRootError } from "../errors/error-type.js";
import type { Declared } from "../resolve/functions.js";
import type { Call } from "../syntax/expressions.js";
import { isDiscarded } from "../syntax/fate.js";
import { holderOf, isAsync, isInlineFunction, type FunctionNode } from "../syntax/functions.js";
import { baseOf } from "../syntax/members.js";
import { raisesOf, withRaisesOn } from "./declared.js";
import { Frame } from "./frame.js";
import { callersPart } from "./hand-downs.js";
import { scopeFor, withoutDefaults } from "./parameters.js";
import { distinct, NONE, raiseOf, union, type Raise } from "./raise.js";
import { UNEVENTFUL, type Summary } from "./summary.js";
import { calling, join, withRaises, type FunctionValue, type Scope, type Value } from "./value.js";

/** A function as one call finds it: the overload that is picked, and the body with what its parameters hold. */
interface Callee {
  readonly target: FunctionValue;
  readonly body: FunctionNode | undefined;
  readonly scope: Scope;
  readonly call: Call | undefined;
}

const raisesNothing = ({ throws, result }: Summary): boolean =>
  throws.length + result.rejections.length + result.iteration.length === 0;

/** Callers see a contract and nothing else, but for what they have handed down themselves. */
function underContracts({ flow, resolver, policy }: Frame, { target, body, scope, call }: Callee): Summary {
  const { functions, types } = resolver;
  const { declaration, hidesOwnErrors } = target;
  // Whether a callback inherits a contract costs its contextual type, and matters only if it raises something.
  const isCallback = isInlineFunction(declaration) && !holderOf(declaration) && !hidesOwnErrors;
  if (body && isCallback && !functions.hasOwnContract(declaration) && raisesNothing(flow.summaryOf(body, scope)))
    return flow.summaryOf(body, scope);
  const declared = functions.declaredAt(target, call);
  if (body && !declared && !hidesOwnErrors && !functions.hasContract(body) && !functions.isBoundary(body))
    return flow.summaryOf(body, withoutDefaults(resolver, scope, body, call));
  // One tag can stand over several signatures. If it describes a promise, a call that gives a function runs nothing yet.
  if (
    declared &&
    call &&
    ts.isVariableDeclaration(declaration) &&
    functions.channelOf(declaration) === "rejections" &&
    types.givesFunction(call)
  )
    return { ...UNEVENTFUL, result: calling(target) };
  const whole = body && scope.size > 0 ? flow.summaryOf(body, scope) : UNEVENTFUL;
  const borrowed = {
    ...whole,
    throws: whole.throws.filter(({ handedAt }) => handedAt),
    result: callersPart(whole.result),
  };
  return declared ? withRaisesOn(borrowed, declared.channel, raisesOf(declared, policy)) : borrowed;
}

/** A tag speaks for the errors of the body that it covers, so that a report names the call of what declares them. */
function withContract({ policy }: Frame, summary: Summary, declared: Declared | undefined): Summary {
  if (!declared) return summary;
  const { types, channel } = declared;
  // A tag that names no class stands for whatever plain errors the body has.
  const isCovered = ({ handedAt, basis, type }: Raise): boolean =>
    !handedAt &&
    types.some((tag) =>
      tag.kind === "some"
        ? basis !== "unknown" && (type.kind === "some" || isRootError(type))
        : descendsFrom(type, tag),
    );
  const rest = (raises: readonly Raise[]): Raise[] => raises.filter((each) => !isCovered(each));
  const { throws, result } = summary;
  const uncovered =
    channel === "throws"
      ? { ...summary, throws: rest(throws) }
      : { ...summary, result: withRaises(result, channel, rest(result[channel])) };
  return withRaisesOn(uncovered, channel, raisesOf(declared, policy));
}

function withUnknownCode({ flow }: Frame, summary: Summary, { target, body }: Callee): Summary {
  const { unknownTarget, reference } = target;
  const why = body || unknownTarget === "callback parameter" ? unknownTarget : "no body";
  const unknown = why ? flow.unknownAt(reference, why) : NONE;
  if (unknown.length === 0) return summary;
  return {
    ...summary,
    throws: union(summary.throws, unknown),
    result: join(summary.result, flow.unknown),
    returns: true,
    survivors: undefined,
  };
}

function inAnyCode(frame: Frame, callee: Callee): Summary {
  const { flow, resolver } = frame;
  const { target, body, scope, call } = callee;
  // If another function may run in its place, the answer is "anything" whatever the body says.
  const found = body && !target.unknownTarget ? flow.summaryOf(body, scope) : { ...UNEVENTFUL, result: flow.unknown };
  const summary = withContract(frame, found, resolver.functions.declaredAt(target, call));
  return target.unknownTarget !== "callback parameter" && resolver.functions.isSelfContained(target.declaration)
    ? withRaisesOn(summary, "throws", [raiseOf("unknown", BUILTIN_ERROR, target.declaration)])
    : withUnknownCode(frame, summary, callee);
}

function inThisProgram(frame: Frame, callee: Callee): Summary {
  const { flow, resolver } = frame;
  const { target, body, scope, call } = callee;
  if (body && call && isAsync(body) && frame.skipsDeadEnds && isDiscarded(call, { chains: true })) return UNEVENTFUL;
  const declared = resolver.functions.declaredAt(target, call);
  if (body) return withContract(frame, flow.summaryOf(body, withoutDefaults(resolver, scope, body, call)), declared);
  const failure = resolver.functions.failureOf(target, call);
  if (failure === "unknown") return withUnknownCode(frame, withContract(frame, UNEVENTFUL, declared), callee);
  const isAssumed = failure === "rejects" && !declared?.types.length;
  const assumed = isAssumed ? [raiseOf("assumed", resolver.errors.named("Error"), target.declaration)] : NONE;
  const result = resolver.functions.mayHandPromiseOn(target.declaration) ? flow.unknown : flow.settled;
  return withRaisesOn(withContract(frame, { ...UNEVENTFUL, result }, declared), "rejections", assumed);
}

const BY_VIEW = { contracts: underContracts, "any code": inAnyCode, "this program": inThisProgram };

export function runFunction(
  frame: Frame,
  callable: FunctionValue,
  given: readonly Value[],
  call: Call | undefined,
): Summary {
  const { functions } = frame.resolver;
  const declaration = functions.overloadAt(callable.declaration, call);
  const body = functions.bodyOf(declaration);
  const target = declaration === callable.declaration ? callable : { ...callable, declaration };
  const scope = body ? scopeFor(frame, callable, body, given) : callable.scope;
  return BY_VIEW[frame.policy.view](frame, { target, body, scope, call });
}

export function construct(
  frame: Frame,
  callable: FunctionValue,
  node: ts.ClassLikeDeclaration,
  given: readonly Value[],
  call?: Call,
): Summary {
  const { flow, resolver, policy } = frame;
  const own = node.members.find(ts.isConstructorDeclaration);
  if (own) return runFunction(frame, { ...callable, declaration: own }, given, call);
  const base = baseOf(node);
  const readsBodies = policy.view !== "contracts";
  const declaration =
    base && (readsBodies || given.length > 0 || resolver.filter.mayConcern(node))
      ? resolver.functions.inheritedConstructorOf(base)
      : undefined;
  const { throws } = declaration ? runFunction(frame, { ...callable, declaration }, given, call) : UNEVENTFUL;
  if (!readsBodies) return { ...UNEVENTFUL, throws };
  const isUnread =
    node.getSourceFile().isDeclarationFile || (base && !declaration && !resolver.functions.isWritten(base));
  const fields = resolver.functions.implicitConstructorsOf(node).flatMap((each) => flow.summaryOf(each).throws);
  return {
    ...UNEVENTFUL,
    throws: distinct([...throws, ...(isUnread ? flow.unknownAt(node, "no body") : NONE), ...fields]),
  };
}
