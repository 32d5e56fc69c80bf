import ts from "typescript";
import type { Test } from "../errors/error-tests.js";
import type { Halves } from "../errors/narrowing.js";
import type { UnknownCode } from "../resolve/functions.js";
import { Resolver } from "../resolve/resolver.js";
import type { Policy } from "../settings/policies.js";
import { bare, bareAwaited, isAccess, isAssignment, isCall } from "../syntax/expressions.js";
import { isAsync, type Unit } from "../syntax/functions.js";
import { privateFieldAt } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { PathWalker, type Fork } from "../syntax/path-walker.js";
import { contains } from "../syntax/tree.js";
import { duringStartUp, underGuards } from "./conditions.js";
import { distinct, isAnything, NONE, union, unknownAt, type Raise } from "./raise.js";
import { asFarAs } from "./reach.js";
import type { Summary } from "./summary.js";
import {
  holdsErrors,
  join,
  NO_SCOPE,
  NOTHING,
  Opacity,
  withRaises,
  type Dispatch,
  type Scope,
  type Value,
} from "./value.js";

/** What bodies raise and where it goes. */
export interface Flow {
  readonly resolver: Resolver;
  readonly policy: Policy;
  /** What stands for a value of which nothing is known, and for one that is known to be no promise that could reject. */
  readonly unknown: Value;
  readonly settled: Value;

  summaryOf(unit: Unit, scope?: Scope): Summary;
  /** What one statement or expression does, taken out of its function. */
  summaryOfPart(part: ts.Statement | ts.Expression): Summary;
  /** What calling the value of an expression does, or each function in the list that it is. */
  summaryOfCalling(callee: ts.Expression | ts.MethodDeclaration): Summary;
  /** What is lost where the value of an expression, a promise or a list of them, is let go. */
  summaryOfDropping(promise: ts.Expression): Summary;
  /** What the implementations of a member do, all together. */
  summaryOfDispatch(dispatch: Dispatch, given: readonly Value[]): Summary;
  /** Whatever is ever put in a variable or property. */
  valueOf(declaration: ts.Node, scope: Scope): Value;
  /** The functions that the project gives for a parameter of a constructor. */
  givenToConstructor(parameter: ts.ParameterDeclaration): Value;
  /** What unknown code at `site` may throw, where the policy records that. */
  unknownAt(site: ts.Node, why: UnknownCode): readonly Raise[];
  /** The parts of a raise that pass and fail a test. */
  split(raise: Raise, test: Test): Halves<Raise>;
  /** A new frame in the function that `node` is in. */
  frameAround(node: ts.Node, scope: Scope): Frame;
}

/** What one run through the body of a unit has found so far. The state is what its variables hold on the current path. */
export abstract class Frame extends PathWalker<Scope> {
  readonly resolver: Resolver;
  readonly policy: Policy;
  /** How many calls, one inside the other, were read with their very arguments to get here. */
  readonly level: number;
  /** Constants that hold no error, and so are the same on every path. */
  readonly constants = new Map<ts.Node, Value>();
  /** The variables whose declarations have been run. */
  readonly declared = new Set<ts.Node>();
  readonly outOfBand: Raise[] = [];
  /** What has been raised in each open `try` or `catch` block; first of all, in the body. */
  protected readonly sinks: Raise[][] = [[]];
  protected arrivals: Map<ts.Node, readonly Raise[]> | undefined;
  /** The depth of the outermost sink that already holds "anything". */
  protected saturatedAt = Infinity;
  /** It runs one statement or expression, and not the whole body. */
  protected isPart = false;
  private readonly file: ts.SourceFile;

  constructor(
    readonly flow: Flow,
    readonly unit: Unit,
    readonly scope: Scope,
  ) {
    super();
    ({ resolver: this.resolver, policy: this.policy } = flow);
    this.file = unit.getSourceFile();
    this.state = NO_SCOPE;
    this.level = scope.size === 0 ? 0 : Math.max(...Array.from(scope.values(), ({ level = 0 }) => level));
  }

  /** Runs an expression for what it raises, and gives the errors that its value carries. */
  abstract evaluate(expression: ts.Expression): Value;

  abstract override split(condition: ts.Expression, state: Scope): Fork<Scope>;

  get recordsUnknown(): boolean {
    return this.policy.unknownCode !== "ignored";
  }

  /**
   * Whether only what reaches a caller is asked for. A dead end in a body is looked at on its own, so what is lost there
   * need not be read, unless it can settle a promise.
   */
  get skipsOwnDeadEnds(): boolean {
    return this.policy.view === "this program" && !this.isPart && !outlineOf(this.file).memberUses.has("withResolvers");
  }

  /** The same, where nothing of a caller's can get to one. */
  get skipsDeadEnds(): boolean {
    return this.scope.size === 0 && this.skipsOwnDeadEnds;
  }

  /** Whether nothing that runs from here on can change the answer. */
  get isSaturated(): boolean {
    return this.saturatedAt <= this.sinks.length;
  }

  /** Whether running `node` cannot raise, move or take an error that is looked for. */
  maySkip(node: ts.Node): boolean {
    return (
      this.scope.size === 0 && !this.resolver.filter.isRelevant(node, this.file) && !holdsErrors(this.state, "known")
    );
  }

  /** The same, or whether it is a call that can add nothing to a proof that has ended. */
  isIrrelevant(expression: ts.Expression): boolean {
    return this.isSaturated && this.scope.size === 0
      ? isCall(bareAwaited(expression)) && !holdsErrors(this.state)
      : this.maySkip(expression);
  }

