import type ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { uniqueBy } from "../analysis/caching/memo.js";
import type { Escape } from "../analysis/findings/escapes.js";
import { labelOf } from "../analysis/findings/labels.js";
import { storiesOf } from "../analysis/findings/stories.js";
import { siteOf, type Raise } from "../analysis/flow/raise.js";
import { isFunctionNode, qualifiedName } from "../analysis/syntax/functions.js";
import { kindOf, type DeadEnd } from "./dead-ends.js";
import { compareLocations, locationOf, type Location } from "./location.js";
import { outgoingAmong, outgoingOf, unknownAmong, type Delivery, type Leaving, type Outgoing } from "./outgoing.js";
import { failureSteps, nearestStep, stepsOf, type Step } from "./steps.js";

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
  /** Set where this explains a report, and not a function. Its errors are then those that get lost there. */
  readonly deadEnd?: DeadEnd["kind"];
  /** The likeliest first. */
  readonly errors: readonly ExplainedError[];
  /** One trail to unknown code for each place in the function that has one. */
  readonly unknown: readonly Step[];
}

function trailsToUnknown(analysis: Analysis, raises: readonly Raise[]): Step[] {
  return uniqueBy(storiesOf(raises).reverse(), ({ raise }) => siteOf(raise))
    .map(({ raise }) => nearestStep(analysis, raise))
    .sort((a, b) => compareLocations(a.location, b.location));
}

function explained(analysis: Analysis, { name, delivery, isDeclared, stories }: Outgoing): ExplainedError {
  const raises = stories.map(({ raise }) => raise);
  return { name, delivery, declared: isDeclared, steps: stepsOf(analysis, raises) };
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
  return {
    name,
    location,
    errors: errors.map((error) => {
      const found = explained(analysis, error);
      if (error.delivery === "returned")
        return { ...found, steps: failureSteps(analysis, node, error.failure, new Set()) };
      return found.steps.length > 0 ? found : { ...found, steps: [byContract] };
    }),
    unknown: isFunctionNode(node)
      ? trailsToUnknown(analysis, unknown)
      : [{ kind: "unknown", label: name, location, reason: "no body", steps: [] }],
  };
}

/** The failures of one report at a dead end, and no others. */
export function explainDeadEnd(analysis: Analysis, escape: Escape): Explanation {
  const { site, exit, raises } = escape;
  const escaping: Leaving = raises.map((raise) => ({
    raise,
    exit: exit === "deferred" || exit === "unheard" ? "throws" : "rejections",
  }));
  const [name, location] = [labelOf(site), locationOf(site)];
  const errors = outgoingAmong(escaping).map((error) => explained(analysis, error));
  const emitter: Step = { kind: "throw", label: name, location, steps: [] };
  return {
    name,
    location,
    deadEnd: kindOf(escape),
    errors: exit === "unheard" ? errors.map((error) => ({ ...error, steps: [emitter] })) : errors,
    unknown: trailsToUnknown(analysis, unknownAmong(escaping)),
  };
}
