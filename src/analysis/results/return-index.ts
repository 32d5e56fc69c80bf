import ts from "typescript";
import { weakMemo } from "../memo.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { bare } from "../syntax/expressions.js";
import { callName, isFunctionNode, returnedExpressions } from "../syntax/functions.js";
import { declaredName, walk } from "../syntax/tree.js";

/** Functions of the language that hand on what their callbacks or promises give. */
export const CONDUITS = new Set("map flatMap from fromAsync all race any then catch finally try call apply".split(" "));

/** Whether a written type is plainly no Result. `this` is not: a query builder is a thenable of one. */
function isPlainType(type: ts.TypeNode): boolean {
  if (ts.isUnionTypeNode(type)) return type.types.every(isPlainType);
  if (ts.isArrayTypeNode(type)) return isPlainType(type.elementType);
  if (!ts.isTypeReferenceNode(type))
    return type.kind <= ts.SyntaxKind.LastKeyword || ts.isLiteralTypeNode(type) || ts.isTypePredicateNode(type);
  const [argument] = type.typeArguments ?? [];
  return (
    ts.isIdentifier(type.typeName) &&
    type.typeName.text === "Promise" &&
    argument !== undefined &&
    isPlainType(argument)
  );
}

/** Whether the text of a function shows that it returns no Result. */
export function returnsPlain(node: ts.SignatureDeclaration): boolean {
  if (node.type) return isPlainType(node.type);
  const isPlain = ({ kind }: ts.Node): boolean =>
    kind <= ts.SyntaxKind.LastKeyword && kind !== ts.SyntaxKind.Identifier;
  return isFunctionNode(node) && returnedExpressions(node).map(bare).every(isPlain);
}

function holdsPlain({ type }: ts.PropertyDeclaration | ts.PropertySignature | ts.ParameterDeclaration): boolean {
  return type !== undefined && (ts.isFunctionTypeNode(type) ? returnsPlain(type) : isPlainType(type));
}

/** For each member name of a file, whether calling it can give a Result. */
const membersIn = weakMemo((file: ts.SourceFile): Map<string, boolean> => {
  const members = new Map<string, boolean>();
  const note = (name: string | undefined, isPlain: boolean): void => {
    if (name !== undefined && members.get(name) !== true) members.set(name, !isPlain);
  };
  walk(file, (node) => {
    if (
      ts.isMethodDeclaration(node) ||
      ts.isMethodSignature(node) ||
      ts.isFunctionDeclaration(node) ||
      ts.isGetAccessor(node)
    ) {
      note(callName(node), returnsPlain(node));
      return !file.isDeclarationFile;
    }
    if (ts.isPropertyDeclaration(node) || ts.isPropertySignature(node)) {
      const value = ts.isPropertyDeclaration(node) ? node.initializer : undefined;
      note(declaredName(node), value && ts.isFunctionLike(value) ? returnsPlain(value) : holdsPlain(node));
    } else if (ts.isParameterPropertyDeclaration(node, node.parent)) note(declaredName(node), holdsPlain(node));
    else if (ts.isShorthandPropertyAssignment(node) || (ts.isExportSpecifier(node) && node.propertyName))
      note(declaredName(node), false);
    else if (
      ts.isPropertyAssignment(node) ||
      (ts.isVariableDeclaration(node) && !ts.isBlock(node.parent.parent.parent))
    ) {
      const value = node.initializer;
      if (!value || !ts.isLiteralExpression(value))
        note(declaredName(node), value !== undefined && ts.isFunctionLike(value) && returnsPlain(value));
    }
    return true;
  });
  return members;
});

/** Names so common in the platform's own types that only a declaration elsewhere makes them worth a type. */
const PLATFORM_METHODS =
  `push unshift pop shift splice sort reverse fill set add delete clear forEach log warn error info
  debug assign freeze defineProperty on once off emit addEventListener removeEventListener removeListener
  removeAllListeners write end abort append close destroy`.split(/\s+/);

/** Tells, from syntax alone, whether a method of a given name can return a Result. That saves the type of its owner. */
export function indexReturns(project: Project): (name: string) => boolean {
  const members = new Map<string, boolean>(PLATFORM_METHODS.map((name) => [name, false]));
  for (const file of project.program.getSourceFiles()) {
    if (isPlatform(project.originOf(file))) continue;
    for (const [name, may] of membersIn(file)) if (may || !members.has(name)) members.set(name, may);
  }
  return (name) => CONDUITS.has(name) || (members.get(name) ?? true);
}
