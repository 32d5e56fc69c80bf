import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { uniqueBy } from "../caching/memo.js";
import { isSelfContained } from "../catalogue/behaviours.js";
import { platformName } from "../catalogue/names.js";
import { THROWERS } from "../catalogue/throwers.js";
import { errorTypesOf } from "../errors/error-types.js";
import { hasFallbackAfter } from "../handlers/fallbacks.js";
import type { Handler } from "../handlers/handler.js";
import type { HandlerTrace } from "../handlers/handlers.js";
import { raises } from "../handlers/path.js";
import { isPlatform } from "../program/origins.js";
import type { Symbols } from "../program/symbols.js";
import { isThenable } from "../program/types.js";
import { gatheredBy } from "../results/chains.js";
import { bare, isAccess, isCall, isPromiseMethod, lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { holderOf, isConstant, isInlineFunction, returnedExpressions } from "../syntax/functions.js";
import { catcherOf } from "../syntax/loops.js";
import { canFollow, NOTHING_FAILS } from "../syntax/paths.js";
import { contains, findAll, findOwn } from "../syntax/tree.js";

export interface Blanket {
  readonly handler: Handler;
  /** The calls, and the functions passed to `then`, whose every error the fallback hides. */
  readonly calls: readonly ts.Expression[];
}

const RISKY_KINDS = new Set([
  ts.SyntaxKind.ThrowStatement,
  ts.SyntaxKind.AwaitExpression,
  ts.SyntaxKind.TaggedTemplateExpression,
  ts.SyntaxKind.ObjectBindingPattern,
  ts.SyntaxKind.ArrayBindingPattern,
  ts.SyntaxKind.SpreadElement,
  ts.SyntaxKind.SpreadAssignment,
  ts.SyntaxKind.ForOfStatement,
  ts.SyntaxKind.InKeyword,
  ts.SyntaxKind.YieldExpression,
]);

const isRisky = (node: ts.Node): node is ts.Node => isCall(node) || isAccess(node) || RISKY_KINDS.has(node.kind);

/** A proof that a call cannot fail: outside a `try`, its function calls nothing, waits for nothing and reads no member. */
function isInert({ project, contracts }: Pick<Analysis, "project" | "contracts">, call: ts.CallExpression): boolean {
  const target = project.symbols.functionOf(call.expression);
  // A method, a property or a `let` can be given another function.
  if (!target || !(ts.isFunctionDeclaration(target) || isConstant(holderOf(target) ?? target))) return false;
  if (contracts.of(target)?.types.length) return false;
  const isCaught = (node: ts.Node): boolean => contains(target, catcherOf(node) ?? node.getSourceFile());
  if (![...target.parameters, target.body].flatMap((part) => findOwn(part, isRisky)).every(isCaught)) return false;
  // A promise that is returned rejects past any catch clause.
  const mayBePromise = (value: ts.Expression): boolean =>
    isThenable(project.checker, project.checker.getTypeAtLocation(value));
  return !returnedExpressions(target).some(mayBePromise);
}

function canFail(analysis: Analysis, call: Call): boolean {
  const { project, safeInput } = analysis;
  // To make an error is the failure, and no second call.
  if (errorTypesOf(project).constructedBy(call.expression)?.isError) return false;
  const declaration = project.symbols.declarationOf(call.expression);
  const origin = declaration && project.originOf(declaration);
  if (declaration && origin && isPlatform(origin)) {
    const name = `${platformName(declaration)}${ts.isNewExpression(call) ? ".constructor" : ""}`;
    const input = THROWERS.get(name)?.input;
    if (input) return !safeInput.isSafe(input, call);
    return THROWERS.has(name) || !isSelfContained(name, origin.kind === "language");
  }
  return !ts.isCallExpression(call) || !isInert(analysis, call);
}

function callsCoveredBy(analysis: Analysis, handler: Handler): ts.Expression[] {
  const calls: ts.Expression[] = [];
  const collect = (root: ts.Node, catcher: ts.Node | undefined): void =>
    void calls.push(...findAll(root, isCall).filter((call) => catcherOf(call) === catcher));
  if (handler.kind === "catch") collect(handler.node.parent.tryBlock, handler.node.parent);
  const run = (callback: ts.Expression): void =>
    isInlineFunction(callback) ? collect(callback, undefined) : void calls.push(callback);
  const follow = (promise: ts.Expression | undefined): void => {
    const link = promise && bare(promise);
    if (!link || !ts.isCallExpression(link) || lastName(link.expression) === "catch") return;
    const gathered = gatheredBy(link);
    if (isPromiseMethod(lastName(link.expression))) {
      link.arguments.map(bare).forEach(run);
      // A second callback has taken the errors of the earlier links.
      if (link.arguments.length < 2) follow(receiverOf(link));
    } else if (gathered.length > 0) gathered.forEach(follow);
    else run(isInlineFunction(bare(link.expression)) ? bare(link.expression) : link);
  };
  if (handler.kind === "rejection") follow(receiverOf(handler.site));
  return calls.filter((call) => !isCall(call) || canFail(analysis, call)).sort((a, b) => a.end - b.end);
}

function fallsBack(symbols: Symbols, { handler, endings, tracker }: HandlerTrace): boolean {
  if (handler.kind === "branch" || tracker.isMentionedIn(handler.body) || endings.some(raises)) return false;
  return endings.some(({ kind, path }) => path.acted || kind !== "falls") || hasFallbackAfter(symbols, handler);
}

/** The handlers of a file that fall back on any error of several calls, without looking at it. */
export function blanketsIn(analysis: Analysis, file: ts.SourceFile): Blanket[] {
  const all = analysis.handlers.tracesIn(file).flatMap((trace) => {
    const calls = fallsBack(analysis.project.symbols, trace) ? callsCoveredBy(analysis, trace.handler) : [];
    const { node } = trace.handler;
    // Only one of them runs where they stand in opposite arms, or the arm of the first leaves before the second.
    const bounds = { within: ts.isCatchClause(node) ? node.parent.tryBlock : undefined, fails: NOTHING_FAILS };
    const runsSeveral = calls.some((call, index) =>
      calls.slice(index + 1).some((later) => canFollow(call, later, bounds)),
    );
    return runsSeveral ? { handler: trace.handler, calls } : [];
  });
  return uniqueBy(all, ({ handler }) => handler.node);
}
