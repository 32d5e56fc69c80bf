// Whether something other than one handler gets to see how a promise ends.
import ts from "typescript";
import type { Flow } from "../flow/frame.js";
import type { Symbols } from "../program/symbols.js";
import {
  bare,
  callOf,
  dressed,
  isAccess,
  isAssignment,
  isCall,
  isLogical,
  isPromiseMethod,
  lastName,
  pathOf,
  receiverOf,
} from "../syntax/expressions.js";
import { isReturned } from "../syntax/functions.js";
import { contains, hasModifier } from "../syntax/tree.js";

const isLink = (callee: ts.Expression): boolean => isPromiseMethod(lastName(callee));

const adopts = (node: ts.Node): boolean => ts.isCallExpression(node) && pathOf(node.expression) === "Promise.resolve";

function isReturnedOrStored(use: ts.Node): boolean {
  const outer = dressed(use);
  const { parent } = outer;
  return (
    isReturned(outer) ||
    (isAssignment(parent) && parent.right === outer) ||
    ts.isYieldExpression(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isArrayLiteralExpression(parent) ||
    ts.isExportSpecifier(parent) ||
    ts.isExportAssignment(parent)
  );
}

/** Whether the promise at `use`, or one that is chained to it, is awaited, returned, stored or given to a call. */
function isTakenAt(symbols: Symbols, use: ts.Node, silenced: ts.Node): boolean {
  if (contains(silenced, use)) return false;
  const outer = dressed(use);
  const { parent } = outer;
  const link = isAccess(parent) && isLink(parent) ? callOf(parent) : undefined;
  const isArm = ts.isConditionalExpression(parent)
    ? parent.condition !== outer
    : ts.isBinaryExpression(parent) && isLogical(parent);
  if (link || isArm || adopts(parent)) return isTakenAt(symbols, link ?? parent, silenced);
  if (ts.isVariableDeclaration(parent))
    return symbols.referencesTo(parent).some((alias) => alias.pos >= parent.end && isTakenAt(symbols, alias, silenced));
  return ts.isAwaitExpression(parent) || isCall(parent) || isReturnedOrStored(outer);
}

const rootOf = (path: ts.Expression): ts.Expression => {
  const node = bare(path);
  return isAccess(node) ? rootOf(node.expression) : node;
};

/** `task.done` is kept where it is set or taken, and where `task` is returned or stored. */
function isMemberKept(symbols: Symbols, member: ts.Expression, silenced: ts.Node): boolean {
  const [path, root] = [pathOf(member), rootOf(member)];
  if (path === undefined) return false;
  if (root.kind === ts.SyntaxKind.ThisKeyword) return true;
  const keeps = (use: ts.Expression): boolean => {
    const outer = dressed(use);
    const { parent } = outer;
    if (pathOf(use) === path)
      return isTakenAt(symbols, use, silenced) || (isAssignment(parent) && parent.left === outer);
    if (!isAccess(parent)) return isReturnedOrStored(use);
    return `${path}.`.startsWith(`${pathOf(parent) ?? ""}.`) && keeps(parent);
  };
  const owner = symbols.variableOf(root);
  return owner !== undefined && symbols.referencesTo(owner).some(keeps);
}

function cannotFail(symbols: Symbols, proof: Flow, callback: ts.Expression): boolean {
  const body = symbols.functionOf(callback);
  const summary = body && proof.summaryOf(body);
  return summary !== undefined && summary.throws.length + summary.result.rejections.length === 0;
}

/** Whether a promise that a handler silences is also awaited, returned or stored. */
export function isKept(symbols: Symbols, proof: Flow, silenced: ts.Expression): boolean {
  const isKeptAs = (promise: ts.Expression): boolean => {
    const node = bare(promise);
    if (isAssignment(node)) return isAccess(bare(node.left)) || isKeptAs(node.left);
    if (ts.isCallExpression(node)) {
      if (adopts(node)) return node.arguments.some(isKeptAs);
      // What the callback of a later link throws is not in the promise that is kept.
      const earlier = isLink(node.expression) ? receiverOf(node) : undefined;
      return !!earlier && isKeptAs(earlier) && node.arguments.every((each) => cannotFail(symbols, proof, each));
    }
    if (isAccess(node)) return isMemberKept(symbols, node, silenced);
    const variable = symbols.variableOf(node);
    if (!variable) return false;
    if (symbols.referencesTo(variable).some((use) => isTakenAt(symbols, use, silenced))) return true;
    if (!ts.isVariableDeclaration(variable)) return false;
    const { initializer } = variable;
    return (
      hasModifier(variable.parent.parent, ts.SyntaxKind.ExportKeyword) ||
      (!!initializer && initializer.end <= node.pos && isKeptAs(initializer))
    );
  };
  return isKeptAs(silenced);
}
