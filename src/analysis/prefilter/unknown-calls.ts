import ts from "typescript";
import { isOverridable } from "../contracts/boundary.js";
import type { Project } from "../program/project.js";
import { isAccess, lastName, type Access } from "../syntax/expressions.js";
import { ownMembersAt } from "../syntax/members.js";
import { walk } from "../syntax/tree.js";

/** Whether every method of this name has no body, or can be replaced. Then a proof needs no type to give up. */
function isAlwaysUnknown({ members, symbols }: Project, callee: Access): boolean {
  const name = lastName(callee) ?? "";
  const isUnknown = (member: ts.Node): boolean =>
    member.getSourceFile().isDeclarationFile || ts.isTypeElement(member) || isOverridable(symbols, member);
  const own = ownMembersAt(callee);
  if (own) return own.every(isUnknown);
  return members.named(name).length > 0 && members.named(name).every(isUnknown) && !members.isOnPlatform(name);
}

/** A call in `code`, outside any `try`, that is unknown by its name alone. One is enough to end a proof. */
export function unknownCallIn(project: Project, code: ts.Node): ts.Node | undefined {
  let found: ts.Node | undefined;
  walk(code, (node) => {
    if (ts.isCallExpression(node) && isAccess(node.expression) && isAlwaysUnknown(project, node.expression))
      found ??= node;
    return !found && !ts.isFunctionLike(node) && !ts.isClassLike(node) && !ts.isTryStatement(node);
  });
  return found;
}
