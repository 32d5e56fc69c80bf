import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { essential, type ErrorType } from "../errors/error-type.js";
import { siteOf } from "../flow/escapes.js";
import { isChecked } from "../flow/raise.js";
import { append } from "../memo.js";
import { isAssignment } from "../syntax/expressions.js";
import { enclosingUnit } from "../syntax/functions.js";
import { jumpsAway, statementsAround } from "../syntax/guards.js";
import { outlineOf } from "../syntax/outline.js";
import { targetOf } from "../syntax/path-walker.js";
import { contains, findOwn } from "../syntax/tree.js";
import { catcherOf } from "./loops.js";

export interface Masking {
  readonly kind: "jump" | "throw" | "call";
  readonly node: ts.Node;
  /** What a call raises. */
  readonly raised: readonly ErrorType[];
  /** What is known to be in flight. */
  readonly masked: readonly ErrorType[];
}

type Suspect = Omit<Masking, "masked">;

function suspectsIn({ flow }: Analysis, statement: ts.TryStatement, block: ts.Block): Suspect[] {
  const isExit = (node: ts.Node): node is ts.Statement =>
    ts.isReturnStatement(node) ||
    (ts.isThrowStatement(node) &&
      !contains(block, catcherOf(node) ?? statement) &&
      !ts.findAncestor(node, (at) => (at === block ? "quit" : ts.isCatchClause(at)))) ||
    (ts.isBreakOrContinueStatement(node) && !contains(block, targetOf(node) ?? block));
  const exits = findOwn(block, isExit);
  const calls = new Map<ts.Node, ErrorType[]>();
  for (const raise of flow.outcomeOf(enclosingUnit(statement)).arrivals?.get(statement) ?? []) {
    if (isChecked(raise) && contains(block, raise.site) && !exits.some((exit) => contains(exit, raise.site)))
      append(calls, siteOf(raise), raise.type);
  }
  return [
    ...exits.map((node): Suspect => ({ kind: ts.isThrowStatement(node) ? "throw" : "jump", node, raised: [] })),
    ...[...calls].map(([node, types]): Suspect => ({ kind: "call", node, raised: essential(types) })),
  ];
}

/** Whether `node` runs under a condition on a flag that the `try` or `catch` block sets, such as `succeeded`. */
function asksHowItWent(
  { project: { symbols } }: Analysis,
  node: ts.Node,
  statement: ts.TryStatement,
  block: ts.Block,
): boolean {
  const isFlagValue = (value: ts.Node): boolean =>
    value.kind === ts.SyntaxKind.TrueKeyword ||
    value.kind === ts.SyntaxKind.FalseKeyword ||
    contains(statement.catchClause ?? block, value);
  const flags = findOwn(statement, isAssignment)
    .filter(({ right, end }) => end <= block.pos && isFlagValue(right))
    .flatMap(({ left }) => symbols.variableOf(left) ?? []);
  const asks = (each: ts.Node): boolean =>
    ts.isIfStatement(each) &&
    flags.some((flag) => symbols.referencesTo(flag).some((use) => contains(each.expression, use)));
  const isGuarded = (at: ts.Node): boolean =>
    asks(at) ||
    statementsAround(at).some(
      (earlier) =>
        earlier.end <= at.pos && ts.isIfStatement(earlier) && jumpsAway(earlier.thenStatement) && asks(earlier),
    );
  return ts.findAncestor(node, (at) => (at === block ? "quit" : isGuarded(at))) !== undefined;
}

function mayBeInFlight(analysis: Analysis, { tryBlock, catchClause }: ts.TryStatement): boolean {
  if (!catchClause) return analysis.proof.outcomeOfPart(tryBlock).throws.length > 0;
  const fate = analysis.handlers.fatesIn(tryBlock.getSourceFile()).find(({ handler }) => handler.node === catchClause);
  return fate?.endings.some(({ kind }) => kind === "throws") ?? false;
}

/** The ways out of `finally` blocks that can replace an error in flight. */
export function maskingIn(analysis: Analysis, file: ts.SourceFile): Masking[] {
  const all = outlineOf(file).tries.flatMap((statement) => {
    const block = statement.finallyBlock;
    const suspects = block ? suspectsIn(analysis, statement, block) : [];
    if (!block || suspects.length === 0) return [];
    const inFlight = analysis.flow.outcomeOf(enclosingUnit(statement)).arrivals?.get(block) ?? [];
    if (inFlight.length === 0 && !mayBeInFlight(analysis, statement)) return [];
    const masked = essential(inFlight.map(({ type }) => type).filter(({ kind }) => kind === "class"));
    return suspects
      .filter(({ node }) => !asksHowItWent(analysis, node, statement, block))
      .map((suspect) => ({ ...suspect, masked }));
  });
  return [...new Map(all.map((each) => [each.node, each])).values()];
}
