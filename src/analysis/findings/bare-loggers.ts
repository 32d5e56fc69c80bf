import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { outlineOf } from "../syntax/outline.js";
import { slotOf } from "../handlers/handler.js";
import { logLevelOf } from "../handlers/loggers.js";
import { isLeftAlone } from "./swallowed.js";

/** The loggers that stand for a whole handler, as in `.catch(console.error)`, with nothing to make up for them. */
export function bareLoggersIn(analysis: Analysis, file: ts.SourceFile, allowCommented: boolean): ts.Expression[] {
  return outlineOf(file).calls.flatMap((call) => {
    const { kind, callback } = slotOf(analysis, call) ?? {};
    if (!kind || !callback || !ts.isExpression(callback)) return [];
    // A function of this file is a handler in its own right.
    if (analysis.project.symbols.functionOf(callback)?.getSourceFile() === file) return [];
    if (!logLevelOf(analysis, callback)) return [];
    return isLeftAlone(analysis, { handler: { kind, call, argument: callback }, allowCommented }) ? [] : callback;
  });
}
