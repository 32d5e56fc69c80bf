import type ts from "typescript";
import { weakMemo } from "../caching/memo.js";
import { DEEPEST_VALUE } from "../limits/limits.js";
import { idOf } from "../syntax/tree.js";
import { keyOfRaises, NONE, union, type Raise, type UnknownCode } from "./raise.js";
import { Slot } from "./slot.js";

/** What the parameters of the running functions hold, and the caught errors that a closure can see. */
export type Scope = ReadonlyMap<ts.Node, Value>;

export const NO_SCOPE: Scope = new Map();

interface Referenced {
  /** Where the function was named or written, which is where its errors are reported. */
  readonly reference: ts.Node;
  readonly handedAt?: ts.Node;
}

/** A function, a class, or a variable or member that declares what its function throws. */
export interface FunctionValue extends Referenced {
  readonly kind: "function";
  readonly declaration: ts.Node;
  /** The variable or member through which a signature was found. */
  readonly holder?: ts.Node;
  readonly scope: Scope;
  /** The calls, since returned, that handed raises down into `scope`. */
  readonly captured?: readonly ts.Node[];
  /** It came out of a function with a contract, so its own errors are not its caller's business. */
  readonly hidesOwnErrors?: boolean;
  /** Why some other function may run in its place. */
  readonly unknownTarget?: UnknownCode;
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
export const listOf = (elements: Value): Value => (elements === NOTHING ? NOTHING : { ...NOTHING, elements });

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

/** The same value with every raise and function in it changed, or dropped. */
export function mapValue(
  value: Value,
  onRaises: (raises: readonly Raise[]) => readonly Raise[],
  onCallable: (callable: Callable) => Callable | undefined,
): Value {
  if (isBlank(value)) return value;
  const inner = (each: Value): Value => mapValue(each, onRaises, onCallable);
  return {
    ...value,
    callables: value.callables.flatMap((callable) => onCallable(callable) ?? []),
    rejections: onRaises(value.rejections),
    iteration: onRaises(value.iteration),
    errors: onRaises(value.errors),
    elements: value.elements && inner(value.elements),
    members: value.members && new Map([...value.members].map(([name, member]) => [name, inner(member)])),
  };
}

/** Gives equal values equal numbers, and joins values. */
export class Values {
  private readonly numbers = new Map<string, number>();
  private readonly lists = new Map<string, readonly ts.Node[]>();
  private readonly facts = new WeakMap<object, { id: number; depth: number }>();

  /** Either value. It is `a` itself when `b` adds nothing. */
  join(a: Value, b: Value): Value {
    if (a === b || b === NOTHING) return a;
    if (a === NOTHING) return b;
    const known = new Set(b.callables.length > 0 ? a.callables.map((each) => this.ofCallable(each).id) : []);
    const added = b.callables.filter((each) => !known.has(this.ofCallable(each).id));
    const joined: Value = {
      callables: added.length === 0 ? a.callables : [...a.callables, ...added],
      rejections: union(a.rejections, b.rejections),
      iteration: union(a.iteration, b.iteration),
      errors: union(a.errors, b.errors),
      caught: a.caught || b.caught,
      opacity: a.opacity > b.opacity ? a.opacity : b.opacity,
      elements: a.elements && b.elements ? this.join(a.elements, b.elements) : (a.elements ?? b.elements),
      members: a.members && b.members ? this.joinMaps(a.members, b.members) : (a.members ?? b.members),
    };
    const keys = [
      "callables",
      "rejections",
      "iteration",
      "errors",
      "caught",
      "opacity",
      "elements",
      "members",
    ] as const;
    return keys.every((key) => joined[key] === a[key]) ? a : joined;
  }

  joinAll(values: readonly Value[]): Value {
    return values.reduce((a, b) => this.join(a, b), NOTHING);
  }

  joinMaps<Key>(a: ReadonlyMap<Key, Value>, b: ReadonlyMap<Key, Value>): ReadonlyMap<Key, Value> {
    let joined: Map<Key, Value> | undefined;
    for (const [key, value] of b) {
      const before = a.get(key);
      const after = before ? this.join(before, value) : value;
      if (after !== before) (joined ??= new Map(a)).set(key, after);
    }
    return joined ?? a;
  }

