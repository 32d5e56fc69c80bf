import ts from "typescript";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { callSignaturesOf, isThenable, isUntyped, propertyType } from "../program/types.js";
import { callTaking, lastName } from "../syntax/expressions.js";
import { declaredName } from "../syntax/tree.js";
import { isOfResultLibrary } from "./makers.js";
import { TEES } from "./vocabulary.js";

/** The platform's ways to take a listener off, which never run it. */
const REMOVERS = new Set(["removeEventListener", "removeListener", "off"]);

function isBeingRemoved(project: Project, callback: ts.Node): boolean {
  const callee = callTaking(callback)?.expression;
  const remover = callee && REMOVERS.has(lastName(callee) ?? "") ? project.symbols.declarationOf(callee) : undefined;
  return remover !== undefined && isPlatform(project.originOf(remover));
}

/** A library's `andTee`, `orTee` and their like take any value from a callback, and drop it. */
function isGivenToTee(project: Project, callback: ts.Node): boolean {
  const callee = callTaking(callback)?.expression;
  return (
    !!callee && TEES.has(lastName(callee) ?? "") && isOfResultLibrary(project, project.symbols.declarationOf(callee))
  );
}

function expectedType(checker: ts.TypeChecker, callback: ts.Node): ts.Type | undefined {
  if (ts.isExpression(callback)) return checker.getContextualType(callback);
  if (!ts.isMethodDeclaration(callback)) return undefined;
  const owner = ts.isObjectLiteralExpression(callback.parent) ? checker.getContextualType(callback.parent) : undefined;
  return owner && propertyType(checker, checker.getNonNullableType(owner), declaredName(callback) ?? "");
}

/** Whether whoever is given a callback has no use for what it returns. */
export function isVoidCallback(project: Project, callback: ts.Node): boolean {
  const { checker } = project;
  if (isBeingRemoved(project, callback)) return false;
  const expected = expectedType(checker, callback);
  const signatures = expected ? callSignaturesOf(expected) : [];
  // The DOM's listeners are declared to return `any`.
  const isListener = ({ declaration }: ts.Signature): boolean =>
    !!declaration &&
    project.originOf(declaration).kind === "host" &&
    /^\(this: [^)]*\bev: .*=> any$/.test(declaration.getText());
  if (signatures.length > 0 && signatures.every(isListener)) return true;
  const returned = signatures.map((signature) => signature.getReturnType());
  if (returned.length > 0 && returned.every(isUntyped)) return isGivenToTee(project, callback);
  const isVoid = (type: ts.Type | undefined): boolean => type !== undefined && (type.flags & ts.TypeFlags.Void) !== 0;
  return (
    returned.length > 0 &&
    returned.every((type) => isVoid(isThenable(checker, type) ? checker.getAwaitedType(type) : type))
  );
}
