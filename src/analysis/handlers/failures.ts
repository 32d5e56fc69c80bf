import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { errorTypesOf, isErrorType } from "../errors/error-types.js";
import type { Project } from "../program/project.js";
import { FAILURE_KEYS, SUCCESS_FLAGS } from "../results/vocabulary.js";
import {
  alternativesOf,
  argumentsOf,
  bare,
  bareAwaited,
  callTaking,
  isCall,
  isNullish,
  lastName,
} from "../syntax/expressions.js";
import { initializerOf, isAsync, returnedExpressions } from "../syntax/functions.js";
import { contains, declaredName } from "../syntax/tree.js";

const FAILURE_MAKER = /^(?:err|errAsync|fail|failure|left)$/i;

/** Whether a call rejects a promise: by its name, or as the second parameter of an executor. */
export function isRejecter({ symbols }: Project, { expression }: ts.CallExpression): boolean {
  if (/^(?:[#_]?rej(?:ect)?|reject(?:Promise|Fn)|\w+Reject)$/.test(lastName(expression) ?? "")) {
    // A method that rejects an order or a job has no promise behind it.
    const body = symbols.functionOf(expression)?.body;
    return !body || /rej|promise|settle|throw/i.test(body.getText().replaceAll(/["'`].*["'`]/g, ""));
  }
  const parameter = symbols.variableOf(expression);
  if (!parameter || !ts.isParameter(parameter) || parameter.parent.parameters[1] !== parameter) return false;
  const taker = callTaking(parameter.parent);
  return taker !== undefined && lastName(taker.expression) === "Promise";
}

function deniesSuccess(member: ts.ObjectLiteralElementLike): boolean {
  const value = initializerOf(member);
  return (
    SUCCESS_FLAGS.has(declaredName(member) ?? "") &&
    value !== undefined &&
    bare(value).kind === ts.SyntaxKind.FalseKeyword
  );
}

/** `e` for `{ error: e }` and `{ ok: false, reason: e }`. */
function errorMember(node: ts.Expression): ts.Expression | undefined {
  if (!ts.isObjectLiteralExpression(node)) return undefined;
  const under = (isKey: (name: string) => boolean): ts.Node | undefined =>
    node.properties.find((each) => isKey(declaredName(each) ?? ""));
  const member =
    under((name) => name === "error" || name === "err") ??
    (node.properties.some(deniesSuccess) ? under((name) => FAILURE_KEYS.has(name)) : undefined);
  const value = member && initializerOf(member);
  return value && !isNullish(value) ? value : undefined;
}

/** The error inside an expression that makes a failed Result. */
export function failureIn({ results, project }: Analysis, expression: ts.Expression): ts.Expression | undefined {
  const node = bareAwaited(expression);
  if (ts.isArrayLiteralExpression(node)) {
    return node.elements.length === 2 && node.elements.some(isNullish)
      ? node.elements.find((each) => !isNullish(each))
      : undefined;
  }
  if (!isCall(node)) return errorMember(node);
  const [first] = argumentsOf(node);
  const name = lastName(node.expression) ?? "";
  if (!first) return undefined;
  // A function of the project may have such a name and make a response, or nothing.
  if (FAILURE_MAKER.test(name))
    return project.symbols.functionOf(node.expression) && !results.mayGiveError(node) ? undefined : first;
  const inner = name === "error" ? first : errorMember(first);
  return inner &&
    ts.isCallExpression(node) &&
    (name === "resolve" ||
      (project.symbols.functionOf(node.expression) ? results.mayGiveError(node) : results.ofCall(node)))
    ? inner
    : undefined;
}

/** What an expression can be, through the variables that `scope` declares. */
function valuesOf({ symbols }: Project, expression: ts.Expression, scope: ts.Node): ts.Expression[] {
  const node = symbols.throughConstants(expression);
  const variable = symbols.variableOf(node);
  const held =
    variable && contains(scope, variable)
      ? [initializerOf(variable) ?? [], ...symbols.assignmentsTo(variable).map(({ right }) => right)].flat()
      : [node];
  return held.flatMap(alternativesOf).map((each) => symbols.throughConstants(each));
}

/** The `new` or the factory call, inside `scope`, that makes the error which `expression` is. */
export function makerOf(
  analysis: Analysis,
  expression: ts.Expression,
  scope: ts.Node,
  depth = 0,
): ts.CallExpression | ts.NewExpression | undefined {
  const { project } = analysis;
  const { symbols, checker } = project;
  const errors = errorTypesOf(project);
  const makers = valuesOf(project, expression, scope).map((node) => {
    if (!isCall(node) || !contains(scope, node)) return undefined;
    if (errors.constructedBy(node.expression)?.isError) return node;
    if (depth > 2 || !mayMakeError(analysis, node)) return undefined;
    const factory = symbols.functionOf(node.expression);
    const makes = factory
      ? !isAsync(factory) &&
        returnedExpressions(factory).some((returned) => makerOf(analysis, returned, factory, depth + 1))
      : argumentsOf(node).length > 0 &&
        !/^(?:get|at|find)$/.test(lastName(node.expression) ?? "") &&
        isErrorType(project, checker.getTypeAtLocation(node));
    return makes ? node : undefined;
  });
  return makers.find(Boolean);
}

/** Rules out, with no type, a call that is given a failed Result, or whose function is written to return no error. */
function mayMakeError({ results }: Analysis, call: ts.CallExpression | ts.NewExpression): boolean {
  return !argumentsOf(call).some((argument) => errorMember(argument)) && results.mayGiveError(call);
}
