import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { siteOf } from "../flow/escapes.js";
import { append } from "../memo.js";
import { isUntyped } from "../program/types.js";
import { isErrorType } from "../results/shapes.js";
import { OBSERVERS } from "../results/vocabulary.js";
import { argumentsOf, lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { calleeLabel } from "../syntax/functions.js";
import { contains, findOwn } from "../syntax/tree.js";
import { isIntact } from "./carriage.js";
import { makerOf } from "./failures.js";
import type { Handler } from "./handler.js";
import type { Fate } from "./handlers.js";
import { isPrimitive } from "./keepers.js";
import { isPrivateSignal, needsNoCause, takesNoCause } from "./needless-causes.js";
import { raises, throwingHelperOf, type Ending } from "./path.js";
import { statesSecrecy } from "./reasons.js";
import { restatesInFull } from "./restatements.js";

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

function makerIn(analysis: Analysis, { handler, carriage }: Fate, ending: Ending): Call | undefined {
  const call = throwingHelperOf(ending);
  if (!call) return ending.value && makerOf(analysis, ending.value, handler.body);
  const helper = analysis.project.symbols.functionOf(call.expression);
  const endings = analysis.handlers.endingsOfHelper(call, carriage) ?? [];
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

function howDropped({ project: { checker } }: Analysis, { carriage }: Fate, maker: Call): DroppedCause["how"] {
  const given = argumentsOf(maker).filter((argument) => carriage.of(argument));
  const isWhole = (argument: ts.Expression): boolean =>
    isIntact(carriage.of(argument)) && !isPrimitive(checker.getTypeAtLocation(argument));
  return given.some(isWhole) ? "forgotten" : given.length > 0 ? "partOnly" : "dropped";
}

/** Inside a nested handler a new error is that one's to answer for, and there the first error is as good a cause. */
function isLeftToAnother(fate: Fate, all: readonly Fate[], maker: Call): boolean {
  return all
    .filter((other) => other !== fate && contains(other.handler.body, maker))
    .some(({ handler, carriage }) => contains(fate.handler.body, handler.node) || isIntact(carriage.of(maker)));
}

/** Whether `outer` is given the error that `inner` makes. */
function wraps({ project: { symbols } }: Analysis, outer: Call, inner: Call): boolean {
  return findOwn(outer, ts.isIdentifier).some((name) => symbols.throughConstants(name) === inner);
}

function inHandler(analysis: Analysis, fate: Fate, all: readonly Fate[]): DroppedCause[] {
  const { handler, endings } = fate;
  const byMaker = new Map<Call, Ending[]>();
  for (const ending of endings) {
    if (!raises(ending) || ending.path.preserved || ending.path.notError || analysis.handlers.passesOn(fate, ending))
      continue;
    const maker = makerIn(analysis, fate, ending);
    if (maker && !isLeftToAnother(fate, all, maker)) append(byMaker, maker, ending);
  }
  if (byMaker.size === 0 || followsObserver(handler) || holdsNoError(analysis, handler)) return [];
  if (neverRuns(analysis, handler)) return [];
  const loudLogsOn = ({ path }: Ending): ts.CallExpression[] =>
    path.logs.filter(({ level }) => level === "loud").map(({ call }) => call);
  return [...byMaker].flatMap(([maker, own]) => {
    if ([...byMaker.keys()].some((other) => other !== maker && wraps(analysis, maker, other))) return [];
    const how = howDropped(analysis, fate, maker);
    if (isPrivateSignal(analysis, maker) || takesNoCause(analysis, maker) || statesSecrecy(maker)) return [];
    if (how === "partOnly" && restatesInFull(analysis, fate, maker)) return [];
    const uses = handler.variable ? analysis.project.symbols.referencesTo(handler.variable) : [];
    const quotesError = how === "forgotten" || uses.some((use) => contains(maker, use));
    if (!quotesError && needsNoCause(analysis, fate, maker)) return [];
    const logs = [...new Set(own.flatMap(loudLogsOn))];
    const needsLogs = endings.some((each) => !own.includes(each) && loudLogsOn(each).some((log) => logs.includes(log)));
    return { handler, maker, how, logs, needsLogs };
  });
}

/** The new errors that handlers in a file raise in place of the caught one. */
export function droppedCausesIn(analysis: Analysis, file: ts.SourceFile): DroppedCause[] {
  const fates = analysis.handlers.fatesIn(file);
  return fates.flatMap((fate) => inHandler(analysis, fate, fates));
}

/** The names, passed as handlers in a file, of functions in other files that drop the cause. */
export function importedDroppersIn(analysis: Analysis, file: ts.SourceFile): ts.Node[] {
  const imported = analysis.handlers.importedFatesIn(file);
  return imported.filter(({ fate }) => inHandler(analysis, fate, []).length > 0).map(({ argument }) => argument);
}
