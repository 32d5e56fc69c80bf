// New errors to which the caught one would add nothing.
import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { platformName } from "../catalogue/names.js";
import { isExported } from "../contracts/boundary.js";
import { isErrorType } from "../errors/error-types.js";
import { isPlatform } from "../program/origins.js";
import { armsOf, isUntyped } from "../program/types.js";
import {
  argumentsOf,
  bare,
  bareAwaited,
  isAssignment,
  isCall,
  lastName,
  pathOf,
  receiverOf,
  type Call,
} from "../syntax/expressions.js";
import { enclosingUnit, initializerOf } from "../syntax/functions.js";
import { guardsOf, isGuardedBy, partsOfGuard, type Guard } from "../syntax/guards.js";
import { optionsOf } from "../syntax/options.js";
import { contains, declaredName, findAll, findOwn } from "../syntax/tree.js";
import { isIntact } from "./error-tracker.js";
import { isPrimitive } from "./factories.js";
import type { HandlerTrace } from "./handlers.js";
import { translatesCode } from "./known-codes.js";

/** Whether `node` runs on a verdict about what the handler has waited for: a second attempt, failing in its own way. */
function judgesSecondAttempt(
  { project: { symbols } }: Analysis,
  { handler, tracker }: HandlerTrace,
  node: ts.Node,
): boolean {
  const isAwaited = (value: ts.Expression | undefined): boolean =>
    !!value &&
    contains(handler.body, value) &&
    findOwn(value, ts.isAwaitExpression).length > 0 &&
    !isIntact(tracker.of(value));
  const holdsOutcome = (name: ts.Identifier): boolean => {
    const declaration = symbols.variableOf(name);
    if (!declaration) return false;
    const variable = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
    const assigned = findOwn(handler.body, isAssignment).filter(({ left }) => symbols.variableOf(left) === declaration);
    return [initializerOf(variable), ...assigned.map(({ right }) => right)].some(isAwaited);
  };
  const guard = ts.findAncestor(node, ts.isIfStatement);
  return !!guard && contains(handler.body, guard) && findOwn(guard.expression, ts.isIdentifier).some(holdsOutcome);
}

/** The error has been recognised and is being made up for, and the recovery fails for a reason of its own. */
function failsInRecovery({ handler, tracker, endings }: HandlerTrace, maker: Call): boolean {
  const guards = findOwn(handler.body, ts.isIfStatement).filter((each) => contains(each, maker));
  const own = guards.at(-1);
  if (!own || own.elseStatement || tracker.isMentionedIn(own.expression)) return false;
  const recovery = guards.findLast(({ expression }) => tracker.isMentionedIn(expression))?.thenStatement;
  return (
    !!recovery &&
    contains(recovery, maker) &&
    endings.some(({ kind, node }) => kind === "returns" && contains(recovery, node) && node.pos >= own.end)
  );
}

/** A class that its module keeps to itself and tests for is a signal, which no reader of errors gets to see. */
export function isPrivateSignal({ project: { symbols } }: Analysis, maker: Call): boolean {
  const declaration = symbols.variableOf(maker.expression);
  if (!declaration || !ts.isClassDeclaration(declaration) || isExported(symbols, declaration)) return false;
  const isTestedElsewhere = ({ parent }: ts.Node): boolean =>
    ts.isBinaryExpression(parent) &&
    parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword &&
    !contains(ts.findAncestor(maker, ts.isCatchClause) ?? maker, parent);
  return symbols.referencesTo(declaration).some(isTestedElsewhere);
}

/** The function has raced a timer of its own, whose rejection says only that time is up. */
function translatesOwnTimer({ handler, tracker }: HandlerTrace, maker: Call): boolean {
  const races = findAll(enclosingUnit(handler.node), ts.isCallExpression).some(
    (call) => pathOf(call.expression) === "Promise.race" && call.end <= handler.node.pos,
  );
  return (
    races && isGuardedBy(maker, (condition) => /timeout/i.test(condition.getText()) && tracker.isMentionedIn(condition))
  );
}

