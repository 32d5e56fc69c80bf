import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { platformName } from "../catalogue/names.js";
import { isPlatform } from "../program/origins.js";
import {
  bare,
  callOf,
  dressed,
  isAssignment,
  isCall,
  isLogical,
  lastName,
  pathOf,
  receiverOf,
} from "../syntax/expressions.js";
import { enclosingUnit, isInlineFunction, isReturned } from "../syntax/functions.js";
import { statementsAfter } from "../syntax/guards.js";
import { targetOf } from "../syntax/path-walker.js";
import { contains, findOwn } from "../syntax/tree.js";
import type { CallbackHandler, Handler } from "./handler.js";
import { loopAround } from "../syntax/loops.js";
import { cleansUpBeforeThrow } from "./teardown.js";

/** Whether more of the function runs after a statement that completes. */
function isFollowed(statement: ts.Node): boolean {
  const unit = enclosingUnit(statement);
  const follows = (at: ts.Node): boolean =>
    ts.isIterationStatement(at, false) || statementsAfter(at).some((other) => !ts.isFunctionDeclaration(other));
  return ts.findAncestor(statement, (at) => (at === unit ? "quit" : follows(at))) !== undefined;
}

/** Whether the member that an assignment sets has a value to keep: from a literal, or from an earlier assignment. */
function hasEarlierValue(
  { project: { symbols } }: Analysis,
  { left, right }: ts.BinaryExpression,
  statement: ts.Node,
): boolean {
  const path = pathOf(left);
  if (path === undefined) return false;
  // `item.value = parse(item.value)` keeps the old value.
  if (right.getText().includes(left.getText())) return true;
  if (ts.findAncestor(left, ts.isBlock)?.parent !== statement) return false;
  const unit = enclosingUnit(statement);
  const setsIt = (each: ts.BinaryExpression): boolean => each.end <= statement.pos && pathOf(each.left) === path;
  if (findOwn(unit, isAssignment).some(setsIt)) return true;
  const declaration = symbols.declarationOf(left);
  if (declaration && ts.isPropertyDeclaration(declaration))
    return ts.isConstructorDeclaration(unit) && declaration.initializer !== undefined;
  return declaration !== undefined && ts.isPropertyAssignment(declaration) && contains(unit, declaration);
}

/** Success jumps over the code after the `try`, or sets a variable that the code after it reads. */
function fallsBackAfter(analysis: Analysis, statement: ts.TryStatement): boolean {
  const { symbols } = analysis.project;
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
  const loop = loopAround(statement);
  const comesAfter = (use: ts.Node): boolean =>
    use.pos >= statement.end || (loop !== undefined && contains(loop, use) && !contains(statement, use));
  const isReadAfter = (variable: ts.Node | undefined): boolean =>
    !!variable && !contains(tryBlock, variable) && symbols.referencesTo(variable).some(comesAfter);
  const fillsIn = ({ expression, arguments: [target] }: ts.CallExpression): boolean =>
    pathOf(expression) === "Object.assign" && isReadAfter(target && symbols.variableOf(target));
  if (findOwn(tryBlock, ts.isCallExpression).some(fillsIn)) return true;
  return findOwn(tryBlock, isAssignment).some((assignment) => {
    const { left } = assignment;
    const variable = symbols.variableOf(left);
    if (variable) return isReadAfter(variable);
    if (ts.isObjectLiteralExpression(left) || ts.isArrayLiteralExpression(left)) return isFollowed(statement);
    return hasEarlierValue(analysis, assignment, statement);
  });
}

/** The next link of a promise chain, if it has no use for the value of this one. */
function linkIgnoring({ parent }: ts.Node): ts.Node | undefined {
  if (!ts.isPropertyAccessExpression(parent)) return undefined;
  const link = callOf(parent);
  const callback = link?.arguments?.[0];
  const takesNothing = callback && isInlineFunction(callback) && callback.parameters.length === 0;
  return parent.name.text === "finally" || (parent.name.text === "then" && takesNothing) ? link : undefined;
}

/** What is done with the value of the call that a callback is given to. */
export function useOfOutcome(call: ts.Node): "dropped" | "returned" | "used" {
  const outer = dressed(call);
  const { parent } = outer;
  if (ts.isExpressionStatement(parent)) return "dropped";
  const isLastOperand = ts.isBinaryExpression(parent) && isLogical(parent) && parent.right === outer;
  if (ts.isAwaitExpression(parent) || ts.isVoidExpression(parent) || isLastOperand) return useOfOutcome(parent);
  const isLastOfPipe =
    ts.isCallExpression(parent) && lastName(parent.expression) === "pipe" && parent.arguments.at(-1) === outer;
  if (isLastOfPipe) return useOfOutcome(parent);
  const next = linkIgnoring(outer);
  if (next) return useOfOutcome(next) === "dropped" ? "dropped" : "used";
  return isReturned(outer) ? "returned" : "used";
}

/** Whether a promise is also used elsewhere, where its rejection is seen. */
function isKept(analysis: Analysis, promise: ts.Expression): boolean {
  const { symbols } = analysis.project;
  const node = bare(promise);
  const earlier = isCall(node) && /^(?:then|finally)$/.test(lastName(node.expression) ?? "") && receiverOf(node);
  if (earlier) return isKept(analysis, earlier);
  const [adopted] = ts.isCallExpression(node) && pathOf(node.expression) === "Promise.resolve" ? node.arguments : [];
  if (adopted) return isKept(analysis, adopted);
  const variable = symbols.variableOf(node);
  if (!variable) return pathOf(node) !== undefined;
  return (
    !ts.isVariableDeclaration(variable) ||
    !variable.initializer ||
    pathOf(variable.initializer) !== undefined ||
    symbols.referencesTo(variable).length > 1
  );
}

/** To cancel a stream is to give it up, and with it the error that it may have ended in. */
function cancelsStream({ project }: Analysis, promise: ts.Expression): boolean {
  const node = bare(promise);
  const isCancel = ts.isCallExpression(node) && lastName(node.expression) === "cancel";
  const declaration = isCancel ? project.symbols.declarationOf(node.expression) : undefined;
  return (
    !!declaration && isPlatform(project.originOf(declaration)) && platformName(declaration).startsWith("ReadableStream")
  );
}

const canBeSilenced = (analysis: Analysis, promise: ts.Expression | undefined): boolean =>
  promise !== undefined && (isKept(analysis, promise) || cancelsStream(analysis, promise));

/** The promise that a block does nothing but wait for. */
function awaitedBy({ statements: [first, second] }: ts.Block): ts.Expression | undefined {
  const only = first && !second && ts.isExpressionStatement(first) ? first.expression : undefined;
  return only && ts.isAwaitExpression(only) ? only.expression : undefined;
}

/** Whether the code around a call makes up for an error callback that does nothing. */
export function hasFallbackAround(analysis: Analysis, { kind, call }: Pick<CallbackHandler, "kind" | "call">): boolean {
  if (kind === "mapper") return false;
  return useOfOutcome(call) === "used" || (kind === "rejection" && canBeSilenced(analysis, receiverOf(call)));
}

/** Whether the code around a handler makes up for a handler that does nothing. */
export function hasFallbackOutside(analysis: Analysis, handler: Handler): boolean {
  if (cleansUpBeforeThrow(handler)) return true;
  if (handler.kind !== "catch") return hasFallbackAround(analysis, handler);
  const statement = handler.node.parent;
  return fallsBackAfter(analysis, statement) || canBeSilenced(analysis, awaitedBy(statement.tryBlock));
}
