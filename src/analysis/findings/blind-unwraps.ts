import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { trailOf } from "../flow/raise.js";
import { isPlatform } from "../program/origins.js";
import { assumptionOf, type Assertion, type Assumption } from "../results/assertions.js";
import { isGivenToTryWrapper } from "../results/unwraps.js";
import { callOf, callTaking } from "../syntax/expressions.js";
import { enclosingUnit, holderOf, isFunctionNode } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { contains } from "../syntax/tree.js";
import { unhandledIn } from "./unhandled.js";

export interface BlindUnwrap extends Assumption {
  readonly kind: "unwrap" | "assertion" | "cast";
  /** Where the flow raises its error. */
  readonly node: ts.Node;
  /** The part of `node` that unwraps. */
  readonly step: ts.Node;
}

/** Whether the flow knows where the errors of a function go: it has a caller that the flow can read, or a contract. */
function isInSight({ project, contracts }: Analysis, unit: ts.Node): boolean {
  const call = callTaking(unit);
  if (call) {
    const callee = project.symbols.declarationOf(call.expression);
    const isRead = project.symbols.functionOf(call.expression) || (callee && isPlatform(project.originOf(callee)));
    return Boolean(isRead) || isGivenToTryWrapper(project, unit);
  }
  const holder = holderOf(unit) ?? unit;
  if (!isFunctionNode(unit) || (!ts.isFunctionDeclaration(holder) && !ts.isVariableDeclaration(holder))) return true;
  return contracts.isBoundary(unit) || project.symbols.referencesTo(holder).length > 0;
}

/** An unwrap that throws the failure is a checked call like any other: a `catch` or a tag answers for it. */
function isAnswered(analysis: Analysis, site: ts.Node): boolean {
  const escapes = unhandledIn(analysis, site.getSourceFile()).flatMap(({ raises }) => raises);
  if (escapes.some((raise) => raise.basis === "unwrapped" && trailOf(raise).some((step) => step.site === site)))
    return false;
  const answers = (at: ts.Node): boolean =>
    (ts.isTryStatement(at) && at.catchClause !== undefined && contains(at.tryBlock, site)) ||
    (isFunctionNode(at) && analysis.contracts.of(at) !== undefined);
  return isInSight(analysis, enclosingUnit(site)) || ts.findAncestor(site, answers) !== undefined;
}

function fromUnwrap(analysis: Analysis, node: ts.Node): BlindUnwrap[] {
  const unwrap = analysis.unwraps.at(node);
  if (!unwrap || unwrap.isTested) return [];
  const { result, step, takesFailure, thrown } = unwrap;
  if (thrown.length > 0 && ts.isCallExpression(node) && isAnswered(analysis, node)) return [];
  return [{ kind: "unwrap", node, step, result, takesFailure }];
}

function fromAssertion(analysis: Analysis, node: Assertion): BlindUnwrap[] {
  const assumption = assumptionOf(analysis, node);
  return assumption
    ? [{ ...assumption, kind: ts.isNonNullExpression(node) ? "assertion" : "cast", node, step: node }]
    : [];
}

/** The places in a file that take one side of a Result that nothing has tested. */
export function blindUnwrapsIn(analysis: Analysis, file: ts.SourceFile): BlindUnwrap[] {
  const { calls, assertions, valueReads } = outlineOf(file);
  return [
    ...[...calls, ...valueReads.filter((read) => !callOf(read))].flatMap((node) => fromUnwrap(analysis, node)),
    ...assertions.flatMap((node) => fromAssertion(analysis, node)),
  ];
}
