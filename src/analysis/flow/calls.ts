import ts from "typescript";
import type { Feed } from "../resolve/filter.js";
import { argumentsOf, bare, isAccess, isCall, lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { isDiscarded } from "../syntax/fate.js";
import { isFunctionNode } from "../syntax/functions.js";
import { isWrittenClass } from "../syntax/members.js";
import type { CallSite } from "./call-site.js";
import { calleeByType, callingAll } from "./callees.js";
import { runCombinator } from "./combinators.js";
import { raisesOf } from "./declared.js";
import type { Frame } from "./frame.js";
import { carries, invoke, keepOutOfSight } from "./invoke.js";
import { declaredMember, evaluateOwner, knownMember } from "./members.js";
import { runNative } from "./natives.js";
import { closeGenerator } from "./protocols.js";
import { NONE, place, raiseOf } from "./raise.js";
import type { Summary } from "./summary.js";
import { thrownBy } from "./thrown.js";
import { runTryWrapper } from "./try-wrappers.js";
import { withPresence } from "./value-tests.js";
import {
  calling,
  holdsErrors,
  isBlank,
  join,
  NOTHING,
  Opacity,
  withRaises,
  type Callable,
  type Value,
} from "./value.js";
import { store } from "./variables.js";

/** An argument that names nothing relevant matters only as a handler, so only if the call has errors to give it. */
function evaluateArguments(
  frame: Frame,
  written: readonly ts.Expression[],
  receiver: Value,
): { given: Value[]; isFed: boolean } {
  const relevant = written.map((argument) => (frame.maySkip(argument) ? undefined : frame.evaluate(argument)));
  const isCarrier = (value: Value | undefined): boolean => value !== undefined && carries(frame, value);
  const isFed = isCarrier({ ...receiver, callables: [], members: undefined }) || relevant.some(isCarrier);
  const valueOf = (argument: ts.Expression, at: number): Value =>
    isFed ? withPresence(frame, argument, relevant[at] ?? frame.evaluate(argument)) : (relevant[at] ?? NOTHING);
  return { given: written.map(valueOf), isFed };
}

export function evaluateCall(frame: Frame, node: Call | ts.TaggedTemplateExpression): Value {
  const { flow, resolver } = frame;
  const callee = bare(isCall(node) ? node.expression : node.tag);
  const receiver = isAccess(callee) ? evaluateOwner(frame, callee) : NOTHING;
  const direct = isAccess(callee) ? knownMember(frame, receiver, callee) : frame.evaluate(callee);
  const { given, isFed } = evaluateArguments(frame, isCall(node) ? argumentsOf(node) : [node.template], receiver);
  if (frame.state === undefined) return NOTHING;
  if (frame.isSaturated && direct?.callables[0]?.kind !== "reject") return flow.unknown;
  const feed = { hasErrors: isFed, hasFunction: given.some(({ callables }) => callables.length > 0) };
  const target = (): Value => (direct?.callables.length ? direct : resolveCallee(frame, callee, feed));
  if (!isCall(node)) return complete(frame, node, invoke(frame, target(), [], node));

  const site = { node, receiver, given };
  const shortcut = callOnKnownReceiver(frame, site) ?? importAt(frame, node) ?? unwrap(frame, node);
  if (shortcut) return shortcut;
  const result = callTarget(frame, site, target());
  if (
    ts.isCallExpression(node) &&
    ts.isExpressionStatement(node.parent) &&
    holdsErrors(frame.state) &&
    resolver.types.neverReturns(node)
  )
    frame.state = undefined;
  if (result.rejections.length > 0 && resolver.names.isTestedUnawaited(node)) frame.drop(result, node);
  return withMadeValue(frame, node, result);
}

/** Promise methods and `call`, `apply` and `bind` need no type when the flow already knows their receiver. */
function callOnKnownReceiver(frame: Frame, site: CallSite): Value | undefined {
  const { node, receiver, given } = site;
  const name = receiverOf(node) && lastName(node.expression);
  if (name === "return" && receiver.iteration.length > 0) return closeGenerator(frame, site);
  if (name === "then" || name === "catch" || name === "finally") {
    const isOnlyNative = !frame.recordsUnknown && frame.resolver.filter.isOnlyOnPlatform(name);
    return receiver.rejections.length > 0 || isOnlyNative ? runNative(frame, site, { does: name }) : undefined;
  }
  if (receiver.callables.length === 0 || receiver.callables.some(({ declaration }) => ts.isClassLike(declaration)))
    return undefined;
  if (name === "call") return complete(frame, node, invoke(frame, receiver, given.slice(1), node));
  if (name === "apply")
    return complete(frame, node, invoke(frame, receiver, given[1]?.elements ? [given[1].elements] : [], node));
  if (name !== "bind") return undefined;
  if (given.length < 2) return receiver;
  const { throws, result } = invoke(frame, receiver, given.slice(1), node);
  return calling({ kind: "prepared", declaration: node, reference: node, effects: { throws, result } });
}

function importAt({ flow, resolver, policy }: Frame, node: Call): Value | undefined {
  const declared =
    node.expression.kind === ts.SyntaxKind.ImportKeyword ? resolver.functions.declaredByImport(node) : undefined;
  return (
    declared &&
    withRaises(
      flow.unknown,
      "rejections",
      raisesOf(declared, policy).map((raise) => place(raise, node.expression)),
    )
  );
}

function unwrap(frame: Frame, node: Call): Value | undefined {
  const { flow, resolver } = frame;
  const found = resolver.functions.unwrapAt(node);
  if (!found) return undefined;
  const raises = found.isTested ? NONE : found.thrown.map((type) => raiseOf("unwrapped", type, node));
  if (raises.length === 0) frame.raise(flow.unknownAt(node, "no body"), node);
  if (found.rejects) return withRaises(flow.unknown, "rejections", raises);
  frame.raise(raises, node);
  return flow.unknown;
}

/** A callee that the flow has not followed: by the declarations of its name, or else by its type. */
function resolveCallee(frame: Frame, callee: ts.Expression, feed: Feed): Value {
  const { filter } = frame.resolver;
  const isNeeded = filter.needsCallee(callee, feed);
  const name = lastName(callee);
  if (!isAccess(callee) || name === undefined)
    return isNeeded || filter.mayHoldContract(callee) ? calleeByType(frame, callee) : NOTHING;
  if (!isNeeded && !filter.mayMatter(name, callee)) return NOTHING;
  const member = declaredMember(frame, callee);
  return member.callables.length > 0 || !isNeeded ? member : calleeByType(frame, callee);
}

/** A helper that has returned has not thrown what it was given, so the variable no longer holds that. */
function keepSurvivors(frame: Frame, node: Call, { survivors }: Summary): void {
  for (const [index, errors] of survivors ?? []) {
    const argument = argumentsOf(node)[index];
    const variable = argument && frame.resolver.names.variableOf(argument);
    const held = variable && frame.state?.get(variable);
    if (variable && held?.caught) store(frame, variable, { ...held, errors });
  }
}

function callTarget(frame: Frame, site: CallSite, target: Value): Value {
  const { node } = site;
  const { functions } = frame.resolver;
  const [first] = target.callables;
  if (!first && target.opacity === Opacity.Known) return passToUnknown(frame, site, frame.flow.unknown);
  const callee =
    first?.kind === "function" && !isFunctionNode(first.declaration) ? (first.holder ?? first.declaration) : undefined;
  if (callee && frame.policy.view !== "any code" && functions.isSignal(node)) return NOTHING;
  const wrapper = first?.kind === "function" ? functions.tryWrapperOf(first.holder ?? first.declaration) : undefined;
  if (wrapper) return runTryWrapper(frame, site, wrapper);

  const [reason] = argumentsOf(node);
  const isRejection = reason && target.callables.some(({ kind }) => kind === "reject");
  const given = isRejection ? [{ ...NOTHING, errors: thrownBy(frame, reason, site.given[0] ?? NOTHING) }] : site.given;
  const summary = invoke(frame, target, given, node, node);
  keepSurvivors(frame, node, summary);
  return withBehaviour(frame, site, target, complete(frame, node, summary));
}

/** Adds what a callee with no body does with the functions and promises that it is given. */
function withBehaviour(frame: Frame, site: CallSite, { callables }: Value, result: Value): Value {
  const { functions } = frame.resolver;
  const isRead = ({ kind, declaration }: Callable): boolean =>
    kind !== "function" || functions.bodyOf(declaration) !== undefined || isWrittenClass(declaration);
  const natives = callables.map((each) => (each.kind === "function" ? functions.behaviourOf(each) : undefined));
  // A type can be an intersection of signatures, of which one is listed.
  const native = callables.some((each, index) => !natives[index] && isRead(each)) ? undefined : natives.find(Boolean);
  if (native) return join(runNative(frame, site, native), withRaises(NOTHING, "rejections", result.rejections));
  const [first] = callables;
  const callee = first?.kind === "function" ? (first.holder ?? first.declaration) : undefined;
  const combinator = callee && functions.combinatorOf(callee);
  if (combinator)
    return join(
      runCombinator(frame, site, combinator, ts.isMethodDeclaration(callee) || ts.isMethodSignature(callee)),
      result,
    );
  return callables.some(isRead) ? result : passToUnknown(frame, site, result);
}

function complete(frame: Frame, node: ts.Node, { throws, result, returns }: Summary): Value {
  frame.raise(throws, node);
  if (!returns) frame.state = undefined;
  return result;
}

/** Applies `unknownCallbacks` to the functions among the arguments. */
function passToUnknown(frame: Frame, { node, given }: CallSite, result: Value): Value {
  if (given.every(isBlank)) return result;
  const { unknownCallbacks, types } = frame.resolver;
  if (unknownCallbacks === "ignore") {
    for (const value of given) keepOutOfSight(frame, value, node);
    return result;
  }
  const callbacks = given
    .flatMap((value) => [value, ...(value.members?.values() ?? [])])
    .filter(({ callables }) => callables.length > 0);
  let promise = result;
  for (const callback of callbacks) {
    const functions = calling(...callback.callables.filter(({ declaration }) => !ts.isClassLike(declaration)));
    const {
      throws,
      result: { rejections },
    } = invoke(frame, functions, [], node);
    if (unknownCallbacks === "report") frame.raiseOutOfBand([...throws, ...rejections], node, "callback");
    else if (types.isPromise(node)) promise = frame.promiseOf(promise, [...throws, ...rejections], node);
    else frame.raise([...throws, ...rejections], node);
  }
  return promise;
}

/** Adds what the result is, where that follows from the call alone: a new error, or a function of a tagged type. */
function withMadeValue(frame: Frame, node: Call, result: Value): Value {
  const { flow, resolver, policy } = frame;
  if (ts.isNewExpression(node)) {
    const type = policy.plainThrows === false ? undefined : resolver.errors.constructedBy(node.expression);
    if (type?.isError) return { ...NOTHING, errors: [raiseOf("thrown", type, node, true)] };
    return join(result, isBlank(result) && result.opacity !== Opacity.Settled ? flow.unknown : NOTHING);
  }
  if (result.callables.length > 0 || isDiscarded(node) || !resolver.filter.mayGiveDeclared(node)) return result;
  return join(
    result,
    callingAll(
      resolver.functions.byType(node).filter(({ declaration }) => resolver.functions.hasContract(declaration)),
    ),
  );
}
