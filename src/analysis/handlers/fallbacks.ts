// What the code around a handler does in place of the result that failed.
import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import { callOf, dressed, isAccess, isAssignment, isCall, isLogical, lastName, pathOf } from "../syntax/expressions.js";
import { enclosingUnit, isInlineFunction, isReturned } from "../syntax/functions.js";
import { statementsAfter } from "../syntax/guards.js";
import { loopAround } from "../syntax/loops.js";
import { contains, findAll, findOwn } from "../syntax/tree.js";
import type { CatchHandler, Use } from "./handler.js";
import { jumpsOutOf } from "./jumps.js";

const isAttempt = (node: ts.Node): node is ts.Expression => isCall(node) || ts.isAwaitExpression(node);

/** Whether more of the function runs after a statement that completes. */
function isFollowed(statement: ts.Node): boolean {
  const unit = enclosingUnit(statement);
  const follows = (at: ts.Node): boolean =>
    ts.isIterationStatement(at, false) || statementsAfter(at).some((other) => !ts.isFunctionDeclaration(other));
  return ts.findAncestor(statement, (at) => (at === unit ? "quit" : follows(at))) !== undefined;
}

/** Whether success jumps over the code after the `try`. A jump before anything has been tried is no success. */
function skipsRest(statement: ts.TryStatement): boolean {
  const { tryBlock } = statement;
  const [attempt] = findOwn(tryBlock, isAttempt);
  const isSuccess = (jump: ts.Statement): boolean =>
    jump.end > (attempt?.pos ?? 0) &&
    (!ts.isReturnStatement(jump) || !!jump.expression || tryBlock.statements.at(-1) === jump);
  return jumpsOutOf(tryBlock).some(isSuccess) && isFollowed(statement);
}

/** `total += 1` and `total = total + 1` change a value, where `text = decode(text)` gives it a new one. */
function isUpdate({ left, operatorToken, right }: ts.BinaryExpression): boolean {
  if (!/^(?:\?\?|\|\||&&)?=$/.test(operatorToken.getText())) return true;
  const readsItself = findOwn(right, ts.isExpression).some((each) => pathOf(each) === pathOf(left));
  return readsItself && findOwn(right, isAttempt).length === 0;
}

function isRead(use: ts.Node): boolean {
  const { parent } = use;
  return !isAssignment(parent) || parent.left !== use || parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken;
}

/** Whether success sets what the rest of the function reads, so that a failure leaves it the earlier value. */
function setsWhatIsRead(symbols: Symbols, statement: ts.TryStatement): boolean {
  const [unit, loop] = [enclosingUnit(statement), loopAround(statement)];
  const comesAfter = (use: ts.Node): boolean =>
    use.pos >= statement.end || (loop !== undefined && contains(loop, use) && !contains(statement, use));
  const usesOf = (target: ts.Expression): readonly ts.Node[] => {
    const [variable, path] = [symbols.variableOf(target), pathOf(target)];
    if (variable) return contains(statement, variable) ? [] : symbols.referencesTo(variable);
    if (path !== undefined) return findAll(unit, isAccess).filter((each) => pathOf(each) === path);
    const isPattern = ts.isObjectLiteralExpression(target) || ts.isArrayLiteralExpression(target);
    return isPattern ? findOwn(target, ts.isIdentifier).flatMap(usesOf) : [];
  };
  // An iteration callback sets the variables of the function around it.
  const scope = loop === unit ? enclosingUnit(unit) : unit;
  return findOwn(statement.tryBlock, isAssignment).some(
    (assignment) =>
      !isUpdate(assignment) &&
      usesOf(assignment.left).some((use) => contains(scope, use) && comesAfter(use) && isRead(use)),
  );
}

/** The next link of a promise chain, if it has no use for the value of this one. */
function linkIgnoring({ parent }: ts.Node): ts.Node | undefined {
  if (!ts.isPropertyAccessExpression(parent)) return undefined;
  const link = callOf(parent);
  const callback = link?.arguments?.[0];
  const takesNothing = callback && isInlineFunction(callback) && callback.parameters.length === 0;
  return parent.name.text === "finally" || (parent.name.text === "then" && takesNothing) ? link : undefined;
}

/** Whether the value of `child` becomes that of its parent, or an element of it. */
function isPassedUp(child: ts.Node): boolean {
  const { parent } = child;
  if (ts.isBinaryExpression(parent)) return isLogical(parent) && parent.right === child;
  if (ts.isConditionalExpression(parent)) return parent.condition !== child;
  if (ts.isArrayLiteralExpression(parent)) return ts.isCallExpression(parent.parent);
  if (!ts.isCallExpression(parent)) return ts.isAwaitExpression(parent) || ts.isVoidExpression(parent);
  const gathers = ts.isArrayLiteralExpression(child) && (pathOf(parent.expression)?.startsWith("Promise.") ?? false);
  return gathers || (lastName(parent.expression) === "pipe" && parent.arguments.at(-1) === child);
}

/** What is done with the value of the call that a callback is given to. */
export function useOfOutcome(call: ts.Node): "dropped" | "returned" | "used" {
  const outer = dressed(call);
  if (ts.isExpressionStatement(outer.parent)) return "dropped";
  if (isPassedUp(outer)) return useOfOutcome(outer.parent);
  const next = linkIgnoring(outer);
  if (next) return useOfOutcome(next) === "dropped" ? "dropped" : "used";
  return isReturned(outer) ? "returned" : "used";
}

/** Whether the code after a handler goes on with a value that stands in for the one that failed. */
export function hasFallbackAfter(symbols: Symbols, handler: Pick<CatchHandler, "kind" | "node"> | Use): boolean {
  if (handler.kind !== "catch")
    return handler.kind !== "mapper" && handler.kind !== "listener" && useOfOutcome(handler.site) === "used";
  return skipsRest(handler.node.parent) || setsWhatIsRead(symbols, handler.node.parent);
}
