// Uses of a Result that look like a test, and learn nothing.
import ts from "typescript";
import * as words from "./vocabulary.js";
import { namesInRole } from "../catalogue/result-libraries.js";
import { isExported } from "../contracts/boundary.js";
import type { Project } from "../program/project.js";
import { armsOf, callSignaturesOf, isAbsent } from "../program/types.js";
import { callOf, callTaking, dressed, isAccess, isNegation, lastName } from "../syntax/expressions.js";
import { fateOf, type Fate } from "../syntax/fate.js";
import { enclosingUnit } from "../syntax/functions.js";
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

/** What becomes of a Result, once it is awaited. On the left of `||` or `??` it is looked at, and goes no further. */
export function fateOfResult(node: ts.Node): Fate {
  const fate = fateOf(node, { awaits: true });
  if (fate.hasFallback) return { ...fate, kind: "handed" };
  return fate.kind === "member" && lastName(fate.by) === "promise" ? fateOfResult(fate.by) : fate;
}

/** Whether the answer of a test goes nowhere. */
export function isDropped(project: Project, results: Results, answer: ts.Node): boolean {
  const { symbols } = project;
  const { kind, by, value } = fateOfResult(answer);
  if (isNegation(by) || (kind === "compared" && ts.isExpression(by))) return isDropped(project, results, by);
  if (ts.isVariableDeclaration(by) && kind === "stored") {
    const isPlain = declaredName(by)?.startsWith("_") === false;
    return isPlain && symbols.referencesTo(by).length === 0 && !isExported(symbols, by);
  }
  if (kind !== "returned") return kind === "dropped";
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

function isAskedForTruth(project: Project, { kind, value }: Fate): boolean {
  const taker = kind === "returned" ? callTaking(enclosingUnit(value)) : undefined;
  return taker
    ? testsElements(lastName(taker.expression)) && isOfLanguage(project, taker.expression)
    : kind === "tested";
}

/** How a use of a Result comes to nothing: a method is not called, an answer is dropped, or a test cannot fail. */
export function idlenessOf(project: Project, results: Results, use: ts.Expression): Idleness | undefined {
  const fate = fateOfResult(use);
  const isResult = (): boolean => results.ofValue(use) !== undefined;
  if (fate.kind === "passed") {
    const { by: taker } = fate;
    const mayBeGuard = !isAccess(taker.expression) || GUARDS.has(lastName(taker.expression) ?? "");
    const isIdle = mayBeGuard && results.mayGive(use) && isDropped(project, results, taker);
    return isIdle && predicateOf(project, taker.expression) === "guard" && isResult() ? "unanswered" : undefined;
  }
  if (results.mayGive(use) && isAskedForTruth(project, fate))
    return isAlwaysTruthy(project, results, use) ? "alwaysTruthy" : undefined;
  if (fate.kind === "compared") return isDropped(project, results, use) && isResult() ? "unanswered" : undefined;
  if (fate.kind !== "member") return undefined;
  const { by: parent } = fate;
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
