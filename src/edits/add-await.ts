import ts from "typescript";
import type { Escape } from "../analysis/findings/escapes.js";
import { isLostIfAwaited, returnedPastCatch } from "../analysis/findings/past-catch.js";
import { dressed } from "../analysis/syntax/expressions.js";
import { enclosingUnit, isAsync } from "../analysis/syntax/functions.js";
import { insertAt, type TextEdit } from "./text-edit.js";

/** Puts a keyword such as `await` or `void` before an expression. */
export function prefix(keyword: string, expression: ts.Node): TextEdit[] {
  const bindsTightly = ts.isLeftHandSideExpression(expression) || ts.isAwaitExpression(expression);
  return bindsTightly
    ? [insertAt(expression.getStart(), `${keyword} `)]
    : [insertAt(expression.getStart(), `${keyword} (`), insertAt(expression.end, ")")];
}

/** Awaits a promise that is dropped, or returned past a catch clause. */
export function addAwait(escape: Escape): TextEdit[] | undefined {
  const promise = escape.exit === "floating" ? escape.raises[0].unawaited : returnedPastCatch(escape);
  if (!promise || !isAsync(enclosingUnit(promise)) || isLostIfAwaited(escape)) return undefined;
  const outer = dressed(promise);
  const { parent } = outer;
  if (ts.isVoidExpression(parent))
    return [{ pos: parent.getStart(), end: parent.getStart() + "void".length, text: "await" }];
  return escape.exit !== "floating" || ts.isExpressionStatement(parent) ? prefix("await", outer) : undefined;
}
