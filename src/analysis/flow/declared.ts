import type { Channel } from "../contracts/channels.js";
import type { Declared } from "../resolve/functions.js";
import type { Policy } from "../settings/policies.js";
import { raiseOf, union, type Raise } from "./raise.js";
import type { Summary } from "./summary.js";
import { withRaises } from "./value.js";

export function withRaisesOn(summary: Summary, channel: Channel, raises: readonly Raise[]): Summary {
  if (raises.length === 0) return summary;
  if (channel === "throws") return { ...summary, throws: union(raises, summary.throws) };
  return { ...summary, result: withRaises(summary.result, channel, union(raises, summary.result[channel])) };
}

export function raisesOf({ types, declaration, group }: Declared, { plainThrows }: Policy): Raise[] {
  // The step from the declaration to its call is no call further away.
  const reach = typeof plainThrows === "number" && group === "parsing" ? plainThrows + 1 : undefined;
  return types.map((type) => ({ ...raiseOf("declared", type, declaration), group, reach }));
}
