import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { uniqueBy } from "../caching/memo.js";
import { endsProcess, isRelease } from "../catalogue/resources.js";
import type { Flow } from "../flow/frame.js";
import { isOutside, siteOf, trailOf, type Raise } from "../flow/raise.js";
import { isInFailureBranch } from "../handlers/failure-branches.js";
import { failureIn } from "../handlers/failures.js";
import type { Project } from "../program/project.js";
import type { Symbols } from "../program/symbols.js";
import {
  alternativesOf,
  argumentsOf,
  callOf,
  callTaking,
  isCall,
  isPromiseMethod,
  lastName,
  receiverOf,
  type Call,
} from "../syntax/expressions.js";
import { fateOf } from "../syntax/fate.js";
import { enclosingUnit, isFunctionNode } from "../syntax/functions.js";
import { guardOver, guardsOf } from "../syntax/guards.js";
import { catcherOf } from "../syntax/loops.js";
import {
  bodyAround,
  canFollow,
  comesBefore,
  NOTHING_FAILS,
  pathsAfter,
  pathsFrom,
  pathsOfError,
} from "../syntax/paths.js";
import { contains, findAll, findOwn } from "../syntax/tree.js";
import { gather, type Escape } from "./escapes.js";
import { callsOf, holdsIn, type Hold } from "./holds.js";

const CONVENTIONS = {
  resourceReturnedStoredOrPassedOn: ({ kind, handovers }: Hold): boolean => kind === "resource" && handovers.length > 0,
};

export interface SkippedCleanup {
  readonly hold: Hold;
  /** The release that runs if nothing fails. */
  readonly release: ts.Node;
  /** What fails, or the `return` of a failure. */
  readonly site: ts.Node;
  /** Nothing for a failure that is returned. */
  readonly failure?: Escape;
}

/** Whether running a piece of code, or calling the function that it is or names, may release what is held. */
function mayRelease(project: Project, hold: Hold, code: ts.Node, seen = new Set<ts.Node>()): boolean {
  if ([...hold.releases, ...hold.handovers].some((each) => contains(code, each))) return true;
  const callees = findAll(code, ts.isCallExpression).map(({ expression }) => expression);
  return (ts.isExpression(code) ? [code, ...callees] : callees).some((callee) => {
    const helper = project.symbols.functionOf(callee);
    if (!helper || seen.has(helper) || helper.getSourceFile() !== code.getSourceFile()) return false;
    return !contains(helper, hold.start) && mayRelease(project, hold, helper, seen.add(helper));
  });
}

/** Whether a later link of a promise's chain may release it after a rejection. */
function isReleasedByChain(project: Project, hold: Hold, promise: ts.Node): boolean {
  const fate = fateOf(promise);
  const link = fate.kind === "member" && isPromiseMethod(lastName(fate.by)) ? callOf(fate.by) : undefined;
  if (!link) return false;
  const callbacks = argumentsOf(link).slice(Number(lastName(link.expression) === "then"));
  return callbacks.some((each) => mayRelease(project, hold, each)) || isReleasedByChain(project, hold, link);
}

/** The points of a body past which nothing is held: its releases, the calls that may make one, and `process.exit`. */
function endsIn(project: Project, hold: Hold, body: ts.Node): ts.Node[] {
  const isEnd = (node: ts.Node): node is ts.Node =>
    hold.releases.includes(node) ||
    (ts.isCallExpression(node) &&
      !contains(node, hold.start) &&
      (endsProcess(project, node) ||
        [node.expression, ...node.arguments].some((each) => mayRelease(project, hold, each))));
  return findOwn(body, isEnd);
}

/** In a catch clause or `finally` block, a test of anything but the error is taken to ask whether there is one to make. */
function testsBefore(symbols: Symbols, release: ts.Node): ts.Node[] {
  const part = ts.findAncestor(
    release,
    (at) => !ts.isSourceFile(at) && ts.isTryStatement(at.parent) && at !== at.parent.tryBlock,
  );
  const caught = part && ts.isCatchClause(part) ? part.variableDeclaration : undefined;
  const uses = caught ? symbols.referencesTo(caught) : [];
  const tests = part ? guardsOf(release, part).map(({ condition }) => condition) : [];
  return tests.filter((test) => !uses.some((use) => contains(test, use)));
}

