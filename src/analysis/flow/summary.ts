import type ts from "typescript";
import type { Channel } from "../contracts/channels.js";
import { NONE, type Raise } from "./raise.js";
import { NOTHING, type Value } from "./value.js";

/** What happens when a unit runs. */
export interface Summary {
  readonly throws: readonly Raise[];
  readonly result: Value;
  /** Raises with a `route`, which pass every `try`. */
  readonly outOfBand: readonly Raise[];
  readonly returns: boolean;
  /** For a parameter that held errors, those that it can still hold when the function returns. */
  readonly survivors?: ReadonlyMap<ts.Node, readonly Raise[]>;
  /**
   * What arrives at a catch clause, a rejection callback, a `finally` block or a test of a caught error; and for a
   * `try` statement, what its `finally` block raises.
   */
  readonly arrivals?: ReadonlyMap<ts.Node, readonly Raise[]>;
}

export const UNEVENTFUL: Summary = { throws: NONE, result: NOTHING, outOfBand: NONE, returns: true };

/** All that leaves a function, by any channel. */
export function leaving({ throws, result }: Summary): { raise: Raise; exit: Channel }[] {
  return [
    ...throws.map((raise) => ({ raise, exit: "throws" as const })),
    ...result.rejections.map((raise) => ({ raise, exit: "rejections" as const })),
    ...result.iteration.map((raise) => ({ raise, exit: "iteration" as const })),
  ];
}
