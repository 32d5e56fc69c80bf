import ts from "typescript";
import { weakMemo } from "../analysis/caching/memo.js";
import type { Escape } from "../analysis/findings/escapes.js";
import type { Project } from "../analysis/program/project.js";

const ENDINGS = {
  node: "the process ends",
  browser: "the console reports it as uncaught",
  either: "Node exits, or a browser only logs it",
};

/** The compiler includes the DOM unless it is told otherwise, so beside Node's types only a `lib` that names it counts. */
const hostOf = weakMemo(({ checker, program }: Project): keyof typeof ENDINGS => {
  const has = (name: string): boolean => !!checker.resolveName(name, undefined, ts.SymbolFlags.Value, false);
  const { lib = [], jsx } = program.getCompilerOptions();
  const isForDom = lib.includes("lib.dom.d.ts") || (jsx !== undefined && has("document"));
  if (has("process")) return isForDom ? "either" : "node";
  return isForDom ? "browser" : "either";
});

/** Whether the function that fails was given the response of an HTTP server to write. */
function leavesRequestOpen({ checker, symbols }: Project, { site, unit, exit, raises }: Escape): boolean {
  if (exit === "floating" && raises[0].unawaited === site) return false;
  const handler = (ts.isExpression(site) ? symbols.functionOf(site) : undefined) ?? unit;
  return (
    ts.isFunctionLike(handler) &&
    handler.parameters.some((parameter) => checker.getTypeAtLocation(parameter).getProperty("writeHead"))
  );
}

/** What follows from a failure at a dead end, in plain words. */
export const consequenceOf = (project: Project, escape: Escape): string =>
  leavesRequestOpen(project, escape) ? "the request hangs or the process ends" : ENDINGS[hostOf(project)];
