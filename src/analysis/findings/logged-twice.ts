import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { uniqueBy } from "../caching/memo.js";
import { testsIn } from "../errors/error-tests.js";
import { isErrorType } from "../errors/error-types.js";
import { areExclusive, factsAt } from "../handlers/exclusive-guards.js";
import { isUnknownFunction } from "../handlers/hand-offs.js";
import type { HandlerTrace } from "../handlers/handlers.js";
import { hasCause } from "../handlers/holding.js";
import { raises, throwingHelperOf, type Ending, type Log } from "../handlers/path.js";
import { DEEPEST_HELPER } from "../limits/limits.js";
import type { Project } from "../program/project.js";
import { bareAwaited, isLogical } from "../syntax/expressions.js";
import { fateOf, isDiscarded } from "../syntax/fate.js";
import { returnedExpressions } from "../syntax/functions.js";
import { guardOver, partsOfGuard, type Guard } from "../syntax/guards.js";
import { contains } from "../syntax/tree.js";

type Context = Pick<Analysis, "project" | "errorTests" | "handlers">;

/** A log of the error, and how a path that makes it then raises something. */
interface Sequence {
  readonly trace: HandlerTrace;
  readonly log: Log;
  readonly ending: Ending;
}

const CONVENTIONS = {
  debugAndTraceLevels: (_, { log }) => log.level === "quiet",
  underConditionThatDoesNotTestError: (context, sequence) =>
    sequence.log.isOptional || isUnderOtherCondition(context, sequence),
  onlyRecord: (context, { trace, ending }) => !goesToCaller(context, trace, ending),
} satisfies Record<string, (context: Context, sequence: Sequence) => boolean>;

export interface LogOptions {
  readonly checkResults: boolean;
}

export interface LogAndRethrow {
  readonly log: ts.CallExpression;
  readonly ending: Ending;
  /** On no other path is this log the record of the error. */
  readonly isRedundant: boolean;
}

/** The `case` that a node is, or the left of the `??` that it is the right of, as far as that is a condition. */
function choiceOver(node: ts.Node): Guard | undefined {
  const { parent } = node;
  if (ts.isBinaryExpression(parent) && isLogical(parent) && node === parent.right)
    return { condition: parent.left, outcome: false };
  if (!ts.isCaseOrDefaultClause(node)) return undefined;
  const subject = node.parent.parent.expression;
  const testsConditions = ts.isCaseClause(node) && subject.kind === ts.SyntaxKind.TrueKeyword;
  return { condition: testsConditions ? node.expression : subject, outcome: true };
}

/** A condition that the throw is under too does not come between the two. */
function isUnderOtherCondition({ errorTests }: Context, { trace: { tracker }, log, ending }: Sequence): boolean {
  const testsError = ({ condition }: Guard): boolean =>
    tracker.isMentionedIn(condition) || testsIn(errorTests.of(condition)).some(({ subject }) => tracker.holds(subject));
  for (let at: ts.Node = log.call; !contains(at, ending.node); at = at.parent) {
    const guard = guardOver(at) ?? choiceOver(at);
    if (guard && !partsOfGuard(guard).every(testsError)) return true;
  }
  return false;
}

/** Whether a call only hands its arguments to an object or to code out of sight, as `reply.json(body)` does. */
function handsOver(project: Project, value: ts.Expression, depth = 0): boolean {
  const call = bareAwaited(value);
  if (!ts.isCallExpression(call)) return call.kind === ts.SyntaxKind.ThisKeyword;
  const helper = project.symbols.functionOf(call.expression);
  if (helper)
    return depth < DEEPEST_HELPER && returnedExpressions(helper).every((each) => handsOver(project, each, depth + 1));
  const declaration = project.symbols.declarationOf(call.expression);
  return !declaration || project.originOf(declaration).kind !== "language";
}

