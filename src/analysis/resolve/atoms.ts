// A condition on parameters: all its clauses hold, and in each at least one atom does.
import type ts from "typescript";
import { uniqueBy, weakMemo } from "../caching/memo.js";
import { MOST_ATOMS, MOST_CLAUSES } from "../limits/limits.js";
import type { Literal } from "../program/types.js";
import { idOf } from "../syntax/tree.js";

export type Constant = Literal | null | undefined;

/** A question with what it is asked against worked out. A class is its declaration. */
export type Query =
  | { readonly asks: "truthy" | "nullish" | "array" }
  | { readonly asks: "equal"; readonly value: Constant }
  | { readonly asks: "typeof"; readonly value: string }
  | { readonly asks: "<" | "<=" | ">" | ">="; readonly value: number }
  | { readonly asks: "instance"; readonly value: ts.Node };

/** From a value to a member of it, or to the default that takes the place of `undefined`. */
export type Step = string | ts.Expression;

export interface Atom {
  readonly parameter: ts.ParameterDeclaration;
  readonly steps: readonly Step[];
  readonly query: Query;
  readonly outcome: boolean;
}

export type Clause = readonly Atom[];

export interface Guarded {
  readonly clauses: readonly Clause[];
  /** Equal for equal conditions. */
  readonly key: string;
}

const keyOfPart = (part: Step | Constant | ts.Node): string =>
  part && typeof part === "object" ? `#${idOf(part)}` : `${typeof part} ${String(part)}`;

export const keyOfQuery = (query: Query): string => `${query.asks} ${"value" in query ? keyOfPart(query.value) : ""}`;

export const keyOfAtom = weakMemo(({ parameter, steps, query, outcome }: Atom): string =>
  [idOf(parameter), ...steps.map(keyOfPart), keyOfQuery(query), outcome].join("."),
);

/** Clauses beyond the limits are left out, which only widens the condition. Nothing stands for "always". */
export function conditionFrom(all: readonly Clause[]): Guarded | undefined {
  const short = all.map((clause) => uniqueBy(clause, keyOfAtom)).filter(({ length }) => length <= MOST_ATOMS);
  const byKey = [...new Map(short.map((clause) => [clause.map(keyOfAtom).sort().join("|"), clause]))].slice(
    0,
    MOST_CLAUSES,
  );
  if (byKey.length === 0) return undefined;
  return {
    clauses: byKey.map(([, clause]) => clause),
    key: byKey
      .map(([key]) => key)
      .sort()
      .join("&"),
  };
}
