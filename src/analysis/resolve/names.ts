import ts from "typescript";
import { append, lazy, memo } from "../caching/memo.js";
import { allRead } from "../caching/reads.js";
import { constantKey } from "../program/keys.js";
import { Project } from "../program/project.js";
import { isAbandoned, isAwaitedBefore, isTestedUnawaited } from "../program/promise-holders.js";
import { Symbols } from "../program/symbols.js";
import { lastName, type Call } from "../syntax/expressions.js";
import { fateOf } from "../syntax/fate.js";
import { argumentFor } from "../syntax/functions.js";
import { ownMembersAt, privateFieldAt } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName } from "../syntax/tree.js";
import type { Write } from "../syntax/writes.js";
import { writeAt } from "../syntax/writes.js";

/** What names refer to, and what is written to them. */
export class Names {
  private readonly symbols: Symbols;

  constructor(private readonly project: Project) {
    this.symbols = project.symbols;
  }

  /** The declaration that gives a name its value. */
  valueDeclarationOf(name: ts.Identifier): ts.Node | undefined {
    return this.symbols.of(name)?.valueDeclaration;
  }

  declarationOf(expression: ts.Expression): ts.Node | undefined {
    return this.symbols.declarationOf(expression);
  }

  variableOf(expression: ts.Expression): ts.Node | undefined {
    return this.symbols.variableOf(expression);
  }

  constantValue(expression: ts.Expression): ts.Expression | undefined {
    return this.symbols.constantValue(expression);
  }

  throughConstants(expression: ts.Expression): ts.Expression {
    return this.symbols.throughConstants(expression);
  }

  /** The one member that a computed key can name. */
  keyOf(key: ts.Expression): string | undefined {
    return constantKey(this.project, key);
  }

  referencesTo(declaration: ts.Node): readonly ts.Identifier[] {
    return this.symbols.referencesTo(declaration);
  }

  /** The writes to a variable, or those that a class makes to a field of its own. */
  readonly writesTo = memo((declaration: ts.Node): readonly Write[] => {
    if (!ts.isPropertyDeclaration(declaration)) return this.symbols.writesTo(declaration);
    const uses = outlineOf(declaration.getSourceFile()).memberUses.get(declaredName(declaration) ?? "") ?? [];
    const isOwn = (use: ts.Node): boolean =>
      privateFieldAt(use) === declaration || (ownMembersAt(use)?.some((each) => each === declaration) ?? false);
    return uses.flatMap((use) => writeAt(use) ?? []).filter(({ target }) => isOwn(target));
  });

  isFixed(variable: ts.Node): boolean {
    return this.symbols.isFixed(variable);
  }

  /** What the project's `new` expressions give for a parameter of a constructor. */
  readonly argumentsFor = memo((parameter: ts.ParameterDeclaration): readonly ts.Expression[] => {
    const owner = parameter.parent.parent;
    const constructions = allRead(this.constructions().get(declaredName(owner)) ?? []);
    return constructions
      .filter(({ expression }) => this.symbols.declarationOf(expression) === owner)
      .flatMap((call) => argumentFor(parameter, call) ?? []);
  });

  /** Whether the project calls, awaits or throws a member of this name, or takes it out of its object. */
  readonly isPutToUse = memo((name: string): boolean =>
    this.project.ownFiles().some((file) => {
      const { memberUses, identifiers } = outlineOf(file);
      const isUsed = (use: ts.Node): boolean => /^(?:called|awaited|thrown)$/.test(fateOf(use).kind);
      return (
        !!memberUses.get(name)?.some(isUsed) ||
        !!identifiers.get(name)?.some(({ parent }) => ts.isBindingElement(parent))
      );
    }),
  );

  private readonly constructions = lazy(() => {
    const byName = new Map<string | undefined, ts.NewExpression[]>();
    for (const file of this.project.ownFiles())
      for (const each of outlineOf(file).constructions) append(byName, lastName(each.expression), each);
    return byName;
  });

  /** Whether nothing awaits, handles, returns or passes on what a local variable holds. */
  isAbandoned(variable: ts.Node): boolean {
    return isAbandoned(this.symbols, variable);
  }

  isAwaitedBefore(use: ts.Expression): boolean {
    return isAwaitedBefore(this.symbols, use);
  }

  isTestedUnawaited(call: Call): boolean {
    return isTestedUnawaited(this.project, call);
  }
}
