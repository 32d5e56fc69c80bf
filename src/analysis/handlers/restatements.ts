// New errors that take over the only part of the caught one that says anything.
import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { callTaking, isCall, isMadeOfFixedText, lastName, pathOf, type Call } from "../syntax/expressions.js";
import { enclosingUnit } from "../syntax/functions.js";
import { isGuardedBy } from "../syntax/guards.js";
import { findAll, findOwn } from "../syntax/tree.js";
import type { HandlerTrace } from "./handlers.js";
import { soleAttempt } from "./needless-causes.js";

/** A timeout's stack is that of a timer, so a more precise timeout that takes its details has all of it. */
function refinesTimeout({ tracker }: HandlerTrace, maker: Call): boolean {
  return (
    /Timeout/.test(lastName(maker.expression) ?? "") &&
    isGuardedBy(maker, (condition) => /timeout/i.test(condition.getText()) && tracker.isMentionedIn(condition))
  );
}

/** Whether the `try` only runs a check of the project that can fail in no way but with a plain `Error` of fixed text. */
function failsWithFixedText({ project: { symbols } }: Analysis, trace: HandlerTrace): boolean {
  const attempt = soleAttempt(trace);
  const isCheck = attempt && ts.isCallExpression(attempt) && ts.isExpressionStatement(attempt.parent);
  const body = isCheck ? symbols.functionOf(attempt.expression)?.body : undefined;
  if (!body) return false;
  const throws = findOwn(body, ts.isThrowStatement);
  const isFixed = ({ expression: made, parent }: ts.ThrowStatement): boolean =>
    parent !== body && isMadeOfFixedText(made);
  const isPlain = ({ expression }: Call): boolean =>
    /^(?:Error$|Math\.|Date\.|Number\.)/.test(pathOf(expression) ?? "");
  return throws.length > 0 && throws.every(isFixed) && findOwn(body, isCall).every(isPlain);
}

/** Whether the path has picked out the class that a timer makes, in a function of the project that the `try` calls. */
function picksTimerError({ project: { symbols } }: Analysis, { handler, tracker }: HandlerTrace, maker: Call): boolean {
  const calls = handler.kind === "catch" ? findOwn(handler.node.parent.tryBlock, ts.isCallExpression) : [];
  return isGuardedBy(maker, (condition) => {
    if (!ts.isBinaryExpression(condition) || condition.operatorToken.kind !== ts.SyntaxKind.InstanceOfKeyword)
      return false;
    const made = calls
      .flatMap((call) => symbols.functionOf(call.expression) ?? [])
      .flatMap((callee) => findAll(callee, ts.isNewExpression))
      .filter(({ expression }) => lastName(expression) === lastName(condition.right));
    const isInTimer = (node: ts.Node): boolean =>
      lastName(callTaking(enclosingUnit(node))?.expression ?? maker.expression) === "setTimeout";
    return tracker.isMentionedIn(condition.left) && made.length > 0 && made.every(isInTimer);
  });
}

export function restatesInFull(analysis: Analysis, trace: HandlerTrace, maker: Call): boolean {
  const takesMessage = findOwn(maker, ts.isPropertyAccessExpression).some(({ name }) => name.text === "message");
  return takesMessage
    ? failsWithFixedText(analysis, trace) || picksTimerError(analysis, trace, maker)
    : refinesTimeout(trace, maker);
}
