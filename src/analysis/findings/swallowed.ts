import ts from "typescript";
import type { Analysis } from "../analysis.js";
import type { ErrorType } from "../errors/error-type.js";
import { isNullish } from "../syntax/expressions.js";
import { declaredName } from "../syntax/tree.js";
import { hasFallbackOutside, useOfOutcome } from "../handlers/fallbacks.js";
import type { Handler } from "../handlers/handler.js";
import type { HandlerTrace } from "../handlers/handlers.js";
import { isChosen, raises, type Ending } from "../handlers/path.js";
import { statesReason } from "../handlers/reasons.js";
import { guardsRelease } from "../handlers/teardown.js";

export interface Allowances {
  readonly allowCommented: boolean;
  readonly allowLogOnly: boolean;
}

export interface Swallowed {
  readonly handler: Handler;
  readonly how: "empty" | "blankLog" | "fallsOff" | "logOnly";
  /** What the flow analysis knows to be lost. */
  readonly lost: readonly ErrorType[];
  /** The log line that leaves the error out, if the error can be added to it without being logged twice. */
  readonly log?: ts.CallExpression;
}

/** Whether a path gives nothing that could stand in for the result that failed. */
function isIdle({ handler }: HandlerTrace, { kind, value, path }: Ending): boolean {
  if (kind === "falls" || kind === "jumps") return !path.acted;
  const isNothing = kind === "returns" && value !== undefined && (isNullish(value) || ts.isVoidExpression(value));
  return (
    isNothing && !path.recorded && !path.used && handler.kind !== "catch" && useOfOutcome(handler.call) === "dropped"
  );
}

/** A test that cannot be read, and that leads to a throw, a log or a hand-over, may well be there to leave the harmless errors out. */
function mayBeSifted({ endings }: HandlerTrace, { path: { failedTests } }: Ending): boolean {
  const isUnread = failedTests.length > 0 && failedTests.every(({ kind }) => kind === "other");
  return isUnread && endings.some((ending) => raises(ending) || ending.path.logs.length > 0 || ending.path.preserved);
}

function howLost(
  trace: HandlerTrace,
  { allowLogOnly }: Allowances,
): (Pick<Swallowed, "how"> & { ending: Ending }) | undefined {
  const { handler, endings, tracker } = trace;
  const idle = endings.filter((ending) => isIdle(trace, ending));
  const silent = idle.filter(({ path }) => path.logs.length === 0);
  // Where no path does anything, a condition between them is no choice.
  const isInert = silent.length === endings.length && !tracker.isMentionedIn(handler.body);
  const unchosen = silent.filter((ending) => isInert || !(isChosen(ending.path) || mayBeSifted(trace, ending)));
  const blank = unchosen.find(({ path }) => path.blankLogs.length > 0);
  if (blank) return { how: "blankLog", ending: blank };
  const fallen = unchosen.find(({ kind }) => kind !== "jumps");
  // The failures of a Result are a closed set, which the tests may well have used up.
  const isOpenEnded = handler.kind === "catch" || handler.kind === "rejection";
  if (fallen && fallen.path.failedTests.length === 0) return { how: "empty", ending: fallen };
  if (fallen && isOpenEnded) return { how: "fallsOff", ending: fallen };
  const logged = allowLogOnly ? undefined : idle.find(({ path }) => path.logs.length > 0 && !path.picked);
  return logged && { how: "logOnly", ending: logged };
}

const hasName = (handler: Handler): boolean =>
  handler.kind !== "catch" &&
  (handler.isNamed || (ts.isFunctionExpression(handler.node) && declaredName(handler.node) !== undefined));

/** The handlers of a file that lose the error on some path. */
export function swallowedIn(analysis: Analysis, file: ts.SourceFile, allowances: Allowances): Swallowed[] {
  return analysis.handlers.tracesIn(file).flatMap((trace) => {
    const { handler, endings } = trace;
    const { how, ending } = howLost(trace, allowances) ?? {};
    if (!how || !ending || (how === "empty" && hasName(handler)) || hasFallbackOutside(analysis, handler)) return [];
    const { blankLogs, logs, failedTests } = ending.path;
    const log = (blankLogs[0] ?? logs[0])?.call;
    if (allowances.allowCommented && statesReason(handler, log)) return [];
    const lost = analysis.handlers.arriving(handler, failedTests);
    if (how === "empty" && lost.length === 0 && guardsRelease(handler)) return [];
    const leadsToRaise = endings.some(
      (other) => raises(other) && other.path.blankLogs.some(({ call }) => call === log),
    );
    return {
      handler,
      how,
      lost,
      log: how === "blankLog" && !leadsToRaise ? log : undefined,
    };
  });
}