  /** One list for all that hold the same nodes. */
  readonly intern = weakMemo((nodes: readonly ts.Node[]): readonly ts.Node[] => {
    const key = nodes.map(idOf).join();
    const list = this.lists.get(key) ?? nodes;
    this.lists.set(key, list);
    return list;
  });

  idOf(value: Value): number {
    return this.ofValue(value).id;
  }

  idOfScope(scope: Scope): number {
    return this.ofScope(scope).id;
  }

  depthOf(value: Value): number {
    return isBlank(value) ? 0 : this.ofValue(value).depth;
  }

  /** The value without the parts that make it too deep. */
  cutShort(value: Value, room = DEEPEST_VALUE): Value {
    if (this.ofValue(value).depth <= room) return value;
    const inner = (each: Value): Value => this.cutShort(each, room - 1);
    const { elements, members } = room > 1 ? value : NOTHING;
    return {
      ...value,
      callables: value.callables.filter((each) => this.ofCallable(each).depth < room),
      elements: elements && inner(elements),
      members: members && new Map([...members].map(([name, member]) => [name, inner(member)])),
    };
  }

  private describe(object: object, read: () => [key: string, parts: { id: number; depth: number }[]]) {
    let fact = this.facts.get(object);
    if (!fact) {
      const [own, parts] = read();
      const key = `${own}/${parts.map(({ id }) => id).join()}`;
      const id = this.numbers.get(key) ?? this.numbers.size;
      this.numbers.set(key, id);
      fact = { id, depth: parts.reduce((most, { depth }) => Math.max(most, depth), 0) + Number("opacity" in object) };
      this.facts.set(object, fact);
    }
    return fact;
  }

  private ofValue(value: Value): { id: number; depth: number } {
    return this.describe(value, () => {
      const { callables, rejections, iteration, errors, elements, members = new Map<string, Value>() } = value;
      const raises = [rejections, iteration, errors].map(keyOfRaises).join("|");
      const inner = [...(elements ? [elements] : []), ...members.values()].map((each) => this.ofValue(each));
      // Two functions that differed only in who handed them down may have become one.
      const distinct = new Map(callables.map((each) => this.ofCallable(each)).map((fact) => [fact.id, fact]));
      const functions = [...distinct.values()].sort((a, b) => a.id - b.id);
      return [
        [raises, value.caught, value.isPresent ?? false, value.level ?? 0, value.opacity, ...members.keys()].join("|"),
        [...functions, ...inner],
      ];
    });
  }

  private ofCallable(callable: Callable): { id: number; depth: number } {
    return this.describe(callable, () => {
      const { kind, declaration, reference, handedAt } = callable;
      const key = [kind, idOf(declaration), idOf(reference), handedAt && idOf(handedAt)].join();
      if (callable.kind === "prepared") {
        const { throws, result, outOfBand = NONE } = callable.effects;
        return [[key, keyOfRaises(throws), keyOfRaises(outOfBand)].join("|"), [this.ofValue(result)]];
      }
      if (callable.kind === "placeholder") return [[key, idOf(callable.slot), callable.yields].join(), []];
      if (callable.kind === "dispatch") return [`${key},${idOf(callable.targets)}`, []];
      if (callable.kind !== "function") return [key, []];
      return [
        [key, callable.hidesOwnErrors, callable.unknownTarget, callable.captured?.map(idOf)].join(),
        [this.ofScope(callable.scope)],
      ];
    });
  }

  private ofScope(scope: Scope): { id: number; depth: number } {
    return this.describe(scope, () => [
      [...scope.keys()].map(idOf).join(),
      [...scope.values()].map((each) => this.ofValue(each)),
    ]);
  }
}

export function holdsErrors(state: Scope | undefined): boolean {
  for (const { errors, caught } of state?.values() ?? []) if (caught || errors.length > 0) return true;
  return false;
}
