import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { uniqueBy } from "../caching/memo.js";
import { platformName } from "../catalogue/names.js";
import type { ErrorType } from "../errors/error-type.js";
import { commentsOn } from "../handlers/comments.js";
import { exhaustsFailures } from "../handlers/exhausted-failures.js";
import type { BranchHandler } from "../handlers/failure-branches.js";
import { hasFallbackAfter, useOfOutcome } from "../handlers/fallbacks.js";
import { isCallback, type CallbackHandler, type CatchHandler, type Handler, type Use } from "../handlers/handler.js";
import type { HandlerTrace } from "../handlers/handlers.js";
import { isKept } from "../handlers/kept-promises.js";
import { logLevelOf } from "../handlers/loggers.js";
import { raises, throwingHelperOf, type Ending, type Path } from "../handlers/path.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { bare, isCall, isNullish, lastName, receiverOf } from "../syntax/expressions.js";
import { isReturned } from "../syntax/fate.js";
import { pathsAfter } from "../syntax/paths.js";
import { findAll, findOwn } from "../syntax/tree.js";

const CONVENTIONS = {
  fallbackInHandler: ({ handler, ending }) => ending !== undefined && givesFallback(handler, ending),
  helperThatNeverReturns: ({ ending }) => ending !== undefined && throwingHelperOf(ending) !== undefined,
  pickedOutToBeIgnored: ({ ending, restGoesOn }) => !!restGoesOn && !!ending?.path.picked,
  fallbackAfterTry: ({ handler }, { project }) => hasFallbackAfter(project.symbols, handler),
  comment: ({ handler, allowCommented }) =>
    allowCommented &&
    (handler.kind === "branch"
      ? (handler.rest ?? [handler.body])
      : [handler.node, isCallback(handler) ? handler.argument : undefined]
    ).some((node) => node && commentsOn(node).some(({ isTodo }) => !isTodo)),
  chosenWithoutTestWhereAnotherPathUsesIt: ({ ending, others = [] }) =>
    !!ending?.path.conditional &&
    ending.path.blankLogs.length === 0 &&
    others.some(({ path }) => ending.path.failedTests.every((test) => path.failedTests.includes(test))),
  failureBranchThatDoesNotLog: ({ handler, ending }) =>
    handler.kind === "branch" && !!ending && (ending.path.blankLogs.length === 0 || ending.path.logs.length > 0),
  emptyFunctionPassedByName: ({ handler }) =>
    isCallback(handler) && !!handler.isNamed && !!handler.node && isEmpty(handler.node),
  cleanUpInCatchThatThrows({ handler }, { handlers }) {
    const node =
      handler.kind === "catch" ? handler.node.parent : handler.kind === "branch" ? handler.node : handler.site;
    const clause = ts.findAncestor(node, ts.isCatchClause);
    const trace = clause && handlers.tracesIn(clause.getSourceFile()).find((each) => each.handler.node === clause);
    return !!trace && goesOnToThrow(node, clause, trace.endings);
  },
  promiseAlsoAwaitedReturnedOrStored({ handler }, { project, throwProof: proof }) {
    const promise = guardedBy(handler);
    return promise !== undefined && isKept(project.symbols, proof, promise);
  },
  cancellingPlatformStream: ({ handler }, { project }) => cancelsStream(project, guardedBy(handler)),
} satisfies Record<string, (loss: Loss, analysis: Analysis) => boolean>;

/** A way in which a handler may lose the error. A logger that stands for a handler has no body, and so no ending. */
interface Loss {
  readonly handler: CatchHandler | BranchHandler | (Use & Partial<Pick<CallbackHandler, "node" | "isNamed">>);
  readonly ending?: Ending;
  /** Some other path does more than lose the error. */
  readonly restGoesOn?: boolean;
  /** The other paths that log the error, hand it on or raise it. */
  readonly others?: readonly Ending[];
  readonly allowCommented: boolean;
}

export interface Allowances {
  readonly allowCommented: boolean;
  readonly allowLogOnly: boolean;
}

export interface Swallowed {
  readonly handler: Handler;
  readonly how: "empty" | "blankLog" | "json" | "fallsOff" | "logOnly";
  /** What the flow analysis knows to be lost. */
  readonly lost: readonly ErrorType[];
  /** The log line that leaves the error out, if the error can be added to it without being logged twice. */
  readonly log?: ts.CallExpression;
  /** The name that a handler is passed by, where the report belongs there and not at the function. */
  readonly argument?: ts.Node;
}

export const isLeftAlone = (analysis: Analysis, loss: Loss): boolean =>
  Object.values(CONVENTIONS).some((holds) => holds(loss, analysis));

/** Whether a catch clause, which has these endings, always goes on from `node` to a throw. */
function goesOnToThrow(node: ts.Node, clause: ts.CatchClause, endings: readonly Ending[]): boolean {
  const until = endings
    .filter(({ kind, node }) => kind === "throws" || (kind === "rejects" && isReturned(node)))
    .map((ending) => ending.node);
  return [...pathsAfter(node, { within: clause.block, until }).exits].every((exit) => exit === "error");
}

const isNothing = (value: ts.Expression): boolean => isNullish(value) || ts.isVoidExpression(value);

/** Whether a path does or gives something that could stand in for the result that failed. */
function givesFallback(handler: Loss["handler"], { kind, path }: Ending): boolean {
  return path.acted || (kind === "returns" && (!isCallback(handler) || useOfOutcome(handler.site) !== "dropped"));
}

