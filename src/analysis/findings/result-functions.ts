import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { leaving } from "../flow/outcome.js";
import { siteOf, trailOf, type Raise } from "../flow/raise.js";
import { isExhaustivenessCheck } from "../results/exhaustiveness.js";
import { isGivenToTryWrapper } from "../results/unwraps.js";
import { FAILURE_KEYS } from "../results/vocabulary.js";
import { bare, callOf, callTaking, isAccess, lastName, pathOf } from "../syntax/expressions.js";
import { isFunctionNode, isGenerator, returnedExpressions, type FunctionNode } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { contains, declaredName, findOwn } from "../syntax/tree.js";
import { gather, type Escape } from "./escapes.js";

/** The catch clauses that are ready for what is thrown at `node`. */
function catchesAround(node: ts.Node): ts.CatchClause[] {
  const { parent } = node;
  if (ts.isSourceFile(node) || (isFunctionNode(node) && !callTaking(node))) return [];
  const clause = ts.isTryStatement(parent) && parent.tryBlock === node ? parent.catchClause : undefined;
  return [...(clause ? [clause] : []), ...catchesAround(parent)];
}

function leadsToCatch(call: ts.Node): boolean {
  const { parent } = call;
  const next = isAccess(parent) ? callOf(parent) : undefined;
  return next !== undefined && (lastName(next.expression) === "catch" || leadsToCatch(next));
}

/** A callback that is written under a handler has no caller to surprise: the function around it answers for it. */
function isCaughtCallback({ project }: Analysis, unit: FunctionNode): boolean {
  const call = callTaking(unit);
  return isGivenToTryWrapper(project, unit) || (!!call && (catchesAround(call).length > 0 || leadsToCatch(call)));
}

function promisesResult(analysis: Analysis, unit: FunctionNode): boolean {
  const { results, project } = analysis;
  if (isGenerator(unit) || ts.isConstructorDeclaration(unit) || (unit.type && !results.mayGive(unit))) return false;
  const own = project.checker.getSignatureFromDeclaration(unit);
  // A function that only throws has no type of its own to go by.
  const expected =
    !unit.type && ts.isExpression(unit) && !callTaking(unit) && returnedExpressions(unit).length === 0
      ? project.checker.getContextualType(unit)?.getCallSignatures()
      : undefined;
  const signatures = expected ?? (own ? [own] : []);
  return signatures.some((each) => results.ofSignature(each)) && !isCaughtCallback(analysis, unit);
}

/** Whether a call hands a Result to a helper that may throw its failure and else returns it: a `throwOnError` mode. */
function escalates({ project: { symbols } }: Analysis, call: ts.Node): boolean {
  const helper =
    ts.isCallExpression(call) && call.arguments.length > 0 ? symbols.functionOf(call.expression) : undefined;
  const [given] = helper?.parameters.map(declaredName) ?? [];
  if (!helper || given === undefined) return false;
  const isItsFailure = (node: ts.Expression): boolean =>
    isAccess(node) && pathOf(node.expression) === given && FAILURE_KEYS.has(lastName(node) ?? "");
  return (
    returnedExpressions(helper).some((each) => pathOf(each) === given) &&
    findOwn(helper.body, ts.isThrowStatement).some(({ expression }) => isItsFailure(bare(expression)))
  );
}

/** Whether a thrown error may have been made a failure first, and only thrown because a caller asked for that. */
function mayBeEscalated(analysis: Analysis, site: ts.Node): boolean {
  const handlerCalls = catchesAround(site).flatMap(({ block }) => findOwn(block, ts.isCallExpression));
  const around = ts.findAncestor(site, (at) => (ts.isStatement(at) ? "quit" : escalates(analysis, at)));
  return around !== undefined || handlerCalls.some((call) => escalates(analysis, call));
}

const SAYS_BUG = /unreachable|never happen|(?:can't|cannot) happen|invariant|exhaustive/i;

/** A plain `Error` that calls its own place unreachable is a check that the compiler could not make. */
const announcesBug = (site: ts.Node): boolean =>
  ts.isNewExpression(site) && pathOf(site.expression) === "Error" && SAYS_BUG.test(site.getText());

function isSurprise(analysis: Analysis, unit: FunctionNode, raise: Raise): boolean {
  const sites = trailOf(raise).map(({ site }) => site);
  // A helper that returns a Result itself has been told already.
  const isToldAt = (site: ts.Node): boolean => {
    const helper = ts.isFunctionLike(site) ? undefined : ts.findAncestor(site, isFunctionNode);
    return (
      !!helper && helper !== unit && site.getSourceFile() === unit.getSourceFile() && promisesResult(analysis, helper)
    );
  };
  const isMeant = (site: ts.Node): boolean =>
    isExhaustivenessCheck(analysis.project.checker, site) || announcesBug(site) || mayBeEscalated(analysis, site);
  const recurses = (site: ts.Node): boolean =>
    ts.isCallExpression(site) && analysis.project.symbols.functionOf(site.expression) === unit;
  return !sites.some(isToldAt) && !recurses(siteOf(raise)) && !(raise.basis === "thrown" && sites.some(isMeant));
}

/** What is thrown out of the functions of a file that return a Result. */
export function thrownFromResultFunctions(analysis: Analysis, file: ts.SourceFile): Escape[] {
  const leaks = outlineOf(file)
    .units.filter(isFunctionNode)
    .flatMap((unit) => {
      const own = leaving(analysis.flow.outcomeOf(unit)).filter(({ raise }) => contains(unit, raise.site));
      if (own.length === 0 || !promisesResult(analysis, unit)) return [];
      return own.filter(({ raise }) => isSurprise(analysis, unit, raise)).map((leak) => ({ ...leak, unit }));
    });
  return gather(leaks);
}