/** The last `mapErr` of a chain deals with the failure, if nothing takes its Result or it gives no error back. */
function endsChain(project: Project, { handler }: HandlerTrace, { kind, value }: Ending): boolean {
  if (handler.kind !== "mapper" || kind !== "fails" || !value) return false;
  if (fateOf(handler.site).kind === "member") return false;
  if (!handler.isNamed && isDiscarded(handler.site, { awaits: true })) return true;
  const made = project.symbols.throughConstants(value);
  return handsOver(project, made) && !isErrorType(project, project.checker.getTypeAtLocation(made));
}

/** Whether a path is seen to give the error to a caller. An unknown function may hide it, unless it is given as a cause. */
function goesToCaller({ project, handlers }: Context, trace: HandlerTrace, ending: Ending): boolean {
  if (!raises(ending) || !handlers.passesOn(trace, ending) || endsChain(project, trace, ending)) return false;
  const { value, path } = ending;
  const tracker = trace.tracker.along(path.overwrites);
  const made =
    value && !throwingHelperOf(ending) ? project.symbols.throughConstants(tracker.currentValue(value)) : undefined;
  if (!made || !ts.isCallExpression(made) || !isUnknownFunction(project, made.expression)) return true;
  return tracker.ofArguments(made).some(hasCause);
}

/** Whether the tests before the log rule out every error that is passed on, here or by the helper that picks what is. */
function neverMeet({ errorTests, handlers }: Context, { trace, log, ending: { value, node } }: Sequence): boolean {
  const { tracker, handler } = trace;
  const atLog = factsAt(errorTests, tracker, log.call, handler.body);
  if (atLog.length === 0) return false;
  if (areExclusive(atLog, factsAt(errorTests, tracker, value ?? node, handler.body))) return true;
  const inner = value && ts.isCallExpression(value) ? handlers.traceOfCall(value, tracker) : undefined;
  const passing = inner?.endings.filter((each) => handlers.passesOn(inner, each)) ?? [];
  const isRuledOut = (each: Ending): boolean =>
    !!inner && areExclusive(atLog, factsAt(errorTests, inner.tracker, each.value ?? each.node, inner.helper.body));
  return passing.length > 0 && passing.every(isRuledOut);
}

function inHandler(context: Context, trace: HandlerTrace, { checkResults }: LogOptions): LogAndRethrow[] {
  const found = new Map<ts.Node, LogAndRethrow>();
  for (const ending of trace.endings) {
    if (!raises(ending) || (ending.kind === "fails" && !checkResults)) continue;
    for (const log of ending.path.logs) {
      const { call } = log;
      const sequence = { trace, log, ending };
      if (found.has(call) || Object.values(CONVENTIONS).some((holds) => holds(context, sequence))) continue;
      if (neverMeet(context, sequence)) continue;
      const goesOnAfterReject = ({ kind, path }: Ending): boolean =>
        ending.kind === "rejects" && path.preserved && path.used && kind !== "returns";
      const isNeeded = trace.endings.some(
        (other) =>
          other.path.logs.some((each) => each.call === call) &&
          !goesOnAfterReject(other) &&
          !goesToCaller(context, trace, other),
      );
      found.set(call, { log: call, ending, isRedundant: !isNeeded && call !== ending.node });
    }
  }
  return [...found.values()];
}

/** The logs of a file whose error then goes on to a caller, who may log it again. */
export function loggedAndRethrownIn(context: Context, file: ts.SourceFile, options: LogOptions): LogAndRethrow[] {
  const all = context.handlers.tracesIn(file).flatMap((trace) => inHandler(context, trace, options));
  return uniqueBy(all, ({ log }) => log);
}

/** The names, passed as handlers in a file, of functions in other files that log the error and pass it on. */
export function importedRethrowersIn(context: Context, file: ts.SourceFile, options: LogOptions): ts.Node[] {
  const imported = context.handlers.importedTracesIn(file);
  return imported
    .filter((trace) => inHandler(context, trace, options).length > 0)
    .map(({ handler }) => handler.argument);
}
