// What the code around a handler does in place of the result that failed.
import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import {
  callOf,
  callTaking,
  isAccess,
  isAssignment,
  isCall,
  lastName,
  pathOf,
  type Access,
} from "../syntax/expressions.js";
import { fateOf, type Fate } from "../syntax/fate.js";
import { enclosingUnit, isInlineFunction } from "../syntax/functions.js";
import { loopAround } from "../syntax/loops.js";
import { bodyAround, canFollow, jumpsOutOf, NOTHING_FAILS, pathsAfter, type JumpStatement } from "../syntax/paths.js";
import { contains, findOwn } from "../syntax/tree.js";
import { writeAt, type Write } from "../syntax/writes.js";
import type { BranchHandler } from "./failure-branches.js";
import type { CatchHandler, Use } from "./handler.js";

const isAttempt = (node: ts.Node): node is ts.Expression => isCall(node) || ts.isAwaitExpression(node);

/** Whether more of the function runs after a statement that completes. */
function isFollowed(statement: ts.Node): boolean {
  const paths = pathsAfter(statement, { fails: NOTHING_FAILS });
  const isStep = (node: ts.Node): node is ts.Node =>
    ts.isIterationStatement(node, false) || (ts.isStatement(node) && !ts.isBlock(node) && !contains(node, statement));
  return findOwn(bodyAround(statement), isStep).some((step) => paths.reaches(step));
}

/** Whether success jumps over the code after the `try`. A jump before anything has been tried is no success. */
function skipsRest(statement: ts.TryStatement): boolean {
  const { tryBlock } = statement;
  const [attempt] = findOwn(tryBlock, isAttempt);
  const isSuccess = (jump: JumpStatement): boolean =>
    jump.end > (attempt?.pos ?? 0) &&
    (!ts.isReturnStatement(jump) || !!jump.expression || tryBlock.statements.at(-1) === jump);
  return jumpsOutOf(tryBlock).some(isSuccess) && isFollowed(statement);
}

/** `total += 1` and `total = total + 1` change a value, where `text = decode(text)` gives it a new one. */
function isUpdate({ target, value, sources }: Write, uses: readonly ts.Node[]): boolean {
  if (!value) return sources.length === 0;
  return uses.some((use) => use !== target && contains(value, use)) && findOwn(value, isAttempt).length === 0;
}

/** Whether success sets what the rest of the function reads, so that a failure leaves it the earlier value. */
function setsWhatIsRead(symbols: Symbols, statement: ts.TryStatement): boolean {
  const unit = enclosingUnit(statement);
  // An iteration callback sets the variables of the function around it.
  const isRound = loopAround(statement) === unit;
  const scope = isRound ? enclosingUnit(unit) : unit;
  const comesAfter = (use: ts.Node): boolean =>
    !contains(statement, use) && ((isRound && contains(unit, use)) || canFollow(statement, use));
  const isTarget = (node: ts.Node): node is ts.Expression => ts.isIdentifier(node) || isAccess(node);
  return findOwn(statement.tryBlock, isTarget).some((target) => {
    const write = writeAt(target);
    if (!write || !isAssignment(write.node)) return false;
    const uses = symbols.usesOfPlace(target, unit);
    return (
      !isUpdate(write, uses) && uses.some((use) => contains(scope, use) && !writeAt(use)?.replaces && comesAfter(use))
    );
  });
}

/** The call whose outcome stands for that of a value: `Promise.all` of it, the end of a `pipe`. */
function gathererOf(fate: Fate): ts.Node | undefined {
  const call = fate.kind === "element" ? callTaking(fate.by) : undefined;
  if (call) return pathOf(call.expression)?.startsWith("Promise.") ? call : undefined;
  const isLastStep = fate.kind === "passed" && fate.by.arguments?.at(-1) === fate.value;
  return isLastStep && lastName(fate.by.expression) === "pipe" ? fate.by : undefined;
}

/** The next link of a promise chain, if it has no use for the value of this one. */
function linkIgnoring(member: Access): ts.Node | undefined {
  const link = callOf(member);
  const callback = link?.arguments?.[0];
  const takesNothing = callback && isInlineFunction(callback) && callback.parameters.length === 0;
  return lastName(member) === "finally" || (lastName(member) === "then" && takesNothing) ? link : undefined;
}

/** What is done with the value of the call that a callback is given to. */
export function useOfOutcome(call: ts.Node): "dropped" | "returned" | "used" {
  const fate = fateOf(call, { awaits: true });
  if (fate.hasFallback) return "used";
  if (fate.kind === "dropped" || fate.kind === "voided") return "dropped";
  const gatherer = gathererOf(fate);
  if (gatherer) return useOfOutcome(gatherer);
  const next = fate.kind === "member" ? linkIgnoring(fate.by) : undefined;
  if (next) return useOfOutcome(next) === "dropped" ? "dropped" : "used";
  return fate.kind === "returned" ? "returned" : "used";
}

/** Whether the code after a handler goes on with a value that stands in for the one that failed. */
export function hasFallbackAfter(symbols: Symbols, handler: CatchHandler | BranchHandler | Use): boolean {
  if (handler.kind === "branch") return false;
  if (handler.kind !== "catch")
    return handler.kind !== "mapper" && handler.kind !== "listener" && useOfOutcome(handler.site) === "used";
  return skipsRest(handler.node.parent) || setsWhatIsRead(symbols, handler.node.parent);
}