/** Whether some path of an error, or of a `return`, from `site` leaves the function with no release. */
function getsPast(project: Project, hold: Hold, site: ts.Node, ends: readonly ts.Node[]): boolean {
  // `handle?.close()` runs whenever there is a handle.
  const until = [
    ...ends,
    ...ends.flatMap((end) => testsBefore(project.symbols, end)),
    ...ends.flatMap((end) => (isCall(end) ? (receiverOf(end) ?? []) : [])),
  ];
  const bounds = { until, fails: NOTHING_FAILS, within: bodyAround(hold.start) };
  const { exits } = ts.isReturnStatement(site) ? pathsFrom(site, bounds) : pathsOfError(site, bounds);
  const isReleasedByCaller = (call: Call): boolean => {
    const paths = pathsOfError(call, { fails: NOTHING_FAILS });
    return (
      isReleasedByChain(project, hold, call) ||
      endsIn(project, hold, bodyAround(call)).some((end) => paths.reaches(end))
    );
  };
  return exits.size > 0 && !callsOf(project.symbols, enclosingUnit(hold.start)).some(isReleasedByCaller);
}

/** The simple statements, the heads of the others, and the loops that can fail between rounds. */
const isStep = (node: ts.Node): node is ts.Statement | ts.Expression =>
  ts.isThrowStatement(node) ||
  ts.isReturnStatement(node) ||
  ts.isExpressionStatement(node) ||
  ts.isVariableStatement(node) ||
  (ts.isForOfStatement(node) && node.awaitModifier !== undefined) ||
  (ts.isExpression(node) &&
    (ts.isIfStatement(node.parent) ||
      ts.isSwitchStatement(node.parent) ||
      ts.isIterationStatement(node.parent, false)));

function returnsFailure(analysis: Analysis, step: ts.Node): boolean {
  if (!ts.isReturnStatement(step)) return false;
  const values = step.expression ? alternativesOf(step.expression) : [];
  return values.some((each) => failureIn(analysis, each)) || isInFailureBranch(analysis, step);
}

function failuresAmong({ project }: Analysis, raises: readonly Raise[], part: ts.Node): Escape[] {
  const real = raises.filter(({ site }) => contains(part, site));
  return gather(real.map((raise) => ({ raise, exit: "throws", unit: enclosingUnit(part) })))
    .filter(({ site }) => !isRelease(project, site))
    .sort((a, b) => a.site.end - b.site.end);
}

/** A release that only the success callback of a promise makes. */
function skippedInChain(analysis: Analysis, flow: Flow, hold: Hold, release: ts.Node): SkippedCleanup | undefined {
  const callback = enclosingUnit(release);
  const link = callTaking(callback);
  const promise =
    link && lastName(link.expression) === "then" && link.arguments?.[0] === callback ? receiverOf(link) : undefined;
  if (!link || !promise || enclosingUnit(link) !== enclosingUnit(hold.start) || !comesBefore(hold.start, link))
    return undefined;
  const { project } = analysis;
  const others = { ...hold, releases: hold.releases.filter((each) => !contains(callback, each)) };
  if (mayRelease(project, others, promise) || isReleasedByChain(project, others, promise)) return undefined;
  if (!getsPast(project, others, link, endsIn(project, others, bodyAround(link)))) return undefined;
  const [failure] = failuresAmong(analysis, flow.summaryOfPart(promise).result.rejections, promise);
  return failure && { hold, release, site: failure.site, failure };
}

const isRethrow = (symbols: Symbols, node: ts.Node): boolean =>
  ts.isThrowStatement(node) && ts.isCatchClause(symbols.variableOf(node.expression)?.parent ?? node);

/** The rethrows of the catch clause around a site, if the tests before them let none of its failures through. */
function rethrowsMissedBy({ symbols }: Project, flow: Flow, site: ts.Node): ts.Node[] {
  const statement = catcherOf(site);
  const rethrows = findOwn(statement?.catchClause ?? site, ts.isThrowStatement).filter((each) =>
    isRethrow(symbols, each),
  );
  if (!statement || rethrows.length === 0) return [];
  return flow.summaryOfPart(statement).throws.some((raise) => trailOf(raise).some((step) => siteOf(step) === site))
    ? []
    : rethrows;
}

