import ts from "typescript";
import { weakMemo } from "../analysis/caching/memo.js";
import { ADDS_LISTENER } from "../analysis/catalogue/behaviours.js";
import type { Escape } from "../analysis/findings/escapes.js";
import type { Project } from "../analysis/program/project.js";
import { argumentsOf, callOf, isAccess, lastName } from "../analysis/syntax/expressions.js";
import { isAsync } from "../analysis/syntax/functions.js";
import { outlineOf } from "../analysis/syntax/outline.js";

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

/** The events of `process` that the program listens to. */
const heardByProcess = weakMemo((project: Project): ReadonlySet<string> => {
  const uses = project.ownFiles().flatMap((file) => outlineOf(file).identifiers.get("process") ?? []);
  const calls = uses.flatMap(({ parent }) =>
    isAccess(parent) && ADDS_LISTENER.includes(lastName(parent) ?? "") ? (callOf(parent) ?? []) : [],
  );
  return new Set(
    calls.flatMap((call) => argumentsOf(call).slice(0, 1).filter(ts.isStringLiteralLike)).map(({ text }) => text),
  );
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
export function consequenceOf(project: Project, escape: Escape): string {
  const events = hostOf(project) === "browser" ? new Set() : heardByProcess(project);
  // A rejection that nothing hears becomes an exception. A callback that runs later may throw or reject.
  const mayThrow = escape.exit === "unheard" || (escape.exit === "deferred" && !isAsync(escape.unit));
  const isHeard = events.has("uncaughtException") || (!mayThrow && events.has("unhandledRejection"));
  if (leavesRequestOpen(project, escape))
    return isHeard ? "the request hangs" : "the request hangs or the process ends";
  return isHeard ? "only the process's own listener sees it" : ENDINGS[hostOf(project)];
}
