import type ts from "typescript";
import type { Analysis } from "../analysis.js";
import { Narrower } from "../errors/narrowing.js";
import type { Unit } from "../syntax/functions.js";
import { idOf } from "../syntax/tree.js";
import { Frame } from "./frame.js";
import { UNEVENTFUL, type Outcome } from "./outcome.js";
import { keyOfRaises, union } from "./raise.js";
import { Solver } from "./solver.js";
import { NO_SCOPE, NOTHING, OPAQUE, Values, type Scope, type Value } from "./value.js";
import { heldByVariable } from "./variables.js";

/**
 * `contracts`: callers see a function's contract and nothing else. `checked`: the same, but plain throws are not
 * followed, so most statements need not be run. `inference`: every body is read, and unknown code is recorded.
 * `proof`: the same, but nothing more is read once unknown code has made the answer "anything".
 */
export type Mode = "contracts" | "checked" | "inference" | "proof";

/**
 * What bodies raise and where it goes. A function is run once with no knowledge of its arguments, and once more for
 * each call that hands it something that carries errors; that is all there is to callback summaries.
 */
export class Flow {
  readonly values = new Values();
  readonly narrower: Narrower;
  readonly seesBodies: boolean;
  /** What stands for a value of which nothing is known. */
  readonly unknown: Value;
  private readonly solver = new Solver(UNEVENTFUL, (old, found) => this.grow(old, found));

  constructor(
    readonly analysis: Analysis,
    readonly mode: Mode,
  ) {
    this.seesBodies = mode === "inference" || mode === "proof";
    this.unknown = this.seesBodies ? OPAQUE : NOTHING;
    this.narrower = new Narrower(analysis.project.checker, this.seesBodies);
  }

  outcomeOf(unit: Unit, scope: Scope = NO_SCOPE): Outcome {
    return this.solver.ask(this.keyOf("unit", unit, scope), () => new Frame(this, unit, scope).run());
  }

  /** What one statement or expression does, taken out of its function. */
  outcomeOfPart(part: ts.Statement | ts.Expression): Outcome {
    return this.solver.ask(this.keyOf("part", part, NO_SCOPE), () => Frame.around(this, part, NO_SCOPE).runPart(part));
  }

  /** Whatever is ever put in a variable or property. */
  valueOf(declaration: ts.Node, scope: Scope): Value {
    const compute = (): Outcome => ({ ...UNEVENTFUL, result: this.bounded(heldByVariable(this, declaration, scope)) });
    return this.solver.ask(this.keyOf("value", declaration, scope), compute).result;
  }

  bounded(value: Value): Value {
    return this.values.isTooDeep(value) ? this.unknown : value;
  }

  private keyOf(kind: string, node: ts.Node, scope: Scope): string {
    return `${kind}${idOf(node)}/${scope.size === 0 ? "" : this.values.idOfScope(scope)}`;
  }

  private grow(old: Outcome, found: Outcome): { answer: Outcome; changed: boolean } {
    if (old === UNEVENTFUL) {
      const isSame = found.throws.length + found.aside.length === 0 && found.result === NOTHING && found.returns;
      return { answer: { ...found }, changed: !isSame };
    }
    const answer = {
      ...found,
      throws: union(old.throws, found.throws),
      aside: union(old.aside, found.aside),
      result: this.values.join(old.result, found.result),
      returns: old.returns && found.returns,
    };
    const keyOf = ({ throws, aside, result, returns }: Outcome): string =>
      [keyOfRaises(throws), keyOfRaises(aside), this.values.idOf(result), returns].join("|");
    return { answer, changed: keyOf(answer) !== keyOf(old) };
  }
}
