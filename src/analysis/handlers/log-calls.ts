import ts from "typescript";
import type { Project } from "../program/project.js";
import { isCall, receiverOf } from "../syntax/expressions.js";
import type { LoggerContext } from "./context.js";
import type { ErrorTracker } from "./error-tracker.js";
import { argumentsAlong } from "./hand-offs.js";
import { isIntact, most } from "./holding.js";
import { logLevelOf, type Level } from "./loggers.js";
import { raises, type Ending, type Helpers, type Log } from "./path.js";

function shownBy({ symbols }: Project, call: ts.CallExpression, tracker: ErrorTracker): Log["shows"] {
  const given = tracker.ofArguments(call);
  if (given.some(isIntact) || tracker.hasStackIn(call)) return "whole";
  // `logger.child({ error }).warn("failed")`
  const logger = symbols.throughConstants(receiverOf(call) ?? call.expression);
  const held = most([...given, ...(isCall(logger) ? argumentsAlong(logger) : []).map((each) => tracker.of(each))]);
  return isIntact(held) ? "whole" : held ? "part" : "nothing";
}

/** The logs that a helper makes on its way to `endings`, as one made by its call. */
export function logOfHelper(call: ts.CallExpression, endings: readonly Ending[]): Log | undefined {
  const withError = endings.flatMap(({ path }) => path.logs);
  const logs = withError.length > 0 ? withError : endings.flatMap(({ path }) => path.blankLogs);
  const [first] = logs;
  if (!first) return undefined;
  const silent = endings.filter(({ path }) => path.logs.length === 0);
  // A helper that passes the error on along a path with no log may log only those that it keeps back.
  const mayBeOnlyRecord = silent.some(raises);
  return {
    call,
    level: !mayBeOnlyRecord && logs.some(({ level }) => level === "loud") ? "loud" : "quiet",
    shows: logs.some(({ shows }) => shows === "whole") ? "whole" : first.shows,
    isOptional: silent.some(({ path }) => path.conditional),
  };
}

/** The log of a helper that does nothing else, or that then always throws. */
function logInside(helpers: Helpers, call: ts.CallExpression, tracker: ErrorTracker): Log | undefined {
  const endings = helpers.endingsOfHelper(call, tracker) ?? [];
  const onlyLogs =
    endings.every(({ path }) => !path.acted) &&
    (endings.every(({ kind }) => kind === "throws") ||
      endings.every(({ kind }) => kind === "falls" || kind === "jumps"));
  return onlyLogs ? logOfHelper(call, endings) : undefined;
}

/** The log that a call makes, itself or through a helper. */
export function logMadeBy(
  context: LoggerContext,
  helpers: Helpers,
  call: ts.CallExpression,
  tracker: ErrorTracker,
): Log | undefined {
  const named = (level: Level): Log => ({
    call,
    level,
    shows: shownBy(context.project, call, tracker),
    isOptional: false,
  });
  const level = logLevelOf(context, call.expression, call.arguments);
  const receiver = receiverOf(call);
  // The body of a helper says more than its name. That of a logger's method, often a stub, says less.
  if (level === "quiet" || (level && receiver && receiver.kind !== ts.SyntaxKind.ThisKeyword)) return named(level);
  return logInside(helpers, call, tracker) ?? (level && named(level));
}
