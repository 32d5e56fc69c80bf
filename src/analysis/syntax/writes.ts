// Whether a variable or a member is written, where, and with what.
import ts from "typescript";
import { dressed, isAssignment, isLogicalAssignment } from "./expressions.js";

export interface Write {
  /** The name or member that is written. */
  readonly target: ts.Node;
  /** The assignment, the `++`, the loop, or a second `var`. */
  readonly node: ts.Node;
  /** What the target then holds, where that is one expression: the right of `=`, `??=`, `||=` or `&&=`. */
  readonly value?: ts.Expression | undefined;
  /** What the new value is, or is a part of: also the right of a pattern, its defaults, and what a loop goes through. */
  readonly sources: readonly ts.Expression[];
  /** Whether the old value is gone for sure, and is not read. */
  readonly replaces: boolean;
}

/** The pattern, or the element of one, in which `target` stands for a place to write to. */
function patternAround(target: ts.Node): ts.Node | undefined {
  const { parent } = target;
  if (ts.isPropertyAssignment(parent)) return parent.initializer === target ? parent : undefined;
  if (ts.isShorthandPropertyAssignment(parent) || ts.isBindingElement(parent))
    return parent.name === target ? parent : undefined;
  const isPart =
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent) ||
    ts.isArrayBindingPattern(parent) ||
    ts.isObjectBindingPattern(parent);
  return isPart ? parent : undefined;
}

function writeThrough(target: ts.Node, pattern: ts.Node | undefined, fallback?: ts.Expression): Write | undefined {
  const whole = pattern && writeAt(pattern);
  return (
    whole && { target, node: whole.node, sources: [...whole.sources, ...(fallback ? [fallback] : [])], replaces: true }
  );
}

/** The write of which `target` is the target: by any assignment, a pattern, `++`, the head of a loop or a second `var`. */
export function writeAt(target: ts.Node): Write | undefined {
  const outer = dressed(target);
  const { parent: node } = outer;
  if (isAssignment(node)) {
    if (node.left !== outer) return undefined;
    const replaces = node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
    const value = replaces || isLogicalAssignment(node) ? node.right : undefined;
    // In `[a = 1] = list`, the inner assignment is a default.
    return (
      writeThrough(target, patternAround(node), value) ?? {
        target,
        node,
        value,
        sources: value ? [value] : [],
        replaces,
      }
    );
  }
  if (ts.isForOfStatement(node) || ts.isForInStatement(node))
    return node.initializer === outer ? { target, node, sources: [node.expression], replaces: true } : undefined;
  if (ts.isVariableDeclaration(node)) {
    if (node.name !== outer) return undefined;
    const value = node.initializer;
    return value ? { target, node, value, sources: [value], replaces: true } : writeThrough(target, node.parent);
  }
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    const counts = node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken;
    return counts ? { target, node, sources: [], replaces: false } : undefined;
  }
  const fallback = ts.isShorthandPropertyAssignment(node)
    ? node.objectAssignmentInitializer
    : ts.isBindingElement(node)
      ? node.initializer
      : undefined;
  return writeThrough(target, patternAround(outer), fallback);
}

export const isWrittenTo = (use: ts.Node): boolean => writeAt(use) !== undefined;
