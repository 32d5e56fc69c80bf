import ts from "typescript";
import type { UnwrapEntry } from "../catalogue/result-libraries.js";
import type { Project } from "../program/project.js";
import { bare, isAccess, lastName, pathOf } from "../syntax/expressions.js";
import {
  callName,
  enclosingUnit,
  heldFunction,
  isFunctionNode,
  parametersOf,
  returnedExpressions,
  type FunctionNode,
} from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, findOwn } from "../syntax/tree.js";
import { FAILURE_KEYS, TAKE_MESSAGE, VALUE_KEYS } from "./vocabulary.js";

/** Reads home-made code for what it throws; nothing if it does not throw. */
function entryFromBodies(bodies: readonly FunctionNode[]): UnwrapEntry | undefined {
  const thrown = bodies.flatMap(({ body }) => findOwn(body, ts.isThrowStatement));
  const owners = ["this", ...bodies.flatMap(({ parameters }) => parameters.slice(0, 1).map(declaredName))];
  const isHeld = (node: ts.Expression): boolean => isAccess(node) && owners.includes(pathOf(node.expression) ?? "");
  if (thrown.length === 0) return undefined;
  return { role: "unwrap", throws: thrown.some(({ expression }) => isHeld(bare(expression))) ? "failure" : "own" };
}

/** A method of any name that either throws or gives the value of its object. */
export function givesOwnValue(member: ts.Node): boolean {
  const method = heldFunction(member);
  if (!isFunctionNode(method) || findOwn(method.body, ts.isThrowStatement).length === 0) return false;
  const keys = returnedExpressions(method).map((each) => /^this\.[_#]?(\w+)$/.exec(pathOf(each) ?? "")?.[1]);
  return keys.length > 0 && keys.every((key) => VALUE_KEYS.has(key ?? ""));
}

/** A function of any name that either throws the failure of its first argument or gives its value. */
export function givesValueOrThrowsFailure(declaration: ts.Node): boolean {
  const helper = heldFunction(declaration);
  if (!isFunctionNode(helper) || helper.parameters.length !== 1) return false;
  const owner = helper.parameters.map(declaredName)[0];
  const areAll = (parts: readonly ts.Expression[], keys: ReadonlySet<string>): boolean =>
    parts.length > 0 &&
    parts
      .map(bare)
      .every((each) => isAccess(each) && pathOf(each.expression) === owner && keys.has(lastName(each) ?? ""));
  const thrown = (): ts.Expression[] => findOwn(helper.body, ts.isThrowStatement).map(({ expression }) => expression);
  return areAll(returnedExpressions(helper), VALUE_KEYS) && areAll(thrown(), FAILURE_KEYS);
}

export function homeMadeEntry(
  { symbols }: Project,
  callee: ts.Expression,
  site: ts.Node,
  isMethod: boolean,
): UnwrapEntry | undefined {
  const declarations = symbols.of(callee)?.declarations ?? [];
  const members = declarations.map(heldFunction).filter((each) => ts.isCallExpression(site) !== ts.isGetAccessor(each));
  const bodies = members.filter(isFunctionNode);
  const isOnlyForError = (parameter: ts.ParameterDeclaration): boolean =>
    symbols.referencesTo(parameter).every((use) => ts.findAncestor(use, ts.isThrowStatement));
  const takesMessage =
    members.some((each) => TAKE_MESSAGE.has(declaredName(each) ?? "")) ||
    bodies.some((each) => parametersOf(each).slice(Number(!isMethod)).every(isOnlyForError));
  // Any other argument to `get` or `unwrap` may be a fallback.
  if (ts.isCallExpression(site) && site.arguments.length > Number(!isMethod) && !takesMessage) return undefined;
  if (bodies.length > 0) return entryFromBodies(bodies);
  return isMethod && ts.isCallExpression(site) && members.length > 0 ? { role: "unwrap", throws: "own" } : undefined;
}

/** The names of all the functions and methods that are unwraps by their bodies. */
export function namesOfHomeMadeUnwraps(project: Project): string[] {
  return project.members
    .filesOf(false)
    .flatMap((file) => (file.isDeclarationFile ? [] : outlineOf(file).throws.map(enclosingUnit)))
    .filter((unit) => givesOwnValue(unit) || givesValueOrThrowsFailure(unit))
    .flatMap((unit) => callName(unit) ?? []);
}
