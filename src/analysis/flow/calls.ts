import ts from "typescript";
import { weakMemo } from "../caching/memo.js";
import { BEHAVIOUR_NAMES } from "../catalogue/behaviours.js";
import { COMBINATOR_NAMES, COMBINATORS } from "../catalogue/result-callbacks.js";
import { entryIn, libraryEntry, namesInRole } from "../catalogue/result-libraries.js";
import { errorTypesOf } from "../errors/error-types.js";
import { resultKey } from "../prefilter/name-keys.js";
import { mayNeverReturn } from "../prefilter/never-returning.js";
import { isTakenApart, isTestedUnawaited } from "../program/promise-holders.js";
import { neverReturns } from "../program/signatures.js";
import { isThenable } from "../program/types.js";
import {
  argumentsOf,
  bare,
  dressed,
  isAccess,
  isCall,
  lastName,
  pathOf,
  receiverOf,
  type Call,
} from "../syntax/expressions.js";
import { isFunctionNode } from "../syntax/functions.js";
import { isWrittenClass } from "../syntax/members.js";
import type { CallSite } from "./call-site.js";
import { runCombinator } from "./combinators.js";
import type { FlowContext } from "./context.js";
import { rejectionsOfImport } from "./dynamic-imports.js";
import type { Frame } from "./frame.js";
import { bodyOf } from "./functions.js";
import { isTakenForSafe } from "./inferred.js";
import { carries, invoke, runForSettlers } from "./invoke.js";
import { declaredMember, evaluateOwner, isIdleMember, knownMember, mayMatter } from "./members.js";
import { runNative } from "./natives.js";
import { NONE, raiseOf, unknownAt } from "./raise.js";
import type { Summary } from "./summary.js";
import { thrownBy } from "./thrown.js";
import { runTryWrapper } from "./try-wrappers.js";
import { byType, functionAt } from "./typed-functions.js";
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

const ACTIVE_NAMES = new Set([...BEHAVIOUR_NAMES, ...COMBINATOR_NAMES, ...namesInRole("wrapper")]);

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
  const { flow } = frame;
  const callee = bare(isCall(node) ? node.expression : node.tag);
  const receiver = isAccess(callee) ? evaluateOwner(frame, callee) : NOTHING;
  const direct = isAccess(callee) ? knownMember(frame, receiver, callee) : frame.evaluate(callee);
  const { given, isFed } = evaluateArguments(frame, isCall(node) ? argumentsOf(node) : [node.template], receiver);
  if (frame.state === undefined) return NOTHING;
  if (frame.isSaturated && direct?.callables[0]?.kind !== "reject") return flow.unknown;

  const name = isAccess(callee) ? lastName(callee) : undefined;
  const site = isCall(node) ? { node, receiver, given } : undefined;
  if (site && name !== undefined) {
    const shortcut = callOnKnownReceiver(frame, site, name);
    if (shortcut) return shortcut;
  }
  const imported = site && callee.kind === ts.SyntaxKind.ImportKeyword ? rejectionsOfImport(frame, site.node) : NONE;
  if (imported.length > 0) return withRaises(flow.unknown, "rejections", imported);
  const unwrapped = site && unwrap(frame, site);
  if (unwrapped) return unwrapped;

  const target = resolveCallee(
    frame,
    callee,
    direct,
    isFed,
    given.some(({ callables }) => callables.length > 0),
  );
  const result = site ? callTarget(frame, site, target) : complete(frame, node, invoke(frame, target, [], node));

  if (ts.isCallExpression(node) && ts.isExpressionStatement(node.parent) && holdsErrors(frame.state)) {
    const { project } = frame.context;
    if (mayNeverReturn(project, node) && neverReturns(project, node)) frame.state = undefined;
  }
  if (site && result.rejections.length > 0 && isTestedUnawaited(frame.context.project, site.node))
    frame.drop(result, node);
  return site ? withMadeValue(frame, site.node, result) : result;
}

