import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { append } from "../caching/memo.js";
import { isErrorType } from "../errors/error-types.js";
import { siteOf } from "../flow/raise.js";
import { isIntact } from "../handlers/error-tracker.js";
import { isPrimitive } from "../handlers/factories.js";
import { makerOf } from "../handlers/failures.js";
import type { Handler } from "../handlers/handler.js";
import type { HandlerTrace } from "../handlers/handlers.js";
import { isPrivateSignal, needsNoCause, takesNoCause } from "../handlers/needless-causes.js";
import { raises, throwingHelperOf, type Ending } from "../handlers/path.js";
import { restatesInFull } from "../handlers/restatements.js";
import { isUntyped } from "../program/types.js";
import { OBSERVERS } from "../results/vocabulary.js";
import { argumentsOf, lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { calleeLabel } from "../syntax/functions.js";
import { contains, findOwn } from "../syntax/tree.js";

export interface DroppedCause {
  readonly handler: Handler;
  /** The `new`, the factory call, or the call of a helper that throws. */
  readonly maker: Call;
  /** `forgotten`: the maker is given the error, and does not keep it. */
  readonly how: "dropped" | "partOnly" | "forgotten";
  /** The logs of a part of the error, which become a second record of it once it is the cause. */
  readonly logs: readonly ts.CallExpression[];
  /** On some other path, one of those logs is the only record. */
  readonly needsLogs: boolean;
}

function makerIn(analysis: Analysis, { handler, tracker }: HandlerTrace, ending: Ending): Call | undefined {
  const call = throwingHelperOf(ending);
  if (!call) return ending.value && makerOf(analysis, ending.value, handler.body);
  const helper = analysis.project.symbols.functionOf(call.expression);
  const endings = analysis.handlers.endingsOfHelper(call, tracker) ?? [];
  const throwsNew = ({ path, value }: Ending): boolean =>
    !path.preserved && !!helper && !!value && makerOf(analysis, value, helper) !== undefined;
  return endings.length > 0 && endings.every(throwsNew) ? call : undefined;
}

/** The failure of a Result can be a string or a record, which has no stack to lose. */
function holdsNoError({ project }: Analysis, handler: Handler): boolean {
  if (handler.kind === "catch" || (handler.kind === "rejection" && !handler.variable?.type)) return false;
  const { checker } = project;
  const [parameter] =
    checker
      .getContextualType(handler.call.arguments.find((each) => contains(each, handler.node)) ?? handler.call)
      ?.getNonNullableType()
      .getCallSignatures()[0]?.parameters ?? [];
  const type = handler.variable
    ? checker.getTypeAtLocation(handler.variable)
    : parameter && checker.getTypeOfSymbol(parameter);
  return (
    type !== undefined &&
    !isUntyped(type) &&
    !(type.isUnion() ? type.types : [type]).some((arm) => isErrorType(project, arm))
  );
}

/** `result.orTee(log).mapErr(…)`: the step before has been given the whole error. */
function followsObserver(handler: Handler): boolean {
  const step = handler.kind === "catch" ? undefined : receiverOf(handler.call);
  return step !== undefined && ts.isCallExpression(step) && OBSERVERS.has(lastName(step.expression) ?? "");
}

/** An inner `try` takes every failure, and what stands around it only stops a timer or resolves a promise. */
function neverRuns({ proof }: Analysis, handler: Handler): boolean {
  const tried = handler.kind === "catch" ? handler.node.parent.tryBlock : undefined;
  if (!tried?.statements.some(ts.isTryStatement)) return false;
  const isSafe = (site: ts.Node): boolean => /^(?:resolve|clearInterval|clearTimeout)$/.test(calleeLabel(site));
  return proof.outcomeOfPart(tried).throws.every((raise) => isSafe(siteOf(raise)));
}

function howDropped({ project: { checker } }: Analysis, { tracker }: HandlerTrace, maker: Call): DroppedCause["how"] {
  const given = argumentsOf(maker).filter((argument) => tracker.of(argument));
  const isWhole = (argument: ts.Expression): boolean =>
    isIntact(tracker.of(argument)) && !isPrimitive(checker.getTypeAtLocation(argument));
  return given.some(isWhole) ? "forgotten" : given.length > 0 ? "partOnly" : "dropped";
}

/** Inside a nested handler a new error is that one's to answer for, and there the first error is as good a cause. */
function isLeftToAnother(trace: HandlerTrace, all: readonly HandlerTrace[], maker: Call): boolean {
  return all
    .filter((other) => other !== trace && contains(other.handler.body, maker))
    .some(({ handler, tracker }) => contains(trace.handler.body, handler.node) || isIntact(tracker.of(maker)));
}

/** Whether `outer` is given the error that `inner` makes. */
function wraps({ project: { symbols } }: Analysis, outer: Call, inner: Call): boolean {
  return findOwn(outer, ts.isIdentifier).some((name) => symbols.throughConstants(name) === inner);
}

function inHandler(analysis: Analysis, trace: HandlerTrace, all: readonly HandlerTrace[]): DroppedCause[] {
  const { handler, endings } = trace;
  const byMaker = new Map<Call, Ending[]>();
  for (const ending of endings) {
    if (!raises(ending) || ending.path.preserved || ending.path.notError || analysis.handlers.passesOn(trace, ending))
      continue;
    const maker = makerIn(analysis, trace, ending);
    if (maker && !isLeftToAnother(trace, all, maker)) append(byMaker, maker, ending);
  }
  if (byMaker.size === 0 || followsObserver(handler) || holdsNoError(analysis, handler)) return [];
  if (neverRuns(analysis, handler)) return [];
  const loudLogsOn = ({ path }: Ending): ts.CallExpression[] =>
    path.logs.filter(({ level }) => level === "loud").map(({ call }) => call);
  return [...byMaker].flatMap(([maker, own]) => {
    if ([...byMaker.keys()].some((other) => other !== maker && wraps(analysis, maker, other))) return [];
    const how = howDropped(analysis, trace, maker);
    if (isPrivateSignal(analysis, maker) || takesNoCause(analysis, maker)) return [];
    if (how === "partOnly" && restatesInFull(analysis, trace, maker)) return [];
    const uses = handler.variable ? analysis.project.symbols.referencesTo(handler.variable) : [];
    const quotesError = how === "forgotten" || uses.some((use) => contains(maker, use));
    if (!quotesError && needsNoCause(analysis, trace, maker)) return [];
    const logs = [...new Set(own.flatMap(loudLogsOn))];
    const needsLogs = endings.some((each) => !own.includes(each) && loudLogsOn(each).some((log) => logs.includes(log)));
    return { handler, maker, how, logs, needsLogs };
  });
}

/** The new errors that handlers in a file raise in place of the caught one. */
export function droppedCausesIn(analysis: Analysis, file: ts.SourceFile): DroppedCause[] {
  const traces = analysis.handlers.tracesIn(file);
  return traces.flatMap((trace) => inHandler(analysis, trace, traces));
}

/** The names, passed as handlers in a file, of functions in other files that drop the cause. */
export function importedDroppersIn(analysis: Analysis, file: ts.SourceFile): ts.Node[] {
  const imported = analysis.handlers.importedTracesIn(file);
  return imported.filter(({ trace }) => inHandler(analysis, trace, []).length > 0).map(({ argument }) => argument);
}
