import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { receiverOf } from "../syntax/expressions.js";
import { isGuardedBy } from "../syntax/guards.js";
import { isIntact, type ErrorTracker } from "./error-tracker.js";
import { logLevelOf, type Level } from "./loggers.js";
import { raises, type Ending, type Log } from "./path.js";

const asksForDetail = (condition: ts.Expression): boolean => /debug|verbose|trac(?:e|ing)/i.test(condition.getText());

function shownBy(call: ts.CallExpression, tracker: ErrorTracker): Log["shows"] {
  const given = tracker.ofArguments(call);
  if (given.some(isIntact) || tracker.hasStackIn(call)) return "whole";
  if (given.some(Boolean)) return "part";
  // `logger.child({ error }).warn("failed")`
  return tracker.isMentionedIn(call.expression) ? "whole" : "nothing";
}

/** The logs that a helper makes on its way to `endings`, as one made by its call. */
export function logOfHelper(call: ts.CallExpression, endings: readonly Ending[]): Log | undefined {
  const withError = endings.flatMap(({ path }) => path.logs);
  const logs = withError.length > 0 ? withError : endings.flatMap(({ path }) => path.blankLogs);
  const [first] = logs;
  if (!first) return undefined;
  // A helper that passes the error on along a path with no log may log only those that it keeps back.
  const mayBeOnlyRecord = endings.some((ending) => raises(ending) && ending.path.logs.length === 0);
  return {
    call,
    level: !mayBeOnlyRecord && logs.some(({ level }) => level === "loud") ? "loud" : "quiet",
    shows: logs.some(({ shows }) => shows === "whole") ? "whole" : first.shows,
  };
}

/** The log of a helper that does nothing else, or that then always throws. */
function logInside({ handlers }: Analysis, call: ts.CallExpression, tracker: ErrorTracker): Log | undefined {
  const endings = handlers.endingsOfHelper(call, tracker) ?? [];
  const onlyLogs =
    endings.every(({ path }) => !path.acted) &&
    (endings.every(({ kind }) => kind === "throws") ||
      endings.every(({ kind }) => kind === "falls" || kind === "jumps"));
  return onlyLogs ? logOfHelper(call, endings) : undefined;
}

function logBy(analysis: Analysis, call: ts.CallExpression, tracker: ErrorTracker): Log | undefined {
  const named = (level: Level): Log => ({ call, level, shows: shownBy(call, tracker) });
  const level = logLevelOf(analysis, call.expression, call.arguments);
  const receiver = receiverOf(call);
  // The body of a helper says more than its name. That of a logger's method, often a stub, says less.
  if (level === "quiet" || (level && receiver && receiver.kind !== ts.SyntaxKind.ThisKeyword)) return named(level);
  return logInside(analysis, call, tracker) ?? (level && named(level));
}

/** The log that a call makes, itself or through a helper. */
export function logMadeBy(analysis: Analysis, call: ts.CallExpression, tracker: ErrorTracker): Log | undefined {
  const log = logBy(analysis, call, tracker);
  return log && isGuardedBy(call, asksForDetail) ? { ...log, level: "quiet" } : log;
}