/** Promise methods and `call`, `apply` and `bind` need no type when the flow already knows their receiver. */
function callOnKnownReceiver(frame: Frame, site: CallSite, name: string): Value | undefined {
  const { node, receiver, given } = site;
  if (name === "then" || name === "catch" || name === "finally") {
    const isOnlyNative = !frame.flow.policy.tracksUnknown && frame.context.project.members.named(name).length === 0;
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

function unwrap(frame: Frame, { node }: CallSite): Value | undefined {
  const found = frame.context.unwraps.at(node);
  if (!found) return undefined;
  const { contracts, project } = frame.context;
  const declaration = project.symbols.declarationOf(node.expression);
  if (!found.isTested && found.thrown.length === 0 && declaration && contracts.writtenOn(declaration)) return undefined;
  const { flow } = frame;
  const raises = found.isTested ? NONE : found.thrown.map((type) => raiseOf("unwrapped", type, node));
  if (flow.policy.tracksUnknown && (found.thrown.length === 0 || found.isTested))
    frame.raise([unknownAt(node, "no body")], node);
  if (found.rejects) return withRaises(flow.unknown, "rejections", raises);
  frame.raise(raises, node);
  return flow.unknown;
}

/** Whether a callee that has no name of its own, such as `readers.get(key)`, comes from something with a contract. */
function mayHoldContract({ names, project }: FlowContext, callee: ts.Expression): boolean {
  const mayHold = (node: ts.Expression | undefined): boolean => {
    const variable = node && project.symbols.variableOf(node);
    return variable ? names.mayHold(variable) : names.mayConcern(node && lastName(node));
  };
  if (!isCall(callee)) return mayHold(isAccess(callee) ? callee.expression : callee);
  const name = lastName(callee.expression) ?? "";
  const source = name === "promisify" ? argumentsOf(callee)[0] : receiverOf(callee);
  return names.mayConcern(resultKey(name)) || mayHold(source);
}

/** Whether a call's value is used in a way that no promise is, as those of `map.has` and `map.get` mostly are. */
function isOnlyTested(call: ts.Node): boolean {
  const { parent } = dressed(call);
  return (
    isTakenApart(call) || ts.isIfStatement(parent) || ts.isPrefixUnaryExpression(parent) || ts.isTemplateSpan(parent)
  );
}

/** The implementations of a member of an interface that was taken out of its object, as in `({ send }: Transport)`. */
function behindDestructured({ context }: Frame, callee: ts.Expression, signatures: readonly Callable[]): Callable[] {
  const variable = context.project.symbols.variableOf(callee);
  if (!variable || !ts.isBindingElement(variable)) return [];
  return signatures
    .map(({ declaration }) => (ts.isFunctionTypeNode(declaration) ? declaration.parent : declaration))
    .filter(ts.isTypeElement)
    .flatMap((member) => context.implementations.of(member, callee).map((each) => functionAt(each, callee)));
}

const mentionsStack = weakMemo(({ text }: ts.SourceFile) => text.includes("DisposableStack"));

function resolveCallee(
  frame: Frame,
  callee: ts.Expression,
  direct: Value | undefined,
  isFed: boolean,
  takesCallback: boolean,
): Value {
  const { flow } = frame;
  const { project } = frame.context;
  if (direct && direct.callables.length > 0) return direct;
  const name = lastName(callee);
  const settles = /^Promise(?:\.(?:reject|withResolvers))?$/.test(pathOf(callee) ?? "");
  const mayCallBack =
    takesCallback &&
    (name === undefined ||
      !isAccess(callee) ||
      ACTIVE_NAMES.has(name) ||
      project.members.isOnPlatform(name) ||
      frame.context.contracts.callees.mayHaveBehaviour(name));
  // What is handed to a method matters only if something of that name can do anything with it.
  const mayTakeIt =
    !isAccess(callee) ||
    name === undefined ||
    ACTIVE_NAMES.has(name) ||
    project.members.mayHaveBody(name) ||
    mayCallBack;
  const isOwnClass = callee.kind === ts.SyntaxKind.SuperKeyword || callee.kind === ts.SyntaxKind.ThisKeyword;
  const mayFail =
    !isAccess(callee) ||
    name === undefined ||
    mayCallBack ||
    frame.context.promises.mayGive(callee) ||
    (project.members.mayHaveBody(name) && !isIdleMember(frame, name)) ||
    (frame.context.promises.mayBeOnPlatform(name) && !isOnlyTested(callee.parent));
  const mayOwn = name === "use" && mentionsStack(callee.getSourceFile());
  const isWanted =
    (isFed && mayTakeIt) ||
    settles ||
    mayOwn ||
    isOwnClass ||
    flow.policy.tracksUnknown ||
    (flow.policy.findsFailures && mayFail);
  if (isAccess(callee) && name !== undefined) {
    if (!isWanted && !mayMatter(frame, name)) return NOTHING;
    const member = declaredMember(frame, callee);
    if (member.callables.length > 0 || !isWanted) return member;
  }
  if (!isWanted && !mayHoldContract(frame.context, callee)) return NOTHING;
  if (callee.kind === ts.SyntaxKind.ImportKeyword) return flow.unknown;
  const typed = byType(frame, callee, project.symbols.declarationOf(callee));
  const standIns = flow.policy.findsFailures ? behindDestructured(frame, callee, typed) : [];
  if (standIns.length > 0) return calling(...typed, ...standIns);
  const certain =
    callee.kind === ts.SyntaxKind.SuperKeyword ? typed.map((each) => ({ ...each, unknownTarget: undefined })) : typed;
  if (certain.length > 0) return calling(...certain);
  if (!flow.policy.tracksUnknown || isTakenForSafe(frame, callee)) return NOTHING;
  frame.raise([unknownAt(callee, "untyped value")], callee);
  return NOTHING;
}

function callTarget(frame: Frame, site: CallSite, target: Value): Value {
  const { node } = site;
  const { project } = frame.context;
  if (target.callables.length === 0 && target.opacity === Opacity.Known)
    return passToUnknown(frame, site, frame.flow.unknown);
  const [first] = target.callables;
  const [reason] = argumentsOf(node);
  const isRejection = target.callables.some(({ kind }) => kind === "reject");
  const given =
    isRejection && reason ? [{ ...NOTHING, errors: thrownBy(frame, reason, site.given[0] ?? NOTHING) }] : site.given;

  const callee = first?.kind === "function" ? (first.holder ?? first.declaration) : undefined;
  const entry = callee && libraryEntry(project, callee);
  if (entry?.role === "wrapper") return runTryWrapper(frame, site, entry);

  const completion = invoke(frame, target, given, node, node);
  for (const [index, left] of completion.survivors?.entries() ?? []) {
    const argument = argumentsOf(node)[index];
    const variable = argument && project.symbols.variableOf(argument);
    const held = variable && frame.state?.get(variable);
    if (variable && held?.caught) store(frame, variable, { ...held, errors: left });
  }
  const natives = target.callables.map((each) =>
    each.kind === "function" ? frame.context.contracts.callees.behaviourOf(each) : undefined,
  );
  const [native] = natives.includes(undefined) ? [] : natives;
  const result = complete(frame, node, completion);
  if (native) return join(runNative(frame, site, native), { ...NOTHING, rejections: result.rejections });
  const combinator = callee && entryIn(COMBINATORS, project, callee);
  if (combinator) {
    const isMethod = ts.isMethodDeclaration(callee) || ts.isMethodSignature(callee);
    return join(runCombinator(frame, site, combinator, isMethod), result);
  }
  const isRead = (callable: Callable): boolean =>
    callable.kind !== "function" ||
    isFunctionNode(callable.declaration) ||
    bodyOf(frame, callable.declaration) !== undefined ||
    isWrittenClass(callable.declaration);
  return target.callables.some(isRead) ? result : passToUnknown(frame, site, result);
}

function complete(frame: Frame, node: ts.Node, { throws, result, returns }: Summary): Value {
  frame.raise(throws, node);
  if (!returns) frame.state = undefined;
  return result;
}

/** Applies `unknownCallbacks` to the functions among the arguments. */
function passToUnknown(frame: Frame, { node, given }: CallSite, result: Value): Value {
  if (given.every(isBlank)) return result;
  const {
    unknownCallbacks,
    project: { checker },
  } = frame.context;
  const callbacks = given
    .flatMap((value) => [value, ...(value.members?.values() ?? [])])
    .filter(({ callables }) => callables.length > 0);
  let promise = result;
  for (const callback of callbacks) {
    if (unknownCallbacks === "ignore") {
      runForSettlers(frame, callback, node);
      continue;
    }
    const functions = calling(...callback.callables.filter(({ declaration }) => !ts.isClassLike(declaration)));
    const {
      throws,
      result: { rejections },
    } = invoke(frame, functions, [], node);
    if (unknownCallbacks === "report") frame.raiseOutOfBand([...throws, ...rejections], node, "callback");
    else if (isThenable(checker, checker.getTypeAtLocation(node)))
      promise = frame.promiseOf(promise, [...throws, ...rejections], node);
    else frame.raise([...throws, ...rejections], node);
  }
  return promise;
}

/** Adds what the result is, where that follows from the call alone: a new error, or a function of a tagged type. */
function withMadeValue(frame: Frame, node: Call, result: Value): Value {
  const { project, contracts } = frame.context;
  if (ts.isNewExpression(node)) {
    const type = frame.flow.policy.onlyChecked ? undefined : errorTypesOf(project).constructedBy(node.expression);
    return type?.isError
      ? { ...NOTHING, errors: [raiseOf("thrown", type, node, true)] }
      : join(result, isBlank(result) && result.opacity !== Opacity.Settled ? frame.flow.unknown : NOTHING);
  }
  if (result.callables.length > 0 || !frame.context.holders.mayConcern(resultKey(lastName(node.expression) ?? "")))
    return result;
  if (ts.isExpressionStatement(node.parent)) return result;
  return join(result, calling(...byType(frame, node).filter(({ declaration }) => contracts.of(declaration))));
}
