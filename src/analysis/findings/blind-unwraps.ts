import ts from "typescript";
import type { Analysis } from "../analysis.js";
import type { Contracts } from "../contracts/contracts.js";
import { trailOf } from "../flow/raise.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { assumptionOf, type Assertion, type Assumption } from "../results/assertions.js";
import type { Results } from "../results/results.js";
import type { Test } from "../results/tested.js";
import { isGivenToTryWrapper } from "../results/unwraps.js";
import { callOf, callTaking } from "../syntax/expressions.js";
import { enclosingUnit, holderOf, isFunctionNode } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { contains } from "../syntax/tree.js";
import { unhandledIn } from "./unhandled.js";

/** What the rule leaves alone, beside a test that decides a branch. */
const CONVENTIONS = {
  testInsideExpect: (test: Test): boolean => test === "expect",
  testInsideAssertionFunction: (test: Test): boolean => test === "assertion",
};

const counts = (test: Test | undefined): boolean =>
  test !== undefined && (test === "branch" || Object.values(CONVENTIONS).some((applies) => applies(test)));

export interface BlindUnwrap extends Omit<Assumption, "test"> {
  readonly kind: "unwrap" | "assertion" | "cast";
  /** Where the flow raises its error. */
  readonly node: ts.Node;
  /** The part of `node` that unwraps. */
  readonly step: ts.Node;
}

/** Whether the flow knows where the errors of a function go: it has a caller that the flow can read, or a contract. */
function isInSight(project: Project, contracts: Contracts, unit: ts.Node): boolean {
  if (isGivenToTryWrapper(project, unit)) return true;
  const call = callTaking(unit);
  if (call) {
    const callee = project.symbols.declarationOf(call.expression);
    const isRead = project.symbols.functionOf(call.expression) || (callee && isPlatform(project.originOf(callee)));
    return Boolean(isRead);
  }
  if (!isFunctionNode(unit) || callOf(unit) || contracts.isBoundary(unit)) return true;
  const holder = holderOf(unit) ?? unit;
  if (ts.isClassLike(holder.parent)) return true;
  const isNamed = ts.isFunctionDeclaration(holder) || ts.isVariableDeclaration(holder);
  return isNamed && project.symbols.referencesTo(holder).length > 0;
}

/** An unwrap that throws the failure is a checked call like any other: a `catch` or a tag answers for it. */
function isAnswered(analysis: Analysis, site: ts.Node): boolean {
  const escapes = unhandledIn(analysis, site.getSourceFile()).flatMap(({ raises }) => raises);
  if (escapes.some((raise) => raise.basis === "unwrapped" && trailOf(raise).some((step) => step.site === site)))
    return false;
  const { project, contracts } = analysis;
  const unit = enclosingUnit(site);
  const catches = (at: ts.Node): boolean | "quit" =>
    at === unit ? "quit" : ts.isTryStatement(at) && at.catchClause !== undefined && contains(at.tryBlock, site);
  return !!ts.findAncestor(site, catches) || contracts.of(unit) !== undefined || isInSight(project, contracts, unit);
}

function fromUnwrap(analysis: Analysis, node: ts.Node): BlindUnwrap[] {
  const unwrap = analysis.unwraps.at(node);
  if (!unwrap || counts(unwrap.test)) return [];
  const { result, step, takesFailure, thrown } = unwrap;
  if (thrown.length > 0 && ts.isCallExpression(node) && isAnswered(analysis, node)) return [];
  return [{ kind: "unwrap", node, step, result, takesFailure }];
}

function fromAssertion(project: Project, results: Results, node: Assertion): BlindUnwrap[] {
  const assumption = assumptionOf(project, results, node);
  return assumption && !counts(assumption.test)
    ? [{ ...assumption, kind: ts.isNonNullExpression(node) ? "assertion" : "cast", node, step: node }]
    : [];
}

/** The places in a file that take one side of a Result that nothing has tested. */
export function blindUnwrapsIn(analysis: Analysis, file: ts.SourceFile): BlindUnwrap[] {
  const calls = analysis.unwraps.callsIn(file);
  const { assertions, valueReads } = outlineOf(file);
  return [
    ...[...calls, ...valueReads.filter((read) => !callOf(read))].flatMap((node) => fromUnwrap(analysis, node)),
    ...assertions.flatMap((node) => fromAssertion(analysis.project, analysis.results, node)),
  ];
}
