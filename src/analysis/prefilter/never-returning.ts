import ts from "typescript";
import type { Project } from "../program/project.js";
import { heldFunction, isInlineFunction } from "../syntax/functions.js";
import { findAll } from "../syntax/tree.js";

/** The members of the platform that are declared to return `never`. */
const ON_PLATFORM = /^(?:exit|abort|fail|execve)$/;

const mayMeanNever = (type: ts.Node): boolean => type.kind === ts.SyntaxKind.NeverKeyword || ts.isTypeQueryNode(type);

/** False for a method whose name no declaration that could return `never` has. Asks for no type. */
export function mayNeverReturn({ members }: Project, { expression }: ts.CallExpression): boolean {
  const name = ts.isPropertyAccessExpression(expression) ? expression.name.text : undefined;
  const returns = (member: ts.Node): boolean => {
    const held = heldFunction(member);
    if (ts.isFunctionLike(held) && (held.type ?? !isInlineFunction(held)))
      return held.type?.kind !== ts.SyntaxKind.NeverKeyword;
    const { type }: ts.Node & { readonly type?: ts.Node } = member;
    return (
      type !== undefined && !ts.isTypeReferenceNode(type) && ![type, ...findAll(type, ts.isTypeNode)].some(mayMeanNever)
    );
  };
  return name === undefined || ON_PLATFORM.test(name) || !members.named(name).every(returns);
}
