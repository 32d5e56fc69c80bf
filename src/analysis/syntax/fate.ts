// What becomes of a value: the one place that reads this off the code around an expression.
import ts from "typescript";
import {
  callOf,
  dressed,
  isAccess,
  isAssignment,
  isCall,
  isLogical,
  isLogicalAssignment,
  isNegation,
  isPromiseMethod,
  lastName,
  type Access,
  type Call,
} from "./expressions.js";
import { writeAt } from "./writes.js";

type Declaration = ts.VariableDeclaration | ts.PropertyDeclaration | ts.ParameterDeclaration | ts.BindingElement;

/** What is done with a value, and `by` which node. */
type Use =
  /** A statement or the left of a comma; `void`. */
  | { readonly kind: "dropped" | "voided"; readonly by: ts.Node }
  /** Asked for its truth: a condition, `!`, the left of `&&`. */
  | { readonly kind: "tested"; readonly by: ts.Node }
  /** Asked what it is: `===`, `<`, `in`, `instanceof`, `typeof`, `switch`, `case`. */
  | { readonly kind: "compared"; readonly by: ts.Node }
  /** Made into text, a number or a key. */
  | { readonly kind: "computed"; readonly by: ts.Node }
  | { readonly kind: "member"; readonly by: Access }
  | { readonly kind: "called"; readonly by: Call | ts.TaggedTemplateExpression }
  | { readonly kind: "passed"; readonly by: Call; readonly index: number }
  /** Put in a variable, a member or a pattern. */
  | { readonly kind: "stored"; readonly by: Declaration | ts.BinaryExpression; readonly target: ts.Node }
  | { readonly kind: "element"; readonly by: ts.ArrayLiteralExpression }
  | { readonly kind: "property"; readonly by: ts.ObjectLiteralExpression; readonly member: ts.ObjectLiteralElement }
  | { readonly kind: "spread"; readonly by: ts.SpreadElement | ts.SpreadAssignment }
  | { readonly kind: "iterated"; readonly by: ts.ForInOrOfStatement }
  | { readonly kind: "awaited"; readonly by: ts.AwaitExpression }
  | { readonly kind: "returned" | "yielded" | "thrown"; readonly by: ts.Node }
  /** The expression is not read: it is the target of a write, or stands in a type. */
  | { readonly kind: "unread"; readonly by: ts.Node }
  /** Exported, or given to JSX, a template's tag, a decorator or `extends`. */
  | { readonly kind: "handed"; readonly by: ts.Node };

export type Fate = Use & {
  /** The outermost expression that has the value, or that holds it in a list. */
  readonly value: ts.Node;
  /** On its way it is the left of `||` or `??`, which looks at it. */
  readonly hasFallback: boolean;
};

/** What else to follow a value through, beside casts, `?:`, `||`, `??`, and the right of `&&` and of a comma. */
export interface Through {
  readonly awaits?: boolean;
  /** Array literals, and spreads into them. */
  readonly lists?: boolean;
  /** Calls of `then`, `catch` and `finally` on it. */
  readonly chains?: boolean;
}

const COMPARISON = /^(?:[!=]==?|[<>]=?|in|instanceof)$/;

/** Nothing where the operation has the value of this operand. */
function useAsOperand(value: ts.Node, by: ts.BinaryExpression): Use | undefined {
  const { kind } = by.operatorToken;
  const isLeft = by.left === value;
  if (kind === ts.SyntaxKind.CommaToken) return isLeft ? { kind: "dropped", by } : undefined;
  if (isLogical(by))
    return isLeft && kind === ts.SyntaxKind.AmpersandAmpersandToken ? { kind: "tested", by } : undefined;
  if (!isAssignment(by)) return { kind: COMPARISON.test(ts.tokenToString(kind) ?? "") ? "compared" : "computed", by };
  if (isLeft && kind === ts.SyntaxKind.EqualsToken) return { kind: "unread", by };
  if (kind !== ts.SyntaxKind.EqualsToken && !isLogicalAssignment(by)) return { kind: "computed", by };
  return isLeft ? { kind: "tested", by } : { kind: "stored", by, target: by.left };
}

function useInStatement(value: ts.Node, by: ts.Node): Use {
  if (ts.isExpressionStatement(by)) return { kind: "dropped", by };
  if (ts.isReturnStatement(by) || ts.isArrowFunction(by)) return { kind: "returned", by };
  if (ts.isVariableDeclaration(by) || ts.isPropertyDeclaration(by) || ts.isParameter(by) || ts.isBindingElement(by))
    return by.initializer === value ? { kind: "stored", by, target: by.name } : { kind: "unread", by };
  if (ts.isIfStatement(by) || ts.isWhileStatement(by) || ts.isDoStatement(by)) return { kind: "tested", by };
  if (ts.isForStatement(by)) return { kind: by.condition === value ? "tested" : "dropped", by };
  if (ts.isForOfStatement(by) || ts.isForInStatement(by))
    return by.expression === value ? { kind: "iterated", by } : { kind: "unread", by };
  if (ts.isSwitchStatement(by) || ts.isCaseClause(by)) return { kind: "compared", by };
  if (ts.isThrowStatement(by)) return { kind: "thrown", by };
  return { kind: ts.isTypeNode(by) || ts.isQualifiedName(by) ? "unread" : "handed", by };
}

