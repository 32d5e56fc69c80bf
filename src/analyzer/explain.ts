import ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { siteOf, trailOf, type Raise } from "../analysis/flow/raise.js";
import { armsOf } from "../analysis/program/types.js";
import { alternativesOf, bareAwaited, receiverOf } from "../analysis/syntax/expressions.js";
import { calleeLabel, isFunctionNode, qualifiedName, returnedExpressions } from "../analysis/syntax/functions.js";
import { compareLocations, locationOf, type Location } from "./location.js";
import { outgoingOf, type Delivery } from "./outgoing.js";

/** One place on the way from a function down to where an error starts. */
export interface Step {
  /**
   * `call`: it comes out of what is called or read here. `declaration`: a tag, an override or the catalogue says so.
   * `throw`, `unwrap` and `failure`: it starts here. `unknown`: the code called here cannot be read.
   * `repeat`: the way on from here is shown elsewhere. `gap`: the calls in between are left out.
   */
  readonly kind: "call" | "declaration" | "throw" | "unwrap" | "failure" | "unknown" | "repeat" | "gap";
  readonly label: string;
  readonly location: Location;
  /** For `unknown`: why. */
  readonly reason?: string;
  readonly steps: readonly Step[];
}

export interface ExplainedError {
  readonly name: string;
  readonly delivery: Delivery;
  /** False for an error that is only inferred. */
  readonly declared: boolean;
  readonly steps: readonly Step[];
}

export interface Explanation {
  readonly name: string;
  readonly location: Location;
  readonly errors: readonly ExplainedError[];
  /** One trail to unknown code for each place in the function that has one. */
  readonly unknown: readonly Step[];
}

const DEEPEST_TRAIL = 40;

const isDeclaration = ({ basis, site }: Raise): boolean =>
  basis === "declared" &&
  !ts.isCallExpression(site) &&
  (ts.isFunctionLike(site) || (!ts.isExpression(site) && !ts.isBindingElement(site)));

function stepAt(raise: Raise, steps: readonly Step[]): Step {
  const site = siteOf(raise);
  const location = locationOf(site);
  if (isDeclaration(raise) && (!ts.isExpression(site) || raise.via.every(({ site: inner }) => inner !== site))) {
    return { kind: "declaration", label: qualifiedName(site) ?? "function", location, steps };
  }
  const label = calleeLabel(site);
  if (raise.via.length > 0) return { kind: "call", label, location, steps };
  if (raise.basis === "unknown") return { kind: "unknown", label, location, reason: raise.unknown, steps };
  return { kind: raise.basis === "unwrapped" ? "unwrap" : "throw", label, location, steps };
}

function stepsOf(raises: readonly Raise[], shown: Set<ts.Node>, depth = 0): Step[] {
  const bySite = new Map(raises.toReversed().map((raise) => [siteOf(raise), raise]));
  return [...bySite]
    .sort(([a], [b]) => compareLocations(locationOf(a), locationOf(b)))
    .map(([site, raise]): Step => {
      const ways = raises.filter((each) => siteOf(each) === site).flatMap(({ via }) => via);
      if (ways.length === 0) return stepAt(raise, []);
      if (shown.has(site)) return { ...stepAt(raise, []), kind: "repeat" };
      shown.add(site);
      if (depth < DEEPEST_TRAIL) return stepAt(raise, stepsOf(ways, shown, depth + 1));
      return {
        ...stepAt(
          raise,
          trailOf(raise)
            .slice(-1)
            .map((start) => stepAt(start, [])),
        ),
        kind: "gap",
      };
    });
}

/** The shortest way from a raise down to unknown code. */
function nearestUnknown(raise: Raise): Step {
  let trails = [[raise]];
  const seen = new Set<Raise>();
  for (;;) {
    const done =
      trails.find((trail) => trail[0]?.via.length === 0) ??
      (trails.some(({ length }) => length > DEEPEST_TRAIL) ? trails[0] : undefined);
    if (done) return done.reduce((below: Step[], each) => [stepAt(each, below)], [])[0] ?? stepAt(raise, []);
    trails = trails.flatMap((trail) =>
      (trail[0]?.via ?? []).filter((next) => !seen.has(next) && seen.add(next)).map((next) => [next, ...trail]),
    );
    if (trails.length === 0) return stepAt(raise, []);
  }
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
    const label = ts.isObjectLiteralExpression(source) ? "{ … }" : calleeLabel(source);
    return { kind: steps.length > 0 ? "call" : "failure", label, location: locationOf(source), steps };
  };
  return returnedExpressions(node)
    .flatMap((returned) => alternativesOf(bareAwaited(returned)))
    .filter(canHold)
    .map(stepFor);
}

export function explain(analysis: Analysis, node: ts.Node): Explanation {
  const { errors, unknown } = outgoingOf(analysis, node);
  const [name, location] = [qualifiedName(node) ?? "(anonymous)", locationOf(node)];
  const written = analysis.contracts.of(node)?.declaration ?? node;
  const byContract: Step = {
    kind: "declaration",
    label: qualifiedName(written) ?? name,
    location: locationOf(written),
    steps: [],
  };
  const trails = [...new Map(unknown.map((raise) => [siteOf(raise), raise])).values()].map(nearestUnknown);
  return {
    name,
    location,
    errors: errors.map(({ delivery, isDeclared, failure, raises, ...error }) => {
      const steps =
        delivery === "returned" ? failureSteps(analysis, node, failure, new Set()) : stepsOf(raises, new Set());
      return {
        name: error.name,
        delivery,
        declared: isDeclared,
        steps: steps.length > 0 || delivery === "returned" ? steps : [byContract],
      };
    }),
    unknown: isFunctionNode(node)
      ? trails.sort((a, b) => compareLocations(a.location, b.location))
      : [{ kind: "unknown", label: name, location, reason: "no body", steps: [] }],
  };
}
