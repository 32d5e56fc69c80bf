import ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { append, uniqueBy } from "../analysis/caching/memo.js";
import { covers, descendsFrom, type ErrorType } from "../analysis/errors/error-type.js";
import { compareStories, storiesOf, type Story } from "../analysis/findings/stories.js";
import type { Raise } from "../analysis/flow/raise.js";
import { leaving } from "../analysis/flow/summary.js";
import { presentArms, returnTypesOf } from "../analysis/program/types.js";
import type { Result, Results } from "../analysis/results/results.js";
import { isFunctionNode } from "../analysis/syntax/functions.js";
import { compareText } from "./location.js";

/** `iteration`: thrown when what the function returns is iterated. `returned`: as the failure of a Result. */
export type Delivery = "thrown" | "rejected" | "iteration" | "returned";

/** One kind of error that can leave a function in one way. */
export interface Outgoing {
  readonly name: string;
  readonly delivery: Delivery;
  /** The function's contract, or its return type, says so. */
  readonly isDeclared: boolean;
  readonly type?: ErrorType;
  readonly failure?: ts.Type;
  /** The likeliest first. None where only a tag or a return type speaks of the error. */
  readonly stories: readonly Story[];
}

export type Leaving = ReturnType<typeof leaving>;

const DELIVERIES = { throws: "thrown", rejections: "rejected", iteration: "iteration" } as const;

export function resultOf(
  { project, results }: Pick<Analysis, "project" | "results">,
  node: ts.Node,
): Result | undefined {
  if (ts.isConstructorDeclaration(node)) return undefined;
  return returnTypesOf(project.checker, node)
    .map((type) => results.ofReturned(type))
    .find(Boolean);
}

/** Each failure that a Result can hold. */
export function failuresIn(results: Results, result: Result): Pick<Outgoing, "name" | "failure">[] {
  const failures = result.failures?.flatMap(presentArms) ?? [undefined];
  return failures.map((failure) => ({
    name: results.describe({ ...result, failures: failure && [failure] }),
    failure,
  }));
}

function failuresOf(analysis: Analysis, node: ts.Node): Outgoing[] {
  const result = resultOf(analysis, node);
  const isDeclared = ts.isFunctionLike(node) && node.type !== undefined;
  return (result ? failuresIn(analysis.results, result) : []).map((each) => ({
    ...each,
    delivery: "returned",
    isDeclared,
    stories: [],
  }));
}

/** The failures among `escaping`, by class and delivery, the likeliest first. `declared` is the contract they leave. */
export function outgoingAmong(escaping: Leaving, declared: readonly ErrorType[] = []): Outgoing[] {
  const kinds = new Map<string, Raise[]>();
  const deliveries = new Map<string, Delivery>();
  for (const { raise, exit } of escaping) {
    const key = `${raise.type.name} ${exit}`;
    if (raise.basis !== "unknown") append(kinds, key, raise);
    deliveries.set(key, DELIVERIES[exit]);
  }
  const found = [...deliveries].flatMap(([key, delivery]) => {
    const stories = storiesOf(kinds.get(key) ?? []);
    const [likeliest] = stories;
    if (!likeliest) return [];
    const { type } = likeliest.raise;
    const isDeclared = stories.every(({ raise }) => covers(declared, raise.type));
    return { likeliest, error: { name: type.name, delivery, isDeclared, type, stories } };
  });
  return found.sort((a, b) => compareStories(a.likeliest, b.likeliest)).map(({ error }) => error);
}

/** What leaves a function at any depth, as `no-uncaught-errors` sees it. */
export const leavingOf = (analysis: Analysis, node: ts.Node): Leaving =>
  isFunctionNode(node) ? leaving(analysis.allFailures().summaryOf(node)) : [];

/** What a function throws or rejects with: its failures, and then what only its contract speaks of. */
export function thrownBy(analysis: Analysis, node: ts.Node): Outgoing[] {
  const { contracts } = analysis;
  const declared = contracts.of(node)?.types ?? [];
  const found = outgoingAmong(leavingOf(analysis, node), declared);
  const isShown = (type: ErrorType): boolean =>
    found.some((each) => each.type && (type.kind === "some" || descendsFrom(each.type, type)));
  const promised = declared
    .filter((type) => !isShown(type) && !contracts.waivers.waivesType(type))
    .map((type) => ({
      name: type.name,
      delivery: DELIVERIES[contracts.channelOf(node)],
      isDeclared: true,
      type,
      stories: [],
    }));
  return [...found, ...promised];
}

export const unknownAmong = (escaping: Leaving): Raise[] =>
  escaping.map(({ raise }) => raise).filter(({ basis }) => basis === "unknown");

/** What can leave a function, and the places where unknown code ends the trail. */
export function outgoingOf(analysis: Analysis, node: ts.Node): { errors: Outgoing[]; unknown: Raise[] } {
  const returned = uniqueBy(failuresOf(analysis, node), ({ name }) => name).sort((a, b) => compareText(a.name, b.name));
  return { errors: [...thrownBy(analysis, node), ...returned], unknown: unknownAmong(leavingOf(analysis, node)) };
}
