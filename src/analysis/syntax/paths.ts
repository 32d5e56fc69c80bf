// Which code of one function can run after which, and how it can end. No type is asked for, and no path is enumerated.
import ts from "typescript";
import { weakMemo } from "../caching/memo.js";
import { bare, isLogical, isLogicalAssignment, isNegation } from "./expressions.js";
import { isCondition } from "./fate.js";
import { targetOf } from "./path-walker.js";
import { contains } from "./tree.js";

export type JumpStatement = ts.BreakOrContinueStatement | ts.ReturnStatement;

/** How a path leaves a piece of code. */
export type Exit = "end" | "error" | JumpStatement;

export interface Bounds {
  /** Paths are not followed out of it. By default, the body of the function. */
  readonly within?: ts.Node | undefined;
  /** A path stops where one of these has taken effect. */
  readonly until?: readonly ts.Node[];
  /** What can fail, beside `throw`. By default, all that is more than moving variables and literals about. */
  readonly fails?: (node: ts.Node) => boolean;
  /** How the condition of an `if`, `?:`, `&&`, `||` or `switch` can come out. With no outcome, the path stops there. */
  readonly outcomes?: (condition: ts.Expression) => readonly boolean[];
}

export const NOTHING_FAILS = (): boolean => false;

const isUsing = (node: ts.Node): boolean =>
  ts.isVariableStatement(node) && (node.declarationList.flags & ts.NodeFlags.Using) !== 0;

function mayFail(node: ts.Node): boolean {
  if (ts.isBlock(node)) return node.statements.some(isUsing);
  if (ts.isForOfStatement(node) || ts.isForOfStatement(node.parent) || ts.isBindingElement(node)) return true;
  if (node.kind <= ts.SyntaxKind.LastToken || !ts.isExpression(node) || ts.isFunctionLike(node)) return false;
  if (!ts.isBinaryExpression(node)) return bare(node) === node && !isNegation(node);
  return !isLogical(node) && !/^(?:=|[!=]==)$/.test(ts.tokenToString(node.operatorToken.kind) ?? "");
}

/** What a loop asks before each round; nothing for one over items, or for `for (;;)`. */
export function conditionOf(loop: ts.Node): ts.Expression | undefined {
  if (ts.isForStatement(loop)) return loop.condition;
  return ts.isWhileStatement(loop) || ts.isDoStatement(loop) ? loop.expression : undefined;
}

const isAlwaysTrue = (condition: ts.Node): boolean =>
  condition.kind === ts.SyntaxKind.TrueKeyword || (ts.isNumericLiteral(condition) && condition.text !== "0");

const isOverItems = (node: ts.Node): node is ts.ForInOrOfStatement =>
  ts.isForOfStatement(node) || ts.isForInStatement(node);

/** Whether only a jump or an error can end a loop. */
export function isEndless(loop: ts.IterationStatement): boolean {
  const condition = conditionOf(loop);
  return condition ? isAlwaysTrue(condition) : !isOverItems(loop);
}

const runsApart = (node: ts.Node): boolean => ts.isFunctionLike(node) || ts.isClassLike(node);

/** The body of the function that a node is in, or what else runs as one around it. */
export const bodyAround = (node: ts.Node): ts.Node =>
  ts.findAncestor(node, (at) => ts.isSourceFile(at) || runsApart(at.parent)) ?? node;

/** Whether the rest of `parent` may be left out once `child` has run. */
const mayCutShort = (parent: ts.Node, child: ts.Node): boolean =>
  ts.isBinaryExpression(parent)
    ? parent.left === child && (isLogical(parent) || isLogicalAssignment(parent))
    : ts.isOptionalChain(parent) || ts.isBindingElement(parent);

/** All that lies on some path from one point. Each node is visited once, so the work grows with the code. */
export class Paths {
  readonly exits = new Set<Exit>();
  private readonly entered = new Set<ts.Node>();
  private readonly left = new Set<ts.Node>();
  /** By `finally` block, what goes on once it has run. */
  private readonly pending = new Map<ts.Node, Set<Exit>>();
  private readonly siblings = new Map<ts.Node, ts.Node | undefined>();
  private readonly steps: (() => void)[] = [];
  private readonly root: ts.Node;
  private readonly until: ReadonlySet<ts.Node>;
  private readonly fails: (node: ts.Node) => boolean;
  private readonly outcomes: NonNullable<Bounds["outcomes"]>;

