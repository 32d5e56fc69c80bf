import ts from "typescript";
import { Resolver } from "../resolve/resolver.js";
import { isCall } from "../syntax/expressions.js";
import { isAsync, isConstant, isFunctionNode, isGenerator, isStatic, parametersOf } from "../syntax/functions.js";
import type { Fork } from "../syntax/path-walker.js";
import { assign, bind, bindParameters } from "./bindings.js";
import { endsInCatchAll, onlyRaises, takesEverything } from "./catch-alls.js";
import { splitVariables, withoutEndedCatches } from "./caught.js";
import { evaluate, evaluateClass } from "./evaluate.js";
import { Frame } from "./frame.js";
import { dispose, iterate } from "./protocols.js";
import { distinct, NONE, union, unknownAt, type Raise } from "./raise.js";
import { asFarAs } from "./reach.js";
import type { Summary } from "./summary.js";
import { UNEVENTFUL } from "./summary.js";
import { thrownBy } from "./thrown.js";
import { bounded } from "./value-depth.js";
import { splitByValue } from "./value-tests.js";
import { caught, join, joinMaps, listOf, NO_SCOPE, NOTHING, withRaises, type Scope, type Value } from "./value.js";

/** Whether the last statement of a block is a call that cannot return, such as `process.exit()`. */
function endsInNever({ types }: Resolver, { statements }: ts.Block): boolean {
  const last = statements.at(-1);
  const call = last && ts.isExpressionStatement(last) ? last.expression : undefined;
  return !!call && ts.isCallExpression(call) && types.neverReturns(call);
}

/** Runs the statements of a unit. */
export class BodyWalker extends Frame {
  private result = NOTHING;
  /** The outermost open `try` whose handler takes everything. */
  private catchAll: ts.TryStatement | undefined;

  evaluate(expression: ts.Expression): Value {
    return evaluate(this, expression);
  }

  run(): Summary {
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
    const summary = this.summary();
    const { throws, result } = summary;
    if (isGenerator(unit))
      return {
        ...summary,
        throws: NONE,
        result: withRaises(listOf(this.flow.unknown), "iteration", throws),
        returns: true,
        survivors: undefined,
      };
    if (!isAsync(unit)) return summary;
    return {
      ...summary,
      throws: NONE,
      result: this.promiseOf(result, throws, unit),
      returns: true,
      survivors: undefined,
    };
  }

  runPart(part: ts.Statement | ts.Expression): Summary {
    this.isPart = true;
    if (ts.isBlock(part)) this.lookAhead(part);
    if (ts.isBlock(part) || ts.isStatement(part)) this.visit(part);
    else this.result = evaluate(this, part);
    return this.summary();
  }

  runDropped(promise: ts.Expression): Summary {
    this.isPart = true;
    if (endsInCatchAll(this, promise)) return UNEVENTFUL;
    const value = evaluate(this, promise);
    const held = value.elements ? this.promiseOf(value.elements, NONE, promise) : undefined;
    this.drop(held ? listOf(held) : this.promiseOf(value, NONE, promise), promise);
    return this.summary();
  }

  override discard(expression: ts.Expression): void {
    if (this.isCaughtAnyway(expression)) return;
    if (!ts.isCallExpression(expression) || expression.expression.kind !== ts.SyntaxKind.SuperKeyword) {
      super.discard(expression);
      return;
    }
    // In a subclass of `Promise`, what `super(…)` makes is the new object.
    const { rejections } = this.isIrrelevant(expression) ? NOTHING : evaluate(this, expression);
    this.result = withRaises(this.result, "rejections", union(this.result.rejections, rejections));
  }

  split(condition: ts.Expression, state: Scope): Fork<Scope> {
    return splitByValue(this, condition, state) ?? splitVariables(this, state, (tests) => tests.of(condition));
  }

  protected splitCase(subject: ts.Expression, label: ts.Expression, state: Scope): Fork<Scope> {
    return splitVariables(this, state, (tests) => tests.ofEquality(subject, label, label));
  }

  protected join(a: Scope, b: Scope): Scope {
    return joinMaps(a, b);
  }

  protected inspect(expression: ts.Expression): void {
    if (!this.isIrrelevant(expression)) evaluate(this, expression);
  }

