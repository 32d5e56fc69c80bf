import ts from "typescript";
import { RESULT_LIBRARIES } from "../catalogue/result-libraries.js";
import type { Project } from "../program/project.js";
import { bareAwaited, lastName } from "../syntax/expressions.js";
import { isStatic } from "../syntax/functions.js";
import { FAILURE_MAKERS, SUCCESS_MAKERS } from "./vocabulary.js";

export const isOfResultLibrary = (project: Project, declaration: ts.Node | undefined): boolean =>
  declaration !== undefined && RESULT_LIBRARIES.has(project.originOf(declaration).packageName ?? "");

/** The side that a Result is on, where a library's constructor, or one of its own class, has just made it. */
export function sideMadeBy(project: Project, expression: ts.Expression): "success" | "failure" | undefined {
  const call = bareAwaited(expression);
  if (!ts.isCallOrNewExpression(call)) return undefined;
  const name = lastName(call.expression)?.replace(/Async$/, "") ?? "";
  const side = SUCCESS_MAKERS.has(name) ? "success" : FAILURE_MAKERS.has(name) ? "failure" : undefined;
  const maker = side && project.symbols.declarationOf(call.expression);
  if (!maker) return undefined;
  const made = project.checker.getTypeAtLocation(call).getSymbol()?.valueDeclaration;
  return isOfResultLibrary(project, maker) || (isStatic(maker) && maker.parent === made) ? side : undefined;
}
