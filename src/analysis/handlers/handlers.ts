import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { memo } from "../caching/memo.js";
import type { Test } from "../errors/error-tests.js";
import { essential, type ErrorType } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import type { Raise } from "../flow/raise.js";
import { mayNeverReturn, neverReturns } from "../program/signatures.js";
import { bare, isAccess, lastName } from "../syntax/expressions.js";
import {
  enclosingUnit,
  heldFunction,
  isAsync,
  isFunctionNode,
  isGenerator,
  isPrivate,
  isStatic,
  returnedExpressions,
} from "../syntax/functions.js";
import { idOf } from "../syntax/tree.js";
import { ErrorTracker, isIntact } from "./error-tracker.js";
import { Factories } from "./factories.js";
import { HandlerWalker } from "./handler-walker.js";
import { handlersIn, type Handler } from "./handler.js";
import { throwingHelperOf, type Ending } from "./path.js";

/** What becomes of the error on each path through one handler. */
export interface HandlerTrace {
  readonly handler: Handler;
  readonly tracker: ErrorTracker;
  readonly endings: readonly Ending[];
}

const DEEPEST_HELPER = 4;
const MOST_STATEMENTS = 8;

function assertsFalse(checker: ts.TypeChecker, call: ts.CallExpression): boolean {
  const signature = call.arguments[0]?.kind === ts.SyntaxKind.FalseKeyword && checker.getResolvedSignature(call);
  const predicate = signature ? checker.getTypePredicateOfSignature(signature) : undefined;
  return (
    predicate?.kind === ts.TypePredicateKind.AssertsIdentifier && predicate.parameterIndex === 0 && !predicate.type
  );
}

/** The one model of handlers that all the handler rules read. */
export class Handlers {
  readonly factories: Factories;
  private readonly helpers = new Map<string, readonly Ending[] | undefined>();
  private depth = 0;

  constructor(private readonly analysis: Analysis) {
    this.factories = new Factories(analysis.project);
  }

  private readonly handlersIn = memo((file: ts.SourceFile) => handlersIn(this.analysis, file));

  readonly tracesIn = memo((file: ts.SourceFile): HandlerTrace[] =>
    this.handlersIn(file).written.map((handler) => this.traceOf(handler)),
  );

  /** The handlers that a file passes by name and another file holds, with the argument that names each. */
  readonly importedTracesIn = memo((file: ts.SourceFile): { trace: HandlerTrace; argument: ts.Node }[] =>
    this.handlersIn(file).imported.map((handler) => ({ trace: this.traceOf(handler), argument: handler.argument })),
  );

  /** How the project function that a handler calls ends. */
  endingsOfHelper(call: ts.CallExpression, tracker: ErrorTracker): readonly Ending[] | undefined {
    const helper =
      this.depth < DEEPEST_HELPER && this.mayBeHelper(call, tracker)
        ? this.analysis.project.symbols.functionOf(call.expression)
        : undefined;
    if (!helper || (ts.isBlock(helper.body) && helper.body.statements.length > MOST_STATEMENTS)) return undefined;
    const given = tracker.ofArguments(call);
    // Without the error, what matters is a helper that only logs or throws, and so returns nothing.
    if (!given.some(isIntact) && ts.isBlock(helper.body) && returnedExpressions(helper).length > 0) return undefined;
    const key = `${idOf(helper)}${JSON.stringify(given)}`;
    if (!this.helpers.has(key)) {
      this.helpers.set(key, undefined);
      this.depth++;
      this.helpers.set(
        key,
        new HandlerWalker(this.analysis, this.factories.trackerOf(helper, given), helper.body).run(),
      );
      this.depth--;
    }
    return this.helpers.get(key);
  }

  /** Whether a call cannot return: its type says so, it asserts `false`, or it is of a helper that always throws. */
  stopsAt(call: ts.CallExpression, tracker: ErrorTracker): boolean {
    const { checker, symbols } = this.analysis.project;
    if (
      (mayNeverReturn(this.analysis.project, call) && neverReturns(this.analysis.project, call)) ||
      assertsFalse(checker, call)
    )
      return true;
    const helper = this.mayBeHelper(call, tracker) && symbols.functionOf(call.expression);
    if (!helper || isAsync(helper) || isGenerator(helper)) return false;
    // A method that only throws is a stub for a subclass to replace.
    if (ts.isMethodDeclaration(helper) && !isPrivate(helper) && !isStatic(helper)) return false;
    const endings = this.endingsOfHelper(call, tracker) ?? [];
    return endings.length > 0 && endings.every(({ kind }) => kind === "throws");
  }

  /** Whether what an ending throws, rejects with or returns is the caught error, or holds it. */
  passesOn({ tracker }: Pick<HandlerTrace, "tracker">, ending: Ending): boolean {
    const call = throwingHelperOf(ending);
    if (!call) return ending.value !== undefined && isIntact(tracker.of(ending.value));
    const given = tracker.ofArguments(call);
    const helper = this.analysis.project.symbols.functionOf(call.expression);
    const endings = this.endingsOfHelper(call, tracker);
    if (!helper || !endings) return given.some(isIntact);
    const inner = this.factories.trackerOf(helper, given);
    return endings.some((each) => this.passesOn({ tracker: inner }, each));
  }

  /** The errors known to arrive at a handler, less those that pass any of `tests`. */
  arriving(handler: Handler, tests: readonly Test[] = []): ErrorType[] {
    const { flow, results, project } = this.analysis;
    if (handler.kind === "mapper" || handler.kind === "recoverer") {
      const { expression } = handler.call;
      const result = ts.isPropertyAccessExpression(expression) ? results.ofValue(expression.expression) : undefined;
      return essential(result?.failures?.flatMap((type) => errorTypesOf(project).ofType(type)) ?? []).filter(
        ({ kind }) => kind === "class",
      );
    }
    const arrived =
      flow
        .outcomeOf(enclosingUnit(handler.kind === "catch" ? handler.node : handler.call))
        .arrivals?.get(handler.node) ?? [];
    const left = tests.reduce(
      (rest: readonly Raise[], test) => rest.flatMap((raise) => flow.narrower.split(raise, test)[1]),
      arrived,
    );
    return essential(left.map(({ type }) => type).filter(({ kind, name }) => kind === "class" && name !== "Error"));
  }

  private traceOf(handler: Handler): HandlerTrace {
    const { body, variable, kind } = handler;
    const tracker = new ErrorTracker(
      this.analysis.project,
      this.factories.readCall,
      body,
      variable ? [[variable, "whole"]] : [],
    );
    return { handler, tracker, endings: new HandlerWalker(this.analysis, tracker, body, kind === "mapper").run() };
  }

  /** A method that is not given the error is worth its owner's type only if one of its name is short and logs or throws. */
  private mayBeHelper(call: ts.CallExpression, tracker: ErrorTracker): boolean {
    const callee = bare(call.expression);
    if (!isAccess(callee) || call.arguments.some((argument) => tracker.isMentionedIn(argument))) return true;
    const isTelling = (member: ts.Node): boolean => {
      const held = heldFunction(member);
      return (
        isFunctionNode(held) &&
        held.body.end - held.body.pos < 600 &&
        /throw|log|warn|console|error|debug/i.test(held.body.getText())
      );
    };
    return this.analysis.project.members.named(lastName(callee) ?? "").some(isTelling);
  }
}
