import type ts from "typescript";
import { append } from "../caching/memo.js";
import { bitOf, recording, type Reads } from "../caching/reads.js";
import { DEEPEST_NESTING } from "../limits/limits.js";
import { firstFrom } from "../syntax/positions.js";

export interface Question<Answer> {
  readonly key: string;
  /** The code that it is about. */
  readonly subject: ts.Node;
  /** It is asked with the values of some other question, and is of use only for as long as that one is. */
  readonly isDerived: boolean;
  readonly compute: () => Answer;
}

interface Cell<Answer> extends Omit<Question<Answer>, "compute"> {
  answer: Answer;
  /** Gone once the answer is final, and the program with it. */
  compute: (() => Answer) | undefined;
  /** When it was first asked. What a question needs is mostly asked after it. */
  readonly order: number;
  /** The cells that have read this one: before it was final, or at any time where answers are kept across edits. */
  readonly readers: Set<Cell<Answer>>;
  reads: Reads;
  isQueued: boolean;
}

/** How answers are joined. `grow` also says whether readers would see a difference. */
export interface Lattice<Answer> {
  readonly initial: Answer;
  grow(old: Answer, found: Answer): { answer: Answer; changed: boolean };
}

/**
 * Answers questions that depend on each other, in cycles too. A question that is still open gives its answer so far,
 * and whoever read that is asked again when it grows.
 */
export class Solver<Answer> {
  private readonly cells = new Map<string, Cell<Answer>>();
  private running: Cell<Answer>[] = [];
  private queue: Cell<Answer>[] = [];
  private open: Cell<Answer>[] = [];
  private asked = 0;

  constructor(
    private readonly lattice: Lattice<Answer>,
    private readonly isKept: boolean,
  ) {}

  ask(question: Question<Answer>): Answer {
    const cell = this.cells.get(question.key) ?? this.start(question);
    const reader = this.running.at(-1);
    if (!reader) this.finish();
    else if (cell.compute ?? this.isKept) cell.readers.add(reader);
    return cell.answer;
  }

  /** Drops the answers that have read an edited file or are about touched code, those that read them, and any that were cut short. */
  forget(edited: Reads, isTouched: (subject: ts.Node) => boolean): void {
    const all = [...this.cells.values()];
    const stale = new Set(
      all.filter(({ compute, reads, subject }) => compute ?? (reads & edited || isTouched(subject))),
    );
    for (const { readers } of stale) for (const reader of readers) stale.add(reader);
    const read = new Map<Cell<Answer>, Cell<Answer>[]>();
    for (const cell of all) for (const reader of cell.readers) append(read, reader, cell);
    const kept = new Set(all.filter((cell) => !cell.isDerived && !stale.has(cell)));
    for (const cell of kept) for (const each of read.get(cell) ?? []) kept.add(each);
    for (const cell of all) {
      if (!kept.has(cell)) this.cells.delete(cell.key);
      else for (const reader of cell.readers) if (!kept.has(reader)) cell.readers.delete(reader);
    }
    [this.running, this.queue, this.open] = [[], [], []];
  }

  private start({ key, subject, isDerived, compute }: Question<Answer>): Cell<Answer> {
    const { initial: answer } = this.lattice;
    const cell = {
      key,
      subject,
      isDerived,
      compute,
      answer,
      order: this.asked++,
      readers: new Set<Cell<Answer>>(),
      reads: bitOf(subject),
      isQueued: false,
    };
    this.cells.set(key, cell);
    this.open.push(cell);
    if (this.running.length < DEEPEST_NESTING) this.run(cell);
    else this.enqueue(cell);
    return cell;
  }

  private run(cell: Cell<Answer>): void {
    if (!cell.compute) return;
    this.running.push(cell);
    const { value, reads } = recording(cell.compute);
    this.running.pop();
    const { answer, changed } = this.lattice.grow(cell.answer, value);
    cell.answer = answer;
    cell.reads |= reads;
    if (changed) for (const reader of cell.readers) this.enqueue(reader);
  }

  private enqueue(cell: Cell<Answer>): void {
    if (cell.isQueued) return;
    cell.isQueued = true;
    // The newest runs first, so that a cell which reads many waits for all of them.
    this.queue.splice(
      firstFrom(this.queue, cell.order, ({ order }) => order),
      0,
      cell,
    );
  }

  private finish(): void {
    for (let cell = this.queue.pop(); cell; cell = this.queue.pop()) {
      cell.isQueued = false;
      this.run(cell);
    }
    for (const cell of this.open) {
      cell.compute = undefined;
      if (!this.isKept) cell.readers.clear();
    }
    this.open = [];
  }
}
