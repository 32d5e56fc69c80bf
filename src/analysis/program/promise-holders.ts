import ts from "typescript";
import { dressed, isAccess, isAssignment, isLogical, lastName } from "../syntax/expressions.js";
import { hasModifier } from "../syntax/tree.js";
import type { Symbols } from "./symbols.js";

/** Whether a use of a variable only asks what it is, and so does nothing with a promise in it. */
function onlyLooks(use: ts.Node): boolean {
  const outer = dressed(use);
  const { parent } = outer;
  if (isAccess(parent)) return parent.expression !== outer || lastName(parent) === "length";
  if (ts.isConditionalExpression(parent)) return parent.condition === outer;
  if (ts.isBinaryExpression(parent)) {
    if (isAssignment(parent)) return parent.left === outer;
    const isFirstOfAnd = parent.left === outer && parent.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
    return isFirstOfAnd || !isLogical(parent) || onlyLooks(parent);
  }
  return (
    ts.isPrefixUnaryExpression(parent) ||
    ts.isTypeOfExpression(parent) ||
    ts.isVoidExpression(parent) ||
    ts.isTemplateSpan(parent) ||
    ts.isIfStatement(parent) ||
    ts.isWhileStatement(parent) ||
    ts.isExpressionStatement(parent) ||
    ts.isTypeQueryNode(parent)
  );
}

/** Whether a local variable is one that nothing awaits, handles, returns or passes on. */
export function isAbandoned(symbols: Symbols, variable: ts.Node): boolean {
  if (
    !ts.isVariableDeclaration(variable) ||
    !ts.isIdentifier(variable.name) ||
    !ts.isVariableStatement(variable.parent.parent)
  )
    return false;
  const statement = variable.parent.parent;
  const isGlobal = ts.isSourceFile(statement.parent) && !ts.isExternalModule(statement.parent);
  return (
    !isGlobal && !hasModifier(statement, ts.SyntaxKind.ExportKeyword) && symbols.referencesTo(variable).every(onlyLooks)
  );
}
