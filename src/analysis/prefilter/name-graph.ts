import ts from "typescript";
import { append, lazy, weakMemo } from "../caching/memo.js";
import { mayHaveTags, taggedNodesOf } from "../contracts/doc-comments.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { argumentsOf, bare, isAssignment, isCall, lastName } from "../syntax/expressions.js";
import {
  callName,
  enclosingUnit,
  heldFunction,
  holderOf,
  isFunctionNode,
  isInlineFunction,
  isOwnName,
  returnedExpressions,
} from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, walk } from "../syntax/tree.js";
import {
  defaultKeyIn,
  defaultKeysOf,
  keysInType,
  keysInValue,
  keysOfContract,
  nameInKey,
  resultKey,
  typeKey,
} from "./name-keys.js";

const functionsAtTop = weakMemo((file: ts.SourceFile): Map<string | undefined, ts.Node> => {
  const declarations = file.statements.flatMap((each): readonly ts.Node[] =>
    ts.isVariableStatement(each) ? each.declarationList.declarations : [each],
  );
  return new Map(
    declarations
      .map(heldFunction)
      .filter(isFunctionNode)
      .map((each) => [callName(each), each]),
  );
});

/** What the functions that are given to a wrapper, as in `traced(() => parse(text))`, call. */
function namesCalledBy(wrapping: ts.CallExpression | ts.NewExpression): string[] {
  const local = functionsAtTop(wrapping.getSourceFile());
  const given = argumentsOf(wrapping).map(bare);
  const bodies = new Set(
    given.flatMap((each) =>
      isInlineFunction(each) ? each : ts.isIdentifier(each) ? (local.get(each.text) ?? []) : [],
    ),
  );
  const names = given.filter(isCall).flatMap(namesCalledBy);
  for (const body of bodies) {
    walk(body, (node) => {
      const name = isCall(node) ? lastName(node.expression) : undefined;
      if (name !== undefined) names.push(name);
      bodies.add(local.get(name ?? "") ?? body);
      return true;
    });
  }
  return names;
}

/** For each key, the keys that a file declares in terms of it. Local variables are left to whoever meets them. */
const dependentsIn = weakMemo((file: ts.SourceFile): ReadonlyMap<string, readonly string[]> => {
  const dependents = new Map<string, string[]>();
  const link = (target: string | undefined, type: ts.Node | undefined, value?: ts.Expression): void => {
    if (target === undefined) return;
    const keys: string[] = [];
    if (type) keysInType(type, keys);
    if (value) keysInValue(value, keys);
    if (value && isCall(value) && !type) for (const name of namesCalledBy(value)) keys.push(name);
    for (const key of keys) if (key !== target) append(dependents, key, target);
  };
  const alias = (source: string | undefined, target: string | undefined): void => {
    if (source === undefined || target === undefined) return;
    for (const role of [String, resultKey, typeKey]) append(dependents, role(source), role(target));
  };
  const visitFunction = (node: ts.SignatureDeclaration): void => {
    const name = callName(node);
    const result = name === undefined || ts.isGetAccessor(node) ? name : resultKey(name);
    link(result, node.type);
    for (const parameter of node.parameters) {
      if (ts.isParameterPropertyDeclaration(parameter, node))
        link(declaredName(parameter), parameter.type, parameter.initializer);
    }
    for (const parameter of node.typeParameters ?? []) visit(parameter);
    if (node.type)
      walk(node, (child) => child.pos >= (node.type?.pos ?? 0) && child.end <= (node.type?.end ?? 0) && visit(child));
    for (const returned of !node.type && isFunctionNode(node) ? returnedExpressions(node) : []) {
      link(result, undefined, returned);
      if (visit(returned)) walk(returned, visit);
    }
  };
  const visit = (node: ts.Node): boolean => {
    if (node.kind <= ts.SyntaxKind.LastToken) return false;
    if (ts.isFunctionLike(node)) {
      visitFunction(node);
      return false;
    }
    if (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node))
      link(declaredName(node), node.type, node.initializer);
    else if (ts.isPropertySignature(node)) link(declaredName(node), node.type);
    else if (ts.isPropertyAssignment(node)) link(declaredName(node), undefined, node.initializer);
    else if (isAssignment(node)) link(lastName(node.left), undefined, node.right);
    else if (ts.isTypeAliasDeclaration(node)) link(typeKey(node.name.text), node.type);
    else if (ts.isTypeParameterDeclaration(node)) link(typeKey(node.name.text), node.constraint);
    else if (ts.isExportAssignment(node)) for (const key of defaultKeysOf(file)) link(key, undefined, node.expression);
    else if (ts.isImportClause(node)) alias(defaultKeyIn(node.parent), node.name?.text);
    else if (ts.isExportSpecifier(node) && node.name.text === "default")
      for (const key of defaultKeysOf(file)) alias((node.propertyName ?? node.name).text, key);
    else if (ts.isImportSpecifier(node) || ts.isExportSpecifier(node) || ts.isBindingElement(node))
      alias(node.propertyName?.getText(file), declaredName(node));
    else if (ts.isExpressionWithTypeArguments(node) && ts.isHeritageClause(node.parent))
      alias(lastName(node.expression), declaredName(node.parent.parent));
    return !ts.isTypeReferenceNode(node) || node.typeArguments !== undefined;
  };
  walk(file, visit);
  return dependents;
});

