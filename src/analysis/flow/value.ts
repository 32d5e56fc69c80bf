import type ts from "typescript";
import type { Clause } from "../resolve/atoms.js";
import type { Target } from "../resolve/functions.js";
import { NONE, union, type Raise } from "./raise.js";
import { Slot } from "./slot.js";

/** What the parameters of the running functions hold, and the caught errors that a closure can see. */
export type Scope = ReadonlyMap<ts.Node, Value>;

export const NO_SCOPE: Scope = new Map();

interface Referenced {
  /** Where the function was named or written, which is where its errors are reported. */
  readonly reference: ts.Node;
  readonly handedAt?: ts.Node;
  /** Of a callee: what has to be true of the caller's parameters for it to be this one. */
  readonly when?: readonly Clause[];
}

/** A function, a class, or a variable or member that declares what its function throws. */
export interface FunctionValue extends Referenced, Omit<Target, "reference"> {
  readonly kind: "function";
  readonly scope: Scope;
  /** The calls, since returned, that handed raises down into `scope`. */
  readonly captured?: readonly ts.Node[];
}

/** The `resolve` or `reject` of one `new Promise`. */
export interface Settler extends Referenced {
  readonly kind: "resolve" | "reject";
  readonly declaration: ts.Node;
}

/** A function that is known by what it does, whatever its arguments: one made by `bind`, say, or by a try-wrapper. */
export interface Prepared extends Referenced {
  readonly kind: "prepared";
  readonly declaration: ts.Node;
  readonly effects: Effects;
  /** It stands for a closure, to which they might have mattered. */
  readonly takesArguments?: boolean;
}

/** What a call raises and gives. */
export interface Effects {
  readonly throws: readonly Raise[];
  readonly result: Value;
  readonly outOfBand?: readonly Raise[];
}

/** Whatever function the caller gives. */
export interface Placeholder extends Referenced {
  readonly kind: "placeholder";
  readonly declaration: ts.Node;
  readonly slot: Slot;
  readonly yields: boolean;
}

/** Any of the many implementations of a member. They are summarised together, once for all its callers. */
export interface Dispatch extends Referenced {
  readonly kind: "dispatch";
  readonly declaration: ts.Node;
  readonly targets: readonly ts.Node[];
}

export type Callable = FunctionValue | Settler | Prepared | Placeholder | Dispatch;

/** How much of a value is unknown. Only inference beyond contracts keeps track of it. */
export enum Opacity {
  Known,
  /** Awaiting it holds no surprise, but the value that it gives is unknown. */
  Settled,
  Unknown,
}

/** The errors that a value carries. A promise is the value that it resolves to, with `rejections`. */
export interface Value {
  readonly callables: readonly Callable[];
  readonly rejections: readonly Raise[];
  /** What iterating it raises. */
  readonly iteration: readonly Raise[];
  /** What throwing it raises. */
  readonly errors: readonly Raise[];
  /** It was caught, so `errors` is all that it can be, whatever its type says. */
  readonly caught: boolean;
  readonly opacity: Opacity;
  /** Of an argument: it is a function on every run, and never `undefined`. */
  readonly isPresent?: boolean;
  /** Of a parameter: how many calls, one inside the other, have been read with their very arguments. */
  readonly level?: number;
  readonly elements?: Value;
  readonly members?: ReadonlyMap<string, Value>;
}

export const NOTHING: Value = {
  callables: [],
  rejections: NONE,
  iteration: NONE,
  errors: NONE,
  caught: false,
  opacity: Opacity.Known,
};
export const OPAQUE: Value = { ...NOTHING, opacity: Opacity.Unknown };

export const calling = (...callables: Callable[]): Value =>
  callables.length === 0 ? NOTHING : { ...NOTHING, callables };
export const caught = (errors: readonly Raise[]): Value => ({ ...NOTHING, errors, caught: true });

/** Lists inside a list of lists are taken as one, so that recursion adds no depth. */
export function listOf(elements: Value): Value {
  const { elements: inner } = elements;
  if (!inner?.elements) return elements === NOTHING ? NOTHING : { ...NOTHING, elements };
  return listOf({ ...elements, elements: join({ ...inner, elements: undefined }, inner.elements) });
}

export function withRaises(
  value: Value,
  channel: "rejections" | "iteration" | "errors",
  raises: readonly Raise[],
): Value {
  if (raises === value[channel] || (raises.length === 0 && value[channel].length === 0)) return value;
  const changed = { ...value, [channel]: raises };
  return isBlank(changed) && changed.opacity === Opacity.Known ? NOTHING : changed;
}

/** Whether nothing is known of the value. */
export function isBlank(value: Value): boolean {
  const { callables, rejections, iteration, errors } = value;
  return (
    callables.length + rejections.length + iteration.length + errors.length === 0 &&
    !value.caught &&
    !value.elements &&
    !value.members
  );
}

/** The value without the members and elements of which nothing is known. */
export function trimmed(value: Value): Value {
  const { elements, members } = value;
  const kept = members && [...members].filter(([, member]) => !isBlank(member));
  if (elements !== NOTHING && kept?.length === members?.size && kept?.length !== 0) return value;
  const rest = {
    ...value,
    elements: elements === NOTHING ? undefined : elements,
    members: kept?.length ? new Map(kept) : undefined,
  };
  return isBlank(rest) && rest.opacity === Opacity.Known ? NOTHING : rest;
}

