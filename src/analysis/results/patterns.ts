import ts from "typescript";
import { isExported } from "../contracts/boundary.js";
import type { Symbols } from "../program/symbols.js";
import { declaredName, isBound } from "../syntax/tree.js";
import type { Shape } from "./shapes.js";

/** What takes a value apart: in a declaration or a parameter, or on the left of an assignment. */
export type Pattern = ts.BindingPattern | ts.ObjectLiteralExpression | ts.ArrayLiteralExpression;

export function isPattern(node: ts.Node): node is Pattern {
  const isLiteral = ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node);
  return isLiteral || ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node);
}

const isPositional = (pattern: ts.Node): boolean =>
  ts.isArrayBindingPattern(pattern) || ts.isArrayLiteralExpression(pattern);

export function elementsOf(pattern: Pattern): ts.Node[] {
  const elements: readonly ts.Node[] = ts.isObjectLiteralExpression(pattern) ? pattern.properties : pattern.elements;
  return elements.filter((each) => (ts.isBindingElement(each) ? isBound(each) : !ts.isOmittedExpression(each)));
}

/** The member or position that an element takes; nothing for the rest, which may hold any. */
export function keyOf(element: ts.Node): string | undefined {
  const { parent } = element;
  if (ts.isBindingElement(element) ? element.dotDotDotToken : ts.isSpreadElement(element)) return undefined;
  if (ts.isArrayBindingPattern(parent) || ts.isArrayLiteralExpression(parent))
    return String(parent.elements.findIndex((each) => each === element));
  const renamed = ts.isBindingElement(element) ? element.propertyName : undefined;
  if (!renamed) return declaredName(element);
  return ts.isComputedPropertyName(renamed) ? undefined : renamed.text;
}

/** Whether a name is bound and never read. A leading `_` says that this is meant. */
export function isIdle(symbols: Symbols, binding: ts.Node): boolean {
  const isBinding = ts.isBindingElement(binding) || ts.isParameter(binding);
  if (!isBinding || !ts.isIdentifier(binding.name) || binding.name.text.startsWith("_")) return false;
  const root = ts.isBindingElement(binding) ? ts.walkUpBindingElementsAndPatterns(binding) : binding;
  return symbols.referencesTo(binding).length === 0 && (ts.isParameter(root) || !isExported(symbols, root));
}

/** Whether a pattern takes one of the `telling` members, or the rest, for use. */
export function takesAny(symbols: Symbols, pattern: Pattern, telling: ReadonlySet<string>): boolean {
  return elementsOf(pattern).some((element) => {
    const key = keyOf(element);
    return key === undefined || (telling.has(key) && !isIdle(symbols, element));
  });
}

/** Whether a pattern takes a Result apart, and leaves out all that tells a failure. */
export function leavesErrorBehind(symbols: Symbols, pattern: Pattern, { telling }: Shape): boolean {
  if (telling.size === 0 || isPositional(pattern) !== (telling.has("0") || telling.has("1"))) return false;
  return !takesAny(symbols, pattern, telling);
}
