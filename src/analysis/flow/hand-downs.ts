// What a caller hands to a function stays the caller's to answer for. It is marked with the call on the way down,
// passes the callee's contract untouched, and loses the mark on the way back.
import type ts from "typescript";
import type { Call } from "../syntax/expressions.js";
import { contains } from "../syntax/tree.js";
import { atCall, widened, withoutEndedConditions } from "./conditions.js";
import { Frame } from "./frame.js";
import { distinct, NONE, place, type Raise } from "./raise.js";
import { oneCallOut } from "./reach.js";
import type { Summary } from "./summary.js";
import { mapValue, type Callable, type Effects, type Value } from "./value.js";

export function handDown(value: Value, call: ts.Node): Value {
  const mark = <Item extends Raise | Callable>(item: Item): Item =>
    item.handedAt ? item : { ...item, handedAt: call };
  return mapValue(value, (raises) => distinct(raises.map(mark)), mark);
}

/** One call of one function. `call` is the expression that has the arguments, if there is one. */
export interface Invocation {
  readonly frame: Frame;
  readonly callee: Callable;
  readonly at: ts.Node;
  readonly call?: Call;
}

/** What the caller sees of raises that came out of its callee. */
export function raisesAtCaller(raises: readonly Raise[], { frame, callee, at, call }: Invocation): readonly Raise[] {
  if (raises.length === 0) return raises;
  const captured = callee.kind === "function" ? callee.captured : undefined;
  const bring = (raise: Raise): Raise | Raise[] => {
    if (raise.handedAt === at) return withoutEndedConditions({ ...raise, handedAt: undefined }, at);
    if (raise.handedAt === callee.declaration) return { ...raise, handedAt: callee.handedAt };
    if (raise.handedAt && !captured?.includes(raise.handedAt)) return raise;
    const inner = raise.handedAt ? { ...raise, handedAt: undefined } : raise;
    // The step from a member to its implementations is no call.
    const placed = callee.kind === "dispatch" ? { ...inner, site: callee.reference } : place(inner, callee.reference);
    // A callback that is written in place is no call further away.
    const own = placed === inner ? inner : oneCallOut(placed);
    const seen = own && (callee.handedAt ? { ...own, handedAt: callee.handedAt } : place(own, at));
    return seen ? atCall(frame, seen, callee, at, call) : [];
  };
  return widened(distinct(raises.flatMap(bring)));
}

/** The effects of a function that a callee has made from what it was handed at `call`. */
function givenBack({ throws, result, outOfBand = NONE }: Effects, call: ts.Node): Effects {
  const unmark = (raises: readonly Raise[]): Raise[] =>
    raises.map((raise) => (raise.handedAt === call ? { ...raise, handedAt: undefined } : raise));
  return { throws: unmark(throws), result: mapValue(result, unmark, (each) => each), outOfBand: unmark(outOfBand) };
}

/** What the caller sees of the value that its callee returns. */
function resultAtCaller(result: Value, invocation: Invocation): Value {
  const { callee, at } = invocation;
  return mapValue(
    result,
    (raises) => raisesAtCaller(raises, invocation),
    (returned) => {
      if (returned.handedAt) return returned.handedAt === at ? { ...returned, handedAt: undefined } : returned;
      const seen = { ...returned, reference: callee.handedAt ? callee.reference : at, handedAt: callee.handedAt };
      if (seen.kind === "prepared") return { ...seen, effects: givenBack(seen.effects, at) };
      if (seen.kind !== "function" || seen.scope.size === 0) return seen;
      const inherited = callee.kind === "function" ? (callee.captured ?? []) : [];
      return { ...seen, captured: [...new Set([...(seen.captured ?? []), ...inherited, at])] };
    },
  );
}

/** An error at a dead end is reported in the function that owns it, and goes no further. */
export const passesOn = ({ handedAt, route }: Raise): boolean => handedAt !== undefined || typeof route === "object";

export const passedOn = (summary: Summary): Summary =>
  summary.outOfBand.every(passesOn) ? summary : { ...summary, outOfBand: summary.outOfBand.filter(passesOn) };

/** What the caller sees of a summary of its callee. */
export function summaryAtCaller(summary: Summary, invocation: Invocation): Summary {
  const { callee, at } = invocation;
  const { throws, result, outOfBand, returns, survivors, arrivals } =
    callee.kind === "prepared" ? summary : passedOn(summary);
  const brought = (raises: readonly Raise[]): readonly Raise[] => raisesAtCaller(raises, invocation);
  return {
    throws: brought(throws),
    result: resultAtCaller(result, invocation),
    outOfBand: brought(outOfBand),
    returns,
    survivors: survivors && new Map([...survivors].map(([position, raises]) => [position, brought(raises)])),
    arrivals: arrivals && contains(at, callee.declaration) ? arrivals : undefined,
  };
}

/** The value less what belongs to the function that made it, which that function's contract speaks for. */
export function callersPart(value: Value): Value {
  const borrowed = mapValue(
    value,
    (raises) => raises.filter(({ handedAt }) => handedAt),
    (callable) => {
      if (callable.handedAt) return callable;
      return callable.kind === "function" && callable.scope.size > 0
        ? { ...callable, hidesOwnErrors: true }
        : undefined;
    },
  );
  // An error that a factory makes is not raised yet, so no contract speaks for it.
  return value.errors.length === 0 ? borrowed : { ...borrowed, errors: value.errors };
}
