import ts from "typescript";
import { dressed, isAssignment } from "./expressions.js";

/** Whether a use of a name gives it a value: in an assignment, a pattern, `++`, the head of a loop or a second `var`. */
export function isWrittenTo(use: ts.Node): boolean {
  const target = dressed(use);
  const { parent } = target;
  if (isAssignment(parent)) return parent.left === target;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === target;
  if (ts.isVariableDeclaration(parent) || ts.isBindingElement(parent)) return parent.name === target;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent))
    return parent.operator === ts.SyntaxKind.PlusPlusToken || parent.operator === ts.SyntaxKind.MinusMinusToken;
  const isPartOfPattern =
    ts.isArrayLiteralExpression(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isObjectLiteralElement(parent);
  return isPartOfPattern && isWrittenTo(parent);
}
