import type ts from "typescript";
import type { Channel } from "../contracts/channels.js";
import { distinct, NONE, type Raise } from "./raise.js";
import { joinAll, NOTHING, type Value } from "./value.js";

/** What happens when a unit runs. */
export interface Summary {
  readonly throws: readonly Raise[];
  readonly result: Value;
  /** Raises with a `route`, which pass every `try`. */
  readonly outOfBand: readonly Raise[];
  readonly returns: boolean;
  /** By position, for a parameter that held errors, those that it can still hold when the function returns. */
  readonly survivors?: ReadonlyMap<number, readonly Raise[]>;
  /**
   * What arrives at a catch clause, a rejection callback, a `finally` block or a test of a caught error; and for a
   * `try` statement, what its `finally` block raises.
   */
  readonly arrivals?: ReadonlyMap<ts.Node, readonly Raise[]>;
}

export const UNEVENTFUL: Summary = { throws: NONE, result: NOTHING, outOfBand: NONE, returns: true };

/** What a call does that runs one of several functions. */
export function eitherOf(summaries: readonly Summary[]): Summary {
  const [first = UNEVENTFUL, second] = summaries;
  if (!second) return first;
  const arrivals = summaries.flatMap((each) => [...(each.arrivals ?? [])]);
  return {
    throws: distinct(summaries.flatMap(({ throws }) => throws)),
    result: joinAll(summaries.map(({ result }) => result)),
    outOfBand: distinct(summaries.flatMap(({ outOfBand }) => outOfBand)),
    returns: summaries.some(({ returns }) => returns),
    arrivals: arrivals.length > 0 ? new Map(arrivals) : undefined,
  };
}

/** All that leaves a function, by any channel. */
export function leaving({ throws, result }: Summary): { raise: Raise; exit: Channel }[] {
  return [
    ...throws.map((raise) => ({ raise, exit: "throws" as const })),
    ...result.rejections.map((raise) => ({ raise, exit: "rejections" as const })),
    ...result.iteration.map((raise) => ({ raise, exit: "iteration" as const })),
  ];
}
