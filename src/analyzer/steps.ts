import ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { append } from "../analysis/caching/memo.js";
import { descendsFrom } from "../analysis/errors/error-type.js";
import { labelOf } from "../analysis/findings/labels.js";
import {
  enteredBy,
  guardOf,
  isDeclaration,
  isImplementation,
  shortestWayFrom,
  storiesOf,
  storyOf,
  waysFrom,
} from "../analysis/findings/stories.js";
import { siteOf, type Raise } from "../analysis/flow/raise.js";
import type { Project } from "../analysis/program/project.js";
import { armsOf } from "../analysis/program/types.js";
import { alternativesOf, bareAwaited, receiverOf } from "../analysis/syntax/expressions.js";
import { heldFunction, isFunctionNode, qualifiedName, returnedExpressions } from "../analysis/syntax/functions.js";
import { locationOf, type Location } from "./location.js";
import { leavingOf } from "./outgoing.js";

/** One place on the way from a function down to where an error starts. */
export interface Step {
  /**
   * `call`: it comes out of what is called or read here. `declaration`: a tag, an override or the catalogue says so.
   * `promise`: it is the promise of this function or expression, which nothing shows to be safe.
   * `throw`, `unwrap` and `failure`: it starts here. `unknown`: the code called here cannot be read.
   * `repeat`: the way on from here is shown elsewhere. `gap`: the calls in between are left out.
   */
  readonly kind: "call" | "declaration" | "promise" | "throw" | "unwrap" | "failure" | "unknown" | "repeat" | "gap";
  readonly label: string;
  readonly location: Location;
  /** For `unknown`: why. */
  readonly reason?: string;
  /** For `call`: the function of the project that stands in for the member of an interface or a base class. */
  readonly implementation?: string;
  /** For `throw`: the test that leads to it, as in "if !user". */
  readonly guard?: string;
  /** For `declaration` and `promise`: the installed package. */
  readonly package?: string;
  readonly steps: readonly Step[];
}

const DEEPEST_TRAIL = 40;

/** A step where a failure starts, or is declared. */
function lastStep(project: Project, raise: Raise): Step {
  const site = isDeclaration(raise) ? raise.site : siteOf(raise);
  const step = { label: labelOf(site), location: locationOf(site), steps: [] };
  if (isDeclaration(raise)) {
    const { kind, packageName } = project.originOf(site);
    return {
      ...step,
      kind: raise.basis === "assumed" ? "promise" : "declaration",
      label: qualifiedName(site) ?? step.label,
      ...(kind === "installed" && { package: packageName }),
    };
  }
  if (raise.basis === "unknown") return { ...step, kind: "unknown", reason: raise.unknown };
  if (raise.basis === "assumed") return { ...step, kind: "promise" };
  if (raise.basis === "unwrapped") return { ...step, kind: "unwrap" };
  const guard = guardOf(storyOf(raise));
  const test = guard && `${guard.outcome ? "if" : "unless"} ${guard.condition.getText().replaceAll(/\s+/g, " ")}`;
  return { ...step, kind: "throw", ...(test !== undefined && { guard: test }) };
}

/** The implementation that a call goes into, on the way to `next`. */
function implementationOf(project: Project, call: ts.Node, next: Raise): string | undefined {
  const entered = isDeclaration(next) ? heldFunction(next.site) : enteredBy(call, next.site);
  return entered && isImplementation(project, call, entered) ? qualifiedName(entered) : undefined;
}

const callStep = (site: ts.Node, implementation: string | undefined, steps: readonly Step[]): Step => ({
  kind: "call",
  label: labelOf(site),
  location: locationOf(site),
  ...(implementation !== undefined && { implementation }),
  steps,
});

/** What the body of a tagged function shows of the error that its tag declares. */
function underTag(analysis: Analysis, { site, type }: Raise): Raise[] {
  return leavingOf(analysis, heldFunction(site))
    .map(({ raise }) => raise)
    .filter((raise) => raise.basis !== "unknown" && (type.kind === "some" || descendsFrom(raise.type, type)));
}

/** Every way from `raises` down to where they start, the likeliest first. A place is followed only once. */
export function stepsOf(analysis: Analysis, raises: readonly Raise[], shown = new Set<ts.Node>(), depth = 0): Step[] {
  const { project } = analysis;
  const below = (ways: readonly Raise[]): Step[] => stepsOf(analysis, ways, shown, depth + 1);
  const stepsAt = (site: ts.Node, raise: Raise, ways: readonly Raise[]): Step[] => {
    const isRepeat = shown.has(site);
    shown.add(site);
    if (ways.length === 0) {
      const isOpen = isDeclaration(raise) && !isRepeat && depth < DEEPEST_TRAIL;
      return [{ ...lastStep(project, raise), steps: isOpen ? below(underTag(analysis, raise)) : [] }];
    }
    if (isRepeat) return [{ ...callStep(site, undefined, []), kind: "repeat" }];
    if (depth >= DEEPEST_TRAIL)
      return [{ ...callStep(site, undefined, below(shortestWayFrom(raise).slice(-1))), kind: "gap" }];
    const byTarget = new Map<string | undefined, Raise[]>();
    for (const { raise: way } of storiesOf(ways)) append(byTarget, implementationOf(project, site, way), way);
    return [...byTarget].map(([implementation, own]) => callStep(site, implementation, below(own)));
  };
  const bySite = new Map<ts.Node, Raise[]>();
  for (const { raise } of storiesOf(raises)) append(bySite, isDeclaration(raise) ? raise.site : siteOf(raise), raise);
  return [...bySite].flatMap(([site, own]) => (own[0] ? stepsAt(site, own[0], own.flatMap(waysFrom)) : []));
}

/** Only the shortest way. */
export function nearestStep({ project }: Analysis, raise: Raise): Step {
  const way = shortestWayFrom(raise);
  return way
    .slice(0, Math.min(way.length - 1, DEEPEST_TRAIL))
    .reduceRight((step, call) => callStep(siteOf(call), undefined, [step]), lastStep(project, way.at(-1) ?? raise));
}

/** The returns of a function that can give this failure, followed into the project functions that they call. */
export function failureSteps(
  analysis: Analysis,
  node: ts.Node,
  failure: ts.Type | undefined,
  seen: Set<ts.Node>,
): Step[] {
  if (!isFunctionNode(node) || seen.has(node) || seen.size > DEEPEST_TRAIL) return [];
  seen.add(node);
  const {
    results,
    project: { symbols, checker },
  } = analysis;
  const canHold = (expression: ts.Expression): boolean => {
    const type = checker.getTypeAtLocation(expression);
    const held = results.ofReturned(type)?.failures ?? [
      type,
      ...type.getProperties().map((member) => checker.getTypeOfSymbol(member)),
    ];
    return !failure || held.flatMap(armsOf).includes(failure);
  };
  const stepFor = (expression: ts.Expression): Step => {
    const source = bareAwaited(symbols.throughConstants(expression));
    const receiver = ts.isCallExpression(source) ? receiverOf(source) : undefined;
    if (receiver && results.ofValue(receiver) && canHold(receiver)) return stepFor(receiver);
    const callee = ts.isCallExpression(source) ? symbols.functionOf(source.expression) : undefined;
    const steps = callee ? failureSteps(analysis, callee, failure, seen) : [];
    const label = ts.isObjectLiteralExpression(source) ? "{ … }" : labelOf(source);
    return { kind: steps.length > 0 ? "call" : "failure", label, location: locationOf(source), steps };
  };
  return returnedExpressions(node)
    .flatMap((returned) => alternativesOf(bareAwaited(returned)))
    .filter(canHold)
    .map(stepFor);
}
