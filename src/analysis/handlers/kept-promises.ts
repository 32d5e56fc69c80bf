// Whether something other than one handler gets to see how a promise ends.
import ts from "typescript";
import type { Flow } from "../flow/frame.js";
import type { Symbols } from "../program/symbols.js";
import { bare, isAccess, isAssignment, isPromiseMethod, lastName, pathOf, receiverOf } from "../syntax/expressions.js";
import { fateOf, type Fate } from "../syntax/fate.js";
import { contains, hasModifier } from "../syntax/tree.js";
import { isWrittenTo } from "../syntax/writes.js";

const adopts = (node: ts.Node): boolean => ts.isCallExpression(node) && pathOf(node.expression) === "Promise.resolve";

const isReturnedOrStored = ({ kind, by }: Fate): boolean =>
  kind === "stored" ? !ts.isVariableDeclaration(by) : /^(?:returned|yielded|property|element|handed)$/.test(kind);

/** Whether the promise at `use`, or one that is chained to it, is awaited, returned, stored or given to a call. */
function isTakenAt(symbols: Symbols, use: ts.Node, silenced: ts.Node): boolean {
  if (contains(silenced, use)) return false;
  const fate = fateOf(use, { chains: true });
  const { kind, by } = fate;
  if (kind === "passed" && adopts(by)) return isTakenAt(symbols, by, silenced);
  if (kind === "stored" && ts.isVariableDeclaration(by))
    return symbols.referencesTo(by).some((alias) => alias.pos >= by.end && isTakenAt(symbols, alias, silenced));
  return kind === "awaited" || kind === "passed" || isReturnedOrStored(fate);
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
    if (pathOf(use) === path) return isTakenAt(symbols, use, silenced) || isWrittenTo(use);
    const fate = fateOf(use);
    if (fate.kind !== "member") return isReturnedOrStored(fate);
    return `${path}.`.startsWith(`${pathOf(fate.by) ?? ""}.`) && keeps(fate.by);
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
      const earlier = isPromiseMethod(lastName(node.expression)) ? receiverOf(node) : undefined;
      if (!earlier || !isKeptAs(earlier)) return false;
      // What the callback of a `then` or `catch` throws is not in the promise that is kept.
      return (
        lastName(node.expression) === "finally" || node.arguments.every((each) => cannotFail(symbols, proof, each))
      );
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
