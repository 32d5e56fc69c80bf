import ts from "typescript";
import { isPlatform } from "../analysis/program/origins.js";
import type { Project } from "../analysis/program/project.js";

/** Whether a name that an edit wants to write at `site` means the platform's own. */
export function isGlobalAt(project: Project, site: ts.Node, name: string, meaning = ts.SymbolFlags.Value): boolean {
  const symbol = project.checker.resolveName(name, site, meaning | ts.SymbolFlags.Alias, false);
  return symbol?.declarations?.some((declaration) => isPlatform(project.originOf(declaration))) ?? false;
}

export function hasConsoleAt({ checker }: Project, site: ts.Node): boolean {
  const symbol = checker.resolveName("console", site, ts.SymbolFlags.Value, false);
  const isGlobal = symbol === checker.resolveName("console", undefined, ts.SymbolFlags.Value, false);
  return !!symbol && isGlobal && checker.getTypeOfSymbol(symbol).getProperty("error") !== undefined;
}
