// What the members of a type, as they are written, say of it.
import ts from "typescript";
import { FAILURE_FLAGS, FAILURE_TAGS, SUCCESS_FLAGS, SUCCESS_TAGS } from "../results/vocabulary.js";
import { bare, lastName } from "../syntax/expressions.js";
import { initializerOf } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";

export const isTag = (word: string): boolean =>
  SUCCESS_TAGS.has(word.toLowerCase()) || FAILURE_TAGS.has(word.toLowerCase());

function holdsTag(member: ts.Node): boolean {
  const type = ts.isPropertySignature(member) || ts.isPropertyDeclaration(member) ? member.type : undefined;
  const value = type ?? initializerOf(member);
  const node =
    value && (ts.isLiteralTypeNode(value) ? value.literal : ts.isTypeReferenceNode(value) ? value.typeName : value);
  const tag = node && (ts.isQualifiedName(node) ? node.right : ts.isExpression(node) ? bare(node) : undefined);
  return !!tag && isTag((ts.isStringLiteralLike(tag) ? tag.text : lastName(tag)) ?? "");
}

/** `whole`: it may be a Result on its own. `arm`: only as one arm of a union. */
export function markOf(members: readonly ts.Node[]): "whole" | "arm" | undefined {
  const names = members.map((member) => declaredName(member) ?? "");
  const isPlainData = !members.some((member) => ts.isMethodDeclaration(member) || ts.isMethodSignature(member));
  const [succeeds, fails] = [SUCCESS_FLAGS, FAILURE_FLAGS].map((flags) => names.some((name) => flags.has(name)));
  const hasError = isPlainData && (names.includes("error") || names.includes("err"));
  if (names.includes("then") || (succeeds && fails) || (hasError && names.length <= 12)) return "whole";
  const isArm =
    succeeds ||
    (isPlainData && fails) ||
    names.some((name) => /^(?:issues|errors|stack)$|^is(?:Err|Fail|Left)/.test(name));
  return isArm || members.some(holdsTag) ? "arm" : undefined;
}
