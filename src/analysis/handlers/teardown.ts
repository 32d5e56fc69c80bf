// Handlers around clean-up, where a failure leaves nothing to do.
import ts from "typescript";
import { bareAwaited, isAccess, lastName, receiverOf } from "../syntax/expressions.js";
import { enclosingUnit } from "../syntax/functions.js";
import { statementsAround } from "../syntax/guards.js";
import type { Handler } from "./handler.js";

const RELEASES = /^(?:abort|cancel|close|destroy|disconnect|dispose|kill|releaseLock|return|terminate|unsubscribe)$/;

function isRelease(node: ts.Node): boolean {
  if (ts.isBlock(node)) return node.statements.length > 0 && node.statements.every(isRelease);
  if (ts.isIfStatement(node)) return !node.elseStatement && isRelease(node.thenStatement);
  if (ts.isExpressionStatement(node)) return isRelease(node.expression);
  const call = ts.isExpression(node) ? bareAwaited(node) : node;
  if (ts.isBinaryExpression(call))
    return call.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken && isRelease(call.right);
  return ts.isCallExpression(call) && isAccess(call.expression) && RELEASES.test(lastName(call.expression) ?? "");
}

/** Whether all that a handler guards is the giving up of something, as in `socket.close()`. */
export function guardsRelease(handler: Handler): boolean {
  if (handler.kind === "catch") return isRelease(handler.node.parent.tryBlock);
  const promise = handler.kind === "rejection" ? receiverOf(handler.call) : undefined;
  return promise !== undefined && isRelease(promise);
}

function precedesThrow(node: ts.Node): boolean {
  const unit = enclosingUnit(node);
  const after = (at: ts.Node): ts.Statement[] => statementsAround(at).filter(({ pos }) => pos >= at.end);
  const last = ts.findAncestor(node, (at) =>
    at === unit || ts.isIterationStatement(at, false) ? "quit" : after(at).length > 0,
  );
  // A catch clause may have several things to undo first.
  const isUndoing = last !== undefined && ts.isCatchClause(last.parent.parent);
  const next = last && after(last).at(isUndoing ? -1 : 0);
  return next !== undefined && ts.isThrowStatement(next);
}

/** Clean-up before a `throw` has to keep quiet, or its error would take the place of the one that matters. */
export function cleansUpBeforeThrow(handler: Handler): boolean {
  if (handler.kind !== "catch") return handler.kind === "rejection" && precedesThrow(handler.call);
  const statement = handler.node.parent;
  return ts.findAncestor(statement.parent, ts.isCatchClause) !== undefined && precedesThrow(statement);
}
