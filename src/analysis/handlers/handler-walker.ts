import ts from "typescript";
import { append } from "../caching/memo.js";
import {
  bare,
  bareAwaited,
  isAccess,
  isAssignment,
  isLogical,
  isUndefined,
  pathOf,
  receiverOf,
} from "../syntax/expressions.js";
import { fateOf } from "../syntax/fate.js";
import { catcherOf } from "../syntax/loops.js";
import { PathWalker, type Fork } from "../syntax/path-walker.js";
import { contains, findOwn } from "../syntax/tree.js";
import { commentsOn } from "./comments.js";
import type { HandlerContext } from "./context.js";
import type { ErrorTracker } from "./error-tracker.js";
import { failureIn, makerOf } from "./failures.js";
import { argumentsAlong, handsToUnknownCode, rootOfChain } from "./hand-offs.js";
import type { Handler } from "./handler.js";
import { isIntact } from "./holding.js";
import { logMadeBy, logOfHelper } from "./log-calls.js";
import { splitPaths } from "./path-tests.js";
import {
  changed,
  joinPaths,
  raises,
  START,
  type Ending,
  type Helpers,
  type Log,
  type Path,
  type Paths,
} from "./path.js";
import { isRejecter } from "./rejecters.js";

/** A count, or a state that is put in an object. A variable or a boolean may only steer. */
const keepsRecord = ({ left, right, operatorToken }: ts.BinaryExpression): boolean =>
  operatorToken.kind !== ts.SyntaxKind.EqualsToken || (isAccess(left) && !/^(?:true|false)$/.test(right.getText()));

/** A name or a literal with nothing in it, which takes no work to give. */
const isAtHand = (value: ts.Expression): boolean =>
  value.kind <= ts.SyntaxKind.LastToken ||
  (ts.isVoidExpression(value) ? ts.isLiteralExpression(value.expression) : !ts.forEachChild(value, (child) => child));

/** Runs the body of a handler, or of a helper that a handler calls, to find how each path ends. */
export class HandlerWalker extends PathWalker<Paths> {
  private readonly endings: Ending[] = [];
  /** The tracker of the paths that are being run. */
  private tracker: ErrorTracker;

  constructor(
    private readonly context: Omit<HandlerContext, "flow">,
    private readonly helpers: Helpers,
    private readonly wholeBody: ErrorTracker,
    private readonly body: ts.Statement | ts.Expression,
    /** Absent for a helper. */
    private readonly kind?: Handler["kind"],
  ) {
    super();
    this.state = [START];
    this.tracker = wholeBody;
  }

