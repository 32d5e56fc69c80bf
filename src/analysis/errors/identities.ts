import ts from "typescript";
import { memo } from "../caching/memo.js";
import { bitOf, type Reads } from "../caching/reads.js";
import type { Literal } from "../program/types.js";
import type { ClassError, ErrorType, ShapedError } from "./error-type.js";

type Traits = Pick<ClassError, "kind" | "name" | "builtin">;

/** A class by its declaration. Its symbol and type are those of whichever program is the current one. */
export class KnownClass implements ClassError {
  readonly kind: Traits["kind"];
  readonly name: string;
  readonly builtin: boolean;
  readonly lineage = new Set<KnownClass>([this]);
  isError = false;

  constructor(
    private readonly identities: Identities,
    readonly declaration: ts.Node,
    traits: Traits,
  ) {
    ({ kind: this.kind, name: this.name, builtin: this.builtin } = traits);
  }

  get symbol(): ts.Symbol {
    return this.identities.symbolOf(this);
  }

  get type(): ts.Type {
    return this.identities.checker.getDeclaredTypeOfSymbol(this.symbol);
  }

  get reads(): Reads {
    return [...this.lineage].reduce((all, { declaration }) => all | bitOf(declaration), 0);
  }
}

/** One object for each error type, so that they compare by identity, in the answers of an earlier program too. */
export class Identities {
  private readonly byDeclaration = new Map<ts.Node, KnownClass>();
  private symbols = new Map<KnownClass, ts.Symbol>();
  private readonly shapes = new Map<string, ShapedError>();

  constructor(public checker: ts.TypeChecker) {}

  /** Some error, under a name that could not be resolved. */
  readonly named = memo((name: string): ErrorType => ({ kind: "some", name }));

  readonly primitive = memo((name: string): ErrorType => ({ kind: "value", name }));

  shape(property: string, value?: Literal): ShapedError {
    const name = value === undefined ? `"${property}" in it` : `${property} ${JSON.stringify(value)}`;
    const shape = this.shapes.get(name) ?? { kind: "shape", name, property, value };
    this.shapes.set(name, shape);
    return shape;
  }

  known(declaration: ts.Node): KnownClass | undefined {
    return this.byDeclaration.get(declaration);
  }

  add(declaration: ts.Node, symbol: ts.Symbol, traits: Traits): KnownClass {
    const created = new KnownClass(this, declaration, traits);
    this.byDeclaration.set(declaration, created);
    this.symbols.set(created, symbol);
    return created;
  }

  symbolOf(known: KnownClass): ts.Symbol {
    const node: ts.Node & { readonly name?: ts.Node } = known.declaration;
    const symbol =
      this.symbols.get(known) ??
      (node.name && this.checker.getSymbolAtLocation(node.name)) ??
      this.checker.getTypeAtLocation(node).symbol;
    this.symbols.set(known, symbol);
    return symbol;
  }

  /** Goes on to the next program, without the classes that an edited file declares or has a base of. */
  moveTo(checker: ts.TypeChecker, edited: Reads): void {
    [this.checker, this.symbols] = [checker, new Map<KnownClass, ts.Symbol>()];
    for (const [declaration, { reads }] of this.byDeclaration)
      if (reads & edited) this.byDeclaration.delete(declaration);
  }
}
