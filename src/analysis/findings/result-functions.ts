import ts from "typescript";
import type { Flow } from "../flow/frame.js";
import { siteOf, trailOf, type Raise } from "../flow/raise.js";
import { DEFAULT_DEPTH } from "../flow/reach.js";
import { leaving } from "../flow/summary.js";
import type { Project } from "../program/project.js";
import type { Results } from "../results/results.js";
import { isGivenToTryWrapper } from "../results/unwraps.js";
import { callTaking } from "../syntax/expressions.js";
import {
  enclosingUnit,
  isFunctionNode,
  isGenerator,
  returnedExpressions,
  type FunctionNode,
  type Unit,
} from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { contains } from "../syntax/tree.js";
import { gather, type Escape } from "./escapes.js";
import { perFile } from "./per-file.js";

/** Whether the flow takes what a callback raises to a handler of a function around it, and no further. */
function isCaughtAround(flow: Flow, callback: Unit, { site, type }: Pick<Raise, "site" | "type">): boolean {
  if (!callTaking(callback)) return false;
  const outer = enclosingUnit(callback);
  const summary = flow.summaryOf(outer);
  const isSame = (raise: Raise): boolean => trailOf(raise).some((step) => step.site === site && step.type === type);
  if (leaving(summary).some(({ raise }) => isSame(raise))) return isCaughtAround(flow, outer, { site, type });
  return [...(summary.arrivals?.values() ?? [])].some((raises) => raises.some(isSame));
}

function promisesResult(project: Project, results: Results, unit: FunctionNode): boolean {
  if (
    isGenerator(unit) ||
    ts.isConstructorDeclaration(unit) ||
    ((unit.type ?? returnedExpressions(unit).length > 0) && !results.mayGive(unit))
  )
    return false;
  const own = project.checker.getSignatureFromDeclaration(unit);
  // A function that only throws has no type of its own to go by.
  const expected =
    !unit.type && ts.isExpression(unit) && !callTaking(unit) && returnedExpressions(unit).length === 0
      ? project.checker.getContextualType(unit)?.getCallSignatures()
      : undefined;
  const signatures = expected ?? (own ? [own] : []);
  return signatures.some((each) => results.ofSignature(each)) && !isGivenToTryWrapper(project, unit);
}

/** Whether the same cause is reported further down: in a helper that returns a Result too, or before a recursive call. */
function isReportedBelow(project: Project, results: Results, unit: FunctionNode, raise: Raise): boolean {
  const isInHelper = ({ site }: Raise): boolean => {
    const helper = ts.isFunctionLike(site) ? undefined : ts.findAncestor(site, isFunctionNode);
    return !!helper && helper !== unit && project.owns(helper) && promisesResult(project, results, helper);
  };
  const call = siteOf(raise);
  return (
    trailOf(raise).some(isInHelper) ||
    (ts.isCallExpression(call) && project.symbols.functionOf(call.expression) === unit)
  );
}

/** What is thrown out of the functions of a file that return a Result. Exhaustiveness checks and unchecked classes are no failures. */
export const thrownFromResultFunctions = perFile((analysis, file): Escape[] => {
  const { project, results } = analysis;
  const flow = analysis.failures(DEFAULT_DEPTH);
  const escaping = outlineOf(file)
    .units.filter(isFunctionNode)
    .filter((unit) => promisesResult(project, results, unit))
    .flatMap((unit) =>
      leaving(flow.summaryOf(unit))
        .filter(({ raise }) => contains(unit, raise.site))
        .map((escaping) => ({ ...escaping, unit }))
        .filter(({ raise }) => !isReportedBelow(project, results, unit, raise) && !isCaughtAround(flow, unit, raise)),
    );
  return gather(escaping);
});