  /** `part`: the statements of the body to run, if not all. */
  run(part?: readonly ts.Statement[]): Ending[] {
    const { body } = this;
    if (!ts.isExpression(body)) this.visitAll(part ?? [body]);
    else if (this.kind === "branch") this.runArm(body);
    else this.leaves(body, (value) => this.give(value, value, "falls"));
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
      else if (ts.isNewExpression(node) && makerOf(this.context, node, this.body)) return;
      else if (ts.isBinaryExpression(node) && isLogical(node)) {
        const runRight = (): void => this.discard(node.right);
        const isAnd = node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
        this.either(this.branch(node.left), isAnd ? runRight : undefined, isAnd ? undefined : runRight);
      } else if (isAssignment(node)) {
        const variable = this.context.project.symbols.variableOf(node.left);
        if (variable && contains(this.body.parent, variable)) this.inspectValue(node.right);
        else this.act(node.right, this.tracker.isOwnObject(node.left) ? [] : [node.right], keepsRecord(node));
        if (this.wholeBody.isOverwrite(node))
          this.change(({ overwrites }) => ({ overwrites: [...overwrites.filter((each) => each !== node), node] }));
      } else if (node.kind > ts.SyntaxKind.LastToken && !ts.isFunctionLike(node) && !isAccess(node))
        this.act(node, ts.isYieldExpression(node) && node.expression ? [node.expression] : [], true);
    });
  }

  protected inspect(): void {
    // A test is neither a use of the error nor an action.
  }

  protected split(condition: ts.Expression, state: Paths): Fork<Paths> {
    return splitPaths(this.context, state, this.context.errorTests.of(condition), this.wholeBody);
  }

  protected splitCase(subject: ts.Expression, label: ts.Expression, state: Paths): Fork<Paths> {
    return splitPaths(this.context, state, this.context.errorTests.ofEquality(subject, label, label), this.wholeBody);
  }

  protected declare({ initializer }: ts.VariableDeclaration): void {
    if (initializer) this.onEachPath(() => this.inspectValue(initializer));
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

  /** An arm of `?:` does what is done with its value. */
  private runArm(arm: ts.Expression): void {
    const { kind } = fateOf(arm, { awaits: true });
    this.leaves(arm, (value) => {
      if (kind === "dropped" || kind === "voided") this.discard(value);
      else if (kind === "thrown") {
        this.end("throws", value, value);
        this.state = undefined;
      } else this.give(value, value, "falls");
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
    } else this.onEachPath(() => run(node));
  }

  /** Runs a step once for each set of values that the variables can have. */
  private onEachPath(run: () => void): void {
    const groups = new Map<ErrorTracker, Path[]>();
    for (const path of this.state ?? []) append(groups, this.wholeBody.along(path.overwrites), path);
    const outer = this.tracker;
    let after: Paths | undefined;
    for (const [tracker, paths] of groups) {
      // With one group the state stays the same object, by which a loop knows that nothing has changed.
      if (groups.size > 1) this.state = paths;
      this.tracker = tracker;
      run();
      after = this.merge(after, this.state);
    }
    this.tracker = outer;
    this.state = after;
  }

  private give(value: ts.Expression, node: ts.Node, withoutValue: Ending["kind"]): void {
    const isCall = ts.isCallExpression(value);
    if (isCall && isRejecter(this.context.project, value)) this.call(value);
    else if (this.kind === "listener") {
      // Nobody takes what a listener returns.
      if (!ts.isIdentifier(value)) this.discard(value);
      this.end(withoutValue, node);
    } else if (
      (isCall && logMadeBy(this.context, this.helpers, value, this.tracker)) ||
      (ts.isVoidExpression(value) && !ts.isLiteralExpression(value.expression))
    ) {
      this.discard(value);
      this.end(withoutValue, node);
    } else if (ts.isBinaryExpression(value) && isLogical(value) && this.logsOrRejects(bareAwaited(value.right))) {
      this.discard(value);
      this.end("returns", node, value);
    } else {
      const isError = !isUndefined(value) && (this.isErrorAsItIs(value) || makerOf(this.context, value, this.body));
      const failure = failureIn(this.context, value) ?? (this.kind === "mapper" || isError ? value : undefined);
      if (failure) this.inspectValue(value);
      else if (isCall || isAssignment(value)) this.discard(value);
      else if (!isAtHand(value) || this.tracker.isMentionedIn(value)) this.act(value, [value], false);
      this.end(failure ? "fails" : "returns", node, failure ?? value);
    }
    this.state = undefined;
  }

  /** Whether a value is the error under a name, or in a branch the Result that has failed. */
  private isErrorAsItIs(value: ts.Expression): boolean {
    if (this.kind === "branch") return pathOf(value) !== undefined && isIntact(this.tracker.of(value));
    return ts.isIdentifier(value) && this.tracker.of(value) === "whole";
  }

  private logsOrRejects(node: ts.Expression): boolean {
    if (!ts.isCallExpression(node)) return false;
    return isRejecter(this.context.project, node) || !!logMadeBy(this.context, this.helpers, node, this.tracker);
  }

  /** Whether a call only makes a promise or an error, or is of a helper that is only a TODO. */
  private doesNothing(call: ts.CallExpression): boolean {
    if (pathOf(call.expression) === "Promise.resolve") return call.arguments.every(isAtHand);
    const helper = this.context.project.symbols.functionOf(call.expression);
    const endings = this.helpers.endingsOfHelper(call, this.tracker) ?? [];
    const isIdle = ({ path }: Ending): boolean => !path.acted && !path.preserved && path.logs.length === 0;
    if (!helper || endings.length === 0 || !endings.every(isIdle)) return false;
    const isMade = ({ kind, value }: Ending): boolean => kind === "fails" && !!value && ts.isNewExpression(value);
    return endings.every(isMade) || (!endings.some(raises) && commentsOn(helper).some(({ isTodo }) => isTodo));
  }

  /** A value that is only made does nothing, unless the making logs the error or hands it to unknown code. */
  private inspectValue(expression: ts.Expression): void {
    if (handsToUnknownCode(this.context.project, this.tracker, expression)) this.change(() => ({ preserved: true }));
    for (const call of findOwn(expression, ts.isCallExpression)) this.inspectHelper(call);
    if (ts.isAwaitExpression(bare(expression))) this.act(expression, [], true);
  }

  private inspectHelper(call: ts.CallExpression): void {
    if (!this.tracker.ofArguments(call).some(isIntact)) return;
    const endings = this.helpers.endingsOfHelper(call, this.tracker) ?? [];
    // What a helper returns often tells the handler whether it has logged, so only a log on every path counts.
    const log = endings.every(({ path }) => path.logs.length > 0) ? logOfHelper(call, endings) : undefined;
    if (log) this.log(log);
    // Where the result holds the error, it is the result that has to be kept.
    const keepsIt = endings.some(({ kind, path }) => path.preserved && (kind === "fails" || path.recorded));
    if (keepsIt && !isIntact(this.tracker.of(call))) this.change(() => ({ preserved: true }));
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
    const log = logMadeBy(this.context, this.helpers, call, this.tracker);
    const stops = this.helpers.stopsAt(call, this.tracker);
    if (log) this.log(log);
    else if (!stops && !this.doesNothing(call)) {
      if (isRejecter(this.context.project, call)) this.reject(call);
      this.act(call, this.keptBy(call), true);
    }
    if (!stops) return;
    this.end("throws", call, call);
    this.state = undefined;
  }

  /** The arguments that outlive a call: not those that a helper drops, or that go into a builder made here. */
  private keptBy(call: ts.CallExpression): readonly ts.Expression[] {
    const receiver = receiverOf(call);
    const earlier = receiver && bareAwaited(receiver);
    const before = earlier && ts.isCallExpression(earlier) ? this.keptBy(earlier) : [];
    const isGiven = this.tracker.ofArguments(call).some(isIntact);
    const endings = isGiven ? this.helpers.endingsOfHelper(call, this.tracker) : undefined;
    if (!endings) return [...before, ...call.arguments];
    const owner = rootOfChain(call);
    const isBuilder = !!owner && this.tracker.isOwnObject(owner) && isIntact(this.tracker.of(owner));
    const keeps = endings.some((ending) => ending.path.preserved || raises(ending));
    return keeps && !isBuilder ? [...before, ...call.arguments] : before;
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
