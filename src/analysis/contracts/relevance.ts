import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { isAssignment, lastName } from "../syntax/expressions.js";
import { constructorUnit, enclosingUnit, heldFunction, isFunctionNode, isPrivate } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, hasModifier } from "../syntax/tree.js";

function namesBoundBy(name: ts.BindingName): string[] {
  return ts.isIdentifier(name)
    ? [name.text]
    : [...name.elements].flatMap((each) => (ts.isBindingElement(each) ? namesBoundBy(each.name) : []));
}

/** The names through which other code in the file can reach what is inside `node`. */
function namesOf(node: ts.Node): string[] {
  if (isAssignment(node)) return [lastName(node.left) ?? ""];
  if (ts.isForOfStatement(node) && ts.isVariableDeclarationList(node.initializer))
    return node.initializer.declarations.flatMap(namesOf);
  if (ts.isParameter(node)) return [];
  // Callers of a function with a contract see the contract, whose name is known already.
  const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  const isBoundary =
    hasModifier(statement, ts.SyntaxKind.ExportKeyword) || (ts.isClassElement(node) && !isPrivate(node));
  if (ts.isClassLike(node) || (isBoundary && isFunctionNode(heldFunction(node)))) return [];
  if (ts.isVariableDeclaration(node)) return namesBoundBy(node.name);
  if (ts.isConstructorDeclaration(node)) return [declaredName(node.parent) ?? ""];
  const holds =
    isFunctionNode(node) ||
    ts.isPropertyDeclaration(node) ||
    ts.isPropertyAssignment(node) ||
    ts.isShorthandPropertyAssignment(node);
  return holds ? [declaredName(node) ?? ""] : [];
}

/**
 * Tells the code of a file in which a checked error can arise: it names something with a contract, or a local function
 * or variable that does. Most functions name none, and need not be run.
 */
export function relevanceIn({ contracts, unwraps }: Analysis, file: ts.SourceFile): (node: ts.Node) => boolean {
  // A loop calls an iterator's method without naming it.
  if (contracts.hasProtocols()) return () => true;
  const { identifiers, memberUses, calls } = outlineOf(file);
  const relevant = new Set<ts.Node>();
  const names = new Set([...identifiers.keys(), ...memberUses.keys()].filter((name) => contracts.isConcerned(name)));
  const mark = (start: ts.Node): void => {
    for (let node = start; !relevant.has(node) && !ts.isSourceFile(node); node = node.parent) {
      relevant.add(node);
      for (const name of namesOf(node)) names.add(name);
      if (ts.isHeritageClause(node) && ts.isClassLike(node.parent)) mark(constructorUnit(node.parent));
      else if (ts.isPropertyDeclaration(node)) mark(enclosingUnit(node.name));
    }
  };
  for (const call of calls) if (unwraps.at(call)) mark(call);
  for (const name of names)
    for (const use of [...(identifiers.get(name) ?? []), ...(memberUses.get(name) ?? [])]) mark(use);
  return (node) => relevant.has(node) || (node === file && relevant.size > 0);
}
