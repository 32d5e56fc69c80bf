// A key is a name in one of three roles: a value, the result of calling that value, or a type.
import ts from "typescript";
import { bare, isAccess, isAssignment, isCall, lastName, receiverOf } from "../syntax/expressions.js";
import { callName, isReturned } from "../syntax/functions.js";
import { hasModifier } from "../syntax/tree.js";

export const resultKey = (name: string): string => `${name}()`;
export const typeKey = (name: string): string => `:${name}`;
export const nameInKey = (key: string): string => key.replace(/^:|\(\)$/, "");

/** The keys under which a declaration that has a contract is reached. */
export function keysOfContract(declaration: ts.Node): string[] {
  const isSignature = ts.isCallSignatureDeclaration(declaration) || ts.isConstructSignatureDeclaration(declaration);
  const named = isAssignment(declaration) ? declaration.right : declaration;
  const stopsAtBlock = !isReturned(named);
  const owner = ts.findAncestor(named, (at) => callName(at) !== undefined || (stopsAtBlock && ts.isBlock(at)));
  const name = owner && callName(owner);
  const keys = name === undefined ? [] : [name];
  if (name !== undefined && owner) {
    if (isSignature || ts.isTypeAliasDeclaration(owner) || ts.isInterfaceDeclaration(owner)) keys.push(typeKey(name));
    if (owner !== named) keys.push(resultKey(name));
  }
  if (ts.isExportAssignment(declaration) || hasModifier(declaration, ts.SyntaxKind.DefaultKeyword))
    keys.push("default");
  return keys;
}

export function keysInType(type: ts.Node, keys: string[]): void {
  if (ts.isTypeReferenceNode(type))
    keys.push(typeKey(ts.isIdentifier(type.typeName) ? type.typeName.text : type.typeName.right.text));
  else if (ts.isTypeQueryNode(type))
    keys.push(ts.isIdentifier(type.exprName) ? type.exprName.text : type.exprName.right.text);
  else if (ts.isIndexedAccessTypeNode(type) && ts.isLiteralTypeNode(type.indexType)) {
    if (ts.isStringLiteral(type.indexType.literal)) keys.push(type.indexType.literal.text);
  } else if (ts.isImportTypeNode(type) && type.qualifier) {
    const name = ts.isIdentifier(type.qualifier) ? type.qualifier.text : type.qualifier.right.text;
    keys.push(type.isTypeOf ? name : typeKey(name));
  }
  // Members are found under their own names.
  if (!ts.isTypeLiteralNode(type)) ts.forEachChild(type, (child) => keysInType(child, keys));
}

export function keysInValue(expression: ts.Expression, keys: string[]): void {
  if (ts.isAsExpression(expression)) keysInType(expression.type, keys);
  const node = bare(expression);
  const name = lastName(node);
  if (name !== undefined) keys.push(name);
  else if (isAccess(node) || ts.isAwaitExpression(node) || ts.isSpreadElement(node)) keysInValue(node.expression, keys);
  else if (ts.isConditionalExpression(node)) for (const arm of [node.whenTrue, node.whenFalse]) keysInValue(arm, keys);
  else if (ts.isArrayLiteralExpression(node)) for (const element of node.elements) keysInValue(element, keys);
  else if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    if (kind !== ts.SyntaxKind.QuestionQuestionToken && kind !== ts.SyntaxKind.BarBarToken) return;
    for (const side of [node.left, node.right]) keysInValue(side, keys);
  } else if (isCall(node)) {
    const callee = lastName(node.expression);
    const receiver = receiverOf(node);
    if (callee !== undefined) keys.push(resultKey(callee));
    if (receiver && !isCall(receiver)) keysInValue(receiver, keys);
    for (const type of node.typeArguments ?? []) keysInType(type, keys);
    for (const argument of node.arguments ?? []) if (!isCall(argument)) keysInValue(argument, keys);
  }
}
