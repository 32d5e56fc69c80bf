import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import { callTaking, dressed, isAccess, isAssignment, pathOf } from "../syntax/expressions.js";
import { isReturned } from "../syntax/fate.js";
import { enclosingUnit, holderOf, isFunctionNode, isInlineFunction, isPrivate } from "../syntax/functions.js";
import { hasModifier, isDecorated, isRoot, parentOf } from "../syntax/tree.js";

const isCommonJsExport = (node: ts.Node): boolean =>
  isAssignment(node) && /^(?:module\.)?exports(?:\.|$)/.test(pathOf(node.left) ?? "");

const isAnnotated = (holder: ts.Node | undefined): boolean => !!holder && "type" in holder && holder.type !== undefined;

/** Whether an expression is exported, or returned, on its own or inside object literals. */
function leavesModule(symbols: Symbols, node: ts.Node, seen: Set<ts.Node>, isMember: boolean): boolean {
  const outer = dressed(node);
  const { parent } = outer;
  if (ts.isExportAssignment(parent) || ts.isExportSpecifier(parent)) return true;
  if (isAssignment(parent)) return parent.right === outer && isCommonJsExport(parent);
  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) {
    return (isMember || ts.isSourceFile(enclosingUnit(parent))) && leavesModule(symbols, parent.parent, seen, true);
  }
  if (!isMember || isAccess(parent)) return false;
  if (ts.isPropertyDeclaration(parent)) return !isPrivate(parent);
  if (ts.isCallExpression(parent) && pathOf(parent.expression) === "Object.freeze") {
    return leavesModule(symbols, parent, seen, true);
  }
  return ts.isVariableDeclaration(parent) ? isExported(symbols, parent, seen, true) : isReturned(outer);
}

/** Whether another module can name a function, class or variable. */
export function isExported(
  symbols: Symbols,
  declaration: ts.Node,
  seen = new Set<ts.Node>(),
  isObject = false,
): boolean {
  if (seen.has(declaration)) return false;
  seen.add(declaration);
  const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  if (hasModifier(statement, ts.SyntaxKind.ExportKeyword)) return true;
  if (!isObject && !ts.isSourceFile(statement.parent)) return false;
  return symbols.referencesTo(declaration).some((reference) => leavesModule(symbols, reference, seen, isObject));
}

/** `return { find }` in a function that others call. Under a written type, that type holds the contract instead. */
function isHandedOut(symbols: Symbols, declaration: ts.Node): boolean {
  const factory = enclosingUnit(declaration);
  if (!isFunctionNode(factory) || factory.type || callTaking(factory) || isAnnotated(holderOf(factory))) return false;
  const isReturnedMember = ({ parent }: ts.Node): boolean =>
    (ts.isShorthandPropertyAssignment(parent) || ts.isPropertyAssignment(parent)) &&
    ts.isReturnStatement(parent.parent.parent) &&
    enclosingUnit(parent) === factory;
  return symbols.referencesTo(declaration).some(isReturnedMember) && isReachableFromOutside(symbols, factory);
}

/** Whether a function can be called from another module: it is exported, or a member that is not private. */
export function isReachableFromOutside(symbols: Symbols, node: ts.Node): boolean {
  const named = isInlineFunction(node) ? holderOf(node) : node;
  if (!named || isRoot(named) || ts.isParameter(named)) return false;
  if (ts.isClassLike(named) || ts.isExportAssignment(named)) return true;
  if (isAssignment(named)) return isCommonJsExport(named) || /\.prototype\.[^.]+$/.test(pathOf(named.left) ?? "");
  if (ts.isObjectLiteralExpression(named.parent)) return leavesModule(symbols, named.parent, new Set(), true);
  return ts.isClassLike(named.parent) ? !isPrivate(named) : isExported(symbols, named) || isHandedOut(symbols, named);
}

/** Whether a subclass or a decorator could replace a method, so that its body says little about a call. */
export function isOverridable(symbols: Symbols, node: ts.Node): boolean {
  const member = holderOf(node) ?? node;
  const parent = parentOf(member);
  if (!ts.isClassLike(parent) || ts.isConstructorDeclaration(member)) return false;
  if (isDecorated(member)) return true;
  if (isPrivate(member) || hasModifier(member, ts.SyntaxKind.StaticKeyword)) return false;
  if (ts.isClassExpression(parent)) return true;
  const isExtended = symbols.referencesTo(parent).some((reference) => ts.isHeritageClause(dressed(reference).parent));
  const cannotBeExtended = parent.members.some((each) => ts.isConstructorDeclaration(each) && isPrivate(each));
  return isExtended || (!cannotBeExtended && isExported(symbols, parent));
}
