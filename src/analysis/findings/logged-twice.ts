import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { alternativesOf, callTaking, dressed, lastName } from "../syntax/expressions.js";
import { enclosingUnit, returnedExpressions } from "../syntax/functions.js";
import { contains, findOwn } from "../syntax/tree.js";
import { isUnknownFunction } from "../handlers/hand-offs.js";
import type { HandlerTrace } from "../handlers/handlers.js";
import { loopAround } from "../syntax/loops.js";
import { raises, type Ending } from "../handlers/path.js";

export interface LogAndRethrow {
  readonly log: ts.CallExpression;
  readonly ending: Ending;
  /** On no other path is this log the record of the error. */
  readonly isRedundant: boolean;
}

const isBranching = (node: ts.Node): node is ts.Node => ts.isIfStatement(node) || ts.isSwitchStatement(node);

const isJump = (node: ts.Node): node is ts.Node => ts.isReturnStatement(node) || ts.isBreakOrContinueStatement(node);

/** Whether what is raised is one arm of a choice, made on the spot or by a helper. */
function isPicked({ project: { symbols } }: Analysis, { value }: Ending): boolean {
  if (!value || ts.isConditionalExpression(dressed(value).parent)) return value !== undefined;
  const helper = ts.isCallExpression(value) ? symbols.functionOf(value.expression) : undefined;
  return helper !== undefined && returnedExpressions(helper).flatMap(alternativesOf).length > 1;
}

/** A log under one condition and a throw under another may never meet: the conditions can exclude each other. */
function mayNeverMeet(analysis: Analysis, { handler }: HandlerTrace, log: ts.Node, ending: Ending): boolean {
  const { node } = ending;
  const branches = findOwn(handler.body, isBranching);
  const guard = branches.find((each) => contains(each, log) && !contains(each, node));
  const decides = (branch: ts.Node): boolean => contains(branch, node) || findOwn(branch, isJump).length > 0;
  if (!guard) return false;
  return (
    isPicked(analysis, ending) ||
    branches.some((each) => guard.end <= each.pos && each.pos <= node.pos && decides(each))
  );
}

/** An unknown function may make an error that hides the caught one, and then the log is its only record. */
function mayHideIt({ project }: Analysis, { tracker }: HandlerTrace, { value, node }: Ending): boolean {
  const made = value && value !== node ? project.symbols.throughConstants(value) : undefined;
  if (!made || !ts.isCallExpression(made) || !isUnknownFunction(project, made.expression)) return false;
  const isGivenAsCause = tracker.ofArguments(made).some((holding) => typeof holding === "object");
  return !isGivenAsCause && !/^(?:(?:ensure|to|as|normali[sz]e)Error$|wrap)/.test(lastName(made.expression) ?? "");
}

/** A function that is given to a retry helper throws to ask for another attempt, and the helper drops that error. */
function isAttempt({ handler }: HandlerTrace): boolean {
  const call = callTaking(enclosingUnit(handler.kind === "catch" ? handler.node : handler.call));
  return call !== undefined && /retr(?:y|ies)|backoff/i.test(lastName(call.expression) ?? "");
}

function inHandler(analysis: Analysis, trace: HandlerTrace): LogAndRethrow[] {
  if (isAttempt(trace)) return [];
  const passing = trace.endings.filter(
    (ending) =>
      ending.path.logs.length > 0 &&
      raises(ending) &&
      analysis.handlers.passesOn(trace, ending) &&
      !mayHideIt(analysis, trace, ending),
  );
  const found = new Map<ts.Node, LogAndRethrow>();
  for (const ending of passing) {
    for (const { call, level } of ending.path.logs) {
      if (level === "quiet" || found.has(call) || mayNeverMeet(analysis, trace, call, ending)) continue;
      const goesOnAfterReject = ({ kind, path }: Ending): boolean =>
        ending.kind === "rejects" && path.preserved && path.used && kind !== "returns";
      const others = trace.endings.filter(
        (other) =>
          !passing.includes(other) && !goesOnAfterReject(other) && other.path.logs.some((log) => log.call === call),
      );
      // A retry logs each attempt, and throws only after the last.
      if (others.length > 0 && loopAround(trace.handler.node)) continue;
      found.set(call, { log: call, ending, isRedundant: others.length === 0 && call !== ending.node });
    }
  }
  return [...found.values()];
}

/** The logs of a file whose error then goes on to a caller, who will log it again. */
export function loggedAndRethrownIn(analysis: Analysis, file: ts.SourceFile): LogAndRethrow[] {
  const all = analysis.handlers.tracesIn(file).flatMap((trace) => inHandler(analysis, trace));
  return [...new Map(all.map((each) => [each.log, each])).values()];
}

/** The names, passed as handlers in a file, of functions in other files that log the error and pass it on. */
export function importedRethrowersIn(analysis: Analysis, file: ts.SourceFile): ts.Node[] {
  const imported = analysis.handlers.importedTracesIn(file);
  return imported.filter(({ trace }) => inHandler(analysis, trace).length > 0).map(({ argument }) => argument);
}