  constructor(node: ts.Node, from: "start" | "end" | "error", bounds: Bounds) {
    const { within, until, fails = mayFail, outcomes = () => [true, false] } = bounds;
    this.outcomes = outcomes;
    [this.root, this.until, this.fails] = [within ?? bodyAround(node), new Set(until), fails];
    const start = this.standInFor(node);
    if (from === "start") this.enter(start);
    else this.goOn(start, from);
    for (let step = this.steps.pop(); step; step = this.steps.pop()) step();
  }

  /** Whether a path gets to a node, or to the making of the function that it is in. */
  reaches(node: ts.Node): boolean {
    const point = contains(this.root, node) ? this.standInFor(node) : node;
    return this.entered.has(point) || this.left.has(point);
  }

  /** Whether a path runs a `finally` block with an error in flight. */
  bringsErrorTo(finallyBlock: ts.Node): boolean {
    return this.pending.get(finallyBlock)?.has("error") ?? false;
  }

  private standInFor(node: ts.Node): ts.Node {
    let point = node;
    for (let at = node; at !== this.root; at = at.parent) if (runsApart(at.parent)) point = at.parent;
    return point;
  }

  private enter(node: ts.Node): void {
    if (this.entered.has(node)) return;
    this.entered.add(node);
    this.steps.push(() => {
      const isLeaf = runsApart(node) || (ts.isTypeNode(node) && !ts.isExpression(node));
      const first = isOverItems(node) ? node.expression : !isLeaf && ts.forEachChild(node, (child) => child);
      if (ts.isForStatement(node) && !node.initializer) this.startRound(node);
      else if (first) this.enter(first);
      else this.leave(node);
    });
  }

  private leave(node: ts.Node): void {
    if (this.left.has(node)) return;
    this.left.add(node);
    this.steps.push(() => {
      if (!ts.isSourceFile(node) && this.fails(node)) this.goOn(node, "error");
      if (this.until.has(node)) return;
      const isJump = ts.isReturnStatement(node) || ts.isBreakOrContinueStatement(node);
      this.goOn(node, isJump ? node : ts.isThrowStatement(node) ? "error" : "end");
    });
  }

  private goOn(node: ts.Node, exit: Exit): void {
    let at = node;
    while (!this.settles(at, exit)) {
      at = at.parent;
      // A jump closes an iterator, and disposes of a `using`.
      if (typeof exit === "object" && at !== this.root && this.fails(at)) this.goOn(at, "error");
    }
  }

  /** Takes a path on from a node that it leaves; false if it leaves the parent too. */
  private settles(node: ts.Node, exit: Exit): boolean {
    const { parent } = node;
    const jump = typeof exit === "object" && !ts.isReturnStatement(exit) ? exit : undefined;
    const around = node !== this.root && ts.isTryStatement(parent) && node !== parent.finallyBlock ? parent : undefined;
    if (jump && node === targetOf(jump)) {
      if (ts.isContinueStatement(jump) && ts.isIterationStatement(node, false)) this.goOn(node.statement, "end");
      else this.leave(node);
    } else if (node === this.root) this.exits.add(exit);
    else if (exit === "error" && around?.catchClause && node === around.tryBlock) this.enter(around.catchClause);
    else if (around?.finallyBlock) this.passThrough(around.finallyBlock, exit);
    else if (exit !== "end") return false;
    else if (around) this.leave(around);
    else this.follow(node);
    return true;
  }

  private passThrough(finallyBlock: ts.Block, exit: Exit): void {
    this.pending.set(finallyBlock, (this.pending.get(finallyBlock) ?? new Set<Exit>()).add(exit));
    this.enter(finallyBlock);
    if (this.left.has(finallyBlock) && !this.until.has(finallyBlock)) this.resume(finallyBlock.parent, exit);
  }

  private resume(statement: ts.Node, exit: Exit): void {
    if (exit === "end") this.leave(statement);
    else this.goOn(statement, exit);
  }

