import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { isSelfContained } from "../catalogue/behaviours.js";
import { platformName } from "../catalogue/names.js";
import { THROWERS } from "../catalogue/throwers.js";
import { errorTypesOf } from "../errors/error-types.js";
import { hasFallbackOutside } from "../handlers/fallbacks.js";
import type { Handler } from "../handlers/handler.js";
import type { HandlerTrace } from "../handlers/handlers.js";
import { logLevelOf } from "../handlers/loggers.js";
import { raises } from "../handlers/path.js";
import { isPlatform } from "../program/origins.js";
import { argumentsOf, bare, callOf, isAccess, isCall, lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { isAsync, isInlineFunction, isReturned } from "../syntax/functions.js";
import { catcherOf } from "../syntax/loops.js";
import { contains, findAll, findOwn } from "../syntax/tree.js";

export interface Blanket {
  readonly handler: Handler;
  /** The calls, and the functions passed to `then`, whose every error the fallback hides. */
  readonly calls: readonly ts.Expression[];
}

/** Whether a function does nothing that could throw: outside a `try`, it calls nothing, waits for nothing and reads no member. */
function isInert({ project, contracts }: Analysis, callee: ts.Expression): boolean {
  const target = project.symbols.functionOf(callee);
  // A method can be overridden.
  if (!target || ts.isMethodDeclaration(target) || contracts.of(target)?.types.length) return false;
  const isRisky = (node: ts.Node): node is ts.Node =>
    isCall(node) || isAccess(node) || ts.isThrowStatement(node) || ts.isAwaitExpression(node);
  const isCaught = (node: ts.Node): boolean => contains(target, catcherOf(node) ?? node.getSourceFile());
  // A promise that is returned from a `try` rejects past its catch clause.
  const mayBePromise = (node: ts.Node): boolean => ts.isCallExpression(node) && isReturned(node) && isAsync(target);
  return findOwn(target.body, isRisky).every((node) => isCaught(node) && !mayBePromise(node));
}

/** A link of a builder's chain, as in `db.from("users").where(filter).first()`, only prepares the last call. */
function onlyBuilds({ project: { checker, symbols }, contracts }: Analysis, call: ts.CallExpression): boolean {
  const next = isAccess(call.parent) ? callOf(call.parent) : undefined;
  const declaration = next && symbols.declarationOf(call.expression);
  if (!next || !declaration || contracts.of(declaration)?.types.length) return false;
  const type = checker.getTypeAtLocation(call);
  const isAlike = (node: ts.Node | undefined): boolean =>
    node !== undefined && checker.getTypeAtLocation(node).getSymbol() === type.getSymbol();
  const builder = type.getSymbol()?.name ?? "Promise";
  return !/^(?:Promise|Array)$/.test(builder) && (isAlike(receiverOf(call)) || isAlike(next));
}

function canFail(analysis: Analysis, call: Call): boolean {
  const { project, safeInput, results } = analysis;
  if (errorTypesOf(project).constructedBy(call.expression)?.isError) return false;
  const declaration = project.symbols.declarationOf(call.expression);
  const origin = declaration && project.originOf(declaration);
  if (declaration && origin && isPlatform(origin)) {
    const name = `${platformName(declaration)}${ts.isNewExpression(call) ? ".constructor" : ""}`;
    const input = THROWERS.get(name)?.input;
    if (input) return !safeInput.isSafe(input, call);
    return THROWERS.has(name) || !isSelfContained(name, origin.kind === "language");
  }
  if (!ts.isCallExpression(call)) return true;
  const wrapsSuccess = /^(?:ok|okAsync|success|right)$/i.test(lastName(call.expression) ?? "") && results.ofCall(call);
  return (
    !wrapsSuccess &&
    !onlyBuilds(analysis, call) &&
    !logLevelOf(analysis, call.expression) &&
    !isInert(analysis, call.expression)
  );
}

function callsCoveredBy(analysis: Analysis, handler: Handler): ts.Expression[] {
  const calls: ts.Expression[] = [];
  const collect = (root: ts.Node, catcher: ts.Node | undefined): void =>
    void calls.push(...findAll(root, isCall).filter((call) => catcherOf(call) === catcher));
  if (handler.kind === "catch") collect(handler.node.parent.tryBlock, handler.node.parent);
  let link = handler.kind === "rejection" ? receiverOf(handler.call) : undefined;
  while (link && ts.isCallExpression(link) && lastName(link.expression) !== "catch") {
    if (lastName(link.expression) !== "then") {
      calls.push(link);
      break;
    }
    for (const callback of argumentsOf(link).map(bare)) {
      if (isInlineFunction(callback)) collect(callback, undefined);
      else calls.push(callback);
    }
    // A second callback has taken the errors of the earlier links.
    link = link.arguments.length > 1 ? undefined : receiverOf(link);
  }
  return calls.filter((call) => !isCall(call) || canFail(analysis, call)).sort((a, b) => a.end - b.end);
}

/** Whether two calls stand in opposite arms of one condition, so that only one of them runs. */
function excludeEachOther(first: ts.Node, second: ts.Node): boolean {
  const fork = ts.findAncestor(first, (at) => contains(at, second));
  if (fork && ts.isConditionalExpression(fork)) return contains(fork.whenTrue, first);
  return fork !== undefined && ts.isIfStatement(fork) && contains(fork.thenStatement, first);
}

function fallsBack(analysis: Analysis, { handler, endings, tracker }: HandlerTrace): boolean {
  if (tracker.isMentionedIn(handler.body) || endings.some(raises)) return false;
  return endings.some(({ kind, path }) => path.acted || kind !== "falls") || hasFallbackOutside(analysis, handler);
}

/** The handlers of a file that fall back on any error of several calls, without looking at it. */
export function blanketsIn(analysis: Analysis, file: ts.SourceFile): Blanket[] {
  return analysis.handlers.tracesIn(file).flatMap((trace) => {
    const calls = fallsBack(analysis, trace) ? callsCoveredBy(analysis, trace.handler) : [];
    const runsSeveral = calls.some((call, index) =>
      calls.slice(index + 1).some((later) => !excludeEachOther(call, later)),
    );
    return runsSeveral ? { handler: trace.handler, calls } : [];
  });
}
