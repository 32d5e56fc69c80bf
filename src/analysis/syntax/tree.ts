import ts from "typescript";
import { weakMemo } from "../caching/memo.js";

export interface Span {
  readonly pos: number;
  readonly end: number;
}

let lastId = 0;

/** A number that stands for an object in a cache key. */
export const idOf: (object: object) => number = weakMemo(() => ++lastId);

export function contains(outer: ts.Node, inner: ts.Node): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end && outer.getSourceFile() === inner.getSourceFile();
}

/** Visits the nodes below `root` in source order. Answer `false` to skip a node's children. */
export function walk(root: ts.Node, visit: (node: ts.Node) => boolean | undefined): void {
  const step = (node: ts.Node): undefined => {
    if (visit(node) !== false) ts.forEachChild(node, step);
  };
  ts.forEachChild(root, step);
}

/** The nodes at or below `root` that pass `test`, leaving out those in nested functions. */
export function findOwn<Found extends ts.Node>(root: ts.Node, test: (node: ts.Node) => node is Found): Found[] {
  const found = test(root) ? [root] : [];
  walk(root, (node) => {
    if (ts.isFunctionLike(node)) return false;
    if (test(node)) found.push(node);
    return true;
  });
  return found;
}

/** The nodes whose leading trivia or text holds `position`, outermost first. */
export function nodesAt(file: ts.SourceFile, position: number): ts.Node[] {
  const childAt = (parent: ts.Node): ts.Node | undefined =>
    ts.forEachChild(parent, (child) => (child.pos <= position && position < child.end ? child : undefined));
  const nodes: ts.Node[] = [];
  for (let node = childAt(file); node; node = childAt(node)) nodes.push(node);
  return nodes;
}

/** An element of a binding pattern that is no hole. The native compiler gives a hole as an element with no name. */
export function isBound(element: ts.Node): element is ts.BindingElement {
  const { name }: ts.Node & { readonly name?: ts.Node } = element;
  return ts.isBindingElement(element) && name !== undefined;
}

/** Whether a node has no parent: a file, or to the native compiler the type of a `@typedef` or `@callback`. */
export const isRoot = ({ parent }: { readonly parent?: ts.Node }): boolean => parent === undefined;

/** For a node that may be a function type or a type literal, and so a root. */
export const parentOf = (node: ts.Node): ts.Node => (isRoot(node) ? node.getSourceFile() : node.parent);

export function hasModifier(node: ts.Node, kind: ts.ModifierSyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (node.modifiers?.some((modifier) => modifier.kind === kind) ?? false);
}

export const isDecorated = (node: ts.Node): boolean => ts.canHaveDecorators(node) && !!ts.getDecorators(node)?.length;

/** The text of a declaration's name, where it has a plain one. */
export function declaredName(node: ts.Node): string | undefined {
  const { name }: ts.Node & { readonly name?: ts.Node } = node;
  if (!name) return undefined;
  if (ts.isIdentifier(name)) return name.text;
  if (ts.isComputedPropertyName(name)) return /^\[Symbol\.\w+\]$/.exec(name.getText())?.[0];
  return ts.isPrivateIdentifier(name) || ts.isStringLiteralLike(name) || ts.isNumericLiteral(name)
    ? name.text
    : undefined;
}

export function lineOf(file: ts.SourceFile, position: number): number {
  return file.getLineAndCharacterOfPosition(position).line + 1;
}

/** Where the line that holds `position` ends, before its line break. */
export function endOfLine({ text }: ts.SourceFile, position: number): number {
  const lineBreak = /[\r\n\u2028\u2029]/g;
  lineBreak.lastIndex = position;
  return lineBreak.exec(text)?.index ?? text.length;
}

/** The nodes below `root` that pass `test`, in nested functions too. */
export function findAll<Found extends ts.Node>(root: ts.Node, test: (node: ts.Node) => node is Found): Found[] {
  const found: Found[] = [];
  walk(root, (node) => {
    if (test(node)) found.push(node);
    return true;
  });
  return found;
}
