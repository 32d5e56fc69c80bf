import ts from "typescript";
import { callTaking, lastName } from "../syntax/expressions.js";
import { isAsync, isInlineFunction } from "../syntax/functions.js";

const ITERATING = /^(?:forEach|map|flatMap|filter|find(?:Last)?(?:Index)?|some|every|reduce(?:Right)?|each)$/;

export function isIterationCallback(node: ts.Node): boolean {
  const call = isInlineFunction(node) ? callTaking(node) : undefined;
  return call !== undefined && ITERATING.test(lastName(call.expression) ?? "");
}

/** The innermost loop or iteration callback that runs `node` once in each round. */
export function loopAround(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(
    node.parent,
    (at) => ts.isIterationStatement(at, false) || isIterationCallback(at) || (ts.isFunctionLike(at) && "quit"),
  );
}

/** The `try` whose catch clause takes what is thrown at `node`, also from inside an iteration callback. */
export function catcherOf(node: ts.Node): ts.TryStatement | undefined {
  const block = ts.findAncestor(node, (at) => {
    if (ts.isSourceFile(at) || (ts.isFunctionLike(at) && (!isIterationCallback(at) || isAsync(at)))) return "quit";
    return ts.isTryStatement(at.parent) && at.parent.tryBlock === at && at.parent.catchClause !== undefined;
  });
  return block && ts.isTryStatement(block.parent) ? block.parent : undefined;
}
