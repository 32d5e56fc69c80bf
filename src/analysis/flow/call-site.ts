import { argumentsOf, type Call } from "../syntax/expressions.js";
import type { Frame } from "./frame.js";
import { asCallback, invoke, type Completion } from "./invoke.js";
import { Opacity, type Value } from "./value.js";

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
): Completion | undefined {
  const [argument, value] = [argumentsOf(node)[index], given[index]];
  const callback = argument && value && asCallback(frame, value, argument);
  if (!callback || (callback.callables.length === 0 && callback.opacity === Opacity.Known)) return undefined;
  return invoke(frame, callback, values, node);
}
