import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { usesIn } from "../handlers/handler.js";
import { logLevelOf } from "../handlers/loggers.js";
import { isLeftAlone } from "./swallowed.js";

/** The loggers that stand for a whole handler, as in `.catch(console.error)`, with nothing to make up for them. */
export function bareLoggersIn(analysis: Analysis, file: ts.SourceFile, allowCommented: boolean): ts.Expression[] {
  return usesIn(analysis, file).flatMap((handler) => {
    const { argument } = handler;
    // A function of this file is a handler in its own right.
    if (!ts.isExpression(argument) || analysis.project.symbols.functionOf(argument)?.getSourceFile() === file)
      return [];
    return logLevelOf(analysis, argument) && !isLeftAlone(analysis, { handler, allowCommented }) ? argument : [];
  });
}
