import ts from "typescript";
import { armsOf, isNever, literalsOf } from "../program/types.js";
import { bare } from "../syntax/expressions.js";
import { jumpsAway, statementsAround } from "../syntax/guards.js";
import { walk } from "../syntax/tree.js";

function mentionsNever(checker: ts.TypeChecker, statement: ts.Statement): boolean {
  const isImpossible = (node: ts.Node): boolean =>
    node.kind === ts.SyntaxKind.NeverKeyword
      ? !ts.isTypeReferenceNode(node.parent) && !ts.isCallOrNewExpression(node.parent)
      : ts.isIdentifier(node) && isNever(checker.getTypeAtLocation(node));
  let found = false;
  walk(statement, (node) => !(found ||= isImpossible(node)));
  return found;
}

/** Whether `labels` hold every value that `subject` can have. */
function coversAll(checker: ts.TypeChecker, subject: ts.Expression, labels: readonly ts.Expression[]): boolean {
  const values = literalsOf(checker, checker.getTypeAtLocation(subject));
  const listed = labels
    .map((label) => checker.getTypeAtLocation(label))
    .flatMap((type) => (armsOf(type).length === 1 ? (literalsOf(checker, type) ?? []) : []));
  return values?.every((value) => listed.includes(value)) ?? false;
}

function hasEveryCase(checker: ts.TypeChecker, { expression, caseBlock }: ts.SwitchStatement): boolean {
  const labels = caseBlock.clauses.filter(ts.isCaseClause).map((clause) => clause.expression);
  return coversAll(checker, expression, labels);
}

/** Whether a test compares with the one value that the tests before it have left. */
function cannotBeFalse(checker: ts.TypeChecker, { expression }: ts.IfStatement): boolean {
  const test = bare(expression);
  const isEquality = ts.isBinaryExpression(test) && /^===?$/.test(test.operatorToken.getText());
  return isEquality && coversAll(checker, test.left, [test.right]);
}

/** Whether every well-typed value leaves the function, or the loop, inside `statement`. */
function letsNothingPast(checker: ts.TypeChecker, statement: ts.Statement): boolean {
  if (ts.isIfStatement(statement)) {
    const { thenStatement, elseStatement } = statement;
    if (!jumpsAway(thenStatement)) return false;
    return elseStatement ? letsNothingPast(checker, elseStatement) : cannotBeFalse(checker, statement);
  }
  if (!ts.isSwitchStatement(statement)) return false;
  const ends = statement.caseBlock.clauses.flatMap(({ statements }) => statements.at(-1) ?? []);
  return ends.every((end) => jumpsAway(end) && !ts.isBreakStatement(end)) && hasEveryCase(checker, statement);
}

/** Whether the compiler has shown that the statement of `site` cannot be reached with a well-typed value. */
export function isExhaustivenessCheck(checker: ts.TypeChecker, site: ts.Node): boolean {
  const statement = ts.findAncestor(site, (at): at is ts.Statement => ts.isStatement(at) || ts.isBlock(at));
  if (!statement) return false;
  const before = statementsAround(statement).filter(({ end }) => end <= statement.pos);
  const isProof = (each: ts.Statement): boolean =>
    ts.isVariableStatement(each) || ts.isExpressionStatement(each)
      ? /\bnever\b/.test(each.getText()) && mentionsNever(checker, each)
      : letsNothingPast(checker, each);
  if (mentionsNever(checker, statement) || before.some(isProof)) return true;
  const branch = ts.isBlock(statement.parent) ? statement.parent : statement;
  const { parent } = branch;
  if (ts.isDefaultClause(parent)) return hasEveryCase(checker, parent.parent.parent);
  return ts.isIfStatement(parent) && parent.elseStatement === branch && cannotBeFalse(checker, parent);
}
