// A plain throw is a failure only within a few calls. Further down it is taken for an assertion.
import type { Policy } from "../settings/policies.js";
import type { Raise } from "./raise.js";

/** The raise one call further out; nothing where that is too far. */
export function oneCallOut(raise: Raise): Raise | undefined {
  if (raise.reach === undefined) return raise;
  return raise.reach > 0 ? { ...raise, reach: raise.reach - 1 } : undefined;
}

/** What a handler throws, itself or through a helper, goes as far as the failures that it has received. */
export function asFarAs(
  raises: readonly Raise[],
  received: readonly Raise[],
  { plainThrows: depth }: Policy,
): readonly Raise[] {
  if (typeof depth !== "number" || received.length === 0) return raises;
  // A failure that has come this far has no more reach than a new throw, unless it has no limit.
  const far = received.filter(({ reach }) => reach === undefined);
  if (far.length === 0) return raises;
  const slots = far.some(({ slot }) => !slot) ? undefined : [...new Set(far.map(({ slot }) => slot))];
  const extend = (raise: Raise): Raise[] =>
    slots ? [raise, ...slots.map((slot) => ({ ...raise, reach: undefined, slot }))] : [{ ...raise, reach: undefined }];
  const isOwn = ({ basis, reach, handedAt }: Raise): boolean =>
    basis === "thrown" && !handedAt && reach !== undefined && reach >= depth - 1;
  return raises.flatMap((raise) => (isOwn(raise) ? extend(raise) : raise));
}

/** The reach of a new plain throw. */
export const reachOf = ({ plainThrows }: Policy): number | undefined =>
  typeof plainThrows === "number" ? plainThrows : undefined;

export const DEFAULT_DEPTH = 2;
