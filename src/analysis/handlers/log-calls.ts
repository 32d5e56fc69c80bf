import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { lastName, receiverOf } from "../syntax/expressions.js";
import { isGuardedBy } from "../syntax/guards.js";
import { findOwn } from "../syntax/tree.js";
import { isIntact, type Carriage } from "./carriage.js";
import { logLevelOf, type Level } from "./loggers.js";
import type { Log } from "./path.js";

export interface LogCall extends Log {
  /** How much of the error gets into the log. */
  readonly shows: "whole" | "part" | "nothing";
}

const asksForDetail = (condition: ts.Expression): boolean => /debug|verbose|trac(?:e|ing)/i.test(condition.getText());

function shownBy(call: ts.CallExpression, carriage: Carriage): LogCall["shows"] {
  if (!carriage.isMentionedIn(call)) return "nothing";
  const given = call.arguments.map((argument) => carriage.of(argument));
  const stacks = findOwn(call, ts.isPropertyAccessExpression).filter((access) => lastName(access) === "stack");
  // With no part in its arguments, the error is in the receiver: `logger.child({ error }).warn("failed")`.
  const isWhole = given.some(isIntact) || !given.some(Boolean) || stacks.some((stack) => isIntact(carriage.of(stack)));
  return isWhole ? "whole" : "part";
}

/** The log of a helper that does nothing else, or that then always throws. */
function logInside({ handlers }: Analysis, call: ts.CallExpression, carriage: Carriage): LogCall | undefined {
  const endings = handlers.endingsOfHelper(call, carriage) ?? [];
  const onlyLogs =
    endings.every(({ path }) => !path.acted) &&
    (endings.every(({ kind }) => kind === "throws") ||
      endings.every(({ kind }) => kind === "falls" || kind === "jumps"));
  const withError = endings.flatMap(({ path }) => path.logs);
  const logs = withError.length > 0 ? withError : endings.flatMap(({ path }) => path.blankLogs);
  if (!onlyLogs || logs.length === 0) return undefined;
  return {
    call,
    level: logs.some(({ level }) => level === "loud") ? "loud" : "quiet",
    shows: withError.length === 0 ? "nothing" : endings.some(({ path }) => path.preserved) ? "whole" : "part",
  };
}

function logBy(analysis: Analysis, call: ts.CallExpression, carriage: Carriage): LogCall | undefined {
  const named = (level: Level): LogCall => ({ call, level, shows: shownBy(call, carriage) });
  const level = logLevelOf(analysis, call.expression, call.arguments);
  const receiver = receiverOf(call);
  // The body of a helper says more than its name. That of a logger's method, often a stub, says less.
  if (level === "quiet" || (level && receiver && receiver.kind !== ts.SyntaxKind.ThisKeyword)) return named(level);
  return logInside(analysis, call, carriage) ?? (level && named(level));
}

/** The log that a call makes, itself or through a helper. */
export function logMadeBy(analysis: Analysis, call: ts.CallExpression, carriage: Carriage): LogCall | undefined {
  const log = logBy(analysis, call, carriage);
  return log && isGuardedBy(call, asksForDetail) ? { ...log, level: "quiet" } : log;
}
