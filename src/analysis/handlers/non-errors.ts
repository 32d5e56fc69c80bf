// Which outcomes of a test prove that what was thrown is no `Error`.
import ts from "typescript";
import { stepsOf, truthOf } from "../errors/answers.js";
import type { Condition } from "../errors/error-tests.js";
import { isCustomClass, isRootError, type ErrorType } from "../errors/error-type.js";
import { DEEPEST_HELPER } from "../limits/limits.js";
import { signatureOf } from "../program/signatures.js";
import { bare, isAccess, lastName } from "../syntax/expressions.js";
import type { FunctionNode } from "../syntax/functions.js";
import type { TestContext } from "./context.js";
import { isPrimitive } from "./factories.js";

export type Question = Condition & { kind: "test" };

const TEXTS_OF_ERROR = new Set(["name", "message", "stack"]);

const fitsEveryError = (type: ErrorType): boolean =>
  isRootError(type) || (type.kind === "shape" && type.value === undefined && TEXTS_OF_ERROR.has(type.property));

/** `typeof error.message === "string"`. */
function asksForText(node: ts.Node): boolean {
  if (!ts.isBinaryExpression(node) || !ts.isTypeOfExpression(node.left)) return false;
  const member = bare(node.left.expression);
  const isText = ts.isStringLiteralLike(node.right) && node.right.text === "string";
  return isText && isAccess(member) && TEXTS_OF_ERROR.has(lastName(member) ?? "");
}

/** How a condition comes out for every `Error`; nothing if that depends on the error. */
function answerForErrors(context: TestContext, condition: Condition, depth: number): boolean | undefined {
  if (condition.kind === "unrelated") return undefined;
  if (condition.kind === "test") return everyErrorPasses(context, condition, depth) || undefined;
  if (condition.kind === "not") {
    const answer = answerForErrors(context, condition.operand, depth);
    return answer === undefined ? undefined : !answer;
  }
  const decisive = condition.kind === "or";
  const answers = [condition.left, condition.right].map((side) => answerForErrors(context, side, depth));
  return answers.includes(decisive) ? decisive : answers.includes(undefined) ? undefined : !decisive;
}

function acceptsEveryError(context: TestContext, guard: FunctionNode, depth: number): boolean {
  const answerTo = (test: ts.Expression): boolean | undefined =>
    answerForErrors(context, context.errorTests.of(test), depth + 1);
  for (const { test, answer } of stepsOf(guard) ?? []) {
    const isTaken = test ? answerTo(test) : true;
    if (isTaken === false) continue;
    if ((truthOf(answer) ?? (answer && answerTo(answer))) !== true) return false;
    if (isTaken) return true;
  }
  return false;
}

/** A guard that cannot be read is taken at its signature: `value is { message: string }`. */
function guardsShapeOfError({ project }: TestContext, call: ts.CallExpression): boolean {
  const { checker } = project;
  const signature = signatureOf(project, call);
  const members = (signature && checker.getTypePredicateOfSignature(signature))?.type?.getProperties() ?? [];
  const isText = (member: ts.Symbol): boolean =>
    TEXTS_OF_ERROR.has(member.name) && (checker.getTypeOfSymbol(member).flags & ts.TypeFlags.String) !== 0;
  return members.length > 0 && members.every(isText);
}

/** Whether what fails the test is no `Error`. A guard may say `is Error` and ask for more, so its body is read. */
export function everyErrorPasses(context: TestContext, { test, node }: Question, depth = 0): boolean {
  const fits = test.kind === "object" || (test.kind === "type" && test.types.some(fitsEveryError));
  if (fits && !(test.kind === "type" && test.byGuard)) return true;
  if (!ts.isCallExpression(node)) return asksForText(node);
  const guard = context.project.symbols.functionOf(node.expression);
  if (guard) return depth < DEEPEST_HELPER && acceptsEveryError(context, guard, depth);
  return fits || (test.kind === "type" && guardsShapeOfError(context, node));
}

/** A class that extends nothing, such as the records that WebAssembly throws. */
const isBaseless = (type: ErrorType): boolean =>
  isCustomClass(type) &&
  !type.type.getProperty("stack") &&
  (type.symbol.declarations?.every((each) => ts.isClassLike(each) && !each.heritageClauses) ?? false);

/** Whether what passes the test is no `Error`: it is of a class with no base, or equals a symbol or other primitive. */
export function noErrorPasses(
  { project: { checker, symbols } }: TestContext,
  { test, node, subject }: Question,
): boolean {
  if (test.kind === "type") return !test.byGuard && test.types.every(isBaseless);
  if (!ts.isBinaryExpression(node) || !/^[!=]==$/.test(node.operatorToken.getText())) return false;
  const [other, second] = [node.left, node.right].filter((side) => symbols.variableOf(side) !== subject);
  return !!other && !second && isPrimitive(checker.getTypeAtLocation(other));
}