/** Nothing where the parent has the same value. */
function useOf(value: ts.Node): Use | undefined {
  const { parent: by } = value;
  if (isAccess(by)) return by.expression === value ? { kind: "member", by } : { kind: "computed", by };
  if (isCall(by))
    return by.expression === value
      ? { kind: "called", by }
      : { kind: "passed", by, index: by.arguments?.findIndex((each) => each === value) ?? -1 };
  if (ts.isAwaitExpression(by)) return { kind: "awaited", by };
  if (ts.isBinaryExpression(by)) return useAsOperand(value, by);
  if (ts.isConditionalExpression(by)) return by.condition === value ? { kind: "tested", by } : undefined;
  if (ts.isPrefixUnaryExpression(by) || ts.isPostfixUnaryExpression(by))
    return { kind: isNegation(by) ? "tested" : "computed", by };
  if (ts.isTypeOfExpression(by)) return { kind: "compared", by };
  if (ts.isVoidExpression(by)) return { kind: "voided", by };
  if (ts.isYieldExpression(by)) return { kind: "yielded", by };
  if (ts.isTaggedTemplateExpression(by)) return { kind: "called", by };
  if (ts.isTemplateSpan(by))
    return { kind: ts.isTaggedTemplateExpression(by.parent.parent) ? "handed" : "computed", by };
  if (ts.isComputedPropertyName(by)) return { kind: "computed", by };
  if (writeAt(value) || ts.isDeleteExpression(by)) return { kind: "unread", by };
  if (ts.isArrayLiteralExpression(by)) return { kind: "element", by };
  if (ts.isSpreadElement(by) || ts.isSpreadAssignment(by)) return { kind: "spread", by };
  if (ts.isPropertyAssignment(by) || ts.isShorthandPropertyAssignment(by))
    return { kind: "property", by: by.parent, member: by };
  return useInStatement(value, by);
}

function carrierOf(use: Use, { awaits, lists, chains }: Through): ts.Node | undefined {
  if (use.kind === "member") return chains && isPromiseMethod(lastName(use.by)) ? callOf(use.by) : undefined;
  if (use.kind === "spread") return lists && ts.isArrayLiteralExpression(use.by.parent) ? use.by.parent : undefined;
  return (use.kind === "awaited" && awaits) || (use.kind === "element" && lists) ? use.by : undefined;
}

export function fateOf(node: ts.Node, through: Through = {}): Fate {
  let hasFallback = false;
  for (let value = dressed(node); ;) {
    if (ts.isSourceFile(value)) return { kind: "unread", by: value, value, hasFallback };
    const { parent } = value;
    const use = useOf(value);
    const carrier = use && carrierOf(use, through);
    if (use && !carrier) return Object.assign(use, { value, hasFallback });
    hasFallback ||= ts.isBinaryExpression(parent) && parent.left === value;
    value = dressed(carrier ?? parent);
  }
}

/** Whether a value is let go, with or without `void`. */
export function isDiscarded(node: ts.Node, through?: Through): boolean {
  const { kind } = fateOf(node, through);
  return kind === "dropped" || kind === "voided";
}

/** Whether the function hands the value to its caller. */
export const isReturned = (node: ts.Node, through?: Through): boolean => fateOf(node, through).kind === "returned";

/** Whether the value is made into a yes or no. */
export function isCondition(node: ts.Node): boolean {
  const { kind } = fateOf(node);
  return kind === "tested" || kind === "compared";
}

/** Whether only the truth, the identity or the text of a value is used, so that nothing in it is run or kept. */
export const isOnlyLookedAt = (node: ts.Node): boolean => /^(?:tested|compared|computed)$/.test(fateOf(node).kind);

/** Whether a member of the value is read that no promise has. */
export function isTakenApart(node: ts.Node): boolean {
  const fate = fateOf(node);
  return fate.kind === "member" && !isPromiseMethod(lastName(fate.by));
}

/** False where a value is only taken apart, awaited or looked at, so that no function in it gets to run. */
export function mayBeCalled(node: ts.Node): boolean {
  const fate = fateOf(node);
  if (fate.kind === "member") return /^(?:call|apply|bind)$/.test(lastName(fate.by) ?? "");
  return !/^(?:tested|compared|computed|awaited)$/.test(fate.kind);
}