  /** Goes on from a node that has completed. */
  private follow(node: ts.Node): void {
    const { parent } = node;
    const take = (next: ts.Node | undefined): void => (next ? this.enter(next) : this.leave(parent));
    const fork = (condition: ts.Expression, whenTrue?: ts.Node, whenFalse?: ts.Node): void => {
      if (node !== condition) take(undefined);
      else for (const outcome of this.outcomes(condition)) take(outcome ? whenTrue : whenFalse);
    };
    if (ts.isTryStatement(parent))
      for (const exit of this.pending.get(node) ?? (["end", "error"] as const)) this.resume(parent, exit);
    else if (ts.isIterationStatement(parent, false)) this.followInLoop(parent, node);
    else if (ts.isIfStatement(parent)) fork(parent.expression, parent.thenStatement, parent.elseStatement);
    else if (ts.isConditionalExpression(parent)) fork(parent.condition, parent.whenTrue, parent.whenFalse);
    else if (ts.isBinaryExpression(parent) && isLogical(parent) && !isCondition(parent)) {
      const isAnd = parent.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
      fork(parent.left, isAnd ? parent.right : undefined, isAnd ? undefined : parent.right);
    } else if (ts.isSwitchStatement(parent) && node === parent.expression) {
      if (this.outcomes(parent.expression).length === 0) return;
      parent.caseBlock.clauses.forEach(take);
      if (!parent.caseBlock.clauses.some(ts.isDefaultClause)) take(undefined);
    } else {
      take(this.siblingAfter(node));
      if (mayCutShort(parent, node)) take(undefined);
    }
  }

  private followInLoop(loop: ts.IterationStatement, node: ts.Node): void {
    if (node === conditionOf(loop)) {
      if (node.kind !== ts.SyntaxKind.FalseKeyword) this.enter(loop.statement);
      if (!isAlwaysTrue(node)) this.leave(loop);
    } else if (isOverItems(loop) && node === loop.initializer) this.enter(loop.statement);
    else if (ts.isForStatement(loop) && node === loop.statement && loop.incrementor) this.enter(loop.incrementor);
    else this.startRound(loop);
  }

  private startRound(loop: ts.IterationStatement): void {
    if (isOverItems(loop)) this.leave(loop);
    this.enter(isOverItems(loop) ? loop.initializer : (conditionOf(loop) ?? loop.statement));
  }

  private siblingAfter(node: ts.Node): ts.Node | undefined {
    if (!this.siblings.has(node)) {
      const children: ts.Node[] = [];
      ts.forEachChild(node.parent, (child) => void children.push(child));
      for (const [index, child] of children.entries()) this.siblings.set(child, children[index + 1]);
    }
    return this.siblings.get(node);
  }
}

/** The paths from the start of a piece of code to its exits. */
export const pathsThrough = (code: ts.Node, bounds: Bounds = {}): Paths =>
  new Paths(code, "start", { ...bounds, within: code });

/** The paths that start with a node. */
export const pathsFrom = (node: ts.Node, bounds: Bounds = {}): Paths => new Paths(node, "start", bounds);

/** The paths that go on once a node has completed. */
export const pathsAfter = (node: ts.Node, bounds: Bounds = {}): Paths => new Paths(node, "end", bounds);

/** The paths that an error takes from a node. */
export const pathsOfError = (node: ts.Node, bounds: Bounds = {}): Paths => new Paths(node, "error", bounds);

const exitsOf = weakMemo((statement: ts.Node): ReadonlySet<Exit> => pathsThrough(statement).exits);

/** Whether a statement cannot complete, so that the next one does not run. */
export const jumpsAway = (statement: ts.Statement | undefined): boolean =>
  statement !== undefined && !exitsOf(statement).has("end");

/** Each `return`, `break` and `continue` that leaves a statement. */
export const jumpsOutOf = (statement: ts.Node): JumpStatement[] =>
  [...exitsOf(statement)].filter((exit) => typeof exit === "object").sort((a, b) => a.pos - b.pos);

/** Whether `later` can run after `earlier`, or be made after it, in the innermost function that holds both. */
export function canFollow(earlier: ts.Node, later: ts.Node, bounds: Bounds = {}): boolean {
  const shared = ts.findAncestor(earlier, (at) => contains(at, later));
  if (!shared || runsApart(shared)) return shared !== undefined && earlier.pos < later.pos;
  const body = bodyAround(shared);
  const within = bounds.within && contains(body, bounds.within) ? bounds.within : body;
  return pathsAfter(earlier, { ...bounds, within }).reaches(later);
}

/** Whether `earlier` stands before `later`, on some path to it. */
export const comesBefore = (earlier: ts.Node, later: ts.Node): boolean =>
  earlier.end <= later.pos && canFollow(earlier, later);
