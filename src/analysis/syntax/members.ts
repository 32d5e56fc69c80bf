import ts from "typescript";
import { append, weakMemo } from "../memo.js";
import { bare, isAccess, lastName } from "./expressions.js";
import { isStatic } from "./functions.js";
import { declaredName } from "./tree.js";

const membersOfClass = weakMemo((node: ts.ClassLikeDeclaration): Map<string, ts.NamedDeclaration[]> => {
  const members = new Map<string, ts.NamedDeclaration[]>();
  const fields = node.members
    .filter(ts.isConstructorDeclaration)
    .flatMap((each) => each.parameters.filter((parameter) => ts.isParameterPropertyDeclaration(parameter, each)));
  for (const member of [...node.members, ...fields])
    append(members, `${isStatic(member)} ${declaredName(member) ?? ""}`, member);
  return members;
});

/** For `this.name`, the declarations of that member in the class around it. No type is asked for. */
export function ownMembersAt(node: ts.Node): readonly ts.NamedDeclaration[] | undefined {
  if (!isAccess(node) || node.expression.kind !== ts.SyntaxKind.ThisKeyword) return undefined;
  const bindsThis = (at: ts.Node): boolean =>
    ts.isClassElement(at) || (ts.isFunctionLike(at) && !ts.isArrowFunction(at));
  const member = ts.findAncestor(node, bindsThis);
  const name = lastName(bare(node));
  return member && name !== undefined && ts.isClassLike(member.parent)
    ? membersOfClass(member.parent).get(`${isStatic(member)} ${name}`)
    : undefined;
}
