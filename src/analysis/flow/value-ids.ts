import { weakMemo } from "../caching/memo.js";
import { idOf } from "../syntax/tree.js";
import { keyOfRaises, NONE } from "./raise.js";
import type { Callable, Effects, Scope, Value } from "./value.js";

/** Gives equal values equal numbers, by which the solver knows its questions. */
export class ValueIds {
  private readonly numbers = new Map<string, number>();

  readonly of: (value: Value) => number = weakMemo((value: Value) => {
    const { callables, rejections, iteration, errors, elements, members = new Map<string, Value>() } = value;
    return this.numberOf([
      ...[rejections, iteration, errors].map(keyOfRaises),
      value.caught,
      value.isPresent ?? false,
      value.level ?? 0,
      value.opacity,
      callables.map(this.ofCallable).sort(),
      elements && this.of(elements),
      [...members].map(([name, member]) => `${name}:${this.of(member)}`).sort(),
    ]);
  });

  readonly ofScope = weakMemo((scope: Scope): number =>
    this.numberOf([...scope].map(([variable, value]) => `${idOf(variable)}:${this.of(value)}`).sort()),
  );

  get count(): number {
    return this.numbers.size;
  }

  ofEffects({ throws, result, outOfBand = NONE }: Effects): number {
    return this.numberOf([keyOfRaises(throws), keyOfRaises(outOfBand), this.of(result)]);
  }

  private readonly ofCallable = weakMemo((callable: Callable): number => {
    const { kind, declaration, reference, handedAt } = callable;
    return this.numberOf([
      kind,
      idOf(declaration),
      idOf(reference),
      handedAt && idOf(handedAt),
      ...this.detailsOf(callable),
    ]);
  });

  private detailsOf(callable: Callable): unknown[] {
    if (callable.kind === "prepared") return [this.ofEffects(callable.effects)];
    if (callable.kind === "placeholder") return [idOf(callable.slot), callable.yields];
    if (callable.kind === "dispatch") return [idOf(callable.targets)];
    if (callable.kind !== "function") return [];
    return [
      callable.hidesOwnErrors,
      callable.unknownTarget,
      callable.captured?.map(idOf),
      this.ofScope(callable.scope),
    ];
  }

  private numberOf(parts: readonly unknown[]): number {
    const key = parts.join("|");
    const id = this.numbers.get(key) ?? this.numbers.size;
    this.numbers.set(key, id);
    return id;
  }
}