const taggedKeysIn = weakMemo((file: ts.SourceFile): string[] => [
  ...taggedNodesOf(file).flatMap(({ declaration }) => keysOfContract(declaration)),
  ...Array.from(file.text.matchAll(/@callback\s+(\w+)/g), ({ 1: name = "" }) => typeKey(name)),
]);

const accessorsIn = weakMemo(({ text }: ts.SourceFile): string[] =>
  Array.from(text.matchAll(/\b[gs]et\s+["']?([^\s("']+)["']?\s*\(/g), ({ 1: name = "" }) => name),
);

/**
 * Which names are declared in terms of which, from syntax alone. Asking the checker about a member costs the type of
 * its owner, so the analysis first asks whether the member's name can lead to a contract at all.
 */
export class NameGraph {
  /** The declarations with a tag, and their keys. */
  readonly taggedNodes: readonly ts.Node[];
  readonly tagged: readonly string[];
  readonly accessors = lazy(() => new Set(this.files.flatMap(accessorsIn)));
  private readonly files: readonly ts.SourceFile[];
  private readonly ownFiles: readonly ts.SourceFile[];

  constructor(project: Project) {
    const files = project.program.getSourceFiles().filter((file) => !isPlatform(project.originOf(file)));
    const tagged = files.filter(mayHaveTags);
    const taggedPackages = new Set(tagged.map((file) => project.originOf(file).root));
    this.files = files.filter(
      (file) => project.originOf(file).kind !== "installed" || taggedPackages.has(project.originOf(file).root),
    );
    this.ownFiles = project.ownFiles();
    this.taggedNodes = tagged.flatMap(taggedNodesOf).map(({ declaration }) => declaration);
    this.tagged = tagged.flatMap(taggedKeysIn);
  }

  /** The seeds, and every key that is declared in terms of one; with `users`, or whose code names one. */
  reachedFrom(seeds: Iterable<string>, also?: "users"): Set<string> {
    const reached = new Set(seeds);
    const named = new Set<string>();
    for (const key of reached) {
      for (const targets of this.dependents().get(key) ?? []) for (const target of targets) reached.add(target);
      if (!also || named.has(nameInKey(key))) continue;
      named.add(nameInKey(key));
      for (const user of this.usersOf(nameInKey(key))) reached.add(user);
    }
    return reached;
  }

  private usersOf(name: string): string[] {
    const uses = this.ownFiles.flatMap((file): ts.Node[] => {
      const { identifiers, memberUses } = outlineOf(file);
      return [...(identifiers.get(name) ?? []), ...(memberUses.get(name) ?? [])];
    });
    const users = new Set<ts.Node>();
    for (const use of uses.filter((each) => !isOwnName(each)))
      for (let unit = enclosingUnit(use); !ts.isSourceFile(unit) && !users.has(unit); unit = enclosingUnit(unit))
        users.add(unit);
    return [...users].flatMap((unit) => keysOfContract(holderOf(unit) ?? unit)).flatMap((key) => [key, resultKey(key)]);
  }

  private readonly dependents = lazy(() => {
    const all = new Map<string, (readonly string[])[]>();
    for (const file of this.files) dependentsIn(file).forEach((targets, key) => append(all, key, targets));
    return all;
  });
}

export const nameGraphOf = weakMemo((project: Project) => new NameGraph(project));