  raise(raises: readonly Raise[], at: ts.Node): void {
    if (raises.length === 0 || this.state === undefined) return;
    for (const raise of duringStartUp(this, this.raisedAt(raises, at), at)) {
      this.sinks.at(-1)?.push(raise.unawaited ? { ...raise, unawaited: undefined } : raise);
      if (isAnything(raise) && this.mayStop()) this.saturatedAt = Math.min(this.saturatedAt, this.sinks.length);
    }
  }

  /** Whether unknown code at this point settles the answer. A promise is safe or not whatever is thrown beside it. */
  protected mayStop(): boolean {
    const { unknownCode, view } = this.policy;
    return (
      unknownCode === "decisive" &&
      (view === "any code" || (this.sinks.length === 1 && !this.isPart && isAsync(this.unit)))
    );
  }

  /** Sends raises on their own route, or on `route`, past every `try`. */
  raiseOutOfBand(raises: readonly Raise[], at: ts.Node, route?: Raise["route"]): void {
    for (const raise of this.raisedAt(raises, at)) this.outOfBand.push(route ? { ...raise, route } : raise);
  }

  /** What a handler hands to `reject` goes as far as the failures that it has received, like what it throws. */
  extendRejections(handler: ts.Node, received: readonly Raise[]): void {
    const isOwn = ({ route, site }: Raise): boolean => typeof route === "object" && contains(handler, site);
    const all = this.outOfBand.splice(0);
    for (const raise of all) this.outOfBand.push(...(isOwn(raise) ? asFarAs([raise], received, this.policy) : [raise]));
  }

  /** Takes back what was raised out of band for one `new Promise`. */
  reclaim(promise: ts.Node): Raise[] {
    const all = this.outOfBand.splice(0);
    for (const raise of all) if (raise.route !== promise) this.outOfBand.push(raise);
    return all.filter(({ route }) => route === promise).map((raise) => ({ ...raise, route: undefined }));
  }

  unwaived(raises: readonly Raise[], at: ts.Node): readonly Raise[] {
    if (raises.length === 0 || this.policy.view === "any code") return raises;
    const kept = raises.filter(({ type }) => !this.resolver.errors.isWaived(type, at));
    return kept.length === raises.length ? raises : kept;
  }

  /** The raises that count at `at`, under the conditions of the code there. */
  raisedAt(raises: readonly Raise[], at: ts.Node): readonly Raise[] {
    return underGuards(this, this.unwaived(raises, at), at);
  }

  noteArrival(node: ts.Node, raises: readonly Raise[]): void {
    this.arrivals ??= new Map();
    const earlier = this.arrivals.get(node);
    this.arrivals.set(node, earlier ? union(earlier, raises) : raises);
  }

  /** The rejections of a value that may be a promise, those of an unknown one included. */
  rejectionsOf(value: Value, at: ts.Node): readonly Raise[] {
    return value.opacity === Opacity.Unknown ? [...value.rejections, unknownAt(at, "unknown value")] : value.rejections;
  }

  /** The promise that resolves to `value`, or rejects with `raises`. */
  promiseOf(value: Value, raises: readonly Raise[], at: ts.Node): Value {
    const promise = withRaises(value, "rejections", union(distinct(this.rejectionsOf(value, at)), raises));
    return promise.opacity === Opacity.Unknown ? { ...promise, opacity: Opacity.Settled } : promise;
  }

  /** A promise whose rejections are all known, and whose value is not. */
  rejecting(raises: readonly Raise[]): Value {
    return withRaises(this.flow.settled, "rejections", distinct(raises));
  }

  /** Uses the type of an unknown value to tell that it is no promise. */
  withTypeOf(value: Value, expression: ts.Expression): Value {
    if (value.opacity !== Opacity.Unknown || this.saturatedAt === 1) return value;
    const mayBePromise = !ts.isAwaitExpression(expression) && this.resolver.types.mayBePromise(expression);
    return mayBePromise ? value : { ...value, opacity: Opacity.Settled };
  }

  await(value: Value, expression: ts.Expression): Value {
    if (!this.isSaturated) this.raise(this.rejectionsOf(this.withTypeOf(value, expression), expression), expression);
    const resolved = withRaises(value, "rejections", NONE);
    return resolved.opacity === Opacity.Settled ? { ...resolved, opacity: Opacity.Unknown } : resolved;
  }

  elementsOf(value: Value): Value {
    return join(value.elements ?? NOTHING, value.opacity === Opacity.Known ? NOTHING : this.flow.unknown);
  }

  /** Lets go of a value: whatever it, or a promise in it, rejects with is unhandled. */
  drop(value: Value, at: ts.Node): void {
    const unawaited = ts.isExpression(at) ? at : undefined;
    this.raiseOutOfBand(
      value.rejections.map((raise) => ({ ...raise, unawaited })),
      at,
      "floating",
    );
    for (let list = value.elements; list; list = list.elements) this.raiseOutOfBand(list.rejections, at, "floating");
  }

  discard(expression: ts.Expression): void {
    const setsVariable = isAssignment(expression) && !isAccess(expression.left);
    if (!setsVariable && this.isIrrelevant(expression)) return;
    const value = this.evaluate(expression);
    // A promise in a variable or a field is stored, and `void promise` does not change that.
    if (value !== NOTHING && !ts.isIdentifier(bare(expression)) && !privateFieldAt(bare(expression)))
      this.drop(value, expression);
  }
}
