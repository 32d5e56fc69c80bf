import ts from "typescript";
import { memo } from "../caching/memo.js";
import type { Test } from "../errors/error-tests.js";
import { essential, isRootError, type ErrorType } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import type { Raise } from "../flow/raise.js";
import { DEEPEST_HELPER } from "../limits/limits.js";
import { mayNeverReturn } from "../prefilter/never-returning.js";
import type { Project } from "../program/project.js";
import { neverReturns } from "../program/signatures.js";
import { receiverOf } from "../syntax/expressions.js";
import {
  enclosingUnit,
  isAsync,
  isGenerator,
  isPrivate,
  isStatic,
  parametersOf,
  returnedExpressions,
  type FunctionNode,
} from "../syntax/functions.js";
import { idOf } from "../syntax/tree.js";
import type { HandlerContext } from "./context.js";
import { ErrorTracker, type Start } from "./error-tracker.js";
import { Factories } from "./factories.js";
import { heldInBranch } from "./failure-branches.js";
import { HandlerWalker } from "./handler-walker.js";
import { handlersIn, type CallbackHandler, type Handler } from "./handler.js";
import { isIntact, type Holding } from "./holding.js";
import { heldByTarget } from "./listeners.js";
import { throwingHelperOf, type Ending, type Helpers } from "./path.js";

/** What becomes of the error on each path through one handler. */
export interface HandlerTrace<Kind extends Handler = Handler> {
  readonly handler: Kind;
  readonly tracker: ErrorTracker;
  readonly endings: readonly Ending[];
}

/** The same for a function that a handler calls. */
export interface HelperTrace {
  readonly helper: FunctionNode;
  readonly tracker: ErrorTracker;
  readonly endings: readonly Ending[];
}

function assertsFalse(checker: ts.TypeChecker, call: ts.CallExpression): boolean {
  const signature = call.arguments[0]?.kind === ts.SyntaxKind.FalseKeyword && checker.getResolvedSignature(call);
  const predicate = signature ? checker.getTypePredicateOfSignature(signature) : undefined;
  return (
    predicate?.kind === ts.TypePredicateKind.AssertsIdentifier && predicate.parameterIndex === 0 && !predicate.type
  );
}

function startOf(project: Project, handler: Handler): Start {
  const { body, variable } = handler;
  if (handler.kind === "branch")
    return { body, variables: [], outside: (node) => heldInBranch(project.symbols, handler, node) };
  if (handler.kind !== "listener") return { body, variables: variable ? [[variable, "whole"]] : [] };
  const { place, position } = handler;
  const given = place === "event" || place === "target" ? "event" : "whole";
  // The other parameters tell of the error too, as the message of `window.onerror` does.
  const variables = parametersOf(handler.node).map((each, index): [ts.ParameterDeclaration, Holding] => [
    each,
    index === position ? given : "part",
  ]);
  return { body, variables, outside: place === "target" ? (node) => heldByTarget(project, handler, node) : undefined };
}

/** The one model of handlers that all the handler rules read. */
export class Handlers implements Helpers {
  readonly factories: Factories;
  private readonly helpers = new Map<string, HelperTrace | undefined>();
  private depth = 0;

  constructor(private readonly context: HandlerContext) {
    this.factories = new Factories(context.project);
  }

  private readonly handlersIn = memo((file: ts.SourceFile) => handlersIn(this.context, file));

  readonly tracesIn = memo((file: ts.SourceFile): HandlerTrace[] =>
    this.handlersIn(file).written.map((handler) => this.traceOf(handler)),
  );

  /** The handlers that a file passes by name and another file holds. */
  readonly importedTracesIn = memo((file: ts.SourceFile): HandlerTrace<CallbackHandler>[] =>
    this.handlersIn(file).imported.map((handler) => this.traceOf(handler)),
  );

  /** What a function does with arguments that hold `given`. */
  traceOfHelper(helper: FunctionNode, given: readonly Holding[]): HelperTrace | undefined {
    const key = `${idOf(helper)}${JSON.stringify(given)}`;
    if (!this.helpers.has(key) && this.depth < DEEPEST_HELPER) {
      this.helpers.set(key, undefined);
      this.depth++;
      const tracker = this.factories.trackerOf(helper, given);
      this.helpers.set(key, {
        helper,
        tracker,
        endings: new HandlerWalker(this.context, this, tracker, helper.body).run(),
      });
      this.depth--;
    }
    return this.helpers.get(key);
  }

