import ts from "typescript";
import type { Handler } from "../analysis/handlers/handler.js";
import type { Project } from "../analysis/program/project.js";
import { isTypeScript } from "./add-catch.js";
import { insertAt, type TextEdit } from "./text-edit.js";

/** The name of a handler's error at `site`, with the edit that gives it one if it has none. */
export function bindError(
  { checker }: Project,
  handler: Handler,
  site: ts.Node,
  wanted: string,
): { name: string; edits: TextEdit[] } | undefined {
  const { variable, node } = handler;
  const meaningOf = (name: string): ts.Symbol | undefined =>
    checker.resolveName(name, site, ts.SymbolFlags.Value, false);
  if (variable) {
    const isVisible = ts.isIdentifier(variable.name) && meaningOf(variable.name.text)?.valueDeclaration === variable;
    return isVisible ? { name: variable.name.getText(), edits: [] } : undefined;
  }
  /** @unchecked each name is a plain word */
  const name = [wanted, "error", "caught"].find(
    (each) => !meaningOf(each) && !new RegExp(`(?<![\\w.$"'\`] ?)\\b${each}\\b(?!:)`).test(handler.body.getText()),
  );
  if (name === undefined) return undefined;
  if (handler.kind === "catch") return { name, edits: [insertAt(node.getStart() + "catch".length, ` (${name})`)] };
  if (handler.isNamed || handler.node.parameters.length > 0) return undefined;
  const annotation = handler.kind === "rejection" && isTypeScript(node.getSourceFile()) ? ": unknown" : "";
  return { name, edits: [insertAt(handler.node.parameters.pos, name + annotation)] };
}
