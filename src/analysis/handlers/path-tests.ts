import ts from "typescript";
import type { Condition } from "../errors/error-tests.js";
import { isCustomClass, isRootError, type ClassError } from "../errors/error-type.js";
import { splitOn } from "../errors/narrowing.js";
import { bare, lastName } from "../syntax/expressions.js";
import type { Fork } from "../syntax/path-walker.js";
import type { ErrorTracker } from "./error-tracker.js";
import { changed, joinPaths, type Paths } from "./path.js";

type Question = Condition & { kind: "test" };

const EQUALITIES = new Set([
  ts.SyntaxKind.EqualsEqualsEqualsToken,
  ts.SyntaxKind.EqualsEqualsToken,
  ts.SyntaxKind.ExclamationEqualsEqualsToken,
  ts.SyntaxKind.ExclamationEqualsToken,
]);

const isEquality = (node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) && EQUALITIES.has(node.operatorToken.kind);

/** The part of a condition that asks about the error. */
function aboutError(condition: Condition, tracker: ErrorTracker): Condition | undefined {
  if (condition.kind === "unrelated") return undefined;
  if (condition.kind === "test") return tracker.holds(condition.subject) ? condition : undefined;
  if (condition.kind === "not") {
    const operand = aboutError(condition.operand, tracker);
    return operand && { kind: "not", operand };
  }
  const [left, right] = [aboutError(condition.left, tracker), aboutError(condition.right, tracker)];
  return left && right ? { kind: condition.kind, left, right } : (left ?? right);
}

/** Whether a test singles out the errors that pass it. `error.status < 500` might as well be after those that fail. */
function picksOut({ test, node }: Question): boolean {
  if (test.kind === "type") return test.types.every(({ kind }) => kind !== "some" && kind !== "value");
  return ts.isCallExpression(node) || isEquality(node) || ts.isCaseClause(node.parent);
}

/** `error === TIMED_OUT`. */
const isMarkerTest = ({ node }: Question, tracker: ErrorTracker): boolean =>
  isEquality(node) &&
  [node.left, node.right].every((side) => ts.isIdentifier(bare(side)) && tracker.of(side) !== "part");

/** A test for a class that has no stack to lose, such as the records that WebAssembly throws. */
const isRecordTest = ({ test }: Question): boolean =>
  test.kind === "type" &&
  !test.byGuard &&
  test.types.every((each) => isCustomClass(each) && !hasBase(each) && !each.type.getProperty("stack"));

const hasBase = ({ symbol }: ClassError): boolean =>
  symbol.declarations?.some((each) => !ts.isClassLike(each) || each.heritageClauses !== undefined) ?? true;

/** `error instanceof Error`, and guards such as `isErrorLike(error)`, whose type is only shaped like one. */
const asksIfError = ({ test, node }: Question): boolean =>
  test.kind === "object" ||
  (test.kind === "type" && test.types.some(isRootError)) ||
  (ts.isCallExpression(node) &&
    /^is(?:Native)?Error(?:Like|Object|Instance)?$/.test(lastName(node.expression) ?? "") &&
    node.arguments.length === 1);

function splitOnQuestion(paths: Paths, question: Question, tracker: ErrorTracker): Fork<Paths> {
  const { test } = question;
  const noErrors = (): Paths => changed(paths, () => ({ picked: true, notError: true }));
  if (asksIfError(question)) return [paths, noErrors()];
  const picked = changed(paths, () => ({ picked: true }));
  if (!picksOut(question)) return [picked, picked];
  return [
    isMarkerTest(question, tracker) || isRecordTest(question) ? noErrors() : picked,
    changed(paths, ({ failedTests }) => ({ failedTests: [...failedTests, test], conditional: false })),
  ];
}

/** The paths through a handler on which a condition holds and fails. */
export function splitPaths(paths: Paths, condition: Condition, tracker: ErrorTracker): Fork<Paths> {
  const asked = aboutError(condition, tracker);
  if (!asked) {
    const either = changed(paths, () => ({ conditional: true }));
    return [either, either];
  }
  return splitOn(asked, paths, {
    merge: (a, b) => (a && b ? joinPaths(a, b) : (a ?? b)),
    test: (each, question) => splitOnQuestion(each, question, tracker),
  });
}
