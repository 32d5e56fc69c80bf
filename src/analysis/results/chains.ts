import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import {
  argumentsOf,
  bare,
  bareAwaited,
  isNullish,
  lastName,
  pathOf,
  receiverOf,
  type Call,
} from "../syntax/expressions.js";
import { isInlineFunction } from "../syntax/functions.js";
import type { Results } from "./results.js";
import { FAILURE_MAPPERS, OBSERVERS, SUCCESS_ONLY } from "./vocabulary.js";

/** The elements of the list that is written in a `Promise.all`. */
export function gatheredBy(call: Call): readonly ts.Expression[] {
  const [list] = pathOf(call.expression) === "Promise.all" ? argumentsOf(call) : [];
  return list && ts.isArrayLiteralExpression(list) ? list.elements : [];
}

/** Whether a step fails only if the Result before it has. */
function addsNoFailure(symbols: Symbols, step: ts.CallExpression): boolean {
  const name = lastName(step.expression) ?? "";
  if (name === "then") return step.arguments.slice(0, 1).every(isNullish);
  if (SUCCESS_ONLY.has(name) || OBSERVERS.has(name) || FAILURE_MAPPERS.has(name)) return true;
  const returnsThis = (each: ts.Node): boolean => ts.isFunctionLike(each) && each.type?.kind === ts.SyntaxKind.ThisType;
  return symbols.of(step.expression)?.declarations?.some(returnsThis) ?? false;
}

/** What a step is applied to: its receiver, or for a free function the Result among its arguments. */
function inputOf(results: Results, step: ts.CallExpression): ts.Expression | undefined {
  const candidates = [receiverOf(step) ?? [], step.arguments].flat();
  return candidates.find((each) => !isInlineFunction(each) && results.ofValue(each));
}

/** The end of a chain of methods, or of a `pipe`, as far back as its failure is the same one. */
export interface Chain {
  /** From last to first. */
  readonly steps: readonly ts.CallExpression[];
  /** Where the failure comes from. */
  readonly origin: ts.Expression;
}

export function chainOf(symbols: Symbols, results: Results, end: ts.Expression): Chain {
  const last = bareAwaited(end);
  if (!ts.isCallExpression(last)) return { steps: [], origin: last };
  // Calling a task only runs it.
  if (ts.isCallExpression(bare(last.expression)) && last.arguments.length === 0)
    return chainOf(symbols, results, last.expression);

  const isPipe = lastName(last.expression) === "pipe";
  const input = isPipe ? (inputOf(results, last) ?? last.arguments[0]) : undefined;
  const steps: ts.CallExpression[] = [];
  for (const step of (isPipe ? last.arguments.filter((each) => each !== input).map(bare) : [last]).reverse()) {
    if (!ts.isCallExpression(step) || !addsNoFailure(symbols, step)) return { steps, origin: last };
    steps.push(step);
  }
  const before = input ?? inputOf(results, last);
  const rest = before ? chainOf(symbols, results, before) : { steps: [], origin: last };
  return { steps: [...steps, ...rest.steps], origin: rest.origin };
}
