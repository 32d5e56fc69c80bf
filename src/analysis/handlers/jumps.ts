import ts from "typescript";
import { targetOf } from "../syntax/path-walker.js";
import { contains, findOwn } from "../syntax/tree.js";

/** Each `return`, `break` and `continue` that leaves a statement. */
export function jumpsOutOf(statement: ts.Statement): ts.Statement[] {
  const leaves = (node: ts.Node): node is ts.Statement =>
    ts.isReturnStatement(node) ||
    (ts.isBreakOrContinueStatement(node) && !contains(statement, targetOf(node) ?? statement.parent));
  return findOwn(statement, leaves);
}
