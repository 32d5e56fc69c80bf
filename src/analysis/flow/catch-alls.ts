// Where only what reaches a caller is asked for, the calls under a handler that takes everything need not be read.
import ts from "typescript";
import { bareAwaited, isAssignment, isCall, lastName, receiverOf } from "../syntax/expressions.js";
import { fateOf, isOnlyLookedAt } from "../syntax/fate.js";
import { isInlineFunction } from "../syntax/functions.js";
import { roleOfListMethod } from "../syntax/list-methods.js";
import { findAll, findOwn } from "../syntax/tree.js";
import { Frame } from "./frame.js";
import type { Summary } from "./summary.js";

/** Whether a use of a caught error can neither throw it again nor keep it for later. */
function endsThere(frame: Frame, use: ts.Node): boolean {
  const fate = fateOf(use, { lists: true });
  if (fate.kind === "property") return endsThere(frame, fate.by);
  return fate.kind === "passed"
    ? frame.resolver.functions.isLogger(fate.by.expression)
    : isOnlyLookedAt(use) || fate.kind === "member";
}

/** `summary` is what the handler does when it is given nothing. */
function letsNothingOut(
  frame: Frame,
  variable: ts.NamedDeclaration | undefined,
  body: ts.Node,
  summary: () => Summary,
): boolean {
  if (findOwn(body, ts.isThrowStatement).length > 0) return false;
  const uses = variable ? frame.resolver.names.referencesTo(variable) : [];
  if (!uses.every((use) => endsThere(frame, use))) return false;
  const { throws, result } = summary();
  return throws.length + result.rejections.length === 0;
}

export function takesEverything(frame: Frame, { catchClause: clause }: ts.TryStatement): boolean {
  return (
    !!clause &&
    letsNothingOut(frame, clause.variableDeclaration, clause.block, () => frame.flow.summaryOfPart(clause.block))
  );
}

/** Whether a chain of promises ends in a `catch` that takes everything. */
export function endsInCatchAll(frame: Frame, chain: ts.Expression): boolean {
  const [handler] =
    ts.isCallExpression(chain) && receiverOf(chain) && lastName(chain.expression) === "catch" ? chain.arguments : [];
  if (!handler || frame.policy.view !== "this program") return false;
  if (!isInlineFunction(handler)) return frame.resolver.functions.isLogger(handler);
  const [error] = handler.parameters;
  return !error?.dotDotDotToken && letsNothingOut(frame, error, handler.body, () => frame.flow.summaryOf(handler));
}

/** Whether all that an expression can do is raise: it stores nothing, and hands out no function of its own. */
export function onlyRaises(expression: ts.Expression): boolean {
  const call = bareAwaited(expression);
  const doesMore = (node: ts.Node): node is ts.Node =>
    isAssignment(node) || isInlineFunction(node) || ts.isYieldExpression(node);
  return isCall(call) && roleOfListMethod(lastName(call.expression)) !== "push" && findAll(call, doesMore).length === 0;
}
