import ts from "typescript";
import { bareAwaited } from "../syntax/expressions.js";
import { isReturned } from "../syntax/functions.js";
import { statementsAfter } from "../syntax/guards.js";
import { jumpsOutOf } from "./jumps.js";
import type { Ending } from "./path.js";

/** Whether a catch clause, which has these endings, always goes on from `node` to a throw. */
export function goesOnToThrow(node: ts.Node, clause: ts.CatchClause, endings: readonly Ending[]): boolean {
  const isThrow = (ending: Ending): boolean =>
    ending.kind === "throws" || (ending.kind === "rejects" && isReturned(ending.node));
  const throwers = new Set(endings.filter(isThrow).map((ending) => ending.node));
  const endInThrow = (statements: readonly ts.Statement[]): boolean => {
    const last = statements.find((each) => throws(each) || jumpsOutOf(each).length > 0);
    return last !== undefined && throws(last);
  };
  const throws = (statement: ts.Statement | undefined): boolean => {
    if (!statement) return false;
    if (ts.isBlock(statement)) return endInThrow(statement.statements);
    if (ts.isIfStatement(statement)) return throws(statement.thenStatement) && throws(statement.elseStatement);
    const value =
      ts.isExpressionStatement(statement) || ts.isReturnStatement(statement) ? statement.expression : undefined;
    return throwers.has(value ? bareAwaited(value) : statement);
  };
  let following: ts.Statement[] = [];
  for (let at = node; at !== clause; at = at.parent) {
    // Where a callback goes on to is no matter: it comes back to the clause.
    if (ts.isFunctionLike(at)) following = [];
    if (ts.isThrowStatement(at) || ts.isReturnStatement(at)) following.push(at);
    following.push(...statementsAfter(at));
  }
  return endInThrow(following);
}
