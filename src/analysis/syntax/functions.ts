import ts from "typescript";
import { weakMemo } from "../caching/memo.js";
import { argumentsOf, bare, callOf, callTaking, dressed, isAssignment, lastName, type Call } from "./expressions.js";
import { contains, declaredName, findOwn, hasModifier, isRoot, parentOf } from "./tree.js";

export type FunctionNode = ts.FunctionLikeDeclaration & { readonly body: ts.ConciseBody };
export type InlineFunction = ts.ArrowFunction | ts.FunctionExpression;

/** Code that runs as one. A class stands for the constructor that it does not spell out. */
export type Unit = FunctionNode | ts.ClassLikeDeclaration | ts.SourceFile;

export function isFunctionNode(node: ts.Node): node is FunctionNode {
  return ts.isFunctionLike(node) && "body" in node && node.body !== undefined;
}

export const isInlineFunction = (node: ts.Node): node is InlineFunction =>
  ts.isArrowFunction(node) || ts.isFunctionExpression(node);

/** Whether a node is the name of a function where it is declared, and so no use of it. */
export const isOwnName = (node: ts.Node): boolean => isFunctionNode(node.parent) && node.parent.name === node;

export const isAsync = (node: ts.Node): boolean => hasModifier(node, ts.SyntaxKind.AsyncKeyword);

export const isStatic = (node: ts.Node): boolean => hasModifier(node, ts.SyntaxKind.StaticKeyword);

export const isGenerator = (node: ts.Node): boolean => isFunctionNode(node) && node.asteriskToken !== undefined;

export const isLocal = (node: ts.Node): node is ts.ParameterDeclaration | ts.BindingElement | ts.VariableDeclaration =>
  ts.isParameter(node) ||
  ts.isBindingElement(node) ||
  (ts.isVariableDeclaration(node) && !ts.isSourceFile(node.parent.parent.parent));

export function isPrivate(node: ts.Node): boolean {
  return hasModifier(node, ts.SyntaxKind.PrivateKeyword) || (declaredName(node)?.startsWith("#") ?? false);
}

export function constructorUnit(node: ts.ClassLikeDeclaration): Unit {
  return (
    node.members
      .map((member): ts.Node => member)
      .filter(isFunctionNode)
      .find(ts.isConstructorDeclaration) ?? node
  );
}

export function enclosingUnit(node: ts.Node): Unit {
  for (let at = node; !isRoot(at); at = at.parent) {
    const { parent } = at;
    // A decorator runs where its class is defined.
    if (ts.isDecorator(at)) return enclosingUnit(ts.findAncestor(at, ts.isClassLike) ?? at.getSourceFile());
    if (isFunctionNode(parent)) return parent;
    if (ts.isPropertyDeclaration(parent) && !isStatic(parent)) return constructorUnit(parent.parent);
  }
  return node.getSourceFile();
}

/** Whether a node is part of a unit. The initializers of fields are part of the constructor. */
export function isPartOf(unit: Unit, node: ts.Node): boolean {
  if (contains(unit, node)) return true;
  const member = ts.isConstructorDeclaration(unit) && ts.findAncestor(node, (at) => at.parent === unit.parent);
  return !!member && ts.isPropertyDeclaration(member) && !isStatic(member);
}

