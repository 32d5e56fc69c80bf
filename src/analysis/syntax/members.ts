import ts from "typescript";
import { append, weakMemo } from "../caching/memo.js";
import { isAccess, lastName } from "./expressions.js";
import { isPrivate, isStatic } from "./functions.js";
import { declaredName, hasModifier } from "./tree.js";

const membersOfClass = weakMemo((node: ts.ClassLikeDeclaration): Map<string, ts.NamedDeclaration[]> => {
  const members = new Map<string, ts.NamedDeclaration[]>();
  const fields = node.members
    .filter(ts.isConstructorDeclaration)
    .flatMap((each) => each.parameters.filter((parameter) => ts.isParameterPropertyDeclaration(parameter, each)));
  for (const member of [...node.members, ...fields])
    append(members, `${isStatic(member)} ${declaredName(member) ?? ""}`, member);
  return members;
});

/** The class that `this` stands for at `node`, and the member that says so. */
export function classOfThis(node: ts.Node): { owner: ts.ClassLikeDeclaration; member: ts.Node } | undefined {
  const bindsThis = (at: ts.Node): boolean =>
    ts.isClassElement(at) || (ts.isFunctionLike(at) && !ts.isArrowFunction(at));
  const member = ts.findAncestor(node, bindsThis);
  return member && ts.isClassLike(member.parent) ? { owner: member.parent, member } : undefined;
}

/** For `this.name`, the declarations of that member in the class around it. No type is asked for. */
export function ownMembersAt(node: ts.Node): readonly ts.NamedDeclaration[] | undefined {
  if (!isAccess(node) || node.expression.kind !== ts.SyntaxKind.ThisKeyword) return undefined;
  const self = classOfThis(node);
  const name = lastName(node);
  return self && name !== undefined ? membersOfClass(self.owner).get(`${isStatic(self.member)} ${name}`) : undefined;
}

/** For `Owner.name` inside `Owner`, the declarations of that static member. */
function staticMembersAt(node: ts.Node): readonly ts.NamedDeclaration[] | undefined {
  if (!isAccess(node) || !ts.isIdentifier(node.expression)) return undefined;
  const owner = ts.findAncestor(node, ts.isClassLike);
  return owner?.name?.text === node.expression.text
    ? membersOfClass(owner).get(`true ${lastName(node) ?? ""}`)
    : undefined;
}

/** For `this.name` or `Owner.name`, the field, if it is private: then all that is put in it stands in its class. */
export function privateFieldAt(node: ts.Node): ts.PropertyDeclaration | undefined {
  const [member] = ownMembersAt(node) ?? staticMembersAt(node) ?? [];
  return member && ts.isPropertyDeclaration(member) && isPrivate(member) ? member : undefined;
}

/** What stands after `extends`. */
export const baseOf = ({
  heritageClauses,
}: ts.ClassLikeDeclaration | ts.InterfaceDeclaration): ts.Expression | undefined =>
  heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]?.expression;

/** Whether a class has its bodies there to read. */
export const isWrittenClass = (node: ts.Node): boolean =>
  ts.isClassLike(node) &&
  !node.getSourceFile().isDeclarationFile &&
  !ts.findAncestor(node, (at) => hasModifier(at, ts.SyntaxKind.DeclareKeyword));