/** `.catch((error) => error)` passes the error on only if something takes the value. */
const givesErrorToNobody = (handler: Handler, { kind, value }: Ending): boolean =>
  handler.kind === "rejection" &&
  kind === "fails" &&
  !!value &&
  ts.isIdentifier(value) &&
  useOfOutcome(handler.site) === "dropped";

function isEmpty(node: CallbackHandler["node"]): boolean {
  const { body } = node;
  const givesNothing = (value: ts.Expression | undefined): boolean =>
    !value || (isNothing(value) && findOwn(value, isCall).length === 0);
  const doesNothing = ts.isBlock(body)
    ? body.statements.every((each) => ts.isReturnStatement(each) && givesNothing(each.expression))
    : givesNothing(body);
  return doesNothing && !commentsOn(node).some(({ isTodo }) => isTodo);
}

/** The promise that a callback is given to, or that a `try` does nothing but wait for. */
function guardedBy(handler: Loss["handler"]): ts.Expression | undefined {
  if (handler.kind !== "catch") return handler.kind === "rejection" ? receiverOf(handler.site) : undefined;
  const [first, second] = handler.node.parent.tryBlock.statements;
  const only = first && !second && ts.isExpressionStatement(first) ? first.expression : undefined;
  return only && ts.isAwaitExpression(only) ? only.expression : undefined;
}

function cancelsStream(project: Project, promise: ts.Expression | undefined): boolean {
  const call = promise && bare(promise);
  const isCancel = call && ts.isCallExpression(call) && lastName(call.expression) === "cancel";
  const method = isCancel ? project.symbols.declarationOf(call.expression) : undefined;
  return !!method && isPlatform(project.originOf(method)) && platformName(method).startsWith("ReadableStream");
}

/** Where an event comes with no error, any log line says all that there is to say. */
const isLogged = (handler: Handler, { logs, blankLogs }: Path): boolean =>
  logs.length > 0 || (blankLogs.length > 0 && handler.kind === "listener" && handler.place === "nowhere");

function howLost(project: Project, { handler }: HandlerTrace, { kind, path }: Ending): Swallowed["how"] | undefined {
  if (isLogged(handler, path)) return "logOnly";
  if (path.blankLogs.length > 0) return "blankLog";
  // A jump says where the code goes on. In a callback, `return` is only another way to fall off the end.
  if (kind === "jumps" && !isCallback(handler)) return undefined;
  if (path.failedTests.length === 0) return path.conditional ? "fallsOff" : "empty";
  const failure = handler.kind === "catch" || handler.kind === "rejection" ? undefined : handler.variable;
  return failure && exhaustsFailures(project, failure, path.failedTests) ? undefined : "fallsOff";
}

const WORST_FIRST = ["blankLog", "empty", "fallsOff", "logOnly"] as const;

function swallowedBy(
  analysis: Analysis,
  trace: HandlerTrace,
  { allowCommented, allowLogOnly }: Allowances,
): Swallowed[] {
  const { handler, endings } = trace;
  const restGoesOn = endings.some((each) => each.kind !== "falls" || each.path.acted || isLogged(handler, each.path));
  const users = endings.filter(
    (each) => each.path.used || each.path.logs.length > 0 || (raises(each) && analysis.handlers.passesOn(trace, each)),
  );
  const losses = endings
    .filter((ending) => !raises(ending) || throwingHelperOf(ending) || givesErrorToNobody(handler, ending))
    .filter(({ path }) => !allowLogOnly || !isLogged(handler, path))
    .filter(
      (ending) =>
        !isLeftAlone(analysis, {
          handler,
          ending,
          restGoesOn,
          others: users.includes(ending) ? [] : users,
          allowCommented,
        }),
    )
    .map((ending) => ({ path: ending.path, how: howLost(analysis.project, trace, ending) }));
  const [{ how, path } = {}] = WORST_FIRST.flatMap((kind) => losses.filter((loss) => loss.how === kind));
  if (!how || !path) return [];
  const log = how === "blankLog" ? path.blankLogs[0]?.call : undefined;
  const leadsToRaise = endings.some((other) => raises(other) && other.path.blankLogs.some(({ call }) => call === log));
  const isJson = !!log && findAll(log, ts.isExpression).some((each) => trace.tracker.isLostInJson(each));
  const isElsewhere =
    isCallback(handler) &&
    handler.isNamed &&
    (how === "empty" || handler.node.getSourceFile() !== handler.site.getSourceFile());
  return [
    {
      handler,
      how: isJson ? "json" : how,
      lost: analysis.handlers.arriving(handler, path.failedTests),
      log: leadsToRaise ? undefined : log,
      argument: isElsewhere ? handler.argument : undefined,
    },
  ];
}

/** The handlers that a file holds or names, and that lose the error on some path. */
export function swallowedIn(analysis: Analysis, file: ts.SourceFile, allowances: Allowances): Swallowed[] {
  const { handlers } = analysis;
  // A logger from another file is taken at its word.
  const imported = handlers
    .importedTracesIn(file)
    .filter(({ handler: { argument } }) => !ts.isExpression(argument) || !logLevelOf(analysis, argument));
  const all = [...handlers.tracesIn(file), ...imported].flatMap((trace) => swallowedBy(analysis, trace, allowances));
  return uniqueBy(all, ({ argument, handler }) => argument ?? handler.node);
}
