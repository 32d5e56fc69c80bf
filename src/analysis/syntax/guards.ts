import ts from "typescript";
import { bare, isNegation } from "./expressions.js";

type Check = (condition: ts.Expression) => boolean;

/** Whether `condition` can only come out as `outcome` when a part of it that passes `check` is true. */
function implies(condition: ts.Expression, outcome: boolean, check: Check): boolean {
  const node = bare(condition);
  if (isNegation(node)) return implies(node.operand, !outcome, check);
  const joiner = outcome ? ts.SyntaxKind.AmpersandAmpersandToken : ts.SyntaxKind.BarBarToken;
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === joiner) {
    return implies(node.left, outcome, check) || implies(node.right, outcome, check);
  }
  return outcome && check(node);
}

/** Whether the statement ends in a jump, so that the next one does not run. */
export function jumpsAway(statement: ts.Statement): boolean {
  const last = ts.isBlock(statement) ? statement.statements.at(-1) : statement;
  return !!last && (ts.isReturnStatement(last) || ts.isThrowStatement(last) || ts.isBreakOrContinueStatement(last));
}

export function statementsAround({ parent }: ts.Node): readonly ts.Statement[] {
  const holds =
    ts.isBlock(parent) ||
    ts.isSourceFile(parent) ||
    ts.isModuleBlock(parent) ||
    ts.isCaseClause(parent) ||
    ts.isDefaultClause(parent);
  return holds ? parent.statements : [];
}

function guardsChild(child: ts.Node, check: Check): boolean {
  const { parent } = child;
  if (ts.isIfStatement(parent)) {
    return child !== parent.expression && implies(parent.expression, child === parent.thenStatement, check);
  }
  if (ts.isConditionalExpression(parent)) {
    return child !== parent.condition && implies(parent.condition, child === parent.whenTrue, check);
  }
  if (ts.isBinaryExpression(parent) && child === parent.right) {
    return implies(parent.left, parent.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken, check);
  }
  return statementsAround(child).some(
    (earlier) =>
      earlier.end <= child.pos &&
      ts.isIfStatement(earlier) &&
      jumpsAway(earlier.thenStatement) &&
      implies(earlier.expression, false, check),
  );
}

/** Whether `node` only runs after a condition that passes `check` has come out true. */
export function isGuardedBy(node: ts.Node, check: Check): boolean {
  return ts.findAncestor(node, (at) => !ts.isSourceFile(at) && guardsChild(at, check)) !== undefined;
}