/** A flag that stays set after some successes is no flag that each run clears. */
function isClearedOnlySometimes(hold: Hold, planned: readonly ts.Node[], until: readonly ts.Node[]): boolean {
  const isPlain = (release: ts.Node): boolean =>
    !ts.findAncestor(release, (at) =>
      contains(at, hold.start) ? "quit" : ts.isCaseOrDefaultClause(at) || guardOver(at) !== undefined,
    );
  if (hold.kind !== "flag" || planned.some(isPlain)) return false;
  return [...pathsAfter(hold.start, { until, fails: NOTHING_FAILS }).exits].some((exit) => exit !== "error");
}

/** The failures that get past a release, in the order of the code. */
function* skippedIn(analysis: Analysis, flow: Flow, hold: Hold): Generator<SkippedCleanup> {
  const { project } = analysis;
  const body = bodyAround(hold.start);
  const unfailing = pathsAfter(hold.start, { fails: NOTHING_FAILS });
  const isPlanned = (each: ts.Node): boolean =>
    bodyAround(each) === body &&
    unfailing.reaches(each) &&
    !ts.findAncestor(each, (at) => ts.isCatchClause(at) && !contains(at, hold.start));
  const planned = hold.releases.filter(isPlanned);
  if (planned.length === 0)
    return yield* hold.releases.flatMap((each) => skippedInChain(analysis, flow, hold, each) ?? []);
  const ends = endsIn(project, hold, body);
  if (isClearedOnlySometimes(hold, planned, ends)) return;
  const held = pathsAfter(hold.start, { until: ends });
  for (const step of findOwn(body, isStep).filter((each) => each.end > hold.start.end && held.reaches(each))) {
    // A release in another arm is none that this failure skips, but one beyond a `throw` or `return` is.
    const isJump = ts.isReturnStatement(step) || ts.isThrowStatement(step);
    const release = planned.findLast(
      (each) => each.pos >= step.end && (isJump || canFollow(step, each, { fails: NOTHING_FAILS })),
    );
    // A rethrow fails only as its `try` does.
    if (!release || isRethrow(project.symbols, step)) continue;
    if (returnsFailure(analysis, step) && getsPast(project, hold, step, ends)) yield { hold, release, site: step };
    // A `finally` block or a catch clause is looked at before any body is read.
    if (!getsPast(project, hold, ts.isReturnStatement(step) ? (step.expression ?? step) : step, ends)) continue;
    for (const failure of failuresAmong(analysis, flow.summaryOfPart(step).throws, step)) {
      const { site } = failure;
      if (!held.reaches(site) || ends.some((end) => contains(end, site))) continue;
      if (getsPast(project, hold, site, [...ends, ...rethrowsMissedBy(project, flow, site)]))
        yield { hold, release, site, failure };
    }
  }
}

/** One report is enough, since one `finally` mends all. A plain `throw` in a callee is the least likely cause. */
function likeliestAmong(all: Iterable<SkippedCleanup>): SkippedCleanup | undefined {
  let first: SkippedCleanup | undefined;
  for (const each of all) {
    if (each.failure?.raises.some((raise) => isOutside(raise) || raise.via.length === 0) ?? true) return each;
    first ??= each;
  }
  return first;
}

/** The failures of a file that get past what their function otherwise releases or clears. */
export function skippedCleanupsIn(analysis: Analysis, file: ts.SourceFile, depth: number): SkippedCleanup[] {
  const all = holdsIn(analysis.project, file)
    // At the top level, a failure ends the start-up.
    .filter((hold) => isFunctionNode(enclosingUnit(hold.start)) && !CONVENTIONS.resourceReturnedStoredOrPassedOn(hold))
    .flatMap((hold) => likeliestAmong(skippedIn(analysis, analysis.failures(depth), hold)) ?? []);
  return uniqueBy(all, ({ release }) => release);
}
