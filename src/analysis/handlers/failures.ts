import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { isErrorType } from "../results/shapes.js";
import { alternativesOf, argumentsOf, bareAwaited, isCall, isNullish, lastName } from "../syntax/expressions.js";
import { initializerOf, returnedExpressions } from "../syntax/functions.js";
import { contains, declaredName } from "../syntax/tree.js";

const FAILURE_MAKER = /^(?:err|errAsync|fail|failure|left)$/i;

export const isRejecter = (call: ts.CallExpression): boolean =>
  /^(?:[#_]?rej(?:ect)?|reject(?:Promise|Fn)|\w+Reject)$/.test(lastName(call.expression) ?? "");

function errorMember(node: ts.Expression): ts.Expression | undefined {
  const member = ts.isObjectLiteralExpression(node)
    ? node.properties.find((each) => /^err(?:or)?$/.test(declaredName(each) ?? ""))
    : undefined;
  const value = member && initializerOf(member);
  return value && !isNullish(value) ? value : undefined;
}

/** The error inside an expression that makes a failed Result. */
export function failureIn({ results }: Analysis, expression: ts.Expression): ts.Expression | undefined {
  const node = bareAwaited(expression);
  if (ts.isArrayLiteralExpression(node)) {
    return node.elements.length === 2 && node.elements.some(isNullish)
      ? node.elements.find((each) => !isNullish(each))
      : undefined;
  }
  if (!isCall(node)) return errorMember(node);
  const [first] = argumentsOf(node);
  const name = lastName(node.expression) ?? "";
  if (!first || FAILURE_MAKER.test(name)) return first;
  const inner = name === "error" ? first : errorMember(first);
  return inner && ts.isCallExpression(node) && (name === "resolve" || results.ofCall(node)) ? inner : undefined;
}

/** The `new` or the factory call, inside `scope`, that makes the error which `expression` is. */
export function makerOf(
  analysis: Analysis,
  expression: ts.Expression,
  scope: ts.Node,
  depth = 0,
): ts.CallExpression | ts.NewExpression | undefined {
  const { project } = analysis;
  const { symbols, errors, checker } = project;
  const makers = alternativesOf(symbols.throughConstants(expression)).map((each) => {
    const node = symbols.throughConstants(each);
    if (!isCall(node) || !contains(scope, node)) return undefined;
    if (errors.constructedBy(node.expression)?.isError) return node;
    if (depth > 2 || !isErrorType(project, checker.getTypeAtLocation(node))) return undefined;
    const factory = symbols.functionOf(node.expression);
    if (!factory)
      return argumentsOf(node).length > 0 && !/^(?:get|at|find)$/.test(lastName(node.expression) ?? "")
        ? node
        : undefined;
    return returnedExpressions(factory).some((returned) => makerOf(analysis, returned, factory, depth + 1))
      ? node
      : undefined;
  });
  return makers.find(Boolean);
}
