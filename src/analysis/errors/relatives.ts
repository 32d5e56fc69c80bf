import { append } from "../caching/memo.js";
import { MOST_SCANS } from "../limits/limits.js";
import type { ClassError, ErrorType } from "./error-type.js";

class Shelves {
  private readonly byClass = new Map<ErrorType, number[]>();
  private readonly byAncestor = new Map<ErrorType, number[]>();
  private readonly classless: number[] = [];

  add(type: ErrorType, position: number): void {
    if (type.kind !== "class") return void this.classless.push(position);
    append(this.byClass, type, position);
    for (const ancestor of type.lineage) append(this.byAncestor, ancestor, position);
  }

  of(type: ClassError): number[] {
    const ancestors = [...type.lineage].flatMap((ancestor) => this.byClass.get(ancestor) ?? []);
    return [...ancestors, ...(this.byAncestor.get(type) ?? []), ...this.classless].sort((a, b) => a - b);
  }
}

/** Positions in a list, by error type, so that a long list need not be compared pair by pair. */
export class Relatives {
  private readonly entries: [type: ErrorType, position: number][] = [];
  private shelves?: Shelves;
  private scans = 0;

  add(type: ErrorType, position: number): void {
    this.entries.push([type, position]);
    this.shelves?.add(type, position);
  }

  /** At least the positions whose type can share an error with `type`. */
  of(type: ErrorType): number[] {
    if (this.scans++ < MOST_SCANS || type.kind !== "class") return this.entries.map(([, at]) => at);
    if (!this.shelves) {
      this.shelves = new Shelves();
      for (const entry of this.entries) this.shelves.add(...entry);
    }
    return this.shelves.of(type);
  }
}
