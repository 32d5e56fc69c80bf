import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { isErrorType } from "../errors/error-types.js";
import { isUntyped, presentArms, propertyType } from "../program/types.js";
import { bare, bareAwaited, dressed, isAccess, isLogical, lastName } from "../syntax/expressions.js";
import { elementsOf, keyOf } from "./patterns.js";
import { canFail, type Result } from "./results.js";
import { isAsked, isTestedBefore } from "./tested.js";
import { FAILURE_KEYS, VALUE_KEYS } from "./vocabulary.js";

export type Assertion = ts.NonNullExpression | ts.AssertionExpression;

/** What a `!` or a cast takes for granted of a Result that nothing has tested. */
export interface Assumption {
  readonly result: Result;
  readonly takesFailure: boolean;
  /** The declaration that took the Result apart, where the assertion is on one of its parts. */
  readonly destructuring?: ts.Node;
}

function untested(analysis: Analysis, subject: ts.Expression, site: ts.Node): Assumption | undefined {
  const result = analysis.results.ofValue(subject);
  const isBlind = result && canFail(result) && !isTestedBefore(analysis.project.symbols, subject, result, site);
  return isBlind ? { result, takesFailure: false } : undefined;
}

/** Only an assertion that takes away "nothing" says how the Result came out. */
function assertsPresence({ project: { checker } }: Analysis, node: Assertion, subject: ts.Expression): boolean {
  const isOptional = (type: ts.Type): boolean => isUntyped(type) || checker.getNonNullableType(type) !== type;
  const before = checker.getTypeAtLocation(bare(node.expression));
  // A value of no type hides the "nothing" of a failure arm.
  const mayBeMissing = isUntyped(before)
    ? presentArms(checker.getTypeAtLocation(subject)).length > 1
    : isOptional(before);
  return mayBeMissing && !isOptional(checker.getTypeAtLocation(node));
}

/** `result.data!` and `result.error!`. */
function onMember(analysis: Analysis, node: Assertion, subject: ts.Expression, key: string): Assumption | undefined {
  const found = untested(analysis, subject, node);
  return found && assertsPresence(analysis, node, subject)
    ? { ...found, takesFailure: FAILURE_KEYS.has(key) }
    : undefined;
}

/** `data!` after `const { data, error } = result`. */
function onBinding(analysis: Analysis, node: Assertion, element: ts.BindingElement): Assumption | undefined {
  const { symbols } = analysis.project;
  const { parent: pattern } = element;
  const subject = ts.isVariableDeclaration(pattern.parent) ? pattern.parent.initializer : undefined;
  const key = keyOf(element) ?? "";
  if (!subject || !(VALUE_KEYS.has(key) || ts.isArrayBindingPattern(pattern))) return undefined;
  // In `{ rows: data as Row[], error }` the error goes on with the value.
  const holder = ts.findAncestor(dressed(node).parent, (at) => !ts.isPropertyAssignment(at));
  const isGathered = holder && (ts.isObjectLiteralExpression(holder) || ts.isArrayLiteralExpression(holder));
  const isLookedAt = (each: ts.Node): boolean =>
    symbols
      .referencesTo(each)
      .some((use) =>
        each === element
          ? use.end <= node.pos && isAsked(symbols, use)
          : use.end <= (isGathered ? holder.end : node.pos),
      );
  if (elementsOf(pattern).some(isLookedAt) || symbols.assignmentsTo(element).length > 0) return undefined;
  const found = untested(analysis, subject, node);
  if (!found || found.result.isWrapped || found.result.telling.has(key)) return undefined;
  return assertsPresence(analysis, node, subject) ? { ...found, destructuring: pattern.parent } : undefined;
}

/** Whether a cast takes the failure arms out of a type. */
function castsFailureAway({ project }: Analysis, operand: ts.Expression, cast: Assertion): boolean {
  const { checker } = project;
  const holdsFailure = (type: ts.Type | undefined): boolean => type !== undefined && presentArms(type).length > 0;
  const isFailure = (arm: ts.Type): boolean =>
    isErrorType(project, arm) || [...FAILURE_KEYS].some((name) => holdsFailure(propertyType(checker, arm, name)));
  const after = presentArms(checker.getTypeAtLocation(cast));
  const isOpen = after.length === 0 || after.some((arm) => isUntyped(arm) || arm.isTypeParameter() || isFailure(arm));
  return !isOpen && presentArms(checker.getTypeAtLocation(operand)).some(isFailure);
}

/** `(result as Ok<T>).value` and `parse(text) as number`. */
function onWhole(analysis: Analysis, node: ts.AssertionExpression, operand: ts.Expression): Assumption | undefined {
  const { checker, symbols } = analysis.project;
  const reader = dressed(node).parent;
  const key = isAccess(reader) ? (lastName(reader) ?? "") : "";
  const namesSuccess = /\b(?:\w*Ok\w*|\w*Success\w*|Right|true)\b/.test(node.type.getText());
  if (VALUE_KEYS.has(key) && key !== "success") {
    if (!namesSuccess && ts.isTypeReferenceNode(node.type)) return undefined;
    const found = untested(analysis, operand, node);
    const arms = found ? presentArms(checker.getTypeAtLocation(node)) : [];
    // A cast of a type that has only one form anyway changes its parameters, and asserts nothing.
    return arms.length === 1 && presentArms(checker.getTypeAtLocation(operand)).length > 1 ? found : undefined;
  }
  if (/^(?:never|any|unknown)$/.test(node.type.getText())) return undefined;
  const source = bareAwaited(symbols.throughConstants(operand));
  const isWorthAType = ts.isCallExpression(source)
    ? !/^(?:map|filter|slice|call)$/.test(lastName(source.expression) ?? "") && analysis.results.isDeclaredBy(source)
    : namesSuccess;
  const found = isWorthAType && !FAILURE_KEYS.has(key) ? untested(analysis, operand, node) : undefined;
  return found && castsFailureAway(analysis, operand, node) ? found : undefined;
}

/** `(data as Row[]) ?? []` and `(data as Row[])?.length` allow for "nothing", whatever their type says. */
function allowsForNothing(node: Assertion): boolean {
  const value = dressed(node);
  const { parent } = value;
  if (ts.isBinaryExpression(parent)) return isLogical(parent) && parent.left === value;
  return isAccess(parent) && parent.expression === value && parent.questionDotToken !== undefined;
}

export function assumptionOf(analysis: Analysis, node: Assertion): Assumption | undefined {
  // Of `x as unknown as T`, only the outer one says what is asserted.
  const outer = ts.findAncestor(node.parent, (at) => !ts.isParenthesizedExpression(at));
  const isInner = outer !== undefined && (ts.isAssertionExpression(outer) || ts.isNonNullExpression(outer));
  if (isInner || allowsForNothing(node) || (ts.isAssertionExpression(node) && ts.isConstTypeReference(node.type)))
    return undefined;
  const operand = bare(node.expression);
  const key = lastName(operand) ?? "";
  if (isAccess(operand) && (VALUE_KEYS.has(key) || (key === "error" && ts.isNonNullExpression(node))))
    return onMember(analysis, node, operand.expression, key);
  const variable = analysis.project.symbols.variableOf(operand);
  const onPart = variable && ts.isBindingElement(variable) ? onBinding(analysis, node, variable) : undefined;
  return onPart ?? (ts.isNonNullExpression(node) ? undefined : onWhole(analysis, node, operand));
}
