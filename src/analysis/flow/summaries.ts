import type ts from "typescript";
import type { Reads } from "../caching/reads.js";
import { MOST_KEPT_VALUES } from "../limits/limits.js";
import { Solver, type Lattice } from "../store/solver.js";
import type { Keepable } from "../store/store.js";
import { union } from "./raise.js";
import { UNEVENTFUL, type Summary } from "./summary.js";
import { ValueIds } from "./value-ids.js";
import { join, NOTHING } from "./value.js";

/** The summaries that one flow has worked out. Nothing in them holds a checker, so they can outlive a program. */
export class Summaries implements Keepable, Lattice<Summary> {
  readonly initial = UNEVENTFUL;
  readonly ids = new ValueIds();
  readonly solver: Solver<Summary>;

  constructor(isKept: boolean) {
    this.solver = new Solver(this, isKept);
  }

  get isBloated(): boolean {
    return this.ids.count > MOST_KEPT_VALUES;
  }

  forget(edited: Reads, isTouched: (subject: ts.Node) => boolean): void {
    this.solver.forget(edited, isTouched);
  }

  grow(old: Summary, found: Summary): { answer: Summary; changed: boolean } {
    if (old === UNEVENTFUL) {
      const isSame = found.throws.length + found.outOfBand.length === 0 && found.result === NOTHING && found.returns;
      return { answer: { ...found }, changed: !isSame };
    }
    const answer = {
      ...found,
      throws: union(old.throws, found.throws),
      outOfBand: union(old.outOfBand, found.outOfBand),
      result: join(old.result, found.result),
      returns: old.returns && found.returns,
    };
    return {
      answer,
      changed: answer.returns !== old.returns || this.ids.ofEffects(answer) !== this.ids.ofEffects(old),
    };
  }
}
