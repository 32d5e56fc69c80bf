// Where only what reaches a caller is asked for, the calls in a `try` whose handler takes everything need not be read.
import ts from "typescript";
import { bareAwaited, isAssignment, isCall, lastName } from "../syntax/expressions.js";
import { fateOf, isOnlyLookedAt } from "../syntax/fate.js";
import { isInlineFunction } from "../syntax/functions.js";
import { roleOfListMethod } from "../syntax/list-methods.js";
import { findAll, findOwn } from "../syntax/tree.js";
import { Frame } from "./frame.js";

/** Whether a use of a caught error can neither throw it again nor keep it for later. */
function endsThere(frame: Frame, use: ts.Node): boolean {
  const fate = fateOf(use, { lists: true });
  if (fate.kind === "property") return endsThere(frame, fate.by);
  return fate.kind === "passed"
    ? frame.resolver.functions.isLogger(fate.by.expression)
    : isOnlyLookedAt(use) || fate.kind === "member";
}

export function takesEverything(frame: Frame, { catchClause }: ts.TryStatement): boolean {
  if (!catchClause || findOwn(catchClause.block, ts.isThrowStatement).length > 0) return false;
  const { variableDeclaration: variable, block } = catchClause;
  const uses = variable ? frame.resolver.names.referencesTo(variable) : [];
  if (!uses.every((use) => endsThere(frame, use))) return false;
  const { throws, result } = frame.flow.summaryOfPart(block);
  return throws.length + result.rejections.length === 0;
}

/** Whether all that an expression can do is raise: it stores nothing, and hands out no function of its own. */
export function onlyRaises(expression: ts.Expression): boolean {
  const call = bareAwaited(expression);
  const doesMore = (node: ts.Node): node is ts.Node =>
    isAssignment(node) || isInlineFunction(node) || ts.isYieldExpression(node);
  return isCall(call) && roleOfListMethod(lastName(call.expression)) !== "push" && findAll(call, doesMore).length === 0;
}