/** The variable, property, alias or statement that gives a function, or a function type, its name and comment. */
export function holderOf(node: ts.Node): ts.Node | undefined {
  if (ts.isCallSignatureDeclaration(node)) {
    return ts.isTypeLiteralNode(node.parent) ? holderOf(node.parent) : node.parent;
  }
  if (!isInlineFunction(node) && !ts.isTypeNode(node)) return undefined;
  let outer = dressed(node);
  while (ts.isParenthesizedTypeNode(parentOf(outer)) || ts.isUnionTypeNode(parentOf(outer))) outer = outer.parent;
  const parent = parentOf(outer);
  if (isAssignment(parent)) return parent.right === outer ? parent : undefined;
  const holds =
    ts.isVariableDeclaration(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isPropertyDeclaration(parent) ||
    ts.isPropertySignature(parent) ||
    ts.isParameter(parent) ||
    ts.isTypeAliasDeclaration(parent) ||
    ts.isExportAssignment(parent);
  return holds ? parent : undefined;
}

/** The function that a variable or property is declared with, or else the declaration itself. */
export function heldFunction(declaration: ts.Node): ts.Node {
  const initializer = initializerOf(declaration);
  const value = initializer && bare(initializer);
  return value && isInlineFunction(value) ? value : declaration;
}

export function initializerOf(declaration: ts.Node): ts.Expression | undefined {
  if (ts.isExportAssignment(declaration)) return declaration.expression;
  if (ts.isShorthandPropertyAssignment(declaration)) return declaration.name;
  const holds =
    ts.isVariableDeclaration(declaration) ||
    ts.isPropertyDeclaration(declaration) ||
    ts.isPropertyAssignment(declaration);
  return holds ? declaration.initializer : undefined;
}

/** The name under which a function is called: its own, its holder's, or for a constructor its class's. */
export function callName(node: ts.Node): string | undefined {
  if (ts.isConstructorDeclaration(node)) return declaredName(node.parent);
  const holder = holderOf(node);
  if (!holder) return declaredName(node);
  return (isAssignment(holder) ? lastName(holder.left) : declaredName(holder)) ?? declaredName(node);
}

/** `Reader.read`, `parse`, `Port.constructor`; nothing for an anonymous function. */
export function qualifiedName(node: ts.Node): string | undefined {
  if (ts.isSourceFile(node)) return undefined;
  if (ts.isClassLike(node)) return `${declaredName(node) ?? "default"}.constructor`;
  if (ts.isConstructorDeclaration(node)) return qualifiedName(node.parent);
  const member = holderOf(node) ?? node;
  const isDefault = ts.isExportAssignment(member) || hasModifier(member, ts.SyntaxKind.DefaultKeyword);
  const name = callName(node) ?? (isDefault ? "default" : undefined);
  if (name === undefined) return undefined;
  const { parent } = member;
  const isNamedOwner = ts.isClassLike(parent) || ts.isInterfaceDeclaration(parent);
  const isLiteralOwner = ts.isObjectLiteralExpression(parent) || ts.isTypeLiteralNode(parent);
  const owner = isNamedOwner
    ? declaredName(parent)
    : isLiteralOwner
      ? declaredName(parentOf(dressed(parent)))
      : undefined;
  return owner === undefined ? name : `${owner}.${name}`;
}

/** Whether the function is written where it is passed or called. */
export function isWrittenInCall(node: ts.Node): boolean {
  return isInlineFunction(node) && (callTaking(node) ?? callOf(node)) !== undefined;
}

export const returnedExpressions = weakMemo(({ body }: FunctionNode): readonly ts.Expression[] =>
  ts.isBlock(body) ? findOwn(body, ts.isReturnStatement).flatMap(({ expression }) => expression ?? []) : [body],
);

/** The expression of a function that does nothing but return it. */
export function soleExpression({ body }: FunctionNode): ts.Expression | undefined {
  if (!ts.isBlock(body)) return body;
  const [first] = body.statements;
  return first && ts.isReturnStatement(first) ? first.expression : undefined;
}

/** The parameters that arguments fill, which leaves out `this`. */
export function parametersOf(node: ts.SignatureDeclaration): readonly ts.ParameterDeclaration[] {
  const [first] = node.parameters;
  return first && declaredName(first) === "this" ? node.parameters.slice(1) : node.parameters;
}

/** Whether a parameter is written as a string, number or boolean, which no object or function can be. */
export function takesOnlyPrimitive({ type }: ts.ParameterDeclaration): boolean {
  const isPrimitive = (arm: ts.Node): boolean => /^(?:string|number|boolean|null|undefined)$/.test(arm.getText());
  return type !== undefined && (ts.isUnionTypeNode(type) ? type.types : [type]).every(isPrimitive);
}

/** Whether a signature can take this many arguments. */
export function takesCount(overload: ts.Node, given: readonly ts.Expression[]): boolean {
  const parameters = ts.isFunctionLike(overload) ? parametersOf(overload) : undefined;
  if (!parameters || given.some(ts.isSpreadElement) || parameters.some((each) => each.dotDotDotToken)) return true;
  return (
    parameters.filter((each) => !each.questionToken && !each.initializer).length <= given.length &&
    given.length <= parameters.length
  );
}

/** The argument that a call gives for a parameter, where no spread hides which it is. */
export function argumentFor(parameter: ts.ParameterDeclaration, call: Call): ts.Expression | undefined {
  const given = argumentsOf(call);
  if (parameter.dotDotDotToken || given.some(ts.isSpreadElement)) return undefined;
  return given[parametersOf(parameter.parent).indexOf(parameter)];
}

export function isConstant(declaration: ts.Node): boolean {
  const isVariable = ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration);
  return isVariable && (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) !== 0;
}

/** The `resolve` or `reject` of a `new Promise`. */
export function isSettler(node: ts.Node): boolean {
  const taker = ts.isParameter(node) ? callTaking(node.parent) : undefined;
  return taker !== undefined && ts.isNewExpression(taker) && lastName(taker.expression) === "Promise";
}
