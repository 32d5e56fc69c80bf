import ts from "typescript";
import type { Analysis } from "../analysis.js";
import type { Condition } from "../errors/error-tests.js";
import { isRootError } from "../errors/error-type.js";
import { splitOn } from "../errors/narrowing.js";
import { isPlatform } from "../program/origins.js";
import { neverReturns } from "../program/types.js";
import { bare, bareAwaited, isAssignment, isLogical, isUndefined } from "../syntax/expressions.js";
import { PathWalker, type Fork } from "../syntax/path-walker.js";
import { contains, findOwn } from "../syntax/tree.js";
import { isIntact, most, type Carriage } from "./carriage.js";
import { failureIn, isRejecter, makerOf } from "./failures.js";
import { logLevelOf } from "./loggers.js";
import { joinPaths, START, type Ending, type Log, type Path, type Paths } from "./path.js";

const changed = (paths: Paths, change: (path: Path) => Partial<Path>): Paths =>
  joinPaths(
    [],
    paths.map((path) => ({ ...path, ...change(path) })),
  );

const chosen = (paths: Paths): Paths => changed(paths, () => ({ chosen: true }));

/** Runs the body of a handler, or of a helper that a handler calls, to find how each path ends. */
export class HandlerWalker extends PathWalker<Paths> {
  private readonly endings: Ending[] = [];

  constructor(
    private readonly analysis: Analysis,
    private readonly carriage: Carriage,
    private readonly body: ts.ConciseBody,
    /** Whatever it returns is the new failure. */
    private readonly returnsFailure = false,
  ) {
    super();
    this.state = [START];
  }

  run(): Ending[] {
    if (ts.isBlock(this.body)) this.visit(this.body);
    else this.leaves(this.body, (value) => this.give(value, value, "falls"));
    this.end("falls", this.body);
    for (const { statement, state } of this.jumps) {
      this.state = state;
      this.end("jumps", statement);
    }
    return this.endings;
  }

  protected join(a: Paths, b: Paths): Paths {
    return joinPaths(a, b);
  }

  protected discard(expression: ts.Expression): void {
    this.leaves(expression, (node) => {
      if (ts.isVoidExpression(node)) this.discard(node.expression);
      else if (ts.isCallExpression(node)) this.call(node);
      else if (ts.isBinaryExpression(node) && isLogical(node)) {
        const runRight = (): void => this.discard(node.right);
        const isAnd = node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
        this.either(this.branch(node.left), isAnd ? runRight : undefined, isAnd ? undefined : runRight);
      } else if (isAssignment(node)) {
        const variable = this.analysis.project.symbols.variableOf(node.left);
        if (variable && contains(this.body.parent, variable)) this.inspectValue(node.right);
        else this.act(node.right, [node.right], node.operatorToken.kind !== ts.SyntaxKind.EqualsToken);
      } else if (node.kind > ts.SyntaxKind.LastToken)
        this.act(node, ts.isYieldExpression(node) && node.expression ? [node.expression] : [], true);
      // `void error` says that it is dropped on purpose.
      else if (this.carriage.isMentionedIn(node)) this.change(() => ({ chosen: true, acted: true }));
    });
  }

  protected inspect(): void {
    // A test is neither a use of the error nor an action.
  }

  protected split(condition: ts.Expression, state: Paths): Fork<Paths> {
    return this.splitOn(this.analysis.errorTests.of(condition), state);
  }

  protected splitCase(subject: ts.Expression, label: ts.Expression, state: Paths): Fork<Paths> {
    return this.splitOn(this.analysis.errorTests.ofEquality(subject, label, label), state);
  }

  protected declare({ initializer }: ts.VariableDeclaration): void {
    if (initializer) this.inspectValue(initializer);
  }

  protected startIteration({ expression }: ts.ForInOrOfStatement): void {
    // A loop that may run no round at all, such as one over listeners, still stands for what its body does.
    this.act(expression.parent, [], true);
  }

  protected onReturn(statement: ts.ReturnStatement): void {
    if (statement.expression) this.leaves(statement.expression, (value) => this.give(value, statement, "jumps"));
  }

  protected onThrow(statement: ts.ThrowStatement): void {
    const guard = ts.findAncestor(statement, (at) =>
      at === this.body
        ? "quit"
        : ts.isTryStatement(at.parent) && at.parent.tryBlock === at && at.parent.catchClause !== undefined,
    );
    if (guard) return;
    this.leaves(statement.expression, (value) => {
      this.inspectValue(value);
      this.end("throws", statement, value);
    });
  }

  private change(change: (path: Path) => Partial<Path>): void {
    this.state &&= changed(this.state, change);
  }

  private end(kind: Ending["kind"], node: ts.Node, value?: ts.Expression): void {
    for (const path of this.state ?? []) this.endings.push({ kind, node, value, path });
  }

