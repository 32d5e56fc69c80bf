// Which function or member of the platform a value comes from. Namesakes from elsewhere do not count.
import ts from "typescript";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { presentArms } from "../program/types.js";
import { bare, isAccess, lastName } from "../syntax/expressions.js";
import { isConstant } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";
import { isWrittenTo } from "../syntax/writes.js";
import { ownerName, platformName } from "./names.js";

function isOneOf(project: Project, symbol: ts.Symbol | undefined, names: readonly string[]): boolean {
  return (symbol?.declarations ?? []).some(
    (declaration) =>
      isPlatform(project.originOf(declaration)) &&
      names.includes(platformName(declaration)) &&
      // The records of Node's inspector are called `Request` and `Response` too.
      ownerName(declaration.parent) !== "Network",
  );
}

/** Whether a member is, in each arm of a type, one of the platform's `names`. */
export function hasPlatformMember(project: Project, type: ts.Type, member: string, names: readonly string[]): boolean {
  const arms = presentArms(type);
  return (
    arms.length > 0 &&
    arms.every((arm) => isOneOf(project, project.checker.getApparentType(arm).getProperty(member), names))
  );
}

/** A read of a member. `typed` has the type of its owner; a destructured parameter has no `owner` to show. */
interface MemberRead {
  readonly name: string;
  readonly typed: ts.Node;
  readonly owner: ts.Expression | undefined;
}

/** `owner.name`, or a name that was destructured from `owner` and has kept its value. */
export function memberRead({ symbols }: Project, expression: ts.Expression): MemberRead | undefined {
  const node = bare(expression);
  if (isAccess(node)) return { name: lastName(node) ?? "", typed: bare(node.expression), owner: node.expression };
  const element = symbols.variableOf(node);
  if (!element || !ts.isBindingElement(element) || element.initializer || element.dotDotDotToken) return undefined;
  if (!ts.isObjectBindingPattern(element.parent)) return undefined;
  if (!isConstant(element) && symbols.referencesTo(element).some(isWrittenTo)) return undefined;
  const name = element.propertyName?.getText() ?? declaredName(element) ?? "";
  return { name, typed: element.parent, owner: element.parent.parent.initializer };
}

/** Whether an expression is one of the platform's functions or members, by their names in the catalogue. */
export function isPlatformValue(project: Project, expression: ts.Expression, names: readonly string[]): boolean {
  const node = project.symbols.throughConstants(expression);
  const member = memberRead(project, node);
  if (!member) return isOneOf(project, project.symbols.variableOf(node) && project.symbols.of(node), names);
  return (
    names.some((name) => name.split(".").at(-1) === member.name) &&
    hasPlatformMember(project, project.checker.getTypeAtLocation(member.typed), member.name, names)
  );
}

/** The arguments, if a node is a call of one of the platform's functions and no spread hides them. */
export function platformArguments(
  project: Project,
  node: ts.Node,
  names: readonly string[],
): readonly ts.Expression[] | undefined {
  if (!ts.isCallExpression(node) || node.arguments.some(ts.isSpreadElement)) return undefined;
  return isPlatformValue(project, node.expression, names) ? node.arguments : undefined;
}
