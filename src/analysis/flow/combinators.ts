import type { Combinator } from "../catalogue/result-callbacks.js";
import { isDiscarded } from "../syntax/fate.js";
import { callArgument, callAt, joinEffects, type CallSite } from "./call-site.js";
import type { Frame } from "./frame.js";
import { invoke } from "./invoke.js";
import { distinct, NONE, type Raise } from "./raise.js";
import { calling, isBlank, NOTHING, withRaises, type Effects, type Value } from "./value.js";

/** Calls the functions among the arguments, and the arms of a matcher such as `{ ok, err }`. */
function callAll(frame: Frame, site: CallSite): Effects {
  const { unknown } = frame.flow;
  const arms = site.given.flatMap(({ members }) => [...(members?.values() ?? [])]);
  return joinEffects([
    callAt(frame, site, "every", [unknown]),
    ...arms.filter(({ callables }) => callables.length > 0).map((arm) => invoke(frame, arm, [unknown], site.node)),
  ]);
}

function pipe(frame: Frame, site: CallSite, start: Value, from: number): Effects {
  const throws: Raise[] = [];
  let result = start;
  for (let index = from; index < site.given.length; index++) {
    const step = callArgument(frame, site, index, [result]);
    throws.push(...(step?.throws ?? NONE));
    result = step?.result ?? frame.flow.unknown;
  }
  return { throws, result };
}

function effectsOf(frame: Frame, site: CallSite, combinator: Combinator): Effects {
  const { node, receiver, given } = site;
  const rejecting = (raises: readonly Raise[]): Effects => ({
    throws: NONE,
    result: withRaises(NOTHING, "rejections", distinct([...receiver.rejections, ...raises])),
  });
  const handed = given.flatMap(({ rejections, elements }) => [...rejections, ...(elements?.rejections ?? NONE)]);
  if (combinator === "adopts") return rejecting(handed);
  if (combinator === "pipes") return pipe(frame, site, given[0] ?? NOTHING, 1);
  if (combinator === "pipesReceiver") return pipe(frame, site, receiver, 0);

  const { throws, result } = callAll(frame, site);
  switch (combinator) {
    case "holds":
      return { throws, result: isDiscarded(node) ? result : NOTHING };
    case "gives":
      return { throws, result };
    case "drops":
    case "swallows":
      frame.raiseOutOfBand(result.rejections, node, "floating");
      return { throws: combinator === "drops" ? throws : NONE, result: NOTHING };
    case "awaits":
      return rejecting([...handed, ...throws, ...result.rejections]);
    case "absorbs":
      return rejecting(NONE);
    case "loses":
      frame.raiseOutOfBand(throws, node, "deferred");
      return rejecting(NONE);
    case "runs": {
      const stepped = [result, ...given].flatMap(({ iteration }) => iteration);
      const raises = [...handed, ...throws, ...result.rejections, ...stepped];
      const rejects = raises.length > 0 && frame.resolver.types.isPromise(node);
      return rejects ? rejecting(raises) : { throws: raises, result: NOTHING };
    }
  }
}

/** Runs a function of a Result library that takes callbacks or promises, and is no try-wrapper. */
export function runCombinator(frame: Frame, site: CallSite, combinator: Combinator, isMethod: boolean): Value {
  const { node } = site;
  const { throws, result } = effectsOf(frame, site, combinator);
  if (throws.length === 0 && isBlank(result)) return NOTHING;
  // A free function that is not given its Result gives a function that takes it.
  const mayBeCurried = !isMethod && combinator !== "pipes";
  if (mayBeCurried && frame.resolver.types.givesFunction(node))
    return calling({ kind: "prepared", declaration: node, reference: node, effects: { throws, result } });
  frame.raise(throws, node);
  if (!isDiscarded(node)) return result;
  // The type of a Result does not show that a promise goes with it.
  frame.drop(result, node);
  return NOTHING;
}
