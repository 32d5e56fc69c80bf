import type ts from "typescript";
import type { Channel } from "../contracts/channels.js";
import type { Contract } from "../contracts/contracts.js";
import { fillIn } from "../contracts/type-arguments.js";
import type { Call } from "../syntax/expressions.js";
import type { Frame } from "./frame.js";
import type { Outcome } from "./outcome.js";
import { raiseOf, union, type Raise } from "./raise.js";
import { withRaises } from "./value.js";

export function withRaisesOn(
  frame: Frame,
  outcome: Outcome,
  declaration: ts.Node,
  raises: readonly Raise[],
  stated?: Channel,
): Outcome {
  if (raises.length === 0) return outcome;
  const channel = stated ?? frame.context.contracts.channelOf(declaration);
  if (channel === "throws") return { ...outcome, throws: union(raises, outcome.throws) };
  return { ...outcome, result: withRaises(outcome.result, channel, union(raises, outcome.result[channel])) };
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
  const { depth } = frame.flow.mode;
  // The step from the declaration to its call is no call further away.
  const reach = depth !== undefined && group === "parsing" ? depth + 1 : undefined;
  return types.map((type) => ({ ...raiseOf("declared", type, contract.declaration), group, reach }));
}
