// What a function's answer, or a choice between a value and nothing, says of the tests that led to it.
import ts from "typescript";
import { bare, isNullish } from "../syntax/expressions.js";
import type { FunctionNode } from "../syntax/functions.js";

/** `if (test) return answer`, and with no test the last answer. No answer is `undefined`. */
export interface Step {
  readonly test?: ts.Expression;
  readonly answer: ts.Expression | undefined;
}

/** Whether a value is truthy, where its form shows that. */
export function truthOf(answer: ts.Expression | undefined): boolean | undefined {
  const node = answer && bare(answer);
  if (!node || isNullish(node) || node.kind === ts.SyntaxKind.FalseKeyword) return false;
  if (ts.isLiteralExpression(node)) return node.text === "" || node.text === "0" ? undefined : true;
  const isObject = ts.isNewExpression(node) || ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node);
  return isObject || ts.isTemplateExpression(node) || node.kind === ts.SyntaxKind.TrueKeyword ? true : undefined;
}

export function stepsOfChoice(expression: ts.Expression | undefined): Step[] {
  const node = expression && bare(expression);
  return node && ts.isConditionalExpression(node)
    ? [{ test: node.condition, answer: node.whenTrue }, ...stepsOfChoice(node.whenFalse)]
    : [{ answer: node }];
}

/** The steps of a function that is nothing but tests and answers. */
export function stepsOf({ body }: FunctionNode): Step[] | undefined {
  if (!ts.isBlock(body)) return stepsOfChoice(body);
  const steps: Step[] = [];
  for (const statement of body.statements) {
    if (ts.isReturnStatement(statement)) return [...steps, ...stepsOfChoice(statement.expression)];
    if (!ts.isIfStatement(statement) || statement.elseStatement) return undefined;
    const { thenStatement: branch } = statement;
    const only = ts.isBlock(branch) ? branch.statements[0] : branch;
    if (!only || !ts.isReturnStatement(only)) return undefined;
    steps.push({ test: statement.expression, answer: only.expression });
  }
  return [...steps, { answer: undefined }];
}
