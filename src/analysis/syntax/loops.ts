import ts from "typescript";
import { callTaking, isAccess, isAssignment, lastName, pathOf, type Access } from "./expressions.js";
import { isAsync, isInlineFunction } from "./functions.js";
import { statementsAfter } from "./guards.js";
import { iterates } from "./list-methods.js";
import { conditionOf } from "./paths.js";
import { contains, findAll, findOwn } from "./tree.js";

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

function endsOnSuccess(loop: ts.Node, statement: ts.TryStatement): boolean {
  const asked = namesAskedBy(loop);
  const setsFlag = ({ left, operatorToken }: ts.BinaryExpression): boolean =>
    operatorToken.kind === ts.SyntaxKind.EqualsToken && asked.includes(pathOf(left) ?? "");
  const ends = (last: ts.Statement | undefined): boolean =>
    !!last && (ts.isReturnStatement(last) || ts.isBreakStatement(last) || findOwn(last, isAssignment).some(setsFlag));
  const isInLoop = contains(loop, statement) && !ts.isFunctionLike(loop);
  return isInLoop && (ends(statement.tryBlock.statements.at(-1)) || ends(statementsAfter(statement).at(-1)));
}

function namesAskedBy(loop: ts.Node): string[] {
  const condition = conditionOf(loop);
  return condition ? findOwn(condition, ts.isIdentifier).map(({ text }) => text) : [];
}

/** Whether each round takes an item before the `try` ends: the loop's own, or one from what its condition names. */
export function takesItem(loop: ts.Node, { tryBlock }: ts.TryStatement): boolean {
  if (!ts.isIterationStatement(loop, false)) return true;
  const isEarly = ({ end }: ts.Node): boolean => end <= tryBlock.end;
  if (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) {
    const items = findOwn(loop.initializer, ts.isIdentifier).map(({ text }) => text);
    return findAll(loop.statement, ts.isIdentifier).some((name) => isEarly(name) && items.includes(name.text));
  }
  const asked = namesAskedBy(loop);
  const takes = (access: Access): boolean =>
    ts.isElementAccessExpression(access)
      ? asked.includes(pathOf(access.argumentExpression) ?? "")
      : /^(?:pop|shift)$/.test(access.name.text) && asked.includes(lastName(access.expression) ?? "");
  return findOwn(loop.statement, isAccess).some((access) => isEarly(access) && takes(access));
}

/** A loop that makes the same attempt until it succeeds: not a search through items. */
export const isRetry = (loop: ts.Node, statement: ts.TryStatement): boolean =>
  endsOnSuccess(loop, statement) && !takesItem(loop, statement);

/** The `try` whose catch clause takes what is thrown at `node`, also from inside an iteration callback. */
export function catcherOf(node: ts.Node): ts.TryStatement | undefined {
  const block = ts.findAncestor(node, (at) => {
    if (ts.isSourceFile(at) || (ts.isFunctionLike(at) && (!isIterationCallback(at) || isAsync(at)))) return "quit";
    return ts.isTryStatement(at.parent) && at.parent.tryBlock === at && at.parent.catchClause !== undefined;
  });
  return block && ts.isTryStatement(block.parent) ? block.parent : undefined;
}