  /** What becomes of the error in the project function that a handler calls. */
  traceOfCall(call: ts.CallExpression, tracker: ErrorTracker): HelperTrace | undefined {
    const helper = this.context.project.symbols.functionOf(call.expression);
    if (!helper) return undefined;
    const given = tracker.ofArguments(call);
    // Without the error, what matters is a helper that only logs or throws, and so returns nothing.
    if (!given.some(isIntact) && ts.isBlock(helper.body) && returnedExpressions(helper).length > 0) return undefined;
    return this.traceOfHelper(helper, given);
  }

  endingsOfHelper(call: ts.CallExpression, tracker: ErrorTracker): readonly Ending[] | undefined {
    return this.traceOfCall(call, tracker)?.endings;
  }

  /** Whether a call cannot return: its type says so, it asserts `false`, or it is of a helper that always throws. */
  stopsAt(call: ts.CallExpression, tracker: ErrorTracker): boolean {
    const { checker, symbols } = this.context.project;
    if (
      (mayNeverReturn(this.context.project, call) && neverReturns(this.context.project, call)) ||
      assertsFalse(checker, call)
    )
      return true;
    const helper = symbols.functionOf(call.expression);
    if (!helper || isAsync(helper) || isGenerator(helper)) return false;
    // A method that only throws is a stub for a subclass to replace.
    if (ts.isMethodDeclaration(helper) && !isPrivate(helper) && !isStatic(helper)) return false;
    const endings = this.endingsOfHelper(call, tracker) ?? [];
    return endings.length > 0 && endings.every(({ kind }) => kind === "throws");
  }

  /** Whether what an ending throws, rejects with or returns is the caught error, or holds it. */
  passesOn({ tracker }: Pick<HandlerTrace, "tracker">, ending: Ending): boolean {
    const onPath = tracker.along(ending.path.overwrites);
    const call = throwingHelperOf(ending);
    if (!call) return ending.value !== undefined && isIntact(onPath.of(ending.value));
    const inner = this.traceOfCall(call, onPath);
    return inner ? inner.endings.some((each) => this.passesOn(inner, each)) : onPath.ofArguments(call).some(isIntact);
  }

  /** The errors known to arrive at a handler, less those that pass any of `tests`. */
  arriving(handler: Handler, tests: readonly Test[] = []): ErrorType[] {
    const { contractFlow: flow, results, project } = this.context;
    if (handler.kind === "listener") return [];
    if (handler.kind === "branch" || handler.kind === "mapper" || handler.kind === "recoverer") {
      const source = handler.kind === "branch" ? undefined : receiverOf(handler.site);
      const result = handler.kind === "branch" ? handler.result : source && results.ofValue(source);
      return essential(result?.failures?.flatMap((type) => errorTypesOf(project).ofType(type)) ?? []).filter(
        ({ kind }) => kind === "class",
      );
    }
    const arrived =
      flow
        .summaryOf(enclosingUnit(handler.kind === "catch" ? handler.node : handler.site))
        .arrivals?.get(handler.node) ?? [];
    const isNamed = (type: ErrorType): boolean =>
      type.kind === "class" && (!type.builtin || type.isError) && !isRootError(type);
    const left = tests.reduce(
      (rest: readonly Raise[], test) => rest.flatMap((raise) => flow.split(raise, test)[1]),
      arrived,
    );
    return essential(left.map(({ type }) => type).filter(isNamed));
  }

  private traceOf<Kind extends Handler>(handler: Kind): HandlerTrace<Kind> {
    const { project } = this.context;
    const tracker = new ErrorTracker(project, this.factories, startOf(project, handler));
    return {
      handler,
      tracker,
      endings: new HandlerWalker(this.context, this, tracker, handler.body, handler.kind).run(
        handler.kind === "branch" ? handler.rest : undefined,
      ),
    };
  }
}
