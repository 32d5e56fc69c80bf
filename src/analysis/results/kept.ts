import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import {
  bareAwaited,
  callOf,
  isAccess,
  isAssignment,
  isOwnField,
  lastName,
  receiverOf,
  type Call,
} from "../syntax/expressions.js";
import { returnedExpressions } from "../syntax/functions.js";

/**
 * Whether a project function has seen to it that its Result may be dropped: it keeps the promise in a field for later
 * callers, or has put a `catch` on it for callers that do not wait.
 */
export function isKeptByCallee(symbols: Symbols, call: Call): boolean {
  const promise = lastName(call.expression) === "catch" ? receiverOf(call) : undefined;
  if (promise) return ts.isCallExpression(promise) && isKeptByCallee(symbols, promise);
  const callee = symbols.functionOf(call.expression);
  const isSilencer = ({ parent }: ts.Node): boolean =>
    isAccess(parent) && lastName(parent) === "catch" && ts.isExpressionStatement(callOf(parent)?.parent ?? parent);
  return (callee ? returnedExpressions(callee) : []).some((returned) => {
    const value = bareAwaited(returned);
    const variable = symbols.variableOf(value);
    if (variable) return symbols.referencesTo(variable).some(isSilencer);
    return ts.isAwaitExpression(returned) && isOwnField(value);
  });
}

/** Whether a method also puts the failure that it returns in a field, where its class looks at it later. */
export function isRecordedByCallee(symbols: Symbols, call: Call): boolean {
  const callee = symbols.functionOf(call.expression);
  const isInField = (use: ts.Node): boolean => {
    const value = ts.isObjectLiteralElement(use.parent) ? use.parent.parent : use;
    const { parent } = value;
    return isAssignment(parent) && parent.right === value && isOwnField(parent.left);
  };
  const all = callee ? returnedExpressions(callee) : [];
  // Of several returns, a cache may keep only the success.
  const failures = all.length === 1 ? all : all.filter((each) => ts.findAncestor(each, ts.isCatchClause));
  return failures.some((returned) => {
    const variable = symbols.variableOf(returned);
    return variable !== undefined && symbols.referencesTo(variable).some(isInField);
  });
}
