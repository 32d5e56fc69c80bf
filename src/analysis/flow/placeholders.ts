// A function that is summarised in terms of its parameters is read with a placeholder for each function, promise and
// error in its arguments. All callers whose arguments have that shape share the summary, and each fills in its own.
import type ts from "typescript";
import type { Test } from "../errors/error-tests.js";
import type { ErrorType } from "../errors/error-type.js";
import type { Halves } from "../errors/narrowing.js";
import { DEEPEST_PLACEHOLDER, EXACT_LEVELS, MOST_PLACEHOLDERS } from "../limits/limits.js";
import { isGenerator } from "../syntax/functions.js";
import { NONE, raiseOf, type Raise } from "./raise.js";
import { argumentsSlotOf, type Slot } from "./slot.js";
import { UNEVENTFUL, type Summary } from "./summary.js";
import { isBlank, NOTHING, Opacity, trimmed, type Callable, type Placeholder, type Value } from "./value.js";

export const WHATEVER_IS_GIVEN: ErrorType = { kind: "some", name: "an error" };

/** It is handed down by no call, so it passes every contract and comes back to whoever fills it in. */
const markOf = ({ owner }: Slot): ts.Node => owner.getSourceFile();

function placeholderFor(slot: Slot): Raise {
  return { ...raiseOf("placeholder", WHATEVER_IS_GIVEN, slot.owner), slot, handedAt: markOf(slot) };
}

const yields = (callable: Callable): boolean =>
  callable.kind === "placeholder" ? callable.yields : isGenerator(callable.declaration);

function namesIn(
  { callables, rejections, errors, elements, members }: Value,
  name: string | undefined,
): (string | undefined)[] {
  return [
    ...(callables.length + rejections.length + errors.length > 0 ? [name] : []),
    ...(elements ? namesIn(elements, undefined) : []),
    ...[...(members ?? [])].flatMap(([key, member]) => namesIn(member, key)),
  ];
}

/** Arguments with placeholders in them, and what each stands for. */
export class Abstraction {
  readonly given: readonly Value[];
  readonly raises = new Map<Slot, readonly Raise[]>();
  readonly functions = new Map<Slot, readonly Callable[]>();
  /** The names of the members that hold what was beyond the limits; nothing for an element. */
  readonly leftOut: (string | undefined)[] = [];

  constructor(
    owner: ts.Node,
    actual: readonly Value[],
    private readonly unknown: Value,
  ) {
    this.given = actual.map((value, index) => this.abstract(value, argumentsSlotOf(owner).at(index)));
  }

  private abstract(value: Value, slot: Slot, depth = 0): Value {
    if (isBlank(value)) return value.opacity === Opacity.Known ? NOTHING : { ...NOTHING, opacity: value.opacity };
    if (depth > DEEPEST_PLACEHOLDER || this.raises.size + this.functions.size >= MOST_PLACEHOLDERS) {
      this.leftOut.push(
        ...namesIn(value, typeof slot.step === "string" && slot.step.startsWith(".") ? slot.step.slice(1) : undefined),
      );
      return this.unknown;
    }
    const standIn = (channel: "rejections" | "iteration" | "errors"): readonly Raise[] => {
      if (value[channel].length === 0) return NONE;
      this.raises.set(slot.at(channel), value[channel]);
      return [placeholderFor(slot.at(channel))];
    };
    const { callables, elements, members } = value;
    if (callables.length > 0) this.functions.set(slot, callables);
    const inner = (each: Value, step: string): Value => this.abstract(each, slot.at(step), depth + 1);
    const { owner } = slot;
    const placeholder = { declaration: owner, reference: owner, handedAt: markOf(slot), slot };
    return trimmed({
      ...value,
      level: EXACT_LEVELS,
      callables: callables.length > 0 ? [{ ...placeholder, kind: "placeholder", yields: callables.some(yields) }] : [],
      rejections: standIn("rejections"),
      iteration: standIn("iteration"),
      errors: standIn("errors"),
      elements: elements && inner(elements, "[]"),
      members: members && new Map([...members].map(([name, each]) => [name, inner(each, `.${name}`)])),
    });
  }
}

/** The parts of an argument that go on to the function behind a placeholder. The last two are what calling it does. */
export interface Passed {
  readonly raises: Readonly<Record<"errors" | "rejections" | "throws" | "rejects", readonly Raise[]>>;
  readonly isCaught: boolean;
}

/** What calling a placeholder does. That it was called, and with what, goes back to the caller out of band. */
export function callPlaceholder(
  { slot, yields }: Placeholder,
  given: readonly Passed[],
  unknownResult: Value,
): Summary {
  const call = slot.at("()");
  const passed = given.flatMap(({ raises: parts, isCaught }, index) =>
    Object.entries({ ...parts, caught: isCaught ? [placeholderFor(call)] : NONE }).flatMap(([part, raises]) =>
      raises.map((raise) => ({ ...raise, route: call.at(index).at(part) })),
    ),
  );
  return {
    ...UNEVENTFUL,
    throws: [placeholderFor(call.at("throws"))],
    result: {
      ...unknownResult,
      rejections: [placeholderFor(call.at("rejections"))],
      iteration: yields ? [placeholderFor(call.at("iteration"))] : NONE,
    },
    outOfBand: [{ ...placeholderFor(call), route: call }, ...passed],
  };
}

/** A placeholder keeps the classes that it was tested for, and whoever fills it in puts those tests to the real errors. */
export function splitPlaceholder(raise: Raise, test: Test): Halves<Raise> {
  if (test.kind !== "type") return [[raise], test.kind === "object" ? [] : [raise]];
  if (test.types.includes(raise.type)) return [[raise], []];
  const open = test.types.filter((type) => !raise.except.includes(type));
  const passing = open.map((type) =>
    raise.type === WHATEVER_IS_GIVEN ? { ...raise, type, splitFrom: WHATEVER_IS_GIVEN } : raise,
  );
  return [passing, [{ ...raise, except: [...raise.except, ...open] }]];
}