/** The path has found the message to be a fixed text, or to hold a phrase, so the code says what the cause was. */
function knowsMessage({ project: { symbols } }: Analysis, { tracker }: HandlerTrace, maker: Call): boolean {
  const isMessage = (node: ts.Expression | undefined): boolean =>
    !!node &&
    [node, symbols.throughConstants(node)].some((each) => /message$/i.test(lastName(each) ?? "")) &&
    tracker.isMentionedIn(node);
  const pinsMessage = (condition: ts.Expression): boolean => {
    const node = bare(condition);
    if (ts.isCallExpression(node)) {
      const [part] = /^(?:includes|startsWith|endsWith)$/.test(lastName(node.expression) ?? "") ? node.arguments : [];
      return !!part && ts.isStringLiteralLike(part) && /\w \w/.test(part.text) && isMessage(receiverOf(node));
    }
    if (!ts.isBinaryExpression(node)) return false;
    const { left, right, operatorToken } = node;
    if (operatorToken.kind === ts.SyntaxKind.BarBarToken) return pinsMessage(left) && pinsMessage(right);
    if (operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken) return pinsMessage(left) || pinsMessage(right);
    const isEquality = operatorToken.kind === ts.SyntaxKind.EqualsEqualsEqualsToken;
    return isEquality && ts.isStringLiteralLike(bare(right)) && isMessage(left);
  };
  return isGuardedBy(maker, pinsMessage);
}

