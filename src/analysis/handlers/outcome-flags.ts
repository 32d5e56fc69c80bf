// Variables through which a `finally` block can tell whether its `try` has succeeded.
import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import { isAssignment, isCall } from "../syntax/expressions.js";
import { guardsOf, partsOfGuard, passedIn, saidToBeMissing, type Guard } from "../syntax/guards.js";
import { contains, findOwn } from "../syntax/tree.js";

interface Flag {
  readonly variable: ts.Node;
  readonly isTruthyOnSuccess: boolean;
}

/** What the `try` sets to `true` or `false` after its last call, and whatever its catch clause sets. */
function flagsOf(symbols: Symbols, { tryBlock, catchClause }: ts.TryStatement): Flag[] {
  const lastCall = Math.max(0, ...findOwn(tryBlock, isCall).map(({ end }) => end));
  const onSuccess = findOwn(tryBlock, isAssignment).filter(
    ({ right, pos }) => pos >= lastCall && /^(?:true|false)$/.test(right.getText()),
  );
  return [...onSuccess, ...(catchClause ? findOwn(catchClause, isAssignment) : [])].flatMap(({ left, right }) => {
    const variable = symbols.variableOf(left);
    const isTruthy = right.kind !== ts.SyntaxKind.FalseKeyword;
    return variable ? { variable, isTruthyOnSuccess: isTruthy === contains(tryBlock, right) } : [];
  });
}

/** Whether `node` runs only where a flag allows that the `try` succeeded, or throws the error that a flag keeps. */
export function knowsHowItWent(symbols: Symbols, node: ts.Node, statement: ts.TryStatement): boolean {
  const guards = guardsOf(node, statement.finallyBlock).flatMap(partsOfGuard);
  return flagsOf(symbols, statement).some(({ variable, isTruthyOnSuccess }) => {
    const isRead = (part: ts.Node): boolean => symbols.referencesTo(variable).some((use) => contains(part, use));
    const findsFailure = (guard: Guard): boolean => {
      const tested = isTruthyOnSuccess ? saidToBeMissing(guard) : passedIn([guard])[0];
      return tested !== undefined && symbols.variableOf(tested) === variable;
    };
    return (
      (ts.isThrowStatement(node) && isRead(node)) ||
      guards.some((guard) => isRead(guard.condition) && !findsFailure(guard))
    );
  });
}
