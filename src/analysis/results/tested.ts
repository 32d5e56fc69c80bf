import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import {
  bare,
  bareAwaited,
  callTaking,
  dressed,
  isAccess,
  isLogical,
  isNegation,
  lastName,
  pathOf,
  receiverOf,
} from "../syntax/expressions.js";
import { enclosingUnit, isInlineFunction } from "../syntax/functions.js";
import { walk } from "../syntax/tree.js";
import { FAILURE_FLAGS, FAILURE_KEYS, SUCCESS_FLAGS, SUCCESS_ONLY } from "./vocabulary.js";

/** Whether the value of `node` decides a branch. */
export function isCondition(node: ts.Node): boolean {
  const outer = dressed(node);
  const { parent } = outer;
  if (isNegation(parent) || ts.isTypeOfExpression(parent) || ts.isSwitchStatement(parent)) return true;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent)) return true;
  if (ts.isConditionalExpression(parent)) return parent.condition === outer;
  if (!ts.isBinaryExpression(parent)) return false;
  const operator = parent.operatorToken.getText();
  if (operator === "&&" && parent.left === outer) return true;
  return isLogical(parent) ? isCondition(parent) : /^(?:[!=]==?|in|instanceof)$/.test(operator);
}

const isGuardName = (name: string): boolean => SUCCESS_FLAGS.has(name) || FAILURE_FLAGS.has(name);

function isChecked(node: ts.Node): boolean {
  const callee = callTaking(node)?.expression;
  return (
    callee !== undefined && /(?:^|\.)(?:is|assert|expect|ensure|check|invariant|require)/i.test(pathOf(callee) ?? "")
  );
}

function mentionsGuard(root: ts.Node): boolean {
  let found = false;
  walk(root, (node) => !(found ||= ts.isIdentifier(node) && isGuardName(node.text)));
  return found;
}

/** Whether one use of a Result, or of a list of them, asks how it came out. */
function asks(use: ts.Node): boolean {
  const { parent } = dressed(use);
  if (isAccess(parent)) {
    const name = lastName(parent) ?? "";
    if (/^(?:every|some|filter|find|findIndex)$/.test(name)) return mentionsGuard(parent.parent);
    return isGuardName(name) || FAILURE_KEYS.has(name) || isCondition(parent) || isChecked(parent);
  }
  if (ts.isVariableDeclaration(parent)) return !ts.isIdentifier(parent.name) && mentionsGuard(parent.name);
  return isCondition(callTaking(use) ?? use) || isChecked(use);
}

/** What a Result was taken from: the Result that it maps, the one that it is a name for, or its list. */
function sourceOf(symbols: Symbols, node: ts.Expression): ts.Expression | undefined {
  if (ts.isCallExpression(node))
    return SUCCESS_ONLY.has(lastName(node.expression) ?? "") ? receiverOf(node) : undefined;
  if (ts.isElementAccessExpression(node)) return node.expression;
  const variable = symbols.variableOf(node);
  if (variable && ts.isParameter(variable) && isInlineFunction(variable.parent)) {
    const call = callTaking(variable.parent);
    return call && receiverOf(call);
  }
  const loop = variable && ts.isVariableDeclaration(variable) ? variable.parent.parent : undefined;
  return loop && ts.isForOfStatement(loop) ? loop.expression : symbols.constantValue(node);
}

/** Whether anything before `site` has asked how the Result came out, since it was last assigned. */
export function isTestedBefore(symbols: Symbols, result: ts.Expression, site: ts.Node, depth = 0): boolean {
  const node = bareAwaited(result);
  if (ts.isCallExpression(node) && /^(?:filter|find)$/.test(lastName(node.expression) ?? "")) return depth > 0;
  const path = pathOf(node);
  const variable = symbols.variableOf(node);
  if (variable) {
    const since = symbols.assignmentsTo(variable).findLast(({ end }) => end <= site.pos)?.end ?? 0;
    if (symbols.referencesTo(variable).some((use) => use.pos >= since && use.end <= site.pos && asks(use))) return true;
  } else if (path !== undefined) {
    let scope = enclosingUnit(site);
    while (isInlineFunction(scope) && callTaking(scope)) scope = enclosingUnit(scope);
    // Inside the Result's own class, `this` is tested through its private state.
    let found = path === "this";
    walk(scope, (use) => {
      found ||=
        use.end <= site.pos &&
        use.kind === node.kind &&
        ts.isExpression(use) &&
        pathOf(bare(use)) === path &&
        asks(use);
      return !found && use.pos < site.pos;
    });
    if (found) return true;
  }
  const source = depth < 4 ? sourceOf(symbols, node) : undefined;
  return source !== undefined && isTestedBefore(symbols, source, site, depth + 1);
}
