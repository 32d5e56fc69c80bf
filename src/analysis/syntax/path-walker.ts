import ts from "typescript";
import { MOST_ROUNDS, tellOfLimit } from "../limits/limits.js";
import { bare, isNegation } from "./expressions.js";

/** The states in which a condition holds and fails; `undefined` where it cannot. */
export type Fork<State> = readonly [whenTrue: State | undefined, whenFalse: State | undefined];

export interface Jump<State> {
  readonly statement: ts.BreakOrContinueStatement | ts.ReturnStatement;
  readonly state: State;
}

function literalTruth({ kind }: ts.Expression): boolean | undefined {
  return kind === ts.SyntaxKind.TrueKeyword ? true : kind === ts.SyntaxKind.FalseKeyword ? false : undefined;
}

/** The loop, `switch` or labelled statement that a `break` or `continue` acts on. */
export function targetOf(jump: ts.BreakOrContinueStatement): ts.Node | undefined {
  const { label } = jump;
  if (!label) {
    const breaks = ts.isBreakStatement(jump);
    return ts.findAncestor(jump, (at) => ts.isIterationStatement(at, false) || (breaks && ts.isSwitchStatement(at)));
  }
  let target = ts.findAncestor(jump, (at) => ts.isLabeledStatement(at) && at.label.text === label.text);
  while (target && ts.isLabeledStatement(target)) target = target.statement;
  return target;
}

/**
 * Runs statements over an abstract state. Branches are joined where they meet, so the work grows with the code and
 * not with the number of paths. A subclass says what expressions do to the state.
 */
export abstract class PathWalker<State> {
  /** `undefined` in code that cannot be reached. */
  state: State | undefined;
  /** Jumps that have not reached their target yet. */
  protected readonly jumps: Jump<State>[] = [];
  /** Every state of the innermost `try` so far, since a throw can start from any of them. */
  private interrupted: { state: State | undefined } | undefined;
  /** The state at the head of each loop that has had its second round. */
  private heads: Map<ts.Node, State | undefined> | undefined;

  /** Must return `a` itself when `b` adds nothing to it. */
  protected abstract join(a: State, b: State): State;
  /** Runs an expression whose value is not used. */
  protected abstract discard(expression: ts.Expression): void;
  /** Runs an expression whose value is only looked at. */
  protected abstract inspect(expression: ts.Expression): void;
  /** Splits the state on a condition that has been run and holds no `!`, `&&` or `||`. */
  protected abstract split(condition: ts.Expression, state: State): Fork<State>;
  protected abstract splitCase(subject: ts.Expression, label: ts.Expression, state: State): Fork<State>;
  protected abstract declare(declaration: ts.VariableDeclaration): void;
  protected abstract startIteration(loop: ts.ForInOrOfStatement): void;
  protected abstract onReturn(statement: ts.ReturnStatement): void;
  protected abstract onThrow(statement: ts.ThrowStatement): void;
  protected onClass?(declaration: ts.ClassDeclaration): void;
  protected leaveRound?(loop: ts.IterationStatement): void;
  protected enterTry?(statement: ts.TryStatement): void;
  protected enterCatch?(clause: ts.CatchClause): void;
  protected enterFinally?(block: ts.Block): void;
  protected leaveTry?(statement: ts.TryStatement, finallyCompletes: boolean): void;

  merge(a: State | undefined, b: State | undefined): State | undefined {
    return a === undefined || a === b ? b : b === undefined ? a : this.join(a, b);
  }

