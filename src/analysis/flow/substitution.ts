import type { ErrorType } from "../errors/error-type.js";
import type { Flow } from "./frame.js";
import { WHATEVER_IS_GIVEN, type Abstraction } from "./placeholders.js";
import { distinct, isOutside, NONE, type Raise } from "./raise.js";
import { Slot } from "./slot.js";
import { UNEVENTFUL, type Summary } from "./summary.js";
import {
  calling,
  isBlank,
  joinCallables,
  NOTHING,
  trimmed,
  type Callable,
  type FunctionValue,
  type Value,
} from "./value.js";

/** What the caller does for a substitution. */
export interface Caller {
  readonly flow: Flow;
  call(callee: Value, given: readonly Value[]): Summary;
  /** What a closure does, as it sees that itself. */
  run(closure: FunctionValue): Summary;
}

/** Fills the arguments of one call into a summary that has placeholders for them. */
export class Substitution {
  private readonly effects = new Map<Slot, Summary>();

  constructor(
    private readonly caller: Caller,
    private readonly abstraction: Abstraction,
    private readonly summary: Summary,
    /** The closures whose summaries are being filled in: one may return itself. */
    private readonly open: readonly Callable[] = [],
  ) {}

  apply(): Summary {
    const { throws, result, outOfBand, survivors, arrivals } = this.summary;
    const filled = <Key>(lists?: ReadonlyMap<Key, readonly Raise[]>): Map<Key, readonly Raise[]> | undefined =>
      lists && new Map([...lists].map(([key, raises]) => [key, this.ofRaises(raises)]));
    const called = [...this.abstraction.functions.keys()].filter((slot) =>
      outOfBand.some(({ route }) => route === slot.at("()")),
    );
    return {
      ...this.summary,
      throws: this.ofRaises(throws),
      result: this.ofValue(result),
      outOfBand: [
        ...this.ofRaises(outOfBand.filter(({ route }) => !(route instanceof Slot && this.functionAbove(route)))),
        ...called.flatMap((slot) => this.effectsOf(slot).outOfBand),
      ],
      survivors: filled(survivors),
      arrivals: filled(arrivals),
    };
  }

  /** The function among the arguments of whose call a slot is a part. */
  private functionAbove({ parent, step }: Slot): Slot | undefined {
    if (!parent) return undefined;
    return step === "()" && this.abstraction.functions.has(parent) ? parent : this.functionAbove(parent);
  }

  private effectsOf(slot: Slot): Summary {
    const known = this.effects.get(slot);
    if (known) return known;
    const callee = calling(...(this.abstraction.functions.get(slot) ?? []));
    const passed = this.summary.outOfBand.filter(
      ({ route }) => route instanceof Slot && route.parent?.parent === slot.at("()"),
    );
    // A function that is called with its own errors is first called with none.
    this.effects.set(slot, UNEVENTFUL);
    if (passed.length === 0 || passed.some((raise) => raise.slot?.parent === slot.at("()")))
      this.effects.set(slot, this.caller.call(callee, []));
    if (passed.length > 0) this.effects.set(slot, this.caller.call(callee, this.argumentsFrom(slot.at("()"), passed)));
    return this.effects.get(slot) ?? UNEVENTFUL;
  }

  private argumentsFrom(call: Slot, passed: readonly Raise[]): Value[] {
    const positions = passed.map(({ route }) => (route instanceof Slot ? Number(route.parent?.step) : 0));
    return Array.from({ length: Math.max(...positions) + 1 }, (_, index): Value => {
      const part = (name: string): readonly Raise[] =>
        this.ofRaises(
          passed
            .filter(({ route }) => route === call.at(index).at(name))
            .map((raise) => ({ ...raise, route: undefined })),
        );
      const [errors, throws, rejects] = [part("errors"), part("throws"), part("rejects")];
      const caught = passed.some(({ route }) => route === call.at(index).at("caught"));
      const effects = { ...UNEVENTFUL, throws, result: { ...NOTHING, rejections: rejects } };
      const place = { declaration: call.owner, reference: call.owner };
      const callables: Callable[] = throws.length + rejects.length > 0 ? [{ kind: "prepared", ...place, effects }] : [];
      return { ...NOTHING, callables, errors, caught, rejections: part("rejections") };
    });
  }

  /** Nothing for a slot of some other function. */
  private actualIn(slot: Slot): readonly Raise[] | undefined {
    const callee = this.functionAbove(slot);
    if (!callee) return this.abstraction.raises.get(slot);
    const { throws, result } = this.effectsOf(callee);
    return slot.step === "throws" ? throws : slot.step === "rejections" ? result.rejections : result.iteration;
  }

  private ofRaise(raise: Raise): readonly Raise[] {
    const actual = raise.slot && this.actualIn(raise.slot);
    if (!actual) return [raise];
    // It is thrown on receiving what the slot holds, and goes as far as that would.
    if (raise.basis !== "placeholder")
      return actual.flatMap((each) => (each.slot || isOutside(each) ? { ...raise, slot: each.slot } : []));
    const side = (raises: readonly Raise[], type: ErrorType, half: 0 | 1): Raise[] =>
      raises.flatMap((each) => this.caller.flow.split(each, { kind: "type", types: [type], byGuard: false })[half]);
    const passing = raise.type === WHATEVER_IS_GIVEN ? actual : side(actual, raise.type, 0);
    const { route, unawaited } = raise;
    return raise.except
      .reduce((rest, type) => side(rest, type, 1), passing)
      .map((each) => (route || unawaited ? { ...each, route, unawaited: unawaited ?? each.unawaited } : each));
  }

  private ofRaises(raises: readonly Raise[]): readonly Raise[] {
    return raises.length === 0 ? NONE : distinct(raises.flatMap((raise) => this.ofRaise(raise)));
  }

  /** A closure that can see placeholders gives way to what it does. */
  private ofCallable(callable: Callable): readonly Callable[] {
    if (callable.kind === "placeholder") return this.abstraction.functions.get(callable.slot) ?? [callable];
    const isClosure = callable.kind === "function" && callable.scope.size > 0;
    if (!isClosure && callable.kind !== "prepared") return [callable];
    const { declaration, reference, handedAt } = callable;
    if (this.open.some((each) => each.declaration === declaration)) return [];
    const summary = callable.kind === "prepared" ? { ...UNEVENTFUL, ...callable.effects } : this.caller.run(callable);
    const effects = new Substitution(this.caller, this.abstraction, summary, [...this.open, callable]).apply();
    const takesArguments = callable.kind === "function" || callable.takesArguments;
    return [{ kind: "prepared", declaration, reference, handedAt, effects, takesArguments }];
  }

  private ofValue(value: Value): Value {
    if (isBlank(value)) return value;
    const { elements, members } = value;
    return trimmed({
      ...value,
      callables: joinCallables(
        [],
        value.callables.flatMap((callable) => this.ofCallable(callable)),
      ),
      rejections: this.ofRaises(value.rejections),
      iteration: this.ofRaises(value.iteration),
      errors: this.ofRaises(value.errors),
      elements: elements && this.ofValue(elements),
      members: members && new Map([...members].map(([name, member]) => [name, this.ofValue(member)])),
    });
  }
}
