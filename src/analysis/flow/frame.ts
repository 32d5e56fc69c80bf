import ts from "typescript";
import type { Analysis } from "../analysis.js";
import type { Relevance } from "../prefilter/relevance.js";
import { unknownCallIn } from "../prefilter/unknown-calls.js";
import { endsInNever } from "../program/signatures.js";
import { isThenable, isUntyped } from "../program/types.js";
import { bare, bareAwaited, isAccess, isAssignment, isCall } from "../syntax/expressions.js";
import { enclosingUnit, isAsync, isConstant, isGenerator, isStatic, type Unit } from "../syntax/functions.js";
import { PathWalker, type Fork } from "../syntax/path-walker.js";
import { holdsErrors, splitVariables, withoutEndedCatches } from "./caught.js";
import { evaluate, evaluateClass } from "./evaluate.js";
import type { Flow } from "./flow.js";
import type { Outcome } from "./outcome.js";
import { raisedByProtocol } from "./protocols.js";
import { distinct, isAnything, NONE, union, unknownAt, type Raise } from "./raise.js";
import { thrownBy } from "./thrown.js";
import { splitByValue } from "./value-tests.js";
import { caught, listOf, NO_SCOPE, NOTHING, Opacity, withRaises, type Scope, type Value } from "./value.js";
import { assign, bind, bindParameters } from "./variables.js";

/** One run through the body of a unit. The state is what its variables hold, where that can change along a path. */
export class Frame extends PathWalker<Scope> {
  readonly analysis: Analysis;
  /** Constants that hold no error, and so are the same on every path. */
  readonly constants = new Map<ts.Node, Value>();
  /** The variables whose declarations have been run. */
  readonly declared = new Set<ts.Node>();
  /** What has been raised in each open `try` or `catch` block; first of all, in the body. */
  private readonly sinks: Raise[][] = [[]];
  private readonly aside: Raise[] = [];
  private arrivals: Map<ts.Node, readonly Raise[]> | undefined;
  private result = NOTHING;
  private isPart = false;
  private isRelevant: Relevance | undefined;
  /** The depth of the outermost sink that already holds "anything". */
  private saturatedAt = Infinity;

  constructor(
    readonly flow: Flow,
    readonly unit: Unit,
    readonly scope: Scope,
  ) {
    super();
    this.analysis = flow.analysis;
    this.state = NO_SCOPE;
  }

  static around(flow: Flow, node: ts.Node, scope: Scope): Frame {
    return new Frame(flow, enclosingUnit(node), scope);
  }

  /** Whether nothing that runs from here on can change the answer. */
  get isSaturated(): boolean {
    return this.saturatedAt <= this.sinks.length;
  }

  /** Whether running `node` cannot raise, move or take a checked error, in the mode that follows nothing else. */
  maySkip(node: ts.Node): boolean {
    if (this.flow.mode !== "checked" || this.scope.size > 0) return false;
    for (const { errors } of this.state?.values() ?? []) if (errors.length > 0) return false;
    this.isRelevant ??= this.analysis.relevanceIn(this.unit.getSourceFile());
    return !this.isRelevant(node);
  }

  /** The same, or whether it is a call that can add nothing to a proof that has ended. */
  isMoot(expression: ts.Expression): boolean {
    return this.isSaturated && this.scope.size === 0
      ? isCall(bareAwaited(expression)) && !holdsErrors(this.state)
      : this.maySkip(expression);
  }

  run(): Outcome {
    const { unit } = this;
    if (ts.isSourceFile(unit)) this.visitAll(unit.statements);
    else if (ts.isClassLike(unit)) this.initializeFields(unit);
    else {
      bindParameters(this, unit);
      this.lookAhead(unit.body);
      if (ts.isConstructorDeclaration(unit)) this.initializeFields(unit.parent);
      if (ts.isBlock(unit.body)) this.visit(unit.body);
      else this.give(unit.body);
    }
    const outcome = this.outcome();
    const { throws, result } = outcome;
    if (isGenerator(unit))
      return {
        ...outcome,
        throws: NONE,
        result: withRaises(listOf(this.flow.unknown), "iteration", throws),
        returns: true,
        survivors: undefined,
      };
    if (!isAsync(unit)) return outcome;
    return {
      ...outcome,
      throws: NONE,
      result: this.promiseOf(result, throws, unit),
      returns: true,
      survivors: undefined,
    };
  }

  runPart(part: ts.Statement | ts.Expression): Outcome {
    this.isPart = true;
    if (ts.isBlock(part)) this.lookAhead(part);
    if (ts.isBlock(part) || ts.isStatement(part)) this.visit(part);
    else this.result = evaluate(this, part);
    return this.outcome();
  }

  raise(raises: readonly Raise[], at: ts.Node): void {
    if (raises.length === 0 || this.state === undefined) return;
    for (const raise of this.unwaived(raises, at)) {
      this.sinks.at(-1)?.push(raise.unawaited ? { ...raise, unawaited: undefined } : raise);
      if (this.flow.mode === "proof" && isAnything(raise))
        this.saturatedAt = Math.min(this.saturatedAt, this.sinks.length);
    }
  }

