import ts from "typescript";
import { isErrorType } from "../errors/error-types.js";
import type { Project } from "../program/project.js";
import { isUntyped, presentArms, propertyType } from "../program/types.js";
import { bare, dressed, isAccess, lastName } from "../syntax/expressions.js";
import { fateOf } from "../syntax/fate.js";
import { comesBefore } from "../syntax/paths.js";
import { isValueTested } from "./conditions.js";
import { elementsOf, keyOf } from "./patterns.js";
import { canFail, type Result, type Results } from "./results.js";
import { firstTest, PriorTests, type Test } from "./tested.js";
import { FAILURE_KEYS, VALUE_KEYS } from "./vocabulary.js";

export type Assertion = ts.NonNullExpression | ts.AssertionExpression;

/** What a `!` or a cast takes for granted of a Result. */
export interface Assumption {
  readonly result: Result;
  readonly takesFailure: boolean;
  /** The test of the Result that comes before it. */
  readonly test: Test | undefined;
  /** The declaration that took the Result apart, where the assertion is on one of its parts. */
  readonly destructuring?: ts.Node;
}

function assumed(project: Project, results: Results, subject: ts.Expression, site: ts.Node): Assumption | undefined {
  const result = results.ofValue(subject);
  if (!result || !canFail(result)) return undefined;
  return { result, takesFailure: false, test: new PriorTests(project, results, result, site).of(subject) };
}

/** Only an assertion that takes away "nothing" says how the Result came out. */
function assertsPresence({ checker }: Project, node: Assertion, subject: ts.Expression): boolean {
  const isOptional = (type: ts.Type): boolean => isUntyped(type) || checker.getNonNullableType(type) !== type;
  const before = checker.getTypeAtLocation(bare(node.expression));
  // A value of no type hides the "nothing" of a failure arm.
  const mayBeMissing = isUntyped(before)
    ? presentArms(checker.getTypeAtLocation(subject)).length > 1
    : isOptional(before);
  return mayBeMissing && !isOptional(checker.getTypeAtLocation(node));
}

/** `result.data!` and `result.error!`. */
function onMember(
  project: Project,
  results: Results,
  node: Assertion,
  subject: ts.Expression,
  key: string,
): Assumption | undefined {
  const found = assumed(project, results, subject, node);
  return found && assertsPresence(project, node, subject)
    ? { ...found, takesFailure: FAILURE_KEYS.has(key) }
    : undefined;
}

/** `data!` after `const { data, error } = result`. */
function onBinding(
  project: Project,
  results: Results,
  node: Assertion,
  element: ts.BindingElement,
): Assumption | undefined {
  const { symbols } = project;
  const { parent: pattern } = element;
  const subject = ts.isVariableDeclaration(pattern.parent) ? pattern.parent.initializer : undefined;
  const key = keyOf(element) ?? "";
  if (!subject || !(VALUE_KEYS.has(key) || ts.isArrayBindingPattern(pattern))) return undefined;
  if (!symbols.isFixed(element)) return undefined;
  const found = assumed(project, results, subject, node);
  if (!found || found.result.isWrapped || found.result.telling.has(key)) return undefined;
  if (!assertsPresence(project, node, subject)) return undefined;
  const tests = new PriorTests(project, results, found.result, node);
  const isAsked = (use: ts.Node): boolean => comesBefore(use, node) && isValueTested(project, results, use);
  // A fallback for the value says nothing of it, where one for the error does.
  const testOf = (each: ts.Node): Test | undefined =>
    (each === element ? undefined : tests.ofAnswerIn(each)) ??
    (symbols.referencesTo(each).some(isAsked) ? "branch" : undefined);
  return { ...found, test: found.test ?? firstTest(elementsOf(pattern), testOf), destructuring: pattern.parent };
}

/** Whether a cast takes the failure arms out of a type. */
function castsFailureAway(project: Project, operand: ts.Expression, cast: Assertion): boolean {
  const { checker } = project;
  const holdsFailure = (type: ts.Type | undefined): boolean => type !== undefined && presentArms(type).length > 0;
  const isFailure = (arm: ts.Type): boolean =>
    isErrorType(project, arm) || [...FAILURE_KEYS].some((name) => holdsFailure(propertyType(checker, arm, name)));
  const after = presentArms(checker.getTypeAtLocation(cast));
  const isOpen = after.length === 0 || after.some((arm) => isUntyped(arm) || arm.isTypeParameter() || isFailure(arm));
  return !isOpen && presentArms(checker.getTypeAtLocation(operand)).some(isFailure);
}

/** `(result as Ok<T>).value` and `parse(text) as number`. */
function onWhole(
  project: Project,
  results: Results,
  node: ts.AssertionExpression,
  operand: ts.Expression,
): Assumption | undefined {
  const { checker } = project;
  const reader = dressed(node).parent;
  const key = isAccess(reader) ? (lastName(reader) ?? "") : "";
  if (VALUE_KEYS.has(key) && key !== "success") {
    const found = assumed(project, results, operand, node);
    const arms = found ? presentArms(checker.getTypeAtLocation(node)) : [];
    // A cast of a type that has only one form anyway changes its parameters, and asserts nothing.
    return arms.length === 1 && presentArms(checker.getTypeAtLocation(operand)).length > 1 ? found : undefined;
  }
  if (FAILURE_KEYS.has(key) || /^(?:never|any|unknown)$/.test(node.type.getText())) return undefined;
  // The written type of a variable holds all that a test can leave of it.
  const declared = ts.isIdentifier(operand) ? project.symbols.written.of(operand) : undefined;
  if (declared && !results.ofReturned(declared) && !presentArms(declared).some((arm) => results.ofType(arm)))
    return undefined;
  const found = assumed(project, results, operand, node);
  return found && castsFailureAway(project, operand, node) ? found : undefined;
}

/** `(data as Row[]) ?? []` and `(data as Row[])?.length` allow for "nothing", whatever their type says. */
function allowsForNothing(node: Assertion): boolean {
  const { kind, by, hasFallback } = fateOf(node);
  return (
    hasFallback ||
    (kind === "member" ? by.questionDotToken !== undefined : kind === "tested" && ts.isBinaryExpression(by))
  );
}

export function assumptionOf(project: Project, results: Results, node: Assertion): Assumption | undefined {
  // Of `x as unknown as T`, only the outer one says what is asserted.
  const outer = ts.findAncestor(node.parent, (at) => !ts.isParenthesizedExpression(at));
  const isInner = outer !== undefined && (ts.isAssertionExpression(outer) || ts.isNonNullExpression(outer));
  if (isInner || allowsForNothing(node) || (ts.isAssertionExpression(node) && ts.isConstTypeReference(node.type)))
    return undefined;
  const operand = bare(node.expression);
  const key = lastName(operand) ?? "";
  if (isAccess(operand) && (VALUE_KEYS.has(key) || (key === "error" && ts.isNonNullExpression(node))))
    return onMember(project, results, node, operand.expression, key);
  const variable = project.symbols.variableOf(operand);
  const onPart = variable && ts.isBindingElement(variable) ? onBinding(project, results, node, variable) : undefined;
  return onPart ?? (ts.isNonNullExpression(node) ? undefined : onWhole(project, results, node, operand));
}
