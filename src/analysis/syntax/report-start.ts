import ts from "typescript";
import { bare, isCall } from "./expressions.js";

/** Where a report on a node starts: for a call in a chain of several lines, at the method's name. */
export function reportStartOf(node: ts.Node): number {
  const callee = isCall(node) ? bare(node.expression) : node;
  const isChained =
    ts.isPropertyAccessExpression(callee) &&
    /[\r\n]/.test(node.getSourceFile().text.slice(node.getStart(), callee.end));
  return (isChained ? callee.name : node).getStart();
}
