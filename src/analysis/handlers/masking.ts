import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { essential, type ErrorType } from "../errors/error-type.js";
import { siteOf } from "../flow/escapes.js";
import { isChecked, type Raise } from "../flow/raise.js";
import { append } from "../memo.js";
import { isThenable } from "../program/types.js";
import { bare, isAssignment, lastName, receiverOf } from "../syntax/expressions.js";
import { enclosingUnit, isInlineFunction } from "../syntax/functions.js";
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

const classesOf = (raises: readonly Raise[]): ErrorType[] =>
  essential(raises.map(({ type }) => type).filter(({ kind }) => kind === "class"));

function throwsLeaving(body: ts.Node): ts.ThrowStatement[] {
  return findOwn(body, ts.isThrowStatement).filter((statement) => {
    const catcher = catcherOf(statement);
    return !catcher || !contains(body, catcher);
  });
}

/** The throws that leave `body`, and the calls in it that raise the checked ones among `raises`. */
function raisersIn({ project: { symbols } }: Analysis, body: ts.Node, raises: readonly Raise[]): Suspect[] {
  const checked = raises.filter((raise) => isChecked(raise) && contains(body, raise.site));
  // A rethrow is reported at the call whose error it lets out, where that is known.
  const isExplained = ({ expression }: ts.ThrowStatement): boolean => {
    const clause = symbols.variableOf(expression)?.parent;
    return !!clause && ts.isCatchClause(clause) && checked.some(({ site }) => contains(clause.parent.tryBlock, site));
  };
  const throws = throwsLeaving(body).filter((statement) => !isExplained(statement));
  const calls = new Map<ts.Node, ErrorType[]>();
  for (const raise of checked) {
    if (!throws.some((statement) => contains(statement, raise.site))) append(calls, siteOf(raise), raise.type);
  }
  return [
    ...throws.map((node): Suspect => ({ kind: "throw", node, raised: [] })),
    ...[...calls].map(([node, types]): Suspect => ({ kind: "call", node, raised: essential(types) })),
  ];
}

function jumpsLeaving(block: ts.Block): Suspect[] {
  const leaves = (node: ts.Node): node is ts.Statement =>
    ts.isReturnStatement(node) ||
    (ts.isBreakOrContinueStatement(node) && !contains(block, targetOf(node) ?? block.parent));
  return findOwn(block, leaves).map((node) => ({ kind: "jump", node, raised: [] }));
}

/**
 * Whether `node` runs under a condition on a flag that the `try` or `catch` block sets, such as `succeeded`, or throws
 * the error that such a variable keeps.
 */
function knowsHowItWent(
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
  const readsFlag = (part: ts.Node): boolean =>
    flags.some((flag) => symbols.referencesTo(flag).some((use) => contains(part, use)));
  if (ts.isThrowStatement(node) && readsFlag(node)) return true;
  const asks = (each: ts.Node): boolean =>
    (ts.isIfStatement(each) && readsFlag(each.expression)) ||
    (ts.isConditionalExpression(each) && readsFlag(each.condition)) ||
    (ts.isBinaryExpression(each) && readsFlag(each.left));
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

function inBlock(analysis: Analysis, statement: ts.TryStatement): Masking[] {
  const block = statement.finallyBlock;
  if (!block) return [];
  const jumps = jumpsLeaving(block);
  if (jumps.length + throwsLeaving(block).length === 0 && !analysis.relevanceIn(block.getSourceFile())(block))
    return [];
  const { arrivals } = analysis.flow.outcomeOf(enclosingUnit(statement));
  const raisers = raisersIn(analysis, block, arrivals?.get(statement) ?? []);
  const suspects = [...jumps, ...raisers.filter(({ node }) => !jumps.some((jump) => contains(jump.node, node)))];
  const inFlight = arrivals?.get(block) ?? [];
  if (suspects.length === 0 || (inFlight.length === 0 && !mayBeInFlight(analysis, statement))) return [];
  return suspects
    .filter(({ node }) => !knowsHowItWent(analysis, node, statement, block))
    .map((suspect) => ({ ...suspect, masked: classesOf(inFlight) }));
}

/** What a `finally` callback returns is ignored, but what it throws replaces the rejection. */
function inCallback(analysis: Analysis, call: ts.CallExpression): Masking[] {
  const { flow, proof, project } = analysis;
  const [promise, [first]] = [receiverOf(call), call.arguments];
  const callback = first && lastName(call.expression) === "finally" ? bare(first) : undefined;
  if (!promise || !callback || !isInlineFunction(callback)) return [];
  const { throws, result } = flow.outcomeOf(callback);
  const suspects = raisersIn(analysis, callback.body, [...throws, ...result.rejections]);
  if (suspects.length === 0 || !isThenable(project.checker, project.checker.getTypeAtLocation(promise))) return [];
  const inFlight = flow.outcomeOfPart(promise).result.rejections;
  if (inFlight.length === 0 && proof.outcomeOfPart(promise).result.rejections.length === 0) return [];
  return suspects.map((suspect) => ({ ...suspect, masked: classesOf(inFlight) }));
}

/** The ways out of `finally` blocks and callbacks that can replace an error in flight. */
export function maskingIn(analysis: Analysis, file: ts.SourceFile): Masking[] {
  const { tries, calls } = outlineOf(file);
  const all = [
    ...tries.flatMap((statement) => inBlock(analysis, statement)),
    ...calls.flatMap((call) => inCallback(analysis, call)),
  ];
  return [...new Map(all.map((each) => [each.node, each])).values()];
}