  /** Runs a condition. The caller picks the state to go on with. */
  branch(condition: ts.Expression): Fork<State> {
    const node = bare(condition);
    if (isNegation(node)) {
      const [whenTrue, whenFalse] = this.branch(node.operand);
      return [whenFalse, whenTrue];
    }
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken) {
      const [leftTrue, leftFalse] = this.branch(node.left);
      const [whenTrue, whenFalse] = this.branchFrom(leftTrue, node.right);
      return [whenTrue, this.merge(leftFalse, whenFalse)];
    }
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.BarBarToken) {
      const [leftTrue, leftFalse] = this.branch(node.left);
      const [whenTrue, whenFalse] = this.branchFrom(leftFalse, node.right);
      return [this.merge(leftTrue, whenTrue), whenFalse];
    }
    const truth = literalTruth(node);
    if (truth !== undefined) return truth ? [this.state, undefined] : [undefined, this.state];
    if (this.state !== undefined) this.inspect(condition);
    return this.state === undefined ? [undefined, undefined] : this.split(node, this.state);
  }

  /** Runs each side of a fork that can be reached, and joins them. */
  either([whenTrue, whenFalse]: Fork<State>, onTrue?: () => void, onFalse?: () => void): void {
    this.state = whenTrue;
    if (whenTrue !== undefined) onTrue?.();
    const afterTrue = this.state;
    this.state = whenFalse;
    if (whenFalse !== undefined) onFalse?.();
    this.state = this.merge(afterTrue, this.state);
  }

  visit(node: ts.Statement): void {
    if (this.state === undefined) return;
    if (ts.isExpressionStatement(node)) this.discard(node.expression);
    else if (ts.isVariableStatement(node)) this.declareAll(node.declarationList);
    else if (ts.isBlock(node) || ts.isModuleBlock(node)) this.visitAll(node.statements);
    else if (ts.isIfStatement(node)) this.visitIf(node);
    else if (ts.isReturnStatement(node)) {
      this.onReturn(node);
      this.jump(node);
    } else if (ts.isThrowStatement(node)) {
      this.onThrow(node);
      this.state = undefined;
    } else if (ts.isBreakOrContinueStatement(node)) this.jump(node);
    else if (ts.isTryStatement(node)) this.visitTry(node);
    else if (ts.isSwitchStatement(node)) this.visitSwitch(node);
    else if (ts.isIterationStatement(node, false)) this.visitLoop(node);
    else if (ts.isLabeledStatement(node)) {
      const mark = this.jumps.length;
      this.visit(node.statement);
      this.land(mark, node.statement, ts.SyntaxKind.BreakStatement);
    } else if (ts.isClassDeclaration(node)) this.onClass?.(node);
    else if (ts.isExportAssignment(node)) this.inspect(node.expression);
    else if (ts.isModuleDeclaration(node) && node.body && ts.isModuleBlock(node.body)) this.visit(node.body);
    if (this.interrupted) this.interrupted.state = this.merge(this.interrupted.state, this.state);
  }

  visitAll(statements: readonly ts.Statement[]): void {
    for (const statement of statements) this.visit(statement);
  }

  private branchFrom(state: State | undefined, condition: ts.Expression): Fork<State> {
    this.state = state;
    return this.branch(condition);
  }

  private declareAll(list: ts.VariableDeclarationList): void {
    for (const declaration of list.declarations) if (this.state !== undefined) this.declare(declaration);
  }

  private jump(statement: Jump<State>["statement"]): void {
    if (this.state !== undefined) this.jumps.push({ statement, state: this.state });
    this.state = undefined;
  }

  /** Joins into the state the jumps made since `mark` that aim at `target`. */
  private land(mark: number, target: ts.Node, kind: ts.SyntaxKind): void {
    for (const jump of this.jumps.splice(mark)) {
      const { statement } = jump;
      if (statement.kind === kind && !ts.isReturnStatement(statement) && targetOf(statement) === target) {
        this.state = this.merge(this.state, jump.state);
      } else this.jumps.push(jump);
    }
  }

  private visitIf({ expression, thenStatement, elseStatement }: ts.IfStatement): void {
    this.either(
      this.branch(expression),
      () => this.visit(thenStatement),
      elseStatement && (() => this.visit(elseStatement)),
    );
  }

  private visitSwitch(node: ts.SwitchStatement): void {
    const mark = this.jumps.length;
    const { expression, caseBlock } = node;
    const testsConditions = literalTruth(bare(expression)) === true;
    this.inspect(expression);
    const entries = new Map<ts.Node, State | undefined>();
    for (const clause of caseBlock.clauses.filter(ts.isCaseClause)) {
      if (this.state === undefined) break;
      const [matched, missed] = testsConditions
        ? this.branch(clause.expression)
        : this.splitCase(expression, clause.expression, this.state);
      entries.set(clause, matched);
      this.state = missed;
    }
    const unmatched = this.state;
    this.state = undefined;
    for (const clause of caseBlock.clauses) {
      this.state = this.merge(this.state, ts.isDefaultClause(clause) ? unmatched : entries.get(clause));
      this.visitAll(clause.statements);
    }
    if (!caseBlock.clauses.some(ts.isDefaultClause)) this.state = this.merge(this.state, unmatched);
    this.land(mark, node, ts.SyntaxKind.BreakStatement);
  }

  private visitLoop(loop: ts.IterationStatement): void {
    const mark = this.jumps.length;
    if (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) this.startIteration(loop);
    else if (ts.isForStatement(loop) && loop.initializer) {
      if (ts.isVariableDeclarationList(loop.initializer)) this.declareAll(loop.initializer);
      else this.discard(loop.initializer);
    }
    // A loop that is met again starts from what it stored before, or the work would double at every level of nesting.
    this.state &&= this.merge(this.state, this.heads?.get(loop));
    let exit: State | undefined;
    // Each round sees what those before it have stored, such as the last error of a retry.
    for (let round = 1; ; round++) {
      const head = this.state;
      exit = this.merge(exit, this.runRound(loop));
      this.leaveRound?.(loop);
      this.state = this.merge(head, this.state);
      if (this.state === head) break;
      (this.heads ??= new Map()).set(loop, this.state);
      if (round < MOST_ROUNDS) continue;
      tellOfLimit("rounds", loop);
      break;
    }
    this.state = exit;
    this.land(mark, loop, ts.SyntaxKind.BreakStatement);
  }

  /** Runs a loop once, and returns the state in which its condition ends it. */
  private runRound(loop: ts.IterationStatement): State | undefined {
    const mark = this.jumps.length;
    let exit: State | undefined;
    if (ts.isWhileStatement(loop)) [this.state, exit] = this.branch(loop.expression);
    else if (ts.isForStatement(loop) && loop.condition) [this.state, exit] = this.branch(loop.condition);
    else if (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) exit = this.state;
    this.visit(loop.statement);
    this.land(mark, loop, ts.SyntaxKind.ContinueStatement);
    if (ts.isDoStatement(loop)) [this.state, exit] = this.branch(loop.expression);
    else if (ts.isForStatement(loop) && loop.incrementor && this.state !== undefined) this.discard(loop.incrementor);
    return exit;
  }

  private visitTry(node: ts.TryStatement): void {
    const mark = this.jumps.length;
    const outer = this.interrupted;
    const interrupted = (this.interrupted = { state: this.state });
    this.enterTry?.(node);
    this.visit(node.tryBlock);
    let completed = this.state;
    if (node.catchClause) {
      this.state = interrupted.state;
      this.enterCatch?.(node.catchClause);
      this.visit(node.catchClause.block);
      completed = this.merge(completed, this.state);
    }
    this.interrupted = outer;
    if (outer) outer.state = this.merge(outer.state, interrupted.state);
    let finallyCompletes = true;
    if (node.finallyBlock) {
      // Run once for all ways in: once for each would double the work at every level of nesting.
      const pending = this.jumps.length - mark;
      this.state = interrupted.state;
      this.enterFinally?.(node.finallyBlock);
      this.visit(node.finallyBlock);
      finallyCompletes = this.state !== undefined;
      if (!finallyCompletes) this.jumps.splice(mark, pending);
      if (completed !== undefined && this.state !== interrupted.state) completed = this.state;
    }
    this.state = completed;
    this.leaveTry?.(node, finallyCompletes);
  }
}
