import ts from "typescript";
import type { Project } from "../program/project.js";
import { alternativesOf, argumentsOf, type Call } from "../syntax/expressions.js";
import { isOfKind, typeOf } from "./known-text.js";
import { platformArguments } from "./text-sources.js";

const FRACTION_MAKERS = [
  "parseFloat",
  "Number.parseFloat",
  "Performance.now",
  ..."random sqrt cbrt exp log log2 log10".split(" ").map((name) => `Math.${name}`),
];

const { AsteriskToken, MinusToken, PercentToken, PlusToken, SlashToken } = ts.SyntaxKind;
const KEEP_FRACTIONS = new Set([AsteriskToken, MinusToken, PercentToken, PlusToken]);

function isFraction(project: Project, expression: ts.Expression, seen: Set<ts.Node>): boolean {
  const node = project.symbols.throughConstants(expression);
  if (seen.has(node)) return false;
  seen.add(node);
  const isAny = (parts: readonly ts.Expression[]): boolean => parts.some((part) => isFraction(project, part, seen));
  if (ts.isNumericLiteral(node)) return !Number.isInteger(Number(node.text));
  if (ts.isPrefixUnaryExpression(node)) return node.operator === MinusToken && isAny([node.operand]);
  if (ts.isCallExpression(node)) return platformArguments(project, node, FRACTION_MAKERS) !== undefined;
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === SlashToken)
    return isOfKind(typeOf(project, node), ts.TypeFlags.NumberLike);
  if (ts.isBinaryExpression(node) && KEEP_FRACTIONS.has(node.operatorToken.kind)) return isAny([node.left, node.right]);
  return isAny(alternativesOf(node));
}

/** Whether a call is given a number that is worked out in sight, in a way that can leave a fraction. */
export function isGivenFraction(project: Project, call: Call): boolean {
  const [given] = argumentsOf(call);
  return (
    given !== undefined &&
    isFraction(project, given, new Set()) &&
    isOfKind(typeOf(project, given), ts.TypeFlags.NumberLike)
  );
}
