import ts from "typescript";
import type { Escape } from "../analysis/findings/escapes.js";
import { isLostIfAwaited, returnedPastCatch } from "../analysis/findings/past-catch.js";
import { dressed } from "../analysis/syntax/expressions.js";
import { isAsync } from "../analysis/syntax/functions.js";
import { opensWithCast } from "./layout.js";
import { insertAt, type TextEdit } from "./text-edit.js";

/** Puts a keyword such as `await` or `void` before an expression. */
export function prefix(keyword: string, expression: ts.Node): TextEdit[] | undefined {
  if (opensWithCast(expression)) return undefined;
  const bindsTightly = ts.isLeftHandSideExpression(expression) || ts.isAwaitExpression(expression);
  return bindsTightly
    ? [insertAt(expression.getStart(), `${keyword} `)]
    : [insertAt(expression.getStart(), `${keyword} (`), insertAt(expression.end, ")")];
}

/** The parameters of an async function cannot await, nor can the fields and static blocks of a class in it. */
function mayAwaitAt(node: ts.Node): boolean {
  const owner = ts.findAncestor(node.parent, (at) => ts.isFunctionLike(at) || ts.isClassLike(at) || ts.isParameter(at));
  return owner !== undefined && isAsync(owner);
}

/** Awaits a promise that is dropped, or returned past a catch clause. */
export function addAwait(escape: Escape): TextEdit[] | undefined {
  const promise = escape.exit === "floating" ? escape.raises[0].unawaited : returnedPastCatch(escape);
  if (!promise || !mayAwaitAt(promise) || isLostIfAwaited(escape)) return undefined;
  const outer = dressed(promise);
  const { parent } = outer;
  if (ts.isVoidExpression(parent)) {
    // Anywhere else the value of `void` is used, and `await` would give another.
    const pos = parent.getStart();
    return ts.isExpressionStatement(parent.parent) ? [{ pos, end: pos + "void".length, text: "await" }] : undefined;
  }
  return escape.exit !== "floating" || ts.isExpressionStatement(parent) ? prefix("await", outer) : undefined;
}