/** The work was called off, so whatever it failed with afterwards is a symptom. */
function followsAbort(maker: Call): boolean {
  const saysAborted = (condition: ts.Expression): boolean =>
    lastName(condition) === "aborted" || /\bname\s*===?\s*["']AbortError["']$/.test(condition.getText());
  return isGuardedBy(maker, saysAborted);
}

/** The one expression that a `try` block stores, returns or drops. */
export function soleAttempt({ handler }: HandlerTrace): ts.Expression | undefined {
  const [only, other] = handler.kind === "catch" ? handler.node.parent.tryBlock.statements : [];
  const value =
    only && !other && (ts.isExpressionStatement(only) || ts.isReturnStatement(only)) ? only.expression : undefined;
  return value && bare(isAssignment(value) ? value.right : value);
}

const SAYS_INVALID = /invalid|validation|malformed|\bnot (?:an?|valid)\b|(?:must|should) be/i;

/** The `try` only converts a string or a number, as `new URL(text)` does, and the new error says that it is invalid. */
function restatesBadValue({ project }: Analysis, trace: HandlerTrace, maker: Call): boolean {
  const attempts =
    trace.handler.kind === "catch" ? findOwn(trace.handler.node.parent.tryBlock, ts.isNewExpression) : [];
  if (/valid [\w ]*URL\b/.test(maker.getText()) && attempts.some(({ expression }) => pathOf(expression) === "URL"))
    return true;
  let conversion = soleAttempt(trace);
  if (!conversion || !SAYS_INVALID.test(maker.getText())) return false;
  for (let next: ts.Expression | undefined = conversion; next; next = isCall(next) ? receiverOf(next) : undefined)
    conversion = next;
  const declaration = isCall(conversion) ? project.symbols.declarationOf(conversion.expression) : undefined;
  const [value] = isCall(conversion) ? argumentsOf(conversion) : [];
  if (!declaration || !value) return false;
  const origin = project.originOf(declaration);
  // The errors for JSON and for patterns say where in the text the fault is.
  if (isPlatform(origin)) return /^(?:URL|BigInt|atob|decodeURI(?:Component)?)$/.test(platformName(declaration));
  const takesScalar = (): boolean => armsOf(project.checker.getTypeAtLocation(value)).some(isPrimitive);
  return origin.kind === "installed" && ts.isNewExpression(conversion) && takesScalar();
}

/** The `try` only asks whether a value is of one form, and the handler goes on to try it as another. */
function followsProbe(trace: HandlerTrace, maker: Call): boolean {
  const probe = soleAttempt(trace);
  if (!probe || !ts.isCallExpression(probe) || !ts.isExpressionStatement(probe.parent)) return false;
  const subject = probe.arguments[0] && pathOf(probe.arguments[0]);
  const retries = (call: ts.CallExpression): boolean =>
    call.end <= maker.pos &&
    lastName(call.expression) === lastName(probe.expression) &&
    call.arguments.some((each) => pathOf(each) === subject);
  return subject !== undefined && findOwn(trace.handler.body, ts.isCallExpression).some(retries);
}

/** A response has a bad status, which the new error gives. That its body could not be read is beside the point. */
function reportsStatus(trace: HandlerTrace, maker: Call): boolean {
  const attempt = soleAttempt(trace);
  const read = attempt && bareAwaited(attempt);
  const isBodyRead = read && ts.isCallExpression(read) && /^(?:json|text)$/.test(lastName(read.expression) ?? "");
  const response = isBodyRead ? receiverOf(read)?.getText() : undefined;
  const readsStatus = (node: ts.Node): boolean =>
    findOwn(node, ts.isPropertyAccessExpression).some(
      ({ expression, name }) => expression.getText() === response && /^(?:ok|status\w*)$/.test(name.text),
    );
  const isBad = ({ condition, outcome }: Guard): boolean =>
    readsStatus(condition) && outcome !== (lastName(condition) === "ok");
  return readsStatus(maker) && guardsOf(maker).flatMap(partsOfGuard).some(isBad);
}

/** A package's class with no place for a cause, such as an error that is sent over the wire. */
export function takesNoCause({ project }: Analysis, maker: Call): boolean {
  const { checker, symbols } = project;
  const declaration = ts.isNewExpression(maker) ? symbols.declarationOf(maker.expression) : undefined;
  if (!declaration || project.originOf(declaration).kind !== "installed") return false;
  const isPlace = (parameter: ts.Symbol): boolean => {
    const type = checker.getNonNullableType(checker.getTypeOfSymbol(parameter));
    return (
      isUntyped(type) ||
      isErrorType(project, type) ||
      type.getProperties().some(({ name }) => /^(?:cause|error|originalError)$/.test(name))
    );
  };
  return !checker
    .getTypeAtLocation(maker.expression)
    .getConstructSignatures()
    .some(({ parameters }) => parameters.some(isPlace));
}

const BLAMES_CLIENT = /^(?:4\d\d$|bad_?request|unauthori[sz]ed|forbidden|not_?found|conflict|unprocessable)/i;

/** A web framework's error for a 4xx status is an answer to the client, and no fault that anyone will trace. */
function answersClient({ project }: Analysis, maker: Call): boolean {
  const codes = optionsOf(maker).filter((each) => /^(?:code|status|statusCode)$/.test(declaredName(each) ?? ""));
  const words = [maker.expression, ...argumentsOf(maker), ...codes.flatMap((each) => initializerOf(each) ?? [])].map(
    (each) => (ts.isLiteralExpression(each) ? (each.text.includes(" ") ? "" : each.text) : (lastName(each) ?? "")),
  );
  const declaration = words.some((word) => BLAMES_CLIENT.test(word)) && project.symbols.declarationOf(maker.expression);
  return !!declaration && project.originOf(declaration).kind === "installed";
}

/** Whether a new error that says nothing of the caught one is right to. */
export function needsNoCause(analysis: Analysis, trace: HandlerTrace, maker: Call): boolean {
  return (
    judgesSecondAttempt(analysis, trace, maker) ||
    failsInRecovery(trace, maker) ||
    restatesBadValue(analysis, trace, maker) ||
    followsProbe(trace, maker) ||
    reportsStatus(trace, maker) ||
    translatesOwnTimer(trace, maker) ||
    followsAbort(maker) ||
    answersClient(analysis, maker) ||
    knowsMessage(analysis, trace, maker) ||
    translatesCode(analysis, trace, maker)
  );
}
