import ts from "typescript";
import { callTaking, isAssignment, lastName, pathOf } from "./expressions.js";
import { isAsync, isInlineFunction } from "./functions.js";
import { iterates } from "./list-methods.js";
import { findOwn } from "./tree.js";

export function isIterationCallback(node: ts.Node): boolean {
  const call = isInlineFunction(node) ? callTaking(node) : undefined;
  return call !== undefined && iterates(lastName(call.expression));
}

/** The innermost loop or iteration callback that runs `node` once in each round. */
export function loopAround(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(
    node.parent,
    (at) => ts.isIterationStatement(at, false) || isIterationCallback(at) || (ts.isFunctionLike(at) && "quit"),
  );
}

/** What a loop asks before each round; nothing for one over items, or for `for (;;)`. */
export function conditionOf(loop: ts.Node): ts.Expression | undefined {
  if (ts.isForStatement(loop)) return loop.condition;
  return ts.isWhileStatement(loop) || ts.isDoStatement(loop) ? loop.expression : undefined;
}

export const isOverItems = (loop: ts.Node): boolean =>
  ts.isFunctionLike(loop) || ts.isForOfStatement(loop) || ts.isForInStatement(loop);

/** A loop that success ends, and that counts attempts or waits for each: not a search through items. */
export function isRetry(loop: ts.Node, { tryBlock }: ts.TryStatement): boolean {
  const last = tryBlock.statements.at(-1);
  if (!last) return false;
  const condition = conditionOf(loop);
  const asked = condition ? findOwn(condition, ts.isIdentifier).map(({ text }) => text) : [];
  const isAsked = (node: ts.Expression): boolean => asked.includes(pathOf(node) ?? "");
  const setsFlag = findOwn(last, isAssignment).some(
    ({ left, operatorToken }) => operatorToken.kind === ts.SyntaxKind.EqualsToken && isAsked(left),
  );
  if (!setsFlag && !ts.isReturnStatement(last) && !ts.isBreakStatement(last)) return false;
  const indexes = findOwn(loop, ts.isElementAccessExpression).some((access) => isAsked(access.argumentExpression));
  return findOwn(tryBlock, ts.isAwaitExpression).length > 0 || !(isOverItems(loop) || indexes);
}

/** The `try` whose catch clause takes what is thrown at `node`, also from inside an iteration callback. */
export function catcherOf(node: ts.Node): ts.TryStatement | undefined {
  const block = ts.findAncestor(node, (at) => {
    if (ts.isSourceFile(at) || (ts.isFunctionLike(at) && (!isIterationCallback(at) || isAsync(at)))) return "quit";
    return ts.isTryStatement(at.parent) && at.parent.tryBlock === at && at.parent.catchClause !== undefined;
  });
  return block && ts.isTryStatement(block.parent) ? block.parent : undefined;
}
