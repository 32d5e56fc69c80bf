import ts from "typescript";
import type { Condition } from "../errors/error-tests.js";
import { splitOn } from "../errors/narrowing.js";
import { isAccess } from "../syntax/expressions.js";
import type { Fork } from "../syntax/path-walker.js";
import type { TestContext } from "./context.js";
import type { ErrorTracker } from "./error-tracker.js";
import { everyErrorPasses, noErrorPasses, type Question } from "./non-errors.js";
import { changed, joinPaths, type Paths } from "./path.js";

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
  if (condition.kind === "test") return tracker.isTestedBy(condition.node, condition.subject) ? condition : undefined;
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
  const isTruthOfMember = test.kind === "other" && (isAccess(node) || ts.isIdentifier(node));
  return isTruthOfMember || ts.isCallExpression(node) || isEquality(node) || ts.isCaseClause(node.parent);
}

function splitOnQuestion(context: TestContext, paths: Paths, question: Question, tracker: ErrorTracker): Fork<Paths> {
  const { test, subject } = question;
  const isOfError = tracker.isError(subject);
  const noErrors = (all: Paths): Paths => changed(all, ({ notError }) => ({ notError: notError || isOfError }));
  const picked = changed(paths, () => ({ picked: true }));
  const rest = changed(paths, ({ failedTests }) => ({ failedTests: [...failedTests, test], conditional: false }));
  // What fails `instanceof Error` is the rest like any other. A test for an object only guards the reading of a member.
  if (everyErrorPasses(context, question)) return [paths, noErrors(test.kind === "type" ? rest : picked)];
  if (!picksOut(question)) return [picked, picked];
  return [isOfError && noErrorPasses(context, question) ? noErrors(picked) : picked, rest];
}

/** The paths through a handler on which a condition holds and fails. */
export function splitPaths(
  context: TestContext,
  paths: Paths,
  condition: Condition,
  tracker: ErrorTracker,
): Fork<Paths> {
  const asked = aboutError(condition, tracker);
  if (!asked) {
    const either = changed(paths, () => ({ conditional: true }));
    return [either, either];
  }
  return splitOn(asked, paths, {
    merge: (a, b) => (a && b ? joinPaths(a, b) : (a ?? b)),
    test: (each, question) => splitOnQuestion(context, each, question, tracker),
  });
}
