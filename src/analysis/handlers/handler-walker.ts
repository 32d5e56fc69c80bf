import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { bare, bareAwaited, isAccess, isAssignment, isLogical, isUndefined } from "../syntax/expressions.js";
import { PathWalker, type Fork } from "../syntax/path-walker.js";
import { contains, findOwn } from "../syntax/tree.js";
import { isIntact, type ErrorTracker } from "./error-tracker.js";
import { failureIn, isRejecter, makerOf } from "./failures.js";
import { argumentsAlong, handsToUnknownCode } from "./hand-offs.js";
import { logMadeBy, logOfHelper } from "./log-calls.js";
import { catcherOf } from "../syntax/loops.js";
import { splitPaths } from "./path-tests.js";
import { changed, joinPaths, START, type Ending, type Log, type Path, type Paths } from "./path.js";

/** A count, or a state that is put in an object. A variable or a boolean may only steer. */
const keepsRecord = ({ left, right, operatorToken }: ts.BinaryExpression): boolean =>
  operatorToken.kind !== ts.SyntaxKind.EqualsToken || (isAccess(left) && !/^(?:true|false)$/.test(right.getText()));

/** Runs the body of a handler, or of a helper that a handler calls, to find how each path ends. */
export class HandlerWalker extends PathWalker<Paths> {
  private readonly endings: Ending[] = [];

  constructor(
    private readonly analysis: Analysis,
    private readonly tracker: ErrorTracker,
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
      // An error that is made and not thrown goes nowhere.
      else if (ts.isNewExpression(node) && makerOf(this.analysis, node, this.body)) return;
      else if (ts.isBinaryExpression(node) && isLogical(node)) {
        const runRight = (): void => this.discard(node.right);
        const isAnd = node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
        this.either(this.branch(node.left), isAnd ? runRight : undefined, isAnd ? undefined : runRight);
      } else if (isAssignment(node)) {
        const variable = this.analysis.project.symbols.variableOf(node.left);
        if (variable && contains(this.body.parent, variable)) this.inspectValue(node.right);
        else this.act(node.right, [node.right], keepsRecord(node));
      } else if (node.kind > ts.SyntaxKind.LastToken)
        this.act(node, ts.isYieldExpression(node) && node.expression ? [node.expression] : [], true);
      // `void error` says that it is dropped on purpose.
      else if (this.tracker.isMentionedIn(node)) this.change(() => ({ picked: true, acted: true }));
    });
  }

  protected inspect(): void {
    // A test is neither a use of the error nor an action.
  }

  protected split(condition: ts.Expression, state: Paths): Fork<Paths> {
    return splitPaths(state, this.analysis.errorTests.of(condition), this.tracker);
  }

  protected splitCase(subject: ts.Expression, label: ts.Expression, state: Paths): Fork<Paths> {
    return splitPaths(state, this.analysis.errorTests.ofEquality(subject, label, label), this.tracker);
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
    const catcher = catcherOf(statement);
    if (catcher && contains(this.body, catcher)) return;
    this.leaves(statement.expression, (value) => {
      this.inspectValue(value);
      this.end("throws", statement, value);
    });
  }

  /** An attempt counts as made, though it fails: that failure is the inner handler's to answer for. */
  protected override enterCatch({ parent: { tryBlock } }: ts.CatchClause): void {
    this.act(tryBlock, findOwn(tryBlock, ts.isCallExpression).flatMap(argumentsAlong), true);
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
    if (isCall && isRejecter(this.analysis.project, value)) this.call(value);
    else if (
      (isCall && logMadeBy(this.analysis, value, this.tracker)) ||
      (ts.isVoidExpression(value) && !ts.isLiteralExpression(value.expression))
    ) {
      this.discard(value);
      this.end(withoutValue, node);
    } else {
      const isError =
        !isUndefined(value) &&
        ((ts.isIdentifier(value) && this.tracker.of(value) === "whole") || makerOf(this.analysis, value, this.body));
      const failure = failureIn(this.analysis, value) ?? (this.returnsFailure || isError ? value : undefined);
      if (failure) this.inspectValue(value);
      else if (isCall || isAssignment(value)) this.discard(value);
      else this.act(value, [value], false);
      this.end(failure ? "fails" : "returns", node, failure ?? value);
    }
    this.state = undefined;
  }

  /** A value that is only made does nothing, unless the making logs the error or hands it to unknown code. */
  private inspectValue(expression: ts.Expression): void {
    if (handsToUnknownCode(this.analysis.project, this.tracker, expression)) this.change(() => ({ preserved: true }));
    for (const call of findOwn(expression, ts.isCallExpression)) this.inspectHelper(call);
    if (ts.isAwaitExpression(bare(expression))) this.act(expression, [], true);
  }

  private inspectHelper(call: ts.CallExpression): void {
    if (!this.tracker.ofArguments(call).some(isIntact)) return;
    const endings = this.analysis.handlers.endingsOfHelper(call, this.tracker) ?? [];
    // What a helper returns often tells the handler whether it has logged, so only a log on every path counts.
    const log = endings.every(({ path }) => path.logs.length > 0) ? logOfHelper(call, endings) : undefined;
    if (log) this.log(log);
    if (endings.some(({ kind, path }) => kind === "fails" && path.preserved)) this.change(() => ({ preserved: true }));
  }

  private act(whole: ts.Node, handed: readonly ts.Expression[], leavesTrace: boolean): void {
    const isUsed = this.tracker.isMentionedIn(whole);
    const isPreserved =
      handed.some((each) => isIntact(this.tracker.of(each))) || (isUsed && ts.isIterationStatement(whole, false));
    this.change(({ used, preserved, recorded }) => ({
      acted: true,
      used: used || isUsed,
      preserved: preserved || isPreserved,
      recorded: recorded || leavesTrace,
    }));
  }

  private call(call: ts.CallExpression): void {
    const { project, handlers } = this.analysis;
    const log = logMadeBy(this.analysis, call, this.tracker);
    const stops = handlers.stopsAt(call, this.tracker);
    if (log) this.log(log);
    else if (!stops) {
      if (isRejecter(project, call)) this.reject(call);
      this.act(call, argumentsAlong(call), true);
    }
    if (!stops) return;
    this.end("throws", call, call);
    this.state = undefined;
  }

  private log(log: Log): void {
    this.change(({ logs, blankLogs, preserved }) =>
      log.shows === "nothing"
        ? { blankLogs: [...blankLogs, log] }
        : { logs: [...logs, log], preserved: preserved || log.shows === "whole" },
    );
  }

  private reject(call: ts.CallExpression): void {
    const [reason] = call.arguments;
    if (!reason) return;
    this.leaves(reason, (value) => {
      this.inspectValue(value);
      this.end("rejects", call, value);
    });
  }
}
