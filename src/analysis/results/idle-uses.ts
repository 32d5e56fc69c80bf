// Uses of a Result that look like a test, and learn nothing.
import ts from "typescript";
import * as words from "./vocabulary.js";
import { namesInRole } from "../catalogue/result-libraries.js";
import { isExported } from "../contracts/boundary.js";
import type { Project } from "../program/project.js";
import { armsOf, callSignaturesOf, isAbsent } from "../program/types.js";
import { callOf, callTaking, dressed, isAccess, isLogical, isNegation, lastName } from "../syntax/expressions.js";
import { enclosingUnit, isReturned } from "../syntax/functions.js";
import { testsElements } from "../syntax/list-methods.js";
import { declaredName } from "../syntax/tree.js";
import { predicateOf } from "./checks.js";
import type { Results } from "./results.js";
import { isVoidCallback } from "./void-callbacks.js";

export const GUARDS: ReadonlySet<string> = new Set([...words.TELLING, ...namesInRole("guard")]);

const METHODS = new Set([
  ...[GUARDS, words.MATCHERS, words.UNWRAP_METHODS, words.FAILURE_MAPPERS, words.RECOVERERS, words.OBSERVERS].flatMap(
    (names) => [...names],
  ),
  ...["map", "andThen", "unwrapOr"],
]);

export const isComma = (node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken;

/** The outermost expression that has the value of `node`. */
export function outermost(node: ts.Node): ts.Node {
  const outer = dressed(node);
  const { parent } = outer;
  const isArm = ts.isConditionalExpression(parent) && parent.condition !== outer;
  const isLast = ts.isBinaryExpression(parent) && parent.right === outer && (isLogical(parent) || isComma(parent));
  const isAwaited = ts.isAwaitExpression(parent) || (isAccess(parent) && lastName(parent) === "promise");
  return isAwaited || isArm || isLast ? outermost(parent) : outer;
}

export const isComparison = (node: ts.Node): boolean =>
  ts.isBinaryExpression(node) && /^(?:[!=]==?|[<>]=?|in|instanceof)$/.test(node.operatorToken.getText());

/** Whether the answer of a test goes nowhere. */
export function isDropped(project: Project, results: Results, answer: ts.Node): boolean {
  const { symbols } = project;
  const value = outermost(answer);
  const { parent } = value;
  if (isNegation(parent) || isComparison(parent)) return isDropped(project, results, parent);
  if (ts.isVariableDeclaration(parent)) {
    const isPlain = declaredName(parent)?.startsWith("_") === false;
    return isPlain && symbols.referencesTo(parent).length === 0 && !isExported(symbols, parent);
  }
  if (!isReturned(value)) return ts.isExpressionStatement(parent) || isComma(parent);
  const unit = enclosingUnit(value);
  return results.filter.mayBeVoidCallback(unit) && isVoidCallback(project, unit);
}

/** Whether a member is a method that is not called. A function that a Result holds as its value is no method. */
export function isUncalledMethod({ checker, symbols }: Project, member: ts.Expression): boolean {
  if (callOf(member) || isAccess(dressed(member).parent)) return false;
  const name = lastName(member) ?? "";
  const isMethod = METHODS.has(name) && !words.FAILURE_KEYS.has(name) && !words.VALUE_KEYS.has(name);
  return isMethod
    ? callSignaturesOf(checker.getTypeAtLocation(member)).length > 0
    : (symbols.of(member)?.declarations?.some((each) => ts.isMethodDeclaration(each) || ts.isMethodSignature(each)) ??
        false);
}

export type Idleness = "uncalled" | "unanswered" | "alwaysTruthy";

function isAlwaysTruthy({ checker }: Project, results: Results, use: ts.Expression): boolean {
  if (!results.ofValue(use)?.telling.size) return false;
  const type = checker.getTypeAtLocation(use);
  return armsOf(checker.getAwaitedType(type) ?? type).every(
    ({ flags }) => flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection),
  );
}

function isOfLanguage(project: Project, callee: ts.Expression): boolean {
  const declaration = project.symbols.declarationOf(callee);
  return !!declaration && project.originOf(declaration).kind === "language";
}

function isAskedForTruth(project: Project, value: ts.Node): boolean {
  const { parent } = value;
  const taker = isReturned(value) ? callTaking(enclosingUnit(value)) : undefined;
  if (taker) return testsElements(lastName(taker.expression)) && isOfLanguage(project, taker.expression);
  const isGate = ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
  return isGate || isNegation(parent) || ts.isIfStatement(parent) || ts.isConditionalExpression(parent);
}

/** How a use of a Result comes to nothing: a method is not called, an answer is dropped, or a test cannot fail. */
export function idlenessOf(project: Project, results: Results, use: ts.Expression): Idleness | undefined {
  const value = outermost(use);
  const { parent } = value;
  const isResult = (): boolean => results.ofValue(use) !== undefined;
  const taker = callTaking(value);
  if (taker) {
    const mayBeGuard = !isAccess(taker.expression) || GUARDS.has(lastName(taker.expression) ?? "");
    const isIdle = mayBeGuard && results.mayGive(use) && isDropped(project, results, taker);
    return isIdle && predicateOf(project, taker.expression) === "guard" && isResult() ? "unanswered" : undefined;
  }
  if (results.mayGive(use) && isAskedForTruth(project, value))
    return isAlwaysTruthy(project, results, use) ? "alwaysTruthy" : undefined;
  if (isComparison(parent)) return isDropped(project, results, parent) && isResult() ? "unanswered" : undefined;
  if (!isAccess(parent) || parent.expression !== value) return undefined;
  const name = lastName(parent) ?? "";
  const call = callOf(parent);
  if (call) {
    if (!GUARDS.has(name) || !isDropped(project, results, call) || !isResult()) return undefined;
    // One that gives no answer is an assertion.
    return isAbsent(project.checker.getTypeAtLocation(call)) ? undefined : "unanswered";
  }
  const isLost = isDropped(project, results, parent);
  if ((!isLost && !METHODS.has(name)) || !isResult()) return undefined;
  if (isUncalledMethod(project, parent)) return "uncalled";
  return isLost && GUARDS.has(name) ? "unanswered" : undefined;
}
