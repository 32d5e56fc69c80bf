// Whether an expression gives a promise, asked as cheaply as the text allows.
import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { writtenOverloadsOf } from "../program/signatures.js";
import { presentArms } from "../program/types.js";
import { bare, isPromiseMethod, lastName, receiverOf } from "../syntax/expressions.js";
import { isAsync, isGenerator } from "../syntax/functions.js";
import { roleOfListMethod } from "../syntax/list-methods.js";

export type Finder = Pick<Analysis, "project" | "promises" | "implementations" | "contracts">;

/** A package's thenable with no `finally` is a query builder or a reply, which does nothing until it is awaited, or never rejects. */
export function isPromiseType(project: Project, type: ts.Type): boolean {
  const isOfPlatform = (arm: ts.Type): boolean =>
    arm.getSymbol()?.declarations?.some((each) => isPlatform(project.originOf(each))) ?? false;
  return presentArms(type).some(
    (arm) => arm.getProperty("then") && ((arm.getProperty("catch") && arm.getProperty("finally")) ?? isOfPlatform(arm)),
  );
}

/** A call of an async function, with any `then`, `catch` or `finally` after it. */
export function isPlainlyPromised(project: Project, node: ts.Node): boolean {
  if (!ts.isCallExpression(node)) return false;
  const link = isPromiseMethod(lastName(node.expression)) ? receiverOf(node) : undefined;
  if (link) return isPlainlyPromised(project, bare(link));
  const callee = project.symbols.functionOf(node.expression);
  return callee !== undefined && isAsync(callee) && !isGenerator(callee);
}

/** A method that is declared to return nothing can still be implemented by an async one. */
function isImplementedAsync({ project, implementations }: Finder, node: ts.Expression): boolean {
  const receiver = ts.isCallExpression(node) ? receiverOf(node) : undefined;
  const member = receiver && ts.isCallExpression(node) ? project.symbols.declarationOf(node.expression) : undefined;
  return !!receiver && !!member && implementations.of(member, receiver).some(isAsync);
}

function typeOf({ checker, symbols }: Project, node: ts.Expression): ts.Type {
  const written = symbols.written.of(node);
  return written && !checker.isArrayType(written) ? written : checker.getTypeAtLocation(node);
}

function isListOfPromises(project: Project, type: ts.Type): boolean {
  const element = project.checker.isArrayLikeType(type) ? type.getNumberIndexType() : undefined;
  return element !== undefined && isPromiseType(project, element);
}

/** A promise, or a list of them. */
export function givesPromise(finder: Finder, node: ts.Expression): boolean {
  const { project } = finder;
  // What these give needs no type, which would cost a check of the whole call.
  if (isPlainlyPromised(project, node)) return true;
  const declared = ts.isCallExpression(node) ? writtenOverloadsOf(project, node).map(({ type }) => type?.kind) : [];
  const isDeclared = (kind: ts.SyntaxKind): boolean => declared.length > 0 && declared.every((each) => each === kind);
  if (isDeclared(ts.SyntaxKind.VoidKeyword)) return isImplementedAsync(finder, node);
  const owner = isDeclared(ts.SyntaxKind.ThisType) && ts.isCallExpression(node) ? receiverOf(node) : undefined;
  const type = typeOf(project, owner ?? node);
  if (isPromiseType(project, type) || isListOfPromises(project, type)) return true;
  return (type.flags & ts.TypeFlags.Void) !== 0 && isImplementedAsync(finder, node);
}

/** Whether a call makes a list of promises: by mapping, or in a function of the project. */
export function givesPromises({ project, promises }: Finder, node: ts.Expression): boolean {
  if (!ts.isCallExpression(node) || isPlainlyPromised(project, node)) return false;
  const name = lastName(node.expression);
  const role = roleOfListMethod(name);
  const mayMakeList =
    role === "map" || role === "flatten" || name === "from" || project.symbols.functionOf(node.expression);
  return !!mayMakeList && promises.mayGive(node) && isListOfPromises(project, typeOf(project, node));
}
