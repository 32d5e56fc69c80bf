import type ts from "typescript";
import type { Channel } from "../contracts/channels.js";
import type { Contract } from "../contracts/contracts.js";
import { fillIn } from "../contracts/type-arguments.js";
import type { Call } from "../syntax/expressions.js";
import type { Frame } from "./frame.js";
import type { Summary } from "./summary.js";
import { raiseOf, union, type Raise } from "./raise.js";
import { withRaises } from "./value.js";

export function withRaisesOn(
  frame: Frame,
  summary: Summary,
  declaration: ts.Node,
  raises: readonly Raise[],
  stated?: Channel,
): Summary {
  if (raises.length === 0) return summary;
  const channel = stated ?? frame.context.contracts.channelOf(declaration);
  if (channel === "throws") return { ...summary, throws: union(raises, summary.throws) };
  return { ...summary, result: withRaises(summary.result, channel, union(raises, summary.result[channel])) };
}

export function declaredBy(
  frame: Frame,
  contract: Contract | undefined,
  call: Call | undefined,
  reference: ts.Node,
): Raise[] {
  if (!contract) return [];
  const { project, safeInput } = frame.context;
  if (contract.thrower?.input && safeInput.isSafe(contract.thrower.input, call, reference)) return [];
  const types = contract.types.flatMap((type) => (type.kind === "parameter" ? fillIn(project, type, call) : type));
  const { group } = contract;
  const { depth } = frame.flow.policy;
  // The step from the declaration to its call is no call further away.
  const reach = depth !== undefined && group === "parsing" ? depth + 1 : undefined;
  return types.map((type) => ({ ...raiseOf("declared", type, contract.declaration), group, reach }));
}
