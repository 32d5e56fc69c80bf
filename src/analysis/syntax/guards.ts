import ts from "typescript";
import { bare, isNegation, isNullish } from "./expressions.js";

/** A condition, and how it has come out. */
export interface Guard {
  readonly condition: ts.Expression;
  readonly outcome: boolean;
}

/** What a guard says of the parts of its condition, through `!`, `&&` and `||`. */
export function partsOfGuard({ condition, outcome }: Guard): Guard[] {
  const node = bare(condition);
  if (isNegation(node)) return partsOfGuard({ condition: node.operand, outcome: !outcome });
  const joiner = outcome ? ts.SyntaxKind.AmpersandAmpersandToken : ts.SyntaxKind.BarBarToken;
  return ts.isBinaryExpression(node) && node.operatorToken.kind === joiner
    ? [node.left, node.right].flatMap((side) => partsOfGuard({ condition: side, outcome }))
    : [{ condition: node, outcome }];
}

/** Whether the statement ends in a jump, so that the next one does not run. */
export function jumpsAway(statement: ts.Statement | undefined): boolean {
  if (!statement) return false;
  if (ts.isBlock(statement)) return jumpsAway(statement.statements.at(-1));
  if (ts.isIfStatement(statement)) return jumpsAway(statement.thenStatement) && jumpsAway(statement.elseStatement);
  if (ts.isTryStatement(statement))
    return jumpsAway(statement.tryBlock) && (!statement.catchClause || jumpsAway(statement.catchClause.block));
  return ts.isReturnStatement(statement) || ts.isThrowStatement(statement) || ts.isBreakOrContinueStatement(statement);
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

export const statementsAfter = (node: ts.Node): ts.Statement[] =>
  statementsAround(node).filter(({ pos }) => pos >= node.end);

function guardsOfChild(child: ts.Node): Guard[] {
  const { parent } = child;
  if (ts.isIfStatement(parent))
    return child === parent.expression
      ? []
      : [{ condition: parent.expression, outcome: child === parent.thenStatement }];
  if (ts.isConditionalExpression(parent))
    return child === parent.condition ? [] : [{ condition: parent.condition, outcome: child === parent.whenTrue }];
  if (ts.isBinaryExpression(parent) && child === parent.right) {
    const { kind } = parent.operatorToken;
    const outcome = kind === ts.SyntaxKind.AmpersandAmpersandToken;
    return outcome || kind === ts.SyntaxKind.BarBarToken ? [{ condition: parent.left, outcome }] : [];
  }
  return statementsAround(child)
    .filter(ts.isIfStatement)
    .filter((earlier) => earlier.end <= child.pos && jumpsAway(earlier.thenStatement))
    .map(({ expression }) => ({ condition: expression, outcome: false }));
}

/** The conditions that are settled whenever `node` runs, innermost first, as far out as `root`. */
export function guardsOf(node: ts.Node, root?: ts.Node): Guard[] {
  const guards: Guard[] = [];
  for (let at = node; at !== root && !ts.isSourceFile(at); at = at.parent) guards.push(...guardsOfChild(at));
  return guards;
}

/** Whether `node` only runs after a condition that passes `check` has come out true, as far out as `root`. */
export function isGuardedBy(node: ts.Node, check: (condition: ts.Expression) => boolean, root?: ts.Node): boolean {
  return guardsOf(node, root)
    .flatMap(partsOfGuard)
    .some(({ condition, outcome }) => outcome && check(condition));
}

/** What a guard, which has no parts, finds falsy, `null` or `undefined`. */
export function saidToBeMissing({ condition, outcome }: Guard): ts.Expression | undefined {
  if (!ts.isBinaryExpression(condition) || !isNullish(bare(condition.right))) return outcome ? undefined : condition;
  return condition.operatorToken.getText().startsWith(outcome ? "==" : "!=") ? condition.left : undefined;
}

/** What guards find to be truthy, or neither `null` nor `undefined`. */
export function passedIn(guards: readonly Guard[]): ts.Expression[] {
  return guards
    .flatMap(partsOfGuard)
    .flatMap(({ condition, outcome }) => saidToBeMissing({ condition, outcome: !outcome }) ?? []);
}