  protected declare(declaration: ts.VariableDeclaration): void {
    // A constant that is left out is worked out when it is read.
    const { initializer } = declaration;
    const isUsing = (declaration.parent.flags & ts.NodeFlags.Using) !== 0;
    const isLeftOut =
      (this.isSaturated ? initializer && this.isIrrelevant(initializer) : this.maySkip(declaration)) ||
      (initializer && !isUsing && this.isCaughtAnyway(initializer));
    if (isLeftOut && isConstant(declaration)) return;
    bind(this, declaration, initializer ? evaluate(this, initializer) : NOTHING);
    if (initializer && isUsing) dispose(this, declaration, initializer);
  }

  protected startIteration(loop: ts.ForInOrOfStatement): void {
    const { expression, initializer } = loop;
    const source = isCall(expression) && this.maySkip(expression) ? NOTHING : evaluate(this, expression);
    let element = ts.isForOfStatement(loop) ? iterate(this, source, expression) : NOTHING;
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

  protected override enterTry(statement: ts.TryStatement): void {
    this.sinks.push([]);
    this.lookAhead(statement.tryBlock);
    if (!this.catchAll && this.skipsDeadEnds && takesEverything(this, statement)) this.catchAll = statement;
  }

  protected override enterCatch(clause: ts.CatchClause): void {
    if (this.catchAll === clause.parent) this.catchAll = undefined;
    const arriving = this.closeSink();
    this.sinks.push([]);
    this.noteArrival(clause, arriving);
    this.state &&= withoutEndedCatches(this.state, clause);
    if (clause.variableDeclaration) bind(this, clause.variableDeclaration, caught(arriving));
  }

  protected override enterFinally(block: ts.Block): void {
    const inFlight = ts.isTryStatement(block.parent) ? this.closeAttempt(block.parent) : NONE;
    this.noteArrival(block, inFlight);
    this.sinks.push([...inFlight], []);
  }

  protected override leaveTry(statement: ts.TryStatement, finallyCompletes: boolean): void {
    let leaving = statement.finallyBlock ? this.closeSink() : this.closeAttempt(statement);
    if (statement.finallyBlock) {
      this.noteArrival(statement, leaving);
      const inFlight = this.closeSink();
      if (finallyCompletes && inFlight.length > 0 && !endsInNever(this.resolver, statement.finallyBlock))
        leaving = union(inFlight, leaving);
    }
    // What was raised inside goes on even if the statement cannot complete.
    const { state } = this;
    this.state = NO_SCOPE;
    this.raise(leaving, statement);
    this.state = state;
  }

  private isCaughtAnyway(expression: ts.Expression): boolean {
    return this.catchAll !== undefined && onlyRaises(expression);
  }

  /** Ends a proof before any type is asked for, where a name shows that it would end anyway. */
  private lookAhead(code: ts.Node): void {
    const call = this.isSaturated ? undefined : this.resolver.filter.unknownCallIn(code);
    if (call) this.raise([unknownAt(call, "no body")], call);
  }

  /** What leaves a `try` block and its catch clause. */
  private closeAttempt({ catchClause }: ts.TryStatement): readonly Raise[] {
    const received = (catchClause && this.arrivals?.get(catchClause)) ?? NONE;
    if (catchClause) this.extendRejections(catchClause, received);
    return asFarAs(this.closeSink(), received, this.policy);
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
    const rejections = this.raisedAt(value.rejections, expression).map((raise) =>
      raise.handedAt ? raise : { ...raise, unawaited: expression },
    );
    value = withRaises(
      withRaises(value, "rejections", rejections),
      "iteration",
      this.raisedAt(value.iteration, expression),
    );
    this.result = join(this.result, bounded(value, this.flow.unknown, expression));
  }

  private initializeFields(owner: ts.ClassLikeDeclaration): void {
    for (const member of owner.members) {
      if (ts.isPropertyDeclaration(member) && member.initializer && !isStatic(member))
        evaluate(this, member.initializer);
    }
  }

  private summary(): Summary {
    const exit = this.jumps.reduce((state: Scope | undefined, jump) => this.merge(state, jump.state), this.state);
    const parameters = exit && isFunctionNode(this.unit) && !this.isPart ? parametersOf(this.unit) : [];
    const survivors = parameters.flatMap((parameter, position) =>
      this.scope.get(parameter)?.caught && this.resolver.names.isFixed(parameter)
        ? [[position, exit?.get(parameter)?.errors ?? NONE] as const]
        : [],
    );
    return {
      throws: distinct(this.sinks[0] ?? NONE),
      result: this.result,
      outOfBand: distinct(this.outOfBand),
      returns: exit !== undefined,
      survivors: survivors.length > 0 ? new Map(survivors) : undefined,
      arrivals: this.arrivals,
    };
  }
}
