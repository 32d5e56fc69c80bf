import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { errorTypesOf } from "../errors/error-types.js";
import type { HandlerTrace } from "../handlers/handlers.js";
import { isChosen, raises, type Ending } from "../handlers/path.js";
import type { Project } from "../program/project.js";
import type { Symbols } from "../program/symbols.js";
import { isAbsent } from "../program/types.js";
import { bare, bareAwaited, callTaking, isCall, receiverOf } from "../syntax/expressions.js";
import { enclosingUnit, isAsync, returnedExpressions } from "../syntax/functions.js";
import { catcherOf, isRetry, loopAround } from "../syntax/loops.js";
import { targetOf } from "../syntax/path-walker.js";
import { isEndless, jumpsOutOf } from "../syntax/paths.js";
import { contains, findAll, findOwn } from "../syntax/tree.js";

const CONVENTIONS = {
  /** A path may read what a signal carries, but not what went wrong. */
  failureIsRecorded({ handler, tracker }: HandlerTrace, { path }: Ending): boolean {
    if (path.recorded || path.preserved || path.logs.length + path.blankLogs.length > 0) return true;
    const isMessage = (access: ts.PropertyAccessExpression): boolean =>
      access.name.text === "message" && tracker.of(access) !== undefined;
    return path.used && (!path.picked || findOwn(handler.body, ts.isPropertyAccessExpression).some(isMessage));
  },
  failureIsRethrown: raises,
  failureIsRetried: isRetry,
  builtInWithNoOtherWayToAsk: (project: Project, callee: ts.Declaration): boolean => !project.owns(callee),
};

export type Steering =
  | { readonly kind: "jump"; readonly node: ts.ThrowStatement }
  | { readonly kind: "endless"; readonly node: ts.IterationStatement }
  | { readonly kind: "test"; readonly node: ts.CallExpression };

/** Whether a path only decides where to go on. */
const steers = (trace: HandlerTrace, ending: Ending): boolean =>
  !CONVENTIONS.failureIsRethrown(ending) && !CONVENTIONS.failureIsRecorded(trace, ending);

/** Whether a handler only steers, for the errors that it does not throw again. */
function onlySteers(trace: HandlerTrace): boolean {
  const taken = trace.endings.filter((ending) => !raises(ending));
  return (
    taken.length > 0 &&
    taken.every((ending) => steers(trace, ending)) &&
    trace.endings.filter(raises).every(({ path }) => isChosen(path) || path.failedTests.length > 0)
  );
}

/** Whether a handler that deals with real failures too first picks out, only to steer, what `thrown` throws. */
function steersOn(symbols: Symbols, trace: HandlerTrace, thrown: ts.ThrowStatement): boolean {
  const { body } = trace.handler;
  const value = bare(thrown.expression);
  const signal = symbols.of(ts.isNewExpression(value) ? value.expression : value);
  const [test] = findOwn(body, (node) => ts.isIfStatement(node) || ts.isCaseClause(node));
  if (!signal || !test || !findOwn(test.expression, ts.isIdentifier).some((name) => symbols.of(name) === signal))
    return false;
  const picked = trace.endings.filter(({ path }) => path.picked && path.failedTests.length === 0);
  return picked.length > 0 && picked.every((ending) => steers(trace, ending));
}

function isStackless(project: Project, thrown: ts.Expression, loop: ts.Node): boolean {
  const { symbols, checker } = project;
  const made = symbols.throughConstants(thrown);
  if (!isCall(made) || !contains(loop, made)) return true;
  return !errorTypesOf(project)
    .ofType(checker.getTypeAtLocation(made))
    .some((type) => type.kind === "some" || ("isError" in type && type.isError));
}

function isTaken(
  { contractFlow: flow, project: { symbols } }: Analysis,
  { handler, endings }: HandlerTrace,
  statement: ts.TryStatement,
  thrown: ts.ThrowStatement,
): boolean {
  if (!endings.some(raises)) return true;
  const sentinel = symbols.variableOf(thrown.expression);
  if (sentinel && symbols.referencesTo(sentinel).some((use) => contains(handler.body, use))) return true;
  const { arrivals, throws } = flow.summaryOfPart(statement);
  const isThis = ({ site }: { site: ts.Node }): boolean => contains(thrown, site);
  return (arrivals?.get(handler.node)?.some(isThis) ?? false) && !throws.some(isThis);
}

function jumpsIn(
  analysis: Analysis,
  trace: HandlerTrace,
  statement: ts.TryStatement,
  allowStackless: boolean,
): Steering[] {
  const throws = findAll(statement.tryBlock, ts.isThrowStatement).filter((node) => catcherOf(node) === statement);
  return throws.flatMap((node) => {
    const loop = loopAround(node);
    if (!loop || CONVENTIONS.failureIsRetried(loop, statement)) return [];
    const isRethrow = ts.isCatchClause(analysis.project.symbols.variableOf(node.expression)?.parent ?? node);
    if (isRethrow || (allowStackless && isStackless(analysis.project, node.expression, loop))) return [];
    const isSignal = onlySteers(trace)
      ? isTaken(analysis, trace, statement, node)
      : steersOn(analysis.project.symbols, trace, node);
    return isSignal ? { kind: "jump" as const, node } : [];
  });
}

