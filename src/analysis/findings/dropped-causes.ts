import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { append, uniqueBy } from "../caching/memo.js";
import { isErrorType } from "../errors/error-types.js";
import type { ErrorTracker } from "../handlers/error-tracker.js";
import { isPrimitive } from "../handlers/factories.js";
import { isInBranch } from "../handlers/failure-branches.js";
import { makerOf } from "../handlers/failures.js";
import { argumentsAlong, isUnknownFunction } from "../handlers/hand-offs.js";
import { isCallback, type Handler } from "../handlers/handler.js";
import type { HandlerTrace } from "../handlers/handlers.js";
import { isIntact } from "../handlers/holding.js";
import { logLevelOf } from "../handlers/loggers.js";
import { raises, throwingHelperOf, type Ending, type Path } from "../handlers/path.js";
import { DEEPEST_HELPER } from "../limits/limits.js";
import type { Project } from "../program/project.js";
import { armsOf, isUntyped, presentArms } from "../program/types.js";
import { OBSERVERS } from "../results/vocabulary.js";
import { lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { findOwn } from "../syntax/tree.js";

type Context = Pick<Analysis, "project" | "settings" | "results" | "handlers">;

/** A path on which a new error takes the place of the caught one. */
interface Replacement {
  readonly handler: Handler;
  readonly path: Path;
  readonly maker: Call;
}

const CONVENTIONS = {
  loggedWholeOrGivenToUnknownFunction: (context, { handler, path }) =>
    path.preserved || isKeptByStepBefore(context, handler),
  nonErrorMadeIntoOne: ({ project }, { handler, path }) => path.notError || holdsNoError(project, handler),
  packageClassWithNoPlaceForCause: ({ project }, { maker }) => takesNoCause(project, maker),
} satisfies Record<string, (context: Context, replacement: Replacement) => boolean>;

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

/** The failure of a Result can be a string or a record, which has no stack to lose. */
function holdsNoError(project: Project, handler: Handler): boolean {
  const isNoError = (type: ts.Type): boolean =>
    !isUntyped(type) && !armsOf(type).some((arm) => isErrorType(project, arm));
  if (handler.kind === "branch") return handler.result.failures?.every(isNoError) ?? false;
  if (handler.kind === "catch" || (handler.kind === "rejection" && !handler.variable?.type)) return false;
  if (handler.kind === "listener" && handler.place !== "parameter") return handler.place === "nowhere";
  const { checker } = project;
  const { variable, argument } = handler;
  const expected = !variable && ts.isExpression(argument) ? checker.getContextualType(argument) : undefined;
  const type = variable
    ? checker.getTypeAtLocation(variable)
    : expected
        ?.getNonNullableType()
        .getCallSignatures()[0]
        ?.getTypeParameterAtPosition(handler.kind === "listener" ? handler.position : 0);
  return type !== undefined && isNoError(type);
}

/** `result.orTee(log).mapErr(…)`: the callback before this one logs the whole error, or hands it on. */
function isKeptByStepBefore(context: Context, handler: Handler): boolean {
  const step = !isCallback(handler) || handler.kind === "listener" ? undefined : receiverOf(handler.site);
  const [callback] =
    step && ts.isCallExpression(step) && OBSERVERS.has(lastName(step.expression) ?? "") ? step.arguments : [];
  if (!callback) return false;
  const observer = context.project.symbols.functionOf(callback);
  if (!observer) return logLevelOf(context, callback) !== undefined || isUnknownFunction(context.project, callback);
  return context.handlers.traceOfHelper(observer, ["whole"])?.endings.every(({ path }) => path.preserved) ?? false;
}

/** A package's class with no place for a cause, such as an error that is sent over the wire. */
function takesNoCause(project: Project, maker: Call): boolean {
  const { checker, symbols } = project;
  const declaration = ts.isNewExpression(maker) ? symbols.declarationOf(maker.expression) : undefined;
  if (!declaration || project.originOf(declaration).kind !== "installed") return false;
  const typeOf = (symbol: ts.Symbol): ts.Type => checker.getTypeOfSymbol(symbol);
  const takesError = (symbol: ts.Symbol): boolean =>
    presentArms(typeOf(symbol)).some((arm) => isUntyped(arm) || isErrorType(project, arm));
  const isPlace = (parameter: ts.Symbol): boolean =>
    takesError(parameter) ||
    presentArms(typeOf(parameter))
      .flatMap((arm) => (isPrimitive(arm) ? [] : arm.getProperties()))
      .some((each) => each.name === "cause" || takesError(each));
  return !checker
    .getTypeAtLocation(maker.expression)
    .getConstructSignatures()
    .some(({ parameters }) => parameters.some(isPlace));
}

/** What makes the new error with which a path ends, if that error lacks the caught one on some path through its making. */
function dropperOf(
  context: Context,
  handler: Handler,
  { tracker, body }: { tracker: ErrorTracker; body: ts.Node },
  ending: Ending,
  depth = 0,
): Call | undefined {
  const { handlers } = context;
  const { path, value } = ending;
  if (!raises(ending) || !value) return undefined;
  const onPath = tracker.along(path.overwrites);
  const thrower = throwingHelperOf(ending);
  const maker = thrower ?? makerOf(context, onPath.currentValue(value), body);
  if (!maker) return undefined;
  const isKept = handlers.passesOn({ tracker }, ending);
  const dropsInside = (): boolean => {
    const inner =
      ts.isCallExpression(maker) && depth < DEEPEST_HELPER ? handlers.traceOfCall(maker, onPath) : undefined;
    return !!inner?.endings.some((each) =>
      dropperOf(context, handler, { tracker: inner.tracker, body: inner.helper }, each, depth + 1),
    );
  };
  const drops = isKept
    ? onPath.ofArguments(maker).includes("whole") && (!!thrower || isIntact(onPath.of(maker))) && dropsInside()
    : !thrower || dropsInside();
  return drops && !Object.values(CONVENTIONS).some((holds) => holds(context, { handler, path, maker }))
    ? maker
    : undefined;
}

function howDropped({ checker }: Project, tracker: ErrorTracker, maker: Call): DroppedCause["how"] {
  const given = argumentsAlong(maker).filter((argument) => tracker.of(argument));
  const isWhole = (argument: ts.Expression): boolean =>
    isIntact(tracker.of(argument)) && !isPrimitive(checker.getTypeAtLocation(argument));
  return given.some(isWhole) ? "forgotten" : given.length > 0 ? "partOnly" : "dropped";
}

/** Inside a nested handler a new error is that one's to answer for. */
const isLeftToAnother = ({ handler }: HandlerTrace, all: readonly HandlerTrace[], maker: Call): boolean =>
  all.some(({ handler: other }) => isInBranch(handler, other.node) && isInBranch(other, maker));

/** Whether `outer` is given the error that `inner` makes. */
function wraps({ symbols }: Project, outer: Call, inner: Call): boolean {
  return findOwn(outer, ts.isIdentifier).some((name) => symbols.throughConstants(name) === inner);
}

function inHandler(context: Context, trace: HandlerTrace, all: readonly HandlerTrace[]): DroppedCause[] {
  const { handler, tracker, endings } = trace;
  const byMaker = new Map<Call, Ending[]>();
  for (const ending of endings) {
    const maker = dropperOf(context, handler, { tracker, body: handler.body }, ending);
    if (maker && !isLeftToAnother(trace, all, maker)) append(byMaker, maker, ending);
  }
  const loudLogsOn = ({ path }: Ending): ts.CallExpression[] =>
    path.logs.filter(({ level }) => level === "loud").map(({ call }) => call);
  return [...byMaker].flatMap(([maker, own]) => {
    if ([...byMaker.keys()].some((other) => other !== maker && wraps(context.project, maker, other))) return [];
    const how = howDropped(context.project, tracker.along(own[0]?.path.overwrites ?? []), maker);
    const logs = [...new Set(own.flatMap(loudLogsOn))];
    const needsLogs = endings.some((each) => !own.includes(each) && loudLogsOn(each).some((log) => logs.includes(log)));
    return { handler, maker, how, logs, needsLogs };
  });
}

/** The new errors that handlers in a file raise in place of the caught one. */
export function droppedCausesIn(context: Context, file: ts.SourceFile): DroppedCause[] {
  const traces = context.handlers.tracesIn(file);
  return uniqueBy(
    traces.flatMap((trace) => inHandler(context, trace, traces)),
    ({ maker }) => maker,
  );
}

/** The names, passed as handlers in a file, of functions in other files that drop the cause. */
export function importedDroppersIn(context: Context, file: ts.SourceFile): ts.Node[] {
  const imported = context.handlers.importedTracesIn(file);
  return imported.filter((trace) => inHandler(context, trace, []).length > 0).map(({ handler }) => handler.argument);
}
