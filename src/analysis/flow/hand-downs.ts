// What a caller hands to a function stays the caller's to answer for. It is marked with the call on the way down,
// passes the callee's contract untouched, and loses the mark on the way back.
import type ts from "typescript";
import { contains } from "../syntax/tree.js";
import { distinct, place, type Raise } from "./raise.js";
import { oneCallOut } from "./reach.js";
import type { Summary } from "./summary.js";
import { mapValue, type Callable, type Value } from "./value.js";

export function handDown(value: Value, call: ts.Node): Value {
  const mark = <Item extends Raise | Callable>(item: Item): Item =>
    item.handedAt ? item : { ...item, handedAt: call };
  return mapValue(value, (raises) => raises.map(mark), mark);
}

/** What the caller at `call` sees of raises that came out of `callee`. */
export function raisesAtCaller(raises: readonly Raise[], callee: Callable, call: ts.Node): readonly Raise[] {
  if (raises.length === 0) return raises;
  const captured = callee.kind === "function" ? callee.captured : undefined;
  const bring = (raise: Raise): Raise | undefined => {
    if (raise.handedAt === call || raise.handedAt === callee.declaration) {
      return { ...raise, handedAt: raise.handedAt === call ? undefined : callee.handedAt };
    }
    if (raise.handedAt && !captured?.includes(raise.handedAt)) return raise;
    const inner = raise.handedAt ? { ...raise, handedAt: undefined } : raise;
    // The step from a member to its implementations is no call.
    const placed = callee.kind === "dispatch" ? { ...inner, site: callee.reference } : place(inner, callee.reference);
    // A callback that is written in place is no call further away.
    const own = placed === inner ? inner : oneCallOut(placed);
    return own && (callee.handedAt ? { ...own, handedAt: callee.handedAt } : place(own, call));
  };
  return distinct(raises.flatMap((raise) => bring(raise) ?? []));
}

/** What the caller at `call` sees of the value that `callee` returns. */
function resultAtCaller(result: Value, callee: Callable, call: ts.Node): Value {
  return mapValue(
    result,
    (raises) => raisesAtCaller(raises, callee, call),
    (returned) => {
      if (returned.handedAt) return returned.handedAt === call ? { ...returned, handedAt: undefined } : returned;
      const seen = { ...returned, reference: callee.handedAt ? callee.reference : call, handedAt: callee.handedAt };
      if (seen.kind !== "function" || seen.scope.size === 0) return seen;
      const inherited = callee.kind === "function" ? (callee.captured ?? []) : [];
      return { ...seen, captured: [...new Set([...(seen.captured ?? []), ...inherited, call])] };
    },
  );
}

/** An error at a dead end is reported in the function that owns it, and goes no further. */
export const passesOn = ({ handedAt, route }: Raise): boolean => handedAt !== undefined || typeof route === "object";

export const passedOn = (summary: Summary): Summary => ({ ...summary, outOfBand: summary.outOfBand.filter(passesOn) });

/** What the caller at `call` sees of a summary of `callee`. */
export function summaryAtCaller(summary: Summary, callee: Callable, call: ts.Node): Summary {
  const { throws, result, outOfBand, returns, survivors, arrivals } =
    callee.kind === "prepared" ? summary : passedOn(summary);
  const brought = (raises: readonly Raise[]): readonly Raise[] => raisesAtCaller(raises, callee, call);
  return {
    throws: brought(throws),
    result: resultAtCaller(result, callee, call),
    outOfBand: brought(outOfBand),
    returns,
    survivors: survivors && new Map([...survivors].map(([position, raises]) => [position, brought(raises)])),
    arrivals: arrivals && contains(call, callee.declaration) ? arrivals : undefined,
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