/** Whether the call is of a project function that declares an error or throws one itself. */
function callsOwnThrower({ project, contracts, contractFlow: flow }: Analysis, call: ts.CallExpression): boolean {
  const body = project.symbols.functionOf(call.expression);
  const declaration = body ?? project.symbols.declarationOf(call.expression);
  if (!declaration || CONVENTIONS.builtInWithNoOtherWayToAsk(project, declaration)) return false;
  if ((contracts.of(declaration)?.types.length ?? 0) > 0) return true;
  const outcome = body && flow.summaryOf(body);
  return !!outcome && [...outcome.throws, ...outcome.result.rejections].some(({ basis }) => basis === "thrown");
}

function endlessLoopsIn(analysis: Analysis, { endings }: HandlerTrace, statement: ts.TryStatement): Steering[] {
  const around = loopAround(statement);
  const inside = findOwn(statement.tryBlock, (node): node is ts.IterationStatement =>
    ts.isIterationStatement(node, false),
  ).filter((loop) => catcherOf(loop) === statement);
  const endsAround =
    around &&
    ts.isIterationStatement(around, false) &&
    endings.some(({ node, kind }) => kind === "returns" || ts.isReturnStatement(node) || ts.isBreakStatement(node));
  return [...inside, ...(endsAround ? [around] : [])].flatMap((loop) => {
    if (!isEndless(loop)) return [];
    const hasExit = jumpsOutOf(loop.statement).some(
      (jump) =>
        !(ts.isContinueStatement(jump) && targetOf(jump) === loop) && !contains(statement.catchClause ?? loop, jump),
    );
    const calls = findOwn(loop, ts.isCallExpression).filter((call) => catcherOf(call) === statement);
    return !hasExit && calls.some((call) => callsOwnThrower(analysis, call))
      ? { kind: "endless" as const, node: loop }
      : [];
  });
}

/** Whether a function gives nothing back and does nothing but throw, itself or through others of its kind. */
function onlyChecks(symbols: Symbols, call: ts.CallExpression, seen = new Set<ts.Node>()): boolean {
  const target = symbols.functionOf(call.expression);
  const declaration = target ?? symbols.declarationOf(call.expression);
  const answer = declaration && ts.isFunctionLike(declaration) ? declaration.type : undefined;
  if (answer && ts.isTypePredicateNode(answer)) return answer.assertsModifier !== undefined;
  if (!target) return false;
  if (seen.has(target)) return true;
  seen.add(target);
  const steps = findOwn(target.body, ts.isExpressionStatement).map(({ expression }) => expression);
  return [...steps, ...returnedExpressions(target)]
    .map(bareAwaited)
    .every((step) => ts.isCallExpression(step) && onlyChecks(symbols, step, seen));
}

const isBoolean = (value: ts.Expression | undefined): boolean =>
  value?.kind === ts.SyntaxKind.TrueKeyword || value?.kind === ts.SyntaxKind.FalseKeyword;

function testsIn(analysis: Analysis, { endings }: HandlerTrace, statement: ts.TryStatement): Steering[] {
  const loop = loopAround(statement);
  const [first, second] = statement.tryBlock.statements;
  const step = first && ts.isExpressionStatement(first) ? first.expression : undefined;
  const call = step && bareAwaited(ts.isVoidExpression(step) ? step.expression : step);
  if (!loop || !call || !ts.isCallExpression(call) || enclosingUnit(call) !== enclosingUnit(statement)) return [];
  const taken = endings.filter((ending) => !raises(ending));
  const decides = second !== undefined || taken.some(({ kind, path }) => kind !== "falls" || path.acted);
  if (!decides || CONVENTIONS.failureIsRetried(loop, statement) || !callsOwnThrower(analysis, call)) return [];
  // A call that is made for its effect is no test.
  const { symbols, checker } = analysis.project;
  const isTest =
    (taken.every(({ value }) => isBoolean(value)) && ts.isFunctionLike(loop) && !isAsync(loop)) ||
    onlyChecks(symbols, call) ||
    (!ts.isAwaitExpression(call.parent) && !isAbsent(checker.getTypeAtLocation(call)));
  return isTest ? [{ kind: "test", node: call }] : [];
}

/** The `map` of a Result looks like that of a list. */
function runsOnce({ results, project: { checker } }: Analysis, loop: ts.Node | undefined): boolean {
  const call = loop && ts.isFunctionLike(loop) ? callTaking(loop) : undefined;
  const receiver = call && receiverOf(call);
  return !!receiver && !!results.ofValue(receiver) && !checker.isArrayLikeType(checker.getTypeAtLocation(receiver));
}

/** The places in a file where a loop is steered by throwing. */
export function steeringIn(analysis: Analysis, file: ts.SourceFile, allowStackless: boolean): Steering[] {
  return analysis.handlers.tracesIn(file).flatMap((trace) => {
    if (trace.handler.kind !== "catch") return [];
    const statement = trace.handler.node.parent;
    if (runsOnce(analysis, loopAround(statement))) return [];
    const jumps = jumpsIn(analysis, trace, statement, allowStackless);
    if (!onlySteers(trace)) return jumps;
    const endless = jumps.length > 0 ? [] : endlessLoopsIn(analysis, trace, statement);
    return [...jumps, ...endless, ...(endless.length > 0 ? [] : testsIn(analysis, trace, statement))];
  });
}
