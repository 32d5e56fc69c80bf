import ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { covers, descendsFrom, type ErrorType } from "../analysis/errors/error-type.js";
import { leaving } from "../analysis/flow/summary.js";
import type { Raise } from "../analysis/flow/raise.js";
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
  readonly raises: readonly Raise[];
}

export const DELIVERIES = { throws: "thrown", rejections: "rejected", iteration: "iteration" } as const;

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
    raises: [],
  }));
}

/** What can leave a function, by inference through every body, and the places where unknown code ends the trail. */
export function outgoingOf(analysis: Analysis, node: ts.Node): { errors: Outgoing[]; unknown: Raise[] } {
  const { contracts, anyThrows: inference } = analysis;
  const declared = contracts.of(node)?.types ?? [];
  const escaping = isFunctionNode(node) ? leaving(inference().summaryOf(node)) : [];
  const errors: (Outgoing & { raises: Raise[] })[] = [];
  const entryFor = (type: ErrorType, delivery: Delivery): { raises: Raise[] } => {
    const isDeclared = type.kind === "some" ? declared.length > 0 : covers(declared, type);
    const entry = errors.find(
      (each) => each.name === type.name && (each.type === type || type.name === "Error") && each.delivery === delivery,
    );
    if (entry) return entry;
    const added = { name: type.name, delivery, isDeclared, type, raises: [] };
    errors.push(added);
    return added;
  };
  for (const { raise, exit } of escaping)
    if (raise.basis !== "unknown") entryFor(raise.type, DELIVERIES[exit]).raises.push(raise);
  for (const type of declared) {
    if (!errors.some((each) => each.type && (type.kind === "some" || descendsFrom(each.type, type))))
      entryFor(type, DELIVERIES[contracts.channelOf(node)]);
  }
  const failures = new Map(failuresOf(analysis, node).map((each) => [each.name, each]));
  return {
    errors: [...errors, ...failures.values()].sort(
      (a, b) => compareText(a.name, b.name) || compareText(a.delivery, b.delivery),
    ),
    unknown: escaping
      .map(({ raise }) => raise)
      .filter(({ basis, type }) => basis === "unknown" && type.kind !== "builtin"),
  };
}
