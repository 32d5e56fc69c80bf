import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { isSelfContained } from "../catalogue/behaviours.js";
import { platformName } from "../catalogue/names.js";
import { THROWERS } from "../catalogue/throwers.js";
import { isPlatform } from "../program/origins.js";
import { argumentsOf, bare, isCall, lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { isInlineFunction } from "../syntax/functions.js";
import { walk } from "../syntax/tree.js";
import { hasFallbackOutside } from "./fallbacks.js";
import type { Handler } from "./handler.js";
import type { Fate } from "./handlers.js";
import { logLevelOf } from "./loggers.js";
import { catcherOf } from "./loops.js";
import { raises } from "./path.js";

export interface Blanket {
  readonly handler: Handler;
  /** The calls whose every error the fallback hides. */
  readonly calls: readonly Call[];
}

function canFail({ project, settings, safeInput, results }: Analysis, call: Call): boolean {
  if (project.errors.constructedBy(call.expression)?.isError) return false;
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
  return !wrapsSuccess && !logLevelOf(project, settings.loggers, call);
}

function callsCoveredBy(analysis: Analysis, handler: Handler): Call[] {
  const calls: Call[] = [];
  const collect = (root: ts.Node, catcher: ts.Node | undefined): void =>
    walk(root, (node) => void (isCall(node) && catcherOf(node) === catcher && calls.push(node)));
  if (handler.kind === "catch") collect(handler.node.parent.tryBlock, handler.node.parent);
  let link = handler.kind === "rejection" ? receiverOf(handler.call) : undefined;
  while (link && ts.isCallExpression(link) && lastName(link.expression) !== "catch") {
    if (lastName(link.expression) !== "then") {
      calls.push(link);
      break;
    }
    for (const callback of argumentsOf(link).map(bare)) {
      if (isInlineFunction(callback)) collect(callback, undefined);
      else calls.push(link);
    }
    link = receiverOf(link);
  }
  const isStep = (call: Call): boolean =>
    lastName(call.expression) === "then" && !argumentsOf(call).some(isInlineFunction);
  return calls.filter((call) => isStep(call) || canFail(analysis, call)).sort((a, b) => a.end - b.end);
}

function fallsBack(analysis: Analysis, { handler, endings, carriage }: Fate): boolean {
  if (carriage.isMentionedIn(handler.body) || endings.some(raises)) return false;
  return endings.some(({ kind, path }) => path.acted || kind !== "falls") || hasFallbackOutside(analysis, handler);
}

/** The handlers of a file that fall back on any error of several calls, without looking at it. */
export function blanketsIn(analysis: Analysis, file: ts.SourceFile): Blanket[] {
  return analysis.handlers.fatesIn(file).flatMap((fate) => {
    const calls = fallsBack(analysis, fate) ? callsCoveredBy(analysis, fate.handler) : [];
    return calls.length > 1 ? { handler: fate.handler, calls } : [];
  });
}
