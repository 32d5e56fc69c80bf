import type ts from "typescript";
import type { ErrorTests } from "../errors/error-tests.js";
import { descendsFrom, type ErrorType } from "../errors/error-type.js";
import { guardsOf, partsOfGuard, type Guard } from "../syntax/guards.js";
import type { ErrorTracker } from "./error-tracker.js";

/** A guard, with the types that it tests the error for, if that is all it does. */
export interface Fact {
  readonly text: string;
  readonly outcome: boolean;
  readonly types?: readonly ErrorType[];
}

/** What is settled whenever `node` runs in `body`. */
export function factsAt(tests: ErrorTests, tracker: ErrorTracker, node: ts.Node, body: ts.Node): Fact[] {
  const factOf = ({ condition, outcome }: Guard): Fact => {
    const read = tests.of(condition);
    const asked = read.kind === "not" ? read.operand : read;
    const text = condition.getText();
    return asked.kind === "test" && asked.test.kind === "type" && tracker.isError(asked.subject)
      ? { text, outcome: outcome === (asked === read), types: asked.test.types }
      : { text, outcome };
  };
  return guardsOf(node, body).flatMap(partsOfGuard).map(factOf);
}

function areDisjoint(a: ErrorType, b: ErrorType): boolean {
  if (a.kind === "class" && b.kind === "class") return !descendsFrom(a, b) && !descendsFrom(b, a);
  if (a.kind !== "shape" || b.kind !== "shape" || a.property !== b.property) return false;
  return a.value !== undefined && b.value !== undefined && a.value !== b.value;
}

function rulesOut(held: Fact, { text, outcome, types }: Fact): boolean {
  if (!held.outcome) return false;
  if (!held.types || !types) return !outcome && held.text === text;
  return held.types.every((type) =>
    outcome ? types.every((each) => areDisjoint(type, each)) : types.some((each) => descendsFrom(type, each)),
  );
}

/** Whether no error gets to both places. */
export const areExclusive = (first: readonly Fact[], second: readonly Fact[]): boolean =>
  first.some((a) => second.some((b) => rulesOut(a, b) || rulesOut(b, a)));
