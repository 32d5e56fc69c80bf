import ts from "typescript";
import type { BranchHandler } from "../analysis/handlers/failure-branches.js";
import type { Handler } from "../analysis/handlers/handler.js";
import type { Project } from "../analysis/program/project.js";
import { presentArms } from "../analysis/program/types.js";
import { enclosingUnit } from "../analysis/syntax/functions.js";
import { outlineOf } from "../analysis/syntax/outline.js";
import { isTypeScript } from "./layout.js";
import { insertAt, type TextEdit } from "./text-edit.js";

interface Bound {
  readonly name: string;
  readonly edits: TextEdit[];
}

/** Whether a variable of this name is declared or read anywhere in some code. */
export function usesName(code: ts.Node, name: string): boolean {
  const isKey = (node: ts.Node): boolean =>
    (ts.isPropertyAccessExpression(node.parent) || ts.isPropertyAssignment(node.parent)) && node.parent.name === node;
  return outlineOf(code.getSourceFile())
    .identifiersIn(code, name)
    .some((node) => !isKey(node));
}

function bindVariable(
  { checker }: Project,
  handler: Exclude<Handler, BranchHandler>,
  site: ts.Node,
  wanted: string,
): Bound | undefined {
  const { variable, node } = handler;
  const meaningOf = (name: string): ts.Symbol | undefined =>
    checker.resolveName(name, site, ts.SymbolFlags.Value, false);
  if (variable) {
    const isVisible = ts.isIdentifier(variable.name) && meaningOf(variable.name.text)?.valueDeclaration === variable;
    return isVisible ? { name: variable.name.getText(), edits: [] } : undefined;
  }
  const name = [wanted, "error", "caught"].find((each) => !meaningOf(each) && !usesName(handler.body, each));
  if (name === undefined) return undefined;
  if (handler.kind === "catch") return { name, edits: [insertAt(node.getStart() + "catch".length, ` (${name})`)] };
  if (handler.isNamed || handler.node.parameters.length > 0) return undefined;
  if (handler.kind === "listener" && handler.position > 0) return undefined;
  const takesAnything = handler.kind === "rejection" || (handler.kind === "listener" && handler.place === "parameter");
  const annotation = takesAnything && isTypeScript(node.getSourceFile()) ? ": unknown" : "";
  return { name, edits: [insertAt(handler.node.parameters.pos, name + annotation)] };
}

/** `result.error`, where the test has narrowed the Result to a type that has it. */
function errorOfBranch({ checker, symbols }: Project, handler: BranchHandler, site: ts.Node): Bound | undefined {
  const { holder, isError, node } = handler;
  const variable = symbols.variableOf(holder);
  const isVisible =
    checker.resolveName(holder.getText(), site, ts.SymbolFlags.Value, false)?.valueDeclaration === variable;
  if (!variable || !isVisible || !symbols.isFixed(variable) || enclosingUnit(site) !== enclosingUnit(node))
    return undefined;
  if (isError) return { name: holder.getText(), edits: [] };
  const arms = presentArms(checker.getTypeAtLocation(holder));
  const key = ["error", "left"].find((each) => arms.some((arm) => arm.getProperty(each)));
  const isNarrowed = arms.length === 2 && key !== undefined;
  return isNarrowed ? { name: `${holder.getText()}.${key}`, edits: [] } : undefined;
}

/** How to name a handler's error at `site`, with the edit that gives it a name if it has none. */
export function bindError(project: Project, handler: Handler, site: ts.Node, wanted: string): Bound | undefined {
  if (handler.kind === "branch") return errorOfBranch(project, handler, site);
  if (handler.kind !== "listener" || handler.place === "parameter") return bindVariable(project, handler, site, wanted);
  if (handler.place === "nowhere") return undefined;
  if (handler.place === "target") {
    // Inside a callback only a variable that never changes is sure to be the same object, and to keep its type.
    const { target } = handler;
    const declaration = target && project.symbols.variableOf(target);
    const isFixed = declaration && ts.isIdentifier(target) && project.symbols.isFixed(declaration);
    const isVisible =
      isFixed &&
      project.checker.resolveName(target.text, site, ts.SymbolFlags.Value, false)?.valueDeclaration === declaration;
    return isVisible ? { name: `${target.text}.error`, edits: [] } : undefined;
  }
  const event = bindVariable(project, handler, site, "event");
  const isTyped = !handler.variable || project.checker.getTypeAtLocation(handler.variable).getProperty("error");
  return event && isTyped ? { ...event, name: `${event.name}.error` } : event;
}
