import type ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";

/** A place in the arguments of a function: an argument, or something that one holds, raises or is called with. */
export class Slot {
  /** There is one object for each place, so slots compare by identity. */
  readonly at: (step: string | number) => Slot = memo((step: string | number) => new Slot(this.owner, this, step));

  constructor(
    /** The function, or the member that its implementations stand behind. */
    readonly owner: ts.Node,
    readonly parent?: Slot,
    readonly step?: string | number,
  ) {}
}

export const argumentsSlotOf = weakMemo((owner: ts.Node) => new Slot(owner));
