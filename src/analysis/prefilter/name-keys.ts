// A key is a name in one of three roles: a value, the result of calling that value, or a type.
import ts from "typescript";
import { bare, isAccess, isAssignment, isCall, lastName, receiverOf } from "../syntax/expressions.js";
import { isReturned } from "../syntax/fate.js";
import { callName } from "../syntax/functions.js";
import { hasModifier } from "../syntax/tree.js";

export const resultKey = (name: string): string => `${name}()`;
export const typeKey = (name: string): string => `:${name}`;
export const nameInKey = (key: string): string => key.replace(/^:|\(\)$/, "");

const stemOf = (path: string): string => /([^/.]*)[^/]*$/.exec(path.replace(/\/index(?:\.[^/]*)?$/, ""))?.[1] ?? "";

/** A default export goes by the name of its file too, which tells it from all the others in a relative import. */
export const defaultKeysOf = ({ fileName }: ts.SourceFile): string[] => ["default", `default ${stemOf(fileName)}`];

export function defaultKeyIn({ moduleSpecifier }: ts.ImportDeclaration | ts.JSDocImportTag): string {
  const isRelative = ts.isStringLiteral(moduleSpecifier) && moduleSpecifier.text.startsWith(".");
  const stem = isRelative ? stemOf(moduleSpecifier.text) : "";
  return stem === "" ? "default" : `default ${stem}`;
}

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
    keys.push(...defaultKeysOf(declaration.getSourceFile()));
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

/** `isName` can turn down a plain name, where the caller knows what it refers to. */
export function keysInValue(
  expression: ts.Expression,
  keys: string[],
  isName?: (name: ts.Identifier) => boolean,
): void {
  if (ts.isAsExpression(expression)) keysInType(expression.type, keys);
  const node = bare(expression);
  const name = lastName(node);
  const add = (part: ts.Expression): void => keysInValue(part, keys, isName);
  if (name !== undefined) {
    if (!isName || !ts.isIdentifier(node) || isName(node)) keys.push(name);
  } else if (isCall(node)) {
    const callee = lastName(node.expression);
    const receiver = receiverOf(node);
    if (callee !== undefined) keys.push(resultKey(callee));
    if (receiver && !isCall(receiver)) add(receiver);
    for (const type of node.typeArguments ?? []) keysInType(type, keys);
    for (const argument of node.arguments ?? []) if (!isCall(argument)) add(argument);
  } else if (isAccess(node) || ts.isAwaitExpression(node) || ts.isSpreadElement(node)) add(node.expression);
  else if (ts.isConditionalExpression(node)) [node.whenTrue, node.whenFalse].forEach(add);
  else if (ts.isArrayLiteralExpression(node)) node.elements.forEach(add);
  else if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    if (kind === ts.SyntaxKind.QuestionQuestionToken || kind === ts.SyntaxKind.BarBarToken)
      [node.left, node.right].forEach(add);
  }
}
