import ts from "typescript";
import type { Analysis } from "../analysis.js";
import type { HandlerTrace } from "../handlers/handlers.js";
import { raises } from "../handlers/path.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import type { Symbols } from "../program/symbols.js";
import { bare, callTaking, isAccess, lastName, pathOf, receiverOf } from "../syntax/expressions.js";
import { fateOf, isCondition } from "../syntax/fate.js";
import { initializerOf } from "../syntax/functions.js";
import { catcherOf, loopAround, takesItem } from "../syntax/loops.js";
import { canFollow, NOTHING_FAILS } from "../syntax/paths.js";
import { contains, declaredName, findOwn } from "../syntax/tree.js";
import { isWrittenTo } from "../syntax/writes.js";

export interface RetriedAbort {
  /** The call that an abort makes fail. */
  readonly site: ts.CallExpression;
  readonly signal: ts.Expression;
}

/** What a call may be given as its `AbortSignal`: an argument, an option, or the receiver of `throwIfAborted`. */
function candidatesIn({ symbols }: Project, call: ts.CallExpression): ts.Expression[] {
  if (lastName(call.expression) === "throwIfAborted") return [receiverOf(call) ?? []].flat();
  if (fateOf(call, { chains: true }).kind !== "awaited") return [];
  return call.arguments.flatMap((argument) => {
    const options = symbols.throughConstants(argument);
    if (!ts.isObjectLiteralExpression(options)) return pathOf(argument) === undefined ? [] : argument;
    return options.properties
      .flatMap((member) => initializerOf(member) ?? [])
      .filter((each) => pathOf(each) !== undefined);
  });
}

function isAbortSignal(project: Project, expression: ts.Expression): boolean {
  const declaration = project.symbols.written.orChecked(expression).getNonNullableType().getSymbol()?.declarations?.[0];
  return !!declaration && declaredName(declaration) === "AbortSignal" && isPlatform(project.originOf(declaration));
}

/** Whether a signal is the same in every round, so that once aborted it fails them all. */
function outlastsRound(symbols: Symbols, signal: ts.Expression, loop: ts.Node): boolean {
  const node = bare(signal);
  const variable = symbols.variableOf(node);
  const isRenewed = symbols.usesOfPlace(node, loop).some((use) => contains(loop, use) && isWrittenTo(use));
  if (isRenewed || (variable && contains(loop, variable))) return false;
  return !isAccess(node) || outlastsRound(symbols, node.expression, loop);
}

function inHandler({ project, handlers }: Analysis, { handler, tracker, endings }: HandlerTrace): RetriedAbort[] {
  if (handler.kind !== "catch") return [];
  const statement = handler.node.parent;
  const loop = loopAround(statement);
  if (!loop || !ts.isIterationStatement(loop, false) || takesItem(loop, statement)) return [];
  const testsError = findOwn(handler.body, ts.isExpression).some(
    (each) => isCondition(each) && tracker.isMentionedIn(each),
  );
  // A helper that is given the error may test it, and throw.
  const mayThrowIt = findOwn(handler.body, ts.isCallExpression).some((call) =>
    handlers.endingsOfHelper(call, tracker)?.some(raises),
  );
  const goesOn = endings.some(
    ({ kind, node }) => kind === "falls" || (kind === "jumps" && ts.isContinueStatement(node)),
  );
  if (testsError || mayThrowIt || !goesOn || !canFollow(handler.node, statement.tryBlock, { fails: NOTHING_FAILS }))
    return [];
  /** Outside the `try`, any use of it may end the loop, as a pause that takes it does. */
  const isHeeded = (signal: ts.Expression): boolean =>
    project.symbols.usesOfPlace(signal, loop).some((use) => {
      const fate = fateOf(use);
      const isAsked = fate.kind === "member" && lastName(fate.by) === "aborted";
      const isOnlyAnOption = fate.kind === "property" && !callTaking(fate.by);
      return contains(loop, use) && (isAsked || (!contains(statement.tryBlock, use) && !isOnlyAnOption));
    });
  const found = findOwn(statement.tryBlock, ts.isCallExpression)
    .filter((site) => catcherOf(site) === statement)
    .flatMap((site) => candidatesIn(project, site).map((signal) => ({ site, signal })))
    .find(
      ({ signal }) =>
        isAbortSignal(project, signal) && outlastsRound(project.symbols, signal, loop) && !isHeeded(signal),
    );
  return found ? [found] : [];
}

/** The calls of a file that a loop makes again after an abort, with no test of the signal or of the error. */
export function retriedAbortsIn(analysis: Analysis, file: ts.SourceFile): RetriedAbort[] {
  return analysis.handlers.tracesIn(file).flatMap((trace) => inHandler(analysis, trace));
}
