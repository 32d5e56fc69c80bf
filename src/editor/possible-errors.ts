import ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { append } from "../analysis/caching/memo.js";
import { covers, descendsFrom, type ErrorType } from "../analysis/errors/error-type.js";
import { withRealWays } from "../analysis/findings/real-failures.js";
import type { Flow } from "../analysis/flow/frame.js";
import { leaving } from "../analysis/flow/summary.js";
import { siteOf, startOf, type Raise } from "../analysis/flow/raise.js";
import { argumentsOf, isCall, type Call } from "../analysis/syntax/expressions.js";
import {
  calleeLabel,
  enclosingUnit,
  isFunctionNode,
  qualifiedName,
  type FunctionNode,
} from "../analysis/syntax/functions.js";
import { contains } from "../analysis/syntax/tree.js";
import { failureSteps, type Step } from "../analyzer/explain.js";
import { compareText, locationOf, type Location } from "../analyzer/location.js";
import { DELIVERIES, failuresIn, resultOf, type Delivery } from "../analyzer/outgoing.js";
import type { Subject } from "./subjects.js";

/** One kind of error that gets out in one way. */
export interface PossibleError {
  readonly name: string;
  readonly delivery: Delivery;
  readonly isDeclared: boolean;
  /** Where it starts; empty where only a tag or a return type speaks of it. */
  readonly starts: readonly { readonly label: string; readonly location: Location }[];
}

export interface PossibleErrors {
  readonly errors: readonly PossibleError[];
  readonly reachesUnknownCode: boolean;
}

type EscapingRaise = ReturnType<typeof leaving>[number];

function placeOf(raise: Raise): PossibleError["starts"][number] {
  const site = siteOf(startOf(raise) ?? raise);
  const label =
    raise.basis === "thrown"
      ? (qualifiedName(
          ts.findAncestor(site, (at) => isFunctionNode(at) && qualifiedName(at) !== undefined) ?? site.getSourceFile(),
        ) ?? "throw")
      : calleeLabel(site);
  return { label, location: locationOf(site) };
}

/** Whether a raise comes out of the call itself or of a callback that it runs, and not out of its receiver or an argument. */
function isOfCall(call: Call, raise: Raise): boolean {
  if (siteOf(raise) === call) return true;
  const argument = argumentsOf(call).find((each) => contains(each, raise.site));
  return !!argument && (enclosingUnit(raise.site) !== enclosingUnit(call) || !isCall(siteOf(raise)));
}

function escapingFrom(flow: Flow, { kind, node }: Subject): EscapingRaise[] {
  if (kind === "function") return isFunctionNode(node) ? leaving(flow.summaryOf(node)) : [];
  if (kind === "reference") return leaving(flow.summaryOfCalling(node));
  if (kind === "call") return leaving(flow.summaryOfPart(node)).filter(({ raise }) => isOfCall(node, raise));
  if (ts.isBlock(node)) return flow.summaryOfPart(node).throws.map((raise) => ({ raise, exit: "throws" }));
  return flow
    .summaryOfDropping(node)
    .outOfBand.filter(({ unawaited }) => unawaited === node)
    .map((raise) => ({ raise, exit: "rejections" }));
}

function thrownBy(flow: Flow, escaping: readonly EscapingRaise[], subject: Subject): PossibleError[] {
  const { contracts, project } = flow.context;
  const declared = (subject.kind === "function" ? contracts.of(subject.node)?.types : undefined) ?? [];
  const byKind = new Map<string, EscapingRaise[]>();
  for (const { raise, exit } of escaping) {
    const real = raise.basis === "unknown" ? undefined : withRealWays(project.checker, raise);
    if (real) append(byKind, `${real.type.name} ${exit}`, { raise: real, exit });
  }
  const found = [...byKind.values()].flatMap(([first, ...others]): PossibleError[] => {
    if (!first) return [];
    const { type, basis, via } = first.raise;
    const isDeclared =
      subject.kind === "function"
        ? declared.length > 0 && covers(declared, type)
        : basis === "declared" && via[0]?.via.length === 0;
    return [
      {
        name: type.name,
        delivery: DELIVERIES[first.exit],
        isDeclared,
        starts: [first, ...others].map(({ raise }) => placeOf(raise)),
      },
    ];
  });
  const isShown = (type: ErrorType): boolean =>
    escaping.some(({ raise }) => raise.basis !== "unknown" && (type.kind === "some" || descendsFrom(raise.type, type)));
  const promised = declared.filter((type) => !isShown(type) && !contracts.waivers.waivesType(type));
  return [
    ...found,
    ...promised.map(({ name }): PossibleError => ({
      name,
      delivery: DELIVERIES[contracts.channelOf(subject.node)],
      isDeclared: true,
      starts: [],
    })),
  ];
}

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
  const flow = analysis.allFailures();
  const escaping = escapingFrom(flow, subject);
  const errors = [...thrownBy(flow, escaping, subject), ...returnedBy(analysis, subject)];
  return {
    errors: errors.sort((a, b) => compareText(a.name, b.name)),
    reachesUnknownCode: escaping.some(({ raise }) => raise.basis === "unknown"),
  };
}

/** The names of what a function throws or rejects with. */
export function inferredNamesOf(analysis: Analysis, node: FunctionNode): string[] {
  const flow = analysis.allFailures();
  const subject = { kind: "function", node } as const;
  return [...new Set(thrownBy(flow, escapingFrom(flow, subject), subject).map(({ name }) => name))].sort(compareText);
}
