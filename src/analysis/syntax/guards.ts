import ts from "typescript";
import { bare, isNegation, isNullish } from "./expressions.js";
import { jumpsAway } from "./paths.js";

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

export function statementsAround({ parent }: ts.Node): readonly ts.Statement[] {
  const holds =
    ts.isBlock(parent) ||
    ts.isSourceFile(parent) ||
    ts.isModuleBlock(parent) ||
    ts.isCaseClause(parent) ||
    ts.isDefaultClause(parent);
  return holds ? parent.statements : [];
}

export const statementsBefore = (node: ts.Node): ts.Statement[] =>
  statementsAround(node).filter(({ end }) => end <= node.pos);

export const statementsAfter = (node: ts.Node): ts.Statement[] =>
  statementsAround(node).filter(({ pos }) => pos >= node.end);

/** The condition under which its parent runs a node. */
export function guardOver(node: ts.Node): Guard | undefined {
  const { parent } = node;
  if (ts.isIfStatement(parent) && node !== parent.expression)
    return { condition: parent.expression, outcome: node === parent.thenStatement };
  if (ts.isConditionalExpression(parent) && node !== parent.condition)
    return { condition: parent.condition, outcome: node === parent.whenTrue };
  if (!ts.isBinaryExpression(parent) || node !== parent.right) return undefined;
  const { kind } = parent.operatorToken;
  const outcome = kind === ts.SyntaxKind.AmpersandAmpersandToken;
  return outcome || kind === ts.SyntaxKind.BarBarToken ? { condition: parent.left, outcome } : undefined;
}

/** What the earlier statements of its block have settled, by leaving it otherwise. */
const guardsBefore = (node: ts.Node): Guard[] =>
  statementsBefore(node)
    .filter(ts.isIfStatement)
    .flatMap(({ expression: condition, thenStatement, elseStatement }): Guard[] => {
      if (jumpsAway(thenStatement)) return [{ condition, outcome: false }];
      return jumpsAway(elseStatement) ? [{ condition, outcome: true }] : [];
    });

/** The conditions that are settled whenever `node` runs, innermost first, as far out as `root`. */
export function guardsOf(node: ts.Node, root?: ts.Node): Guard[] {
  const guards: Guard[] = [];
  for (let at = node; at !== root && !ts.isSourceFile(at); at = at.parent)
    guards.push(...[guardOver(at) ?? guardsBefore(at)].flat());
  return guards;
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