  /** Sends raises on their own route, or on `route`, past every `try`. */
  setAside(raises: readonly Raise[], at: ts.Node, route?: Raise["route"]): void {
    for (const raise of this.unwaived(raises, at)) this.aside.push(route ? { ...raise, route } : raise);
  }

  /** Takes back what was set aside for one `new Promise`. */
  reclaim(promise: ts.Node): Raise[] {
    const all = this.aside.splice(0);
    for (const raise of all) if (raise.route !== promise) this.aside.push(raise);
    return all.filter(({ route }) => route === promise).map((raise) => ({ ...raise, route: undefined }));
  }

  unwaived(raises: readonly Raise[], at: ts.Node): readonly Raise[] {
    if (raises.length === 0 || this.flow.seesBodies) return raises;
    const { waivers } = this.analysis.contracts;
    const kept = raises.filter(({ type }) => !waivers.waivesType(type) && !waivers.waivesAt(at, type));
    return kept.length === raises.length ? raises : kept;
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

  /** Uses the type of an unknown value to tell that it is no promise. */
  withTypeOf(value: Value, expression: ts.Expression): Value {
    if (value.opacity !== Opacity.Unknown || this.saturatedAt === 1) return value;
    if (ts.isAwaitExpression(expression)) return { ...value, opacity: Opacity.Settled };
    const { checker, symbols } = this.analysis.project;
    const type = symbols.written.orChecked(expression);
    return isUntyped(type) || isThenable(checker, type) || type.isTypeParameter()
      ? value
      : { ...value, opacity: Opacity.Settled };
  }

  await(value: Value, expression: ts.Expression): Value {
    if (!this.isSaturated) this.raise(this.rejectionsOf(this.withTypeOf(value, expression), expression), expression);
    const resolved = withRaises(value, "rejections", NONE);
    return resolved.opacity === Opacity.Settled ? { ...resolved, opacity: Opacity.Unknown } : resolved;
  }

  /** What iterating a value raises. */
  iterationOf(value: Value, expression: ts.Expression): readonly Raise[] {
    if (this.isSaturated) return value.iteration;
    const declared =
      value.iteration.length > 0 ? value.iteration : raisedByProtocol(this, expression, ["iterator", "asyncIterator"]);
    if (value.opacity === Opacity.Known) return declared;
    const { checker, symbols } = this.analysis.project;
    const type = checker.getApparentType(checker.getNonNullableType(symbols.written.orChecked(expression)));
    const isPlain =
      !isUntyped(type) &&
      (checker.isArrayLikeType(type) ||
        /^(?:String|(?:Readonly)?(?:Map|Set)|\w+Array|(?:Array|Map|Set|RegExpString)Iterator)$/.test(
          type.getSymbol()?.name ?? "",
        ));
    return isPlain ? declared : [...declared, unknownAt(expression, "unknown value")];
  }

  /** Iterates a value, and gives its elements. */
  iterate(value: Value, expression: ts.Expression): Value {
    this.raise(this.iterationOf(value, expression), expression);
    return this.elementsOf(value);
  }

  elementsOf(value: Value): Value {
    return this.flow.values.join(
      value.elements ?? NOTHING,
      value.opacity === Opacity.Known ? NOTHING : this.flow.unknown,
    );
  }

  /** Lets go of a value: whatever it rejects with is unhandled. */
  drop(value: Value, at: ts.Node): void {
    const unawaited = ts.isExpression(at) ? at : undefined;
    this.setAside(
      value.rejections.map((raise) => ({ ...raise, unawaited })),
      at,
      "floating",
    );
    this.setAside(value.elements?.rejections ?? NONE, at, "floating");
  }

  discard(expression: ts.Expression): void {
    const setsVariable = isAssignment(expression) && !isAccess(expression.left);
    if (!setsVariable && this.isMoot(expression)) return;
    const value = evaluate(this, expression);
    // A promise in a variable is stored, and `void promise` does not change that.
    if (value !== NOTHING && !ts.isIdentifier(bare(expression))) this.drop(value, expression);
  }

  split(condition: ts.Expression, state: Scope): Fork<Scope> {
    return splitByValue(this, condition, state) ?? splitVariables(this, state, (tests) => tests.of(condition));
  }

  protected splitCase(subject: ts.Expression, label: ts.Expression, state: Scope): Fork<Scope> {
    return splitVariables(this, state, (tests) => tests.ofEquality(subject, label, label));
  }

  protected join(a: Scope, b: Scope): Scope {
    return this.flow.values.joinMaps(a, b);
  }

  protected inspect(expression: ts.Expression): void {
    if (!this.isMoot(expression)) evaluate(this, expression);
  }

  protected declare(declaration: ts.VariableDeclaration): void {
    // A constant that is left out is worked out when it is read.
    const { initializer } = declaration;
    const isLeftOut = this.isSaturated ? initializer && this.isMoot(initializer) : this.maySkip(declaration);
    if (isLeftOut && isConstant(declaration)) return;
    bind(this, declaration, initializer ? evaluate(this, initializer) : NOTHING);
    const disposes = (declaration.parent.flags & ts.NodeFlags.Using) !== 0;
    if (disposes && initializer)
      this.raise(raisedByProtocol(this, initializer, ["dispose", "asyncDispose"]), declaration);
    if (disposes && this.flow.seesBodies) this.raise([unknownAt(declaration, "unknown value")], declaration);
  }

  protected startIteration(loop: ts.ForInOrOfStatement): void {
    const { expression, initializer } = loop;
    const source = isCall(expression) && this.maySkip(expression) ? NOTHING : evaluate(this, expression);
    let element = ts.isForOfStatement(loop) ? this.iterate(source, expression) : NOTHING;
    if (ts.isForOfStatement(loop) && loop.awaitModifier) {
      this.raise(this.rejectionsOf(source.iteration.length > 0 ? NOTHING : element, expression), expression);
      element = withRaises(element, "rejections", NONE);
    }
    if (!ts.isVariableDeclarationList(initializer)) assign(this, initializer, element);
    else for (const declaration of initializer.declarations) bind(this, declaration, element);
  }

  protected onReturn({ expression }: ts.ReturnStatement): void {
    if (expression) this.give(expression);
  }

  protected onThrow(statement: ts.ThrowStatement): void {
    const { expression } = statement;
    if (!this.maySkip(statement)) this.raise(thrownBy(this, expression, evaluate(this, expression)), statement);
  }

  protected override onClass(declaration: ts.ClassDeclaration): void {
    evaluateClass(this, declaration);
  }

  protected override leaveRound(loop: ts.IterationStatement): void {
    this.state &&= withoutEndedCatches(this.state, loop);
  }

  protected override enterTry({ tryBlock }: ts.TryStatement): void {
    this.sinks.push([]);
    this.lookAhead(tryBlock);
  }

  protected override enterCatch(clause: ts.CatchClause): void {
    const arriving = this.closeSink();
    this.sinks.push([]);
    this.noteArrival(clause, arriving);
    this.state &&= withoutEndedCatches(this.state, clause);
    if (clause.variableDeclaration) bind(this, clause.variableDeclaration, caught(arriving));
  }

  protected override enterFinally(block: ts.Block): void {
    const inFlight = this.closeSink();
    this.noteArrival(block, inFlight);
    this.sinks.push([...inFlight], []);
  }

  protected override leaveTry(statement: ts.TryStatement, finallyCompletes: boolean): void {
    let leaving = this.closeSink();
    if (statement.finallyBlock) {
      this.noteArrival(statement, leaving);
      const inFlight = this.closeSink();
      if (finallyCompletes && inFlight.length > 0 && !endsInNever(this.analysis.project, statement.finallyBlock))
        leaving = union(inFlight, leaving);
    }
    // What was raised inside goes on even if the statement cannot complete.
    const { state } = this;
    this.state = NO_SCOPE;
    this.raise(leaving, statement);
    this.state = state;
  }

  /** Ends a proof before any type is asked for, where a name shows that it would end anyway. */
  private lookAhead(code: ts.Node): void {
    const call =
      this.flow.mode === "proof" && !this.isSaturated ? unknownCallIn(this.analysis.project, code) : undefined;
    if (call) this.raise([unknownAt(call, "no body")], call);
  }

  private closeSink(): readonly Raise[] {
    if (this.saturatedAt >= this.sinks.length) this.saturatedAt = Infinity;
    return distinct(this.sinks.pop() ?? NONE);
  }

  private give(expression: ts.Expression): void {
    let value = evaluate(this, expression);
    // Nobody takes the value of a part.
    if (!this.isPart) value = this.withTypeOf(value, expression);
    if (value === NOTHING || this.state === undefined) return;
    if (isGenerator(this.unit)) {
      if (isAsync(this.unit)) this.await(value, expression);
      return;
    }
    if (isAsync(this.unit)) value = this.promiseOf(value, NONE, expression);
    const rejections = this.unwaived(value.rejections, expression).map((raise) =>
      raise.handedAt ? raise : { ...raise, unawaited: expression },
    );
    value = withRaises(
      withRaises(value, "rejections", rejections),
      "iteration",
      this.unwaived(value.iteration, expression),
    );
    this.result = this.flow.values.join(this.result, this.flow.bounded(value));
  }

  private initializeFields(owner: ts.ClassLikeDeclaration): void {
    for (const member of owner.members) {
      if (ts.isPropertyDeclaration(member) && member.initializer && !isStatic(member))
        evaluate(this, member.initializer);
    }
  }

  private outcome(): Outcome {
    const exit = this.jumps.reduce((state: Scope | undefined, jump) => this.merge(state, jump.state), this.state);
    const survivors =
      exit && [...this.scope.keys()].map((variable) => [variable, exit.get(variable)?.errors ?? NONE] as const);
    return {
      throws: distinct(this.sinks[0] ?? NONE),
      result: this.result,
      aside: distinct(this.aside),
      returns: exit !== undefined,
      survivors: survivors?.length ? new Map(survivors) : undefined,
      arrivals: this.arrivals,
    };
  }
}
