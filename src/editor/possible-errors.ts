import ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { labelOf } from "../analysis/findings/labels.js";
import { packageOf, type Story } from "../analysis/findings/stories.js";
import { siteOf, type Raise } from "../analysis/flow/raise.js";
import { leaving } from "../analysis/flow/summary.js";
import { argumentsOf, isCall, type Call } from "../analysis/syntax/expressions.js";
import { enclosingUnit, isFunctionNode, qualifiedName } from "../analysis/syntax/functions.js";
import { contains } from "../analysis/syntax/tree.js";
import { locationOf, type Location } from "../analyzer/location.js";
import {
  failuresIn,
  leavingOf,
  outgoingAmong,
  resultOf,
  thrownBy,
  unknownAmong,
  type Delivery,
  type Leaving,
  type Outgoing,
} from "../analyzer/outgoing.js";
import { failureSteps, type Step } from "../analyzer/steps.js";
import type { Subject } from "./subjects.js";

/** One kind of error that gets out in one way. */
export interface PossibleError {
  readonly name: string;
  readonly delivery: Delivery;
  readonly isDeclared: boolean;
  /** Where it starts; empty where only a tag or a return type speaks of it. */
  readonly starts: readonly { readonly label: string; readonly package?: string; readonly location: Location }[];
}

export interface PossibleErrors {
  readonly errors: readonly PossibleError[];
  readonly reachesUnknownCode: boolean;
}

/** A `throw` goes by the name of its function. */
function startOf({ project }: Analysis, story: Story): PossibleError["starts"][number] {
  const { raise, start } = story;
  const owner = ts.findAncestor(start, (at) => isFunctionNode(at) && qualifiedName(at) !== undefined);
  const label = raise.basis === "thrown" ? ((owner && qualifiedName(owner)) ?? "throw") : labelOf(start);
  return { label, package: packageOf(project, story), location: locationOf(start) };
}

/** Whether a raise comes out of the call itself or of a callback that it runs, and not out of its receiver or an argument. */
function isOfCall(call: Call, raise: Raise): boolean {
  if (siteOf(raise) === call) return true;
  const argument = argumentsOf(call).find((each) => contains(each, raise.site));
  return !!argument && (enclosingUnit(raise.site) !== enclosingUnit(call) || !isCall(siteOf(raise)));
}

function escapingFrom(analysis: Analysis, { kind, node }: Subject): Leaving {
  if (kind === "function") return leavingOf(analysis, node);
  const flow = analysis.allFailures();
  if (kind === "reference") return leaving(flow.summaryOfCalling(node));
  if (kind === "call") return leaving(flow.summaryOfPart(node)).filter(({ raise }) => isOfCall(node, raise));
  if (ts.isBlock(node)) return flow.summaryOfPart(node).throws.map((raise) => ({ raise, exit: "throws" }));
  return flow
    .summaryOfDropping(node)
    .outOfBand.filter(({ unawaited }) => unawaited === node)
    .map((raise) => ({ raise, exit: "rejections" }));
}

/** Of a call: its callee declares the error itself. */
const isDeclaredByCallee = ({ stories }: Outgoing): boolean =>
  stories.some(({ raise, calls }) => raise.basis === "declared" && calls.length === 0);

function returnedBy(analysis: Analysis, { kind, node }: Subject): PossibleError[] {
  const { results, project } = analysis;
  const named = kind === "call" ? node.expression : kind === "reference" ? node : undefined;
  const body = kind === "function" ? node : named && project.symbols.functionOf(named);
  const result = ts.isCallExpression(node) && kind === "call" ? results.ofCall(node) : body && resultOf(analysis, body);
  const ends = (steps: readonly Step[]): Step[] =>
    steps.flatMap((step) => (step.steps.length > 0 ? ends(step.steps) : step));
  return (result ? failuresIn(results, result) : []).map(({ name, failure }) => ({
    name,
    delivery: "returned",
    isDeclared: !body || body.type !== undefined,
    starts: body ? ends(failureSteps(analysis, body, failure, new Set())) : [],
  }));
}

/** What can get out of a function or a call, or arrive at a handler. */
export function possibleErrorsOf(analysis: Analysis, subject: Subject): PossibleErrors {
  const escaping = escapingFrom(analysis, subject);
  const isFunction = subject.kind === "function";
  const thrown = (isFunction ? thrownBy(analysis, subject.node) : outgoingAmong(escaping)).map((error) => ({
    ...error,
    isDeclared: isFunction ? error.isDeclared : isDeclaredByCallee(error),
    starts: error.stories.map((story) => startOf(analysis, story)),
  }));
  return {
    errors: [...thrown, ...returnedBy(analysis, subject)],
    reachesUnknownCode: unknownAmong(escaping).length > 0,
  };
}
