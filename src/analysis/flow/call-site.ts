import ts from "typescript";
import type { Position } from "../catalogue/behaviours.js";
import { argumentsOf, type Call } from "../syntax/expressions.js";
import type { Frame } from "./frame.js";
import { asCallback, invoke } from "./invoke.js";
import type { Summary } from "./summary.js";
import { joinAll, Opacity, type Effects, type Value } from "./value.js";

/** A call whose receiver and arguments have been run. */
export interface CallSite {
  readonly node: Call;
  readonly receiver: Value;
  readonly given: readonly Value[];
}

/** Calls the argument at `index`; nothing if there is no function there. */
export function callArgument(
  frame: Frame,
  { node, given }: CallSite,
  index: number,
  values: readonly Value[],
): Summary | undefined {
  const [argument, value] = [argumentsOf(node)[index], given[index]];
  const callback = argument && value && asCallback(frame, value, argument);
  if (!callback || (callback.callables.length === 0 && callback.opacity === Opacity.Known)) return undefined;
  return invoke(frame, callback, values, node);
}

export const joinEffects = (all: readonly Effects[]): Effects => ({
  throws: all.flatMap(({ throws }) => throws),
  result: joinAll(all.map(({ result }) => result)),
});

/** The indexes of the arguments that can be at a position. */
export function indexesAt({ node }: CallSite, position: Position | undefined): number[] {
  const written = argumentsOf(node);
  const indexes = [...written.keys()];
  if (position === undefined) return [];
  if (typeof position === "string") return position === "last" ? indexes.slice(-1) : indexes;
  const spread = written.findIndex(ts.isSpreadElement);
  return spread >= 0 && spread <= position ? indexes.slice(spread) : indexes.slice(position, position + 1);
}

/** Calls the functions at a position. */
export function callAt(
  frame: Frame,
  site: CallSite,
  position: Position | undefined,
  values: readonly Value[],
): Effects {
  return joinEffects(indexesAt(site, position).flatMap((index) => callArgument(frame, site, index, values) ?? []));
}
