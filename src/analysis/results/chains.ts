import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { SESSION_READS } from "../catalogue/packages.js";
import {
  argumentsOf,
  bare,
  bareAwaited,
  isNullish,
  lastName,
  isOwnField,
  pathOf,
  receiverOf,
  type Call,
} from "../syntax/expressions.js";
import { isInlineFunction } from "../syntax/functions.js";
import { optionsOf } from "../syntax/options.js";
import { declaredName } from "../syntax/tree.js";
import { FAILURE_MAPPERS, OBSERVERS, RECOVERERS, SUCCESS_ONLY } from "./vocabulary.js";

/** Whether an expression names a Result that something else can still look at. */
function isKept({ project: { symbols }, results }: Analysis, node: ts.Expression): boolean {
  const variable = symbols.variableOf(node);
  const hasOtherUse = variable ? symbols.referencesTo(variable).length > 1 : pathOf(node) !== undefined;
  return hasOtherUse && results.ofValue(node) !== undefined;
}

/** The elements of the list that is written in a `Promise.all`. */
export function gatheredBy(call: Call): readonly ts.Expression[] {
  const [list] = pathOf(call.expression) === "Promise.all" ? argumentsOf(call) : [];
  return list && ts.isArrayLiteralExpression(list) ? list.elements : [];
}

/** `Promise.all` of promises that are kept elsewhere only waits for them. */
function onlyWaits(analysis: Analysis, call: ts.CallExpression): boolean {
  const [list] = pathOf(call.expression) === "Promise.all" ? call.arguments : [];
  const source = list && ts.isCallExpression(list) && lastName(list.expression) === "values" ? receiverOf(list) : list;
  if (source && isOwnField(source)) return true;
  const holders = gatheredBy(call).filter((each) => ts.isSpreadElement(each) || analysis.results.ofValue(each));
  return holders.length > 0 && holders.every((each) => isKept(analysis, each));
}

/** Whether a step shows the failure to a callback that does more than make a new failure of it. */
function observes({ project: { symbols } }: Analysis, step: ts.CallExpression): boolean {
  const name = lastName(step.expression) ?? "";
  if (!FAILURE_MAPPERS.has(name) && !RECOVERERS.has(name)) return OBSERVERS.has(name);
  const [failure] = step.arguments.map(bare).find(isInlineFunction)?.parameters ?? [];
  const isInEffect = (use: ts.Node): boolean =>
    ts.findAncestor(use, (at) => (at === step ? "quit" : ts.isExpressionStatement(at))) !== undefined;
  return failure !== undefined && symbols.referencesTo(failure).some(isInEffect);
}

/** Whether a step leaves the failure of the Result before it as it is. */
function passesOn({ project: { symbols } }: Analysis, step: ts.CallExpression): boolean {
  const name = lastName(step.expression) ?? "";
  if (name === "then") return step.arguments.slice(0, 1).every(isNullish);
  const returnsThis = (each: ts.Node): boolean => ts.isFunctionLike(each) && each.type?.kind === ts.SyntaxKind.ThisType;
  return SUCCESS_ONLY.has(name) || (symbols.of(step.expression)?.declarations?.some(returnsThis) ?? false);
}

/** A function that is given a Result and hands it back, such as an assertion or a log, has had its say. */
function echoes(analysis: Analysis, call: ts.CallExpression): boolean {
  const { checker } = analysis.project;
  const declaration = checker.getResolvedSignature(call)?.declaration;
  if (!declaration || ts.isJSDocSignature(declaration)) return false;
  const returned = checker.getSignatureFromDeclaration(declaration)?.getReturnType();
  return call.arguments.some((argument, index) => {
    const parameter = declaration.parameters[index];
    if (!parameter || checker.getTypeAtLocation(parameter) !== returned) return false;
    return returned.isTypeParameter() || isKept(analysis, argument);
  });
}

/** What a step is applied to: its receiver, or for a free function the Result among its arguments. */
function inputOf({ results }: Analysis, step: ts.CallExpression): ts.Expression | undefined {
  const candidates = [receiverOf(step) ?? [], step.arguments].flat();
  return candidates.find((each) => !isInlineFunction(each) && results.ofValue(each));
}

function readsSession({ project }: Analysis, call: ts.CallExpression): boolean {
  const declaration = project.symbols.declarationOf(call.expression);
  const origin = declaration && project.originOf(declaration);
  const reads = origin?.kind === "installed" ? SESSION_READS.get(origin.packageName ?? "") : undefined;
  return reads?.test(lastName(call.expression) ?? "") ?? false;
}

/** Whether the failure at the end of a chain of methods, or of a `pipe`, has been seen or can be seen elsewhere. */
export function isAttended(analysis: Analysis, chain: ts.Expression): boolean {
  const last = bareAwaited(chain);
  if (!ts.isCallExpression(last)) return isKept(analysis, last);
  if (optionsOf(last).some((option) => declaredName(option) === "onError") || readsSession(analysis, last)) return true;
  if (onlyWaits(analysis, last)) return true;
  // Calling a task only runs it.
  if (ts.isCallExpression(bare(last.expression)) && last.arguments.length === 0)
    return isAttended(analysis, last.expression);

  const isPipe = lastName(last.expression) === "pipe";
  const input = isPipe ? (inputOf(analysis, last) ?? last.arguments[0]) : undefined;
  const steps = isPipe ? last.arguments.filter((each) => each !== input).map(bare) : [last];
  for (const step of steps.reverse()) {
    if (!ts.isCallExpression(step)) return false;
    if (observes(analysis, step)) return true;
    if (!passesOn(analysis, step)) return !isPipe && echoes(analysis, last);
  }
  const before = input ?? inputOf(analysis, last);
  return before !== undefined && isAttended(analysis, before);
}
