import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { dressed, isAssignment, isCall, lastName, pathOf, receiverOf } from "../syntax/expressions.js";
import { enclosingUnit, isReturned } from "../syntax/functions.js";
import { statementsAround } from "../syntax/guards.js";
import { targetOf } from "../syntax/path-walker.js";
import { contains, findOwn } from "../syntax/tree.js";
import type { CallbackHandler, Handler } from "./handler.js";

/** Whether more of the function runs after a statement that completes. */
function isFollowed(statement: ts.Node): boolean {
  const unit = enclosingUnit(statement);
  const follows = (at: ts.Node): boolean =>
    ts.isIterationStatement(at, false) ||
    statementsAround(at).some((other) => other.pos >= at.end && !ts.isFunctionDeclaration(other));
  return ts.findAncestor(statement, (at) => (at === unit ? "quit" : follows(at))) !== undefined;
}

/** Success jumps over the code after the `try`, or sets a variable that the code after it reads. */
function fallsBackAfter({ project: { symbols } }: Analysis, statement: ts.TryStatement): boolean {
  const { tryBlock } = statement;
  const jumps = findOwn(
    tryBlock,
    (node): node is ts.BreakOrContinueStatement | ts.ReturnStatement =>
      ts.isBreakOrContinueStatement(node) || ts.isReturnStatement(node),
  );
  const leaves = jumps.some((jump) =>
    ts.isReturnStatement(jump)
      ? jump.expression !== undefined || tryBlock.statements.at(-1) === jump
      : !contains(tryBlock, targetOf(jump) ?? tryBlock),
  );
  if (leaves && isFollowed(statement)) return true;
  return findOwn(tryBlock, isAssignment).some(({ left, right }) => {
    const variable = symbols.variableOf(left);
    if (variable)
      return !contains(tryBlock, variable) && symbols.referencesTo(variable).some((use) => use.pos >= statement.end);
    if (ts.isObjectLiteralExpression(left) || ts.isArrayLiteralExpression(left)) return isFollowed(statement);
    // `item.value = parse(item.value)` keeps the old value.
    const path = pathOf(left);
    return path !== undefined && right.getText().includes(left.getText());
  });
}

/** What is done with the value of the call that a callback is given to. */
export function useOfOutcome({ call }: CallbackHandler): "dropped" | "returned" | "used" {
  let outer = dressed(call);
  while (ts.isAwaitExpression(outer.parent) || ts.isVoidExpression(outer.parent)) outer = dressed(outer.parent);
  const { parent } = outer;
  if (ts.isExpressionStatement(parent)) return "dropped";
  const isFinally =
    ts.isPropertyAccessExpression(parent) && parent.name.text === "finally" && ts.isCallExpression(parent.parent);
  if (isFinally && ts.isExpressionStatement(parent.parent.parent)) return "dropped";
  return isReturned(outer) ? "returned" : "used";
}

/** `promise.catch(() => {})` on a promise that is also used elsewhere only prevents an unhandled rejection. */
function silencesKeptPromise({ project: { symbols } }: Analysis, { call }: CallbackHandler): boolean {
  let promise = receiverOf(call);
  while (promise && isCall(promise) && /^(?:then|finally)$/.test(lastName(promise.expression) ?? ""))
    promise = receiverOf(promise);
  const variable = promise && symbols.variableOf(promise);
  if (!variable) return promise !== undefined && pathOf(promise) !== undefined;
  return (
    !ts.isVariableDeclaration(variable) ||
    !variable.initializer ||
    pathOf(variable.initializer) !== undefined ||
    symbols.referencesTo(variable).length > 1
  );
}

/** Whether the code around a handler makes up for a handler that does nothing. */
export function hasFallbackOutside(analysis: Analysis, handler: Handler): boolean {
  if (handler.kind === "catch") return fallsBackAfter(analysis, handler.node.parent);
  return (
    handler.kind !== "mapper" &&
    (useOfOutcome(handler) === "used" || (handler.kind === "rejection" && silencesKeptPromise(analysis, handler)))
  );
}
