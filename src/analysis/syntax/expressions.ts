import ts from "typescript";
import { isRoot } from "./tree.js";

export type Call = ts.CallExpression | ts.NewExpression;
export type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

type Wrapper =
  | ts.ParenthesizedExpression
  | ts.AsExpression
  | ts.SatisfiesExpression
  | ts.NonNullExpression
  | ts.TypeAssertion
  | ts.ExpressionWithTypeArguments;

const WRAPPERS = new Set([
  ts.SyntaxKind.ParenthesizedExpression,
  ts.SyntaxKind.AsExpression,
  ts.SyntaxKind.SatisfiesExpression,
  ts.SyntaxKind.NonNullExpression,
  ts.SyntaxKind.TypeAssertionExpression,
  ts.SyntaxKind.ExpressionWithTypeArguments,
]);

const isWrapper = (node: ts.Node): node is Wrapper => WRAPPERS.has(node.kind);

/** The expression without the parentheses, casts and `!` around it. */
export function bare(expression: ts.Expression): ts.Expression {
  let inner = expression;
  while (isWrapper(inner)) inner = inner.expression;
  return inner;
}

/** As `bare`, and without `await`. */
export function bareAwaited(expression: ts.Expression): ts.Expression {
  const inner = bare(expression);
  return ts.isAwaitExpression(inner) ? bareAwaited(inner.expression) : inner;
}

/** The node with all the parentheses, casts and `!` around it. */
export function dressed(node: ts.Node): ts.Node {
  let outer = node;
  while (!isRoot(outer) && isWrapper(outer.parent) && outer.parent.expression === outer) outer = outer.parent;
  return outer;
}

export const isCall = (node: ts.Node): node is Call => ts.isCallExpression(node) || ts.isNewExpression(node);

export const isAccess = (node: ts.Node): node is Access =>
  ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);

export const argumentsOf = (call: Call): readonly ts.Expression[] => call.arguments ?? [];

/** `b` for `b`, `a.b` and `a["b"]`. */
export function lastName(expression: ts.Expression): string | undefined {
  const node = bare(expression);
  if (ts.isIdentifier(node)) return node.text;
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  if (!ts.isElementAccessExpression(node)) return undefined;
  return ts.isStringLiteralLike(node.argumentExpression) ? node.argumentExpression.text : undefined;
}

/** `a` for `a.b()`. */
export function receiverOf(call: Call): ts.Expression | undefined {
  const callee = bare(call.expression);
  return isAccess(callee) ? callee.expression : undefined;
}

/** `a.b.c` as one string, where the expression is nothing but names. */
export function pathOf(expression: ts.Expression): string | undefined {
  const node = bare(expression);
  if (node.kind === ts.SyntaxKind.ThisKeyword) return "this";
  if (node.kind === ts.SyntaxKind.SuperKeyword) return "super";
  if (!isAccess(node)) return lastName(node);
  const owner = pathOf(node.expression);
  if (owner === undefined) return undefined;
  return ts.isElementAccessExpression(node)
    ? `${owner}[${node.argumentExpression.getText()}]`
    : `${owner}.${node.name.text}`;
}

/** The call of which `node` is the callee. */
export function callOf(node: ts.Node): Call | undefined {
  const outer = dressed(node);
  return !isRoot(outer) && isCall(outer.parent) && outer.parent.expression === outer ? outer.parent : undefined;
}

/** The call of which `node` is an argument. */
export function callTaking(node: ts.Node): Call | undefined {
  const outer = dressed(node);
  return !isRoot(outer) && isCall(outer.parent) && outer.parent.expression !== outer ? outer.parent : undefined;
}

export function isAssignment(node: ts.Node): node is ts.AssignmentExpression<ts.AssignmentOperatorToken> {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

/** Whether the operator is `&&`, `||` or `??`. */
export function isLogical({ operatorToken: { kind } }: ts.BinaryExpression): boolean {
  return (
    kind === ts.SyntaxKind.AmpersandAmpersandToken ||
    kind === ts.SyntaxKind.BarBarToken ||
    kind === ts.SyntaxKind.QuestionQuestionToken
  );
}

export const isLogicalAssignment = ({ operatorToken: { kind } }: ts.BinaryExpression): boolean =>
  kind >= ts.SyntaxKind.BarBarEqualsToken && kind <= ts.SyntaxKind.QuestionQuestionEqualsToken;

export const isNegation = (
  node: ts.Node,
): node is ts.PrefixUnaryExpression & { operator: ts.SyntaxKind.ExclamationToken } =>
  ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken;

export const isUndefined = (node: ts.Node): boolean => ts.isIdentifier(node) && node.text === "undefined";

export const isNullish = (node: ts.Node): boolean => node.kind === ts.SyntaxKind.NullKeyword || isUndefined(node);

/** The expressions of which one is the value: the arms of `?:`, `??` and `||`, the right of `&&` and `,`. */
export function alternativesOf(expression: ts.Expression): ts.Expression[] {
  const node = bare(expression);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(alternativesOf);
  if (!ts.isBinaryExpression(node)) return [node];
  const { kind } = node.operatorToken;
  if (kind === ts.SyntaxKind.AmpersandAmpersandToken || kind === ts.SyntaxKind.CommaToken) {
    return alternativesOf(node.right);
  }
  return isLogical(node) ? [node.left, node.right].flatMap(alternativesOf) : [node];
}

/** `this.name`, or a member of that. */
export const isOwnField = (expression: ts.Expression): boolean => pathOf(expression)?.startsWith("this.") ?? false;

export const isPromiseMethod = (name: string | undefined): boolean =>
  name === "then" || name === "catch" || name === "finally";
