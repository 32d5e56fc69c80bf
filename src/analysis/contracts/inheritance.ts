import ts from "typescript";
import type { Project } from "../program/project.js";
import { annotationsFor } from "../program/signatures.js";
import { callSignaturesOf, presentArms, propertyType } from "../program/types.js";
import { callTaking, dressed, pathOf } from "../syntax/expressions.js";
import {
  enclosingUnit,
  heldFunction,
  holderOf,
  isFunctionNode,
  isInlineFunction,
  isPrivate,
  isStatic,
  returnedExpressions,
} from "../syntax/functions.js";
import { baseOf } from "../syntax/members.js";
import { declaredName, parentOf } from "../syntax/tree.js";

/** The declarations that give a type its call signatures. */
export function signatureDeclarations(type: ts.Type): ts.Node[] {
  return callSignaturesOf(type).flatMap(({ declaration }) => declaration ?? []);
}

/** The function type that a `Record` or an index signature has for every key. */
function entriesOf(checker: ts.TypeChecker, table: ts.Type, name: string): ts.Node[] {
  const entry = propertyType(checker, table, name) ?? table.getStringIndexType();
  return entry ? signatureDeclarations(entry) : [];
}

export function membersNamed(checker: ts.TypeChecker, owners: readonly ts.Type[], name: string): ts.Node[] {
  return owners
    .flatMap(presentArms)
    .flatMap((owner) => owner.getProperty(name)?.declarations?.map(heldFunction) ?? entriesOf(checker, owner, name))
    .flatMap((member) =>
      ts.isFunctionLike(member) ? [member] : [member, ...signatureDeclarations(checker.getTypeAtLocation(member))],
    );
}

/** The types that an object is meant to have: where it stands, once frozen, or where its constant is returned. */
function expectedOf(checker: ts.TypeChecker, object: ts.Expression): ts.Type[] {
  const call = callTaking(object);
  if (call && pathOf(call.expression) === "Object.freeze") return expectedOf(checker, call);
  const { parent } = object;
  const unit = enclosingUnit(object);
  const name = ts.isVariableDeclaration(parent) && !parent.type ? declaredName(parent) : undefined;
  const places =
    name !== undefined && isFunctionNode(unit)
      ? returnedExpressions(unit).filter((each) => pathOf(each) === name)
      : [object];
  return places.flatMap((place) => checker.getContextualType(place) ?? []);
}

function ownersAbove(checker: ts.TypeChecker, member: ts.Node): ts.Type[] {
  const parent = parentOf(member);
  if (ts.isObjectLiteralExpression(parent)) return expectedOf(checker, parent);
  if (!(ts.isClassLike(parent) || ts.isInterfaceDeclaration(parent)) || isPrivate(member)) return [];
  const clauses = [...(parent.heritageClauses ?? [])];
  if (!isStatic(member)) return clauses.flatMap(({ types }) => types.map((type) => checker.getTypeAtLocation(type)));
  const base = baseOf(parent);
  return base ? [checker.getTypeAtLocation(base)] : [];
}

/** For a member of an argument, the type of the parameter, if that has the same members at every call. */
function writtenOwnerOf(project: Project, { parent }: ts.Node): ts.Type[] | undefined {
  const [annotation, overload] = (ts.isObjectLiteralExpression(parent) && annotationsFor(project, parent)) || [];
  const [type, other] = annotation && !overload ? presentArms(project.checker.getTypeFromTypeNode(annotation)) : [];
  const isFixed = type
    ?.getSymbol()
    ?.declarations?.every((each) => ts.isInterfaceDeclaration(each) || ts.isTypeLiteralNode(each));
  return type && !other && isFixed && !type.getStringIndexType() ? [type] : undefined;
}

/** The interface members, base methods and function types that a function or member directly implements. */
export function implementedBy(project: Project, node: ts.Node): ts.Node[] {
  const { checker } = project;
  if (ts.isSourceFile(node) || ts.isClassLike(node)) return [];
  const member = holderOf(node) ?? node;
  const name = declaredName(member);
  const members =
    name === undefined
      ? []
      : membersNamed(checker, writtenOwnerOf(project, member) ?? ownersAbove(checker, member), name);
  const hasContext = isInlineFunction(node) && !ts.isPropertyAssignment(dressed(node).parent);
  const expected = hasContext ? checker.getContextualType(node) : undefined;
  const signatures = expected ? signatureDeclarations(expected) : [];
  return [...new Set([...members, ...signatures])].filter((each) => each !== node && each !== member);
}

/** The types whose arguments fill in the type parameters in a contract that a function inherits. */
export function contextsOf(checker: ts.TypeChecker, node: ts.Node): ts.Type[] {
  const expected = isInlineFunction(node) ? checker.getContextualType(node) : undefined;
  return [...ownersAbove(checker, holderOf(node) ?? node), ...(expected ? [expected] : [])].flatMap(presentArms);
}

/** The other declarations of an overloaded function, method or constructor; empty if it has only one. */
export function overloadsOf(checker: ts.TypeChecker, node: ts.Node): readonly ts.Node[] {
  if (ts.isConstructorDeclaration(node)) {
    const constructors = node.parent.members.filter(ts.isConstructorDeclaration);
    return constructors.filter((each) => each !== node);
  }
  const canOverload = ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || ts.isMethodSignature(node);
  const declarations = canOverload && node.name ? checker.getSymbolAtLocation(node.name)?.declarations : undefined;
  return declarations?.filter((each) => each !== node && each.kind === node.kind) ?? [];
}
