import { DEEPEST_NESTING } from "../limits/limits.js";
import { firstFrom } from "../syntax/positions.js";
interface Cell<Answer> {
  answer: Answer;
  /** When it was first asked. What a question needs is mostly asked after it. */
  readonly order: number;
  readonly compute: () => Answer;
  /** The cells that read this one before it was final. */
  readonly readers: Set<Cell<Answer>>;
  isQueued: boolean;
  isFinal: boolean;
}

/**
 * Answers questions that depend on each other, in cycles too. A question that is still open gives its answer so far,
 * and whoever read that is asked again when it grows.
 */
export class Solver<Answer> {
  private readonly cells = new Map<string, Cell<Answer>>();
  private readonly running: Cell<Answer>[] = [];
  private readonly queue: Cell<Answer>[] = [];
  private open: Cell<Answer>[] = [];

  /** `grow` joins a new answer into the old, and says whether readers would see a difference. */
  constructor(
    private readonly initial: Answer,
    private readonly grow: (old: Answer, found: Answer) => { answer: Answer; changed: boolean },
  ) {}

  ask(key: string, compute: () => Answer): Answer {
    let cell = this.cells.get(key);
    if (!cell) {
      cell = {
        answer: this.initial,
        order: this.cells.size,
        compute,
        readers: new Set(),
        isQueued: false,
        isFinal: false,
      };
      this.cells.set(key, cell);
      this.open.push(cell);
      if (this.running.length < DEEPEST_NESTING) this.run(cell);
      else this.enqueue(cell);
    }
    const reader = this.running.at(-1);
    if (!reader) this.finish();
    else if (!cell.isFinal) cell.readers.add(reader);
    return cell.answer;
  }

  private run(cell: Cell<Answer>): void {
    this.running.push(cell);
    const found = cell.compute();
    this.running.pop();
    const { answer, changed } = this.grow(cell.answer, found);
    cell.answer = answer;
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
      cell.isFinal = true;
      cell.readers.clear();
    }
    this.open = [];
  }
}