/** The same value with every raise and function in it changed, or dropped. */
export function mapValue(
  value: Value,
  onRaises: (raises: readonly Raise[]) => readonly Raise[],
  onCallable: (callable: Callable) => Callable | undefined,
): Value {
  if (isBlank(value)) return value;
  const inner = (each: Value): Value => mapValue(each, onRaises, onCallable);
  return trimmed({
    ...value,
    callables: joinCallables(
      [],
      value.callables.flatMap((callable) => onCallable(callable) ?? []),
    ),
    rejections: onRaises(value.rejections),
    iteration: onRaises(value.iteration),
    errors: onRaises(value.errors),
    elements: value.elements && inner(value.elements),
    members: value.members && new Map([...value.members].map(([name, member]) => [name, inner(member)])),
  });
}

/** Either value. It is `a` itself when `b` adds nothing. */
export function join(a: Value, b: Value): Value {
  if (a === b || b === NOTHING) return a;
  if (a === NOTHING) return b;
  const joined: Value = {
    callables: joinCallables(a.callables, b.callables),
    rejections: union(a.rejections, b.rejections),
    iteration: union(a.iteration, b.iteration),
    errors: union(a.errors, b.errors),
    caught: a.caught || b.caught,
    level: Math.max(a.level ?? 0, b.level ?? 0) > (a.level ?? 0) ? b.level : a.level,
    opacity: a.opacity > b.opacity ? a.opacity : b.opacity,
    elements: a.elements && b.elements ? join(a.elements, b.elements) : (a.elements ?? b.elements),
    members: a.members && b.members ? joinMaps(a.members, b.members) : (a.members ?? b.members),
  };
  return JOINED.every((key) => joined[key] === a[key]) ? a : joined;
}

const JOINED = [
  "callables",
  "rejections",
  "iteration",
  "errors",
  "caught",
  "opacity",
  "level",
  "elements",
  "members",
] as const;

export const joinAll = (values: readonly Value[]): Value => values.reduce(join, NOTHING);

export function joinMaps<Key>(a: ReadonlyMap<Key, Value>, b: ReadonlyMap<Key, Value>): ReadonlyMap<Key, Value> {
  let joined: Map<Key, Value> | undefined;
  for (const [key, value] of b) {
    const before = a.get(key);
    const after = before ? join(before, value) : value;
    if (after !== before) (joined ??= new Map(a)).set(key, after);
  }
  return joined ?? a;
}

/** One callable for both, where they are the same function, whatever each was named as and can see. */
function joinCallable(a: Callable, b: Callable): Callable | undefined {
  if (a.declaration !== b.declaration || a.handedAt !== b.handedAt || a.when !== b.when) return undefined;
  if (a.kind === "prepared" && b.kind === "prepared") {
    const [old, added] = [a.effects, b.effects];
    const [throws, result] = [union(old.throws, added.throws), join(old.result, added.result)];
    const outOfBand = added.outOfBand?.length ? union(old.outOfBand ?? NONE, added.outOfBand) : old.outOfBand;
    const isSame = throws === old.throws && result === old.result && outOfBand === old.outOfBand;
    return isSame ? a : { ...a, effects: { throws, result, outOfBand: outOfBand ?? NONE } };
  }
  if (a.kind === "placeholder" && b.kind === "placeholder") return a.slot === b.slot ? a : undefined;
  if (a.kind === "dispatch" && b.kind === "dispatch") return a.targets === b.targets ? a : undefined;
  if (a.kind !== "function" || b.kind !== "function") return a.kind === b.kind ? a : undefined;
  if (a.hidesOwnErrors !== b.hidesOwnErrors || a.unknownTarget !== b.unknownTarget) return undefined;
  const scope = joinMaps(a.scope, b.scope);
  const captured = b.captured?.filter((call) => !a.captured?.includes(call)) ?? [];
  return scope === a.scope && captured.length === 0
    ? a
    : { ...a, scope, captured: [...(a.captured ?? []), ...captured] };
}

/** A function is there once, so a value holds no more of them than the program has. */
export function joinCallables(a: readonly Callable[], b: readonly Callable[]): readonly Callable[] {
  if (b.length === 0 || a === b) return a;
  if (a.length === 0 && b.length === 1) return b;
  const all = [...a];
  for (const added of b) {
    const isJoined = all.some((kept, index) => {
      const joined = joinCallable(kept, added);
      return joined && (all[index] = joined);
    });
    if (!isJoined) all.push(added);
  }
  return all.length === a.length && all.every((each, index) => each === a[index]) ? a : all;
}

/** Whether a value is an error, or has one in it. One that was caught counts even if no error is known to get there. */
export function holdsError(value: Value, only?: "known"): boolean {
  if (value.errors.length > 0 || (value.caught && !only)) return true;
  if (value.elements && holdsError(value.elements, only)) return true;
  for (const member of value.members?.values() ?? []) if (holdsError(member, only)) return true;
  return false;
}

export function holdsErrors(state: Scope | undefined, only?: "known"): boolean {
  for (const value of state?.values() ?? []) if (holdsError(value, only)) return true;
  return false;
}
