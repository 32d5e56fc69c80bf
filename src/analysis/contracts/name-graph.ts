import ts from "typescript";
import { append, weakMemo } from "../memo.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { bare, isAccess, isAssignment, isCall, lastName, receiverOf } from "../syntax/expressions.js";
import { callName, enclosingUnit, isInlineFunction, isReturned } from "../syntax/functions.js";
import { declaredName, hasModifier, walk } from "../syntax/tree.js";
import { mayHaveTags, taggedNodesOf } from "./doc-comments.js";

// A key is a name in one of three roles: a value, the result of calling that value, or a type.
export const resultKey = (name: string): string => `${name}()`;
const typeKey = (name: string): string => `:${name}`;

interface FileNames {
  /** For each key, the keys that are declared in terms of it. */
  readonly dependents: ReadonlyMap<string, readonly string[]>;
  readonly tagged: readonly string[];
  readonly accessors: readonly string[];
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
    keys.push("default");
  return keys;
}

function keysInType(type: ts.Node, keys: string[]): void {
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

function keysInValue(expression: ts.Expression, keys: string[]): void {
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

const namesOfFile = weakMemo((file: ts.SourceFile): FileNames => {
  const dependents = new Map<string, string[]>();
  const accessors: string[] = [];
  const link = (target: string | undefined, type: ts.Node | undefined, value?: ts.Expression): void => {
    if (target === undefined) return;
    const keys: string[] = [];
    if (type) keysInType(type, keys);
    if (value) keysInValue(value, keys);
    for (const key of keys) if (key !== target) append(dependents, key, target);
  };
  const alias = (source: string, target: string): void => {
    for (const role of [String, resultKey, typeKey]) append(dependents, role(source), role(target));
  };
  const resultOf = (node: ts.Node): string | undefined => {
    const name = callName(node);
    return name === undefined || ts.isGetAccessor(node) ? name : resultKey(name);
  };

  walk(file, (node) => {
    if (ts.isVariableDeclaration(node)) {
      const loop = node.parent.parent;
      link(declaredName(node), node.type, ts.isForOfStatement(loop) ? loop.expression : node.initializer);
    } else if (ts.isParameter(node)) {
      const call = isInlineFunction(node.parent) && !node.type ? node.parent.parent : undefined;
      link(declaredName(node), node.type, call && isCall(call) ? receiverOf(call) : node.initializer);
    } else if (ts.isPropertyDeclaration(node)) link(declaredName(node), node.type, node.initializer);
    else if (ts.isPropertySignature(node)) link(declaredName(node), node.type);
    else if (ts.isPropertyAssignment(node)) link(declaredName(node), undefined, node.initializer);
    else if (isAssignment(node)) link(lastName(node.left), undefined, node.right);
    else if (ts.isReturnStatement(node)) link(resultOf(enclosingUnit(node)), undefined, node.expression);
    else if (ts.isFunctionLike(node)) {
      link(resultOf(node), node.type, ts.isArrowFunction(node) && !ts.isBlock(node.body) ? node.body : undefined);
      if (ts.isAccessor(node)) accessors.push(declaredName(node) ?? "");
    } else if (ts.isTypeAliasDeclaration(node)) link(typeKey(node.name.text), node.type);
    else if (ts.isTypeParameterDeclaration(node)) link(typeKey(node.name.text), node.constraint);
    else if (ts.isExportAssignment(node)) link("default", undefined, node.expression);
    else if (ts.isImportClause(node) && node.name) alias("default", node.name.text);
    else if (ts.isImportSpecifier(node) || ts.isExportSpecifier(node) || ts.isBindingElement(node)) {
      const [source, target] = [node.propertyName?.getText(file), declaredName(node)];
      if (source !== undefined && target !== undefined) alias(source, target);
    } else if (ts.isExpressionWithTypeArguments(node) && ts.isHeritageClause(node.parent)) {
      const [source, target] = [lastName(node.expression), declaredName(node.parent.parent)];
      if (source !== undefined && target !== undefined) alias(source, target);
    }
    return true;
  });
  const tagged = taggedNodesOf(file).flatMap(({ declaration }) => keysOfContract(declaration));
  for (const { 1: name } of mayHaveTags(file) ? file.text.matchAll(/@callback\s+(\w+)/g) : [])
    tagged.push(typeKey(name ?? ""));
  return { dependents, accessors, tagged };
});

/**
 * Which names are declared in terms of which, from syntax alone. Asking the checker about a member costs the type of
 * its owner, so the analysis first asks whether the member's name can lead to a contract at all.
 */
export class NameGraph {
  /** The keys of all declarations with a tag. */
  readonly tagged: string[] = [];
  readonly accessors = new Set<string>();
  private readonly files: FileNames[] = [];

  constructor(project: Project) {
    const files = project.program.getSourceFiles().filter((file) => !isPlatform(project.originOf(file)));
    const taggedPackages = new Set(files.filter(mayHaveTags).map((file) => project.originOf(file).root));
    for (const file of files) {
      const { kind, root } = project.originOf(file);
      if (kind === "installed" && !taggedPackages.has(root)) continue;
      const names = namesOfFile(file);
      this.files.push(names);
      for (const key of names.tagged) this.tagged.push(key);
      for (const name of names.accessors) this.accessors.add(name);
    }
  }

  /** The seeds, and every key that is declared in terms of one. */
  reachedFrom(seeds: Iterable<string>): Set<string> {
    const reached = new Set(seeds);
    for (let size = 0; size < reached.size;) {
      size = reached.size;
      for (const { dependents } of this.files) {
        for (const [key, targets] of dependents)
          if (reached.has(key)) for (const target of targets) reached.add(target);
      }
    }
    return reached;
  }
}