  /** Runs each arm of a conditional expression on its own paths. */
  private leaves(expression: ts.Expression, run: (leaf: ts.Expression) => void): void {
    const node = bareAwaited(expression);
    if (ts.isConditionalExpression(node)) {
      this.either(
        this.branch(node.condition),
        () => this.leaves(node.whenTrue, run),
        () => this.leaves(node.whenFalse, run),
      );
    } else if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken) {
      this.discard(node.left);
      this.leaves(node.right, run);
    } else run(node);
  }

  private give(value: ts.Expression, node: ts.Node, withoutValue: Ending["kind"]): void {
    const isCall = ts.isCallExpression(value);
    if (isCall && isRejecter(value)) this.call(value);
    else if (
      (isCall && this.logOf(value)) ||
      (ts.isVoidExpression(value) && !ts.isLiteralExpression(value.expression))
    ) {
      this.discard(value);
      this.end(withoutValue, node);
    } else {
      const isError =
        !isUndefined(value) &&
        ((ts.isIdentifier(value) && this.carriage.of(value) === "whole") || makerOf(this.analysis, value, this.body));
      const failure = failureIn(this.analysis, value) ?? (this.returnsFailure || isError ? value : undefined);
      if (failure) this.inspectValue(value);
      else if (isCall || isAssignment(value)) this.discard(value);
      else this.act(value, [value], false);
      this.end(failure ? "fails" : "returns", node, failure ?? value);
    }
    this.state = undefined;
  }

  /** A value that is only made does nothing, unless the making hands the error to code that cannot be read. */
  private inspectValue(expression: ts.Expression): void {
    const { project } = this.analysis;
    const isOpaque = (call: ts.CallExpression): boolean => {
      const declaration = project.symbols.declarationOf(call.expression);
      return (
        !project.symbols.functionOf(call.expression) && !(declaration && isPlatform(project.originOf(declaration)))
      );
    };
    const isGiven = (call: ts.CallExpression): boolean =>
      call.arguments.some((argument) => isIntact(this.carriage.of(argument)));
    const isTest = (call: ts.CallExpression): boolean =>
      /^(?:is|has)[A-Z]/.test(call.expression.getText().replace(/.*\./s, ""));
    if (findOwn(expression, ts.isCallExpression).some((call) => isGiven(call) && !isTest(call) && isOpaque(call)))
      this.change(() => ({ preserved: true }));
    if (ts.isAwaitExpression(bare(expression))) this.act(expression, [], true);
  }

  private act(whole: ts.Node, handed: readonly ts.Expression[], leavesTrace: boolean): void {
    const isUsed = this.carriage.isMentionedIn(whole);
    const isPreserved =
      handed.some((each) => isIntact(this.carriage.of(each))) || (isUsed && ts.isIterationStatement(whole, false));
    this.change(({ used, preserved, recorded }) => ({
      acted: true,
      used: used || isUsed,
      preserved: preserved || isPreserved,
      recorded: recorded || leavesTrace,
    }));
  }

  /** The log that a call makes, itself or through a helper that does nothing else. */
  private logOf(
    call: ts.CallExpression,
  ): (Log & { readonly hasError: boolean; readonly isWhole: boolean }) | undefined {
    const { project, settings, handlers } = this.analysis;
    const given = call.arguments.map((argument) => this.carriage.of(argument));
    const level = logLevelOf(project, settings.loggers, call);
    if (level)
      return {
        call,
        level,
        hasError: this.carriage.isMentionedIn(call),
        isWhole: isIntact(most(given)) || (given.every((each) => !each) && this.carriage.isMentionedIn(call)),
      };
    const endings = handlers.endingsOfHelper(call, given);
    if (!endings?.every(({ kind, path }) => !path.acted && (kind === "falls" || kind === "jumps" || kind === "throws")))
      return undefined;
    const logs = endings.flatMap(({ path }) => path.logs);
    const all = logs.length > 0 ? logs : endings.flatMap(({ path }) => path.blankLogs);
    const throws = endings.filter(({ kind }) => kind === "throws").length;
    if (all.length === 0 || (throws > 0 && throws < endings.length)) return undefined;
    return {
      call,
      level: all.some((log) => log.level === "loud") ? "loud" : "quiet",
      hasError: logs.length > 0,
      isWhole: endings.some(({ path }) => path.preserved),
    };
  }

  private call(call: ts.CallExpression): void {
    const log = this.logOf(call);
    if (log?.hasError)
      this.change(({ logs, preserved }) => ({ logs: [...logs, log], preserved: preserved || log.isWhole }));
    else if (log) this.change(({ blankLogs }) => ({ blankLogs: [...blankLogs, log] }));
    else if (isRejecter(call)) {
      const [reason] = call.arguments;
      if (reason)
        this.leaves(reason, (value) => {
          this.inspectValue(value);
          this.end("rejects", call, value);
        });
      this.act(call, call.arguments, true);
    }
    const stops = neverReturns(this.analysis.project.checker, call);
    if (!log && !stops && !isRejecter(call))
      this.act(
        call,
        findOwn(call, ts.isCallExpression).flatMap((each) => [...each.arguments]),
        true,
      );
    if (!stops) return;
    this.end("throws", call, call);
    this.state = undefined;
  }

  private splitOn(condition: Condition, state: Paths): Fork<Paths> {
    if (condition.kind === "unrelated") return [chosen(state), chosen(state)];
    return splitOn(condition, state, {
      merge: (a, b) => this.merge(a, b),
      test: (paths, { subject, test }) => {
        if (test.kind === "other" || !this.carriage.holds(subject)) return [chosen(paths), chosen(paths)];
        if (test.kind === "object" || test.types.some(isRootError))
          return [paths, changed(paths, () => ({ chosen: true, notError: true }))];
        const isVague = test.types.some(({ kind }) => kind === "some" || kind === "value");
        return [
          chosen(paths),
          isVague ? chosen(paths) : changed(paths, ({ failedTests }) => ({ failedTests: [...failedTests, test] })),
        ];
      },
    });
  }
}
