import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { trailOf } from "../flow/raise.js";
import { isUntyped, presentArms, propertyType } from "../program/types.js";
import { bare, bareAwaited, callOf, dressed, isAccess, lastName } from "../syntax/expressions.js";
import { enclosingUnit, isFunctionNode, isWrittenInCall } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { canFail, type Result } from "./results.js";
import { isErrorType } from "./shapes.js";
import { isTestedBefore } from "./tested.js";
import { FAILURE_KEYS, VALUE_KEYS } from "./vocabulary.js";

export interface BlindUnwrap {
  readonly kind: "unwrap" | "assertion" | "cast";
  readonly node: ts.Node;
  readonly result: Result;
}

type Assertion = ts.NonNullExpression | ts.AssertionExpression;

/** An unwrap that throws the failure is a checked call like any other: a `catch` or a tag answers for it. */
function isAnswered(analysis: Analysis, site: ts.Node): boolean {
  const escapes = analysis.unhandledIn(site.getSourceFile()).flatMap(({ raises }) => raises);
  if (escapes.some((raise) => raise.basis === "unwrapped" && trailOf(raise).some((step) => step.site === site)))
    return false;
  const answers = (at: ts.Node): boolean =>
    (ts.isTryStatement(at) && at.catchClause !== undefined) ||
    (isFunctionNode(at) && analysis.contracts.of(at) !== undefined);
  return !isWrittenInCall(enclosingUnit(site)) || ts.findAncestor(site, answers) !== undefined;
}

function fromUnwrap(analysis: Analysis, node: ts.Node): BlindUnwrap[] {
  const unwrap = analysis.unwraps.at(node);
  if (
    !unwrap ||
    unwrap.isTested ||
    (unwrap.thrown.length > 0 && ts.isCallExpression(node) && isAnswered(analysis, node))
  )
    return [];
  return [{ kind: "unwrap", node, result: unwrap.result }];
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

/** The Result whose value an assertion takes for granted. */
function assertedResult(analysis: Analysis, node: Assertion): ts.Expression | undefined {
  const {
    results,
    project: { checker, symbols },
  } = analysis;
  const operand = bare(node.expression);
  if (isAccess(operand) && VALUE_KEYS.has(lastName(operand) ?? "")) {
    if (!results.ofValue(operand.expression)) return undefined;
    // Only an assertion that takes away "nothing" claims success.
    const isOptional = (type: ts.Type): boolean => isUntyped(type) || checker.getNonNullableType(type) !== type;
    const before = checker.getTypeAtLocation(operand);
    return !isUntyped(before) && isOptional(before) && !isOptional(checker.getTypeAtLocation(node))
      ? operand.expression
      : undefined;
  }
  if (ts.isNonNullExpression(node)) return undefined;
  const reader = dressed(node).parent;
  const key = isAccess(reader) ? (lastName(reader) ?? "") : "";
  if (VALUE_KEYS.has(key) && key !== "success") {
    return results.ofValue(operand) && presentArms(checker.getTypeAtLocation(node)).length < 2 ? operand : undefined;
  }
  const source = bareAwaited(symbols.throughConstants(operand));
  const isResult = ts.isCallExpression(source) && !FAILURE_KEYS.has(key) && results.ofCall(source);
  return isResult && castsFailureAway(analysis, operand, node) ? operand : undefined;
}

function fromAssertion(analysis: Analysis, node: Assertion): BlindUnwrap[] {
  // Of `x as unknown as T`, only the outer one says what is claimed.
  const isInner = ts.isAssertionExpression(node.parent) || ts.isNonNullExpression(node.parent);
  if (isInner || (ts.isAssertionExpression(node) && ts.isConstTypeReference(node.type))) return [];
  const subject = assertedResult(analysis, node);
  const result = subject && analysis.results.ofValue(subject);
  if (!subject || !result || !canFail(result) || isTestedBefore(analysis.project.symbols, subject, node)) return [];
  return [{ kind: ts.isNonNullExpression(node) ? "assertion" : "cast", node, result }];
}

/** The places in a file that take the value of a Result that nothing has tested. */
export function blindUnwrapsIn(analysis: Analysis, file: ts.SourceFile): BlindUnwrap[] {
  const { calls, assertions, valueReads } = outlineOf(file);
  return [
    ...[...calls, ...valueReads.filter((read) => !callOf(read))].flatMap((node) => fromUnwrap(analysis, node)),
    ...assertions.flatMap((node) => fromAssertion(analysis, node)),
  ];
}
