import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import { dressed, isAssignment } from "../syntax/expressions.js";
import { enclosingUnit, isFunctionNode } from "../syntax/functions.js";
import { PathWalker, type Fork } from "../syntax/path-walker.js";
import { contains } from "../syntax/tree.js";

type Stores = ReadonlySet<ts.Node>;

/** Finds which stores to one variable reach a read of it. The state is the stores whose value it may hold. */
class StoreWalker extends PathWalker<Stores> {
  readonly read = new Set<ts.Node>();

  constructor(
    private readonly variable: ts.Node,
    private readonly reads: readonly ts.Node[],
    private readonly writes: readonly ts.BinaryExpression[],
  ) {
    super();
    this.state = new Set();
  }

  protected join(a: Stores, b: Stores): Stores {
    return [...b].every((store) => a.has(store)) ? a : new Set([...a, ...b]);
  }

  protected discard(node: ts.Node): void {
    if (this.state === undefined) return;
    const isWithin = ({ pos, end }: ts.Node): boolean => node.pos <= pos && end <= node.end;
    const writes = this.writes.filter(isWithin);
    const replaces = writes.some((write) => write === node);
    // The order inside a larger expression is not followed: its stores may or may not have happened.
    if (!replaces && writes.length > 0) this.state = new Set([...this.state, ...writes]);
    if (this.reads.some(isWithin)) for (const store of this.state) this.read.add(store);
    if (replaces) this.state = new Set([node]);
  }

  protected inspect(expression: ts.Expression): void {
    this.discard(expression);
  }

  split(_: ts.Expression, state: Stores): Fork<Stores> {
    return [state, state];
  }

  protected splitCase(_: ts.Expression, label: ts.Expression, state: Stores): Fork<Stores> {
    return this.split(label, state);
  }

  protected declare(declaration: ts.VariableDeclaration): void {
    this.discard(declaration);
    if (declaration === this.variable) this.state = new Set([declaration]);
  }

  protected startIteration({ expression }: ts.ForInOrOfStatement): void {
    this.discard(expression);
  }

  protected onReturn(statement: ts.ReturnStatement): void {
    this.discard(statement);
  }

  protected onThrow(statement: ts.ThrowStatement): void {
    this.discard(statement);
  }
}

/** What becomes of the value that `store`, a declaration or an assignment, puts in a local variable. */
export function useOfStore(
  symbols: Symbols,
  variable: ts.VariableDeclaration,
  store: ts.Node,
  isRead: (use: ts.Identifier) => boolean,
): "read" | "unread" | "overwritten" {
  const isWrite = (use: ts.Node): boolean => {
    const { parent } = dressed(use);
    return (
      isAssignment(parent) && parent.left === dressed(use) && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken
    );
  };
  const uses = symbols.referencesTo(variable);
  const isReplaced = uses.some(isWrite);
  if (!isReplaced) return uses.some(isRead) ? "read" : "unread";
  const reads = uses.filter((use) => !isWrite(use) && isRead(use));
  if (reads.length === 0) return "unread";
  const unit = enclosingUnit(variable);
  const body = isFunctionNode(unit) ? unit.body : unit;
  if (uses.some((use) => enclosingUnit(use) !== unit) || (!ts.isBlock(body) && !ts.isSourceFile(body))) return "read";

  const writes = symbols.assignmentsTo(variable);
  const walker = new StoreWalker(variable, reads, writes);
  walker.visitAll(body.statements);
  if (!walker.read.has(store)) return writes.some(({ pos }) => pos > store.pos) ? "overwritten" : "unread";
  const loop = ts.findAncestor(store, (at) => (at === unit ? "quit" : ts.isIterationStatement(at, false)));
  const isEveryRound =
    loop && ts.isIterationStatement(loop, false) && [loop, loop.statement].some((each) => each === store.parent.parent);
  const repeats = isEveryRound && !contains(loop, variable) && !/\b(?:break|return)\b/.test(loop.getText());
  return repeats && !reads.some((read) => contains(loop, read)) ? "overwritten" : "read";
}
