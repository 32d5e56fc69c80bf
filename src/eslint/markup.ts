// The compiler sees nothing of a Vue template, and sees Svelte's markup and reactive code as generated functions.
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import ts from "typescript";
import { lazy } from "../analysis/caching/memo.js";
import { gather, type Escape } from "../analysis/findings/escapes.js";
import { siteOf, type Raise } from "../analysis/flow/raise.js";
import { keyOf } from "../analysis/results/patterns.js";
import { isAssignment } from "../analysis/syntax/expressions.js";
import { enclosingUnit } from "../analysis/syntax/functions.js";
import { declaredName, findOwn, isBound } from "../analysis/syntax/tree.js";
import type { Placement } from "./placement.js";

type Variable = TSESLint.Scope.Variable;

function isInMarkup(node: TSESTree.Node | null | undefined): boolean {
  if (!node) return false;
  const type: string = node.type;
  return /^Svelte(?!ScriptElement|ReactiveStatement)/.test(type) || isInMarkup(node.parent);
}

const isUsedByMarkup = ({ references }: Variable): boolean =>
  references.some((reference) => "vueUsedInTemplate" in reference || isInMarkup(reference.identifier));

/** The statement, declaration or assignment that the value of a node ends in, within its function. */
const holderOfValue = (node: ts.Node): ts.Node | undefined =>
  ts.findAncestor(node.parent, (at) =>
    ts.isFunctionLike(at) ? "quit" : ts.isStatement(at) || ts.isVariableDeclaration(at) || isAssignment(at),
  );

/** What the markup of a component means for the reports on it. */
export class Markup {
  private readonly topLevel: () => readonly Variable[];

  constructor(
    { scopeManager }: Readonly<TSESLint.SourceCode>,
    private readonly placement: Placement,
  ) {
    this.topLevel = lazy(() =>
      placement.isPlain
        ? []
        : (scopeManager?.scopes ?? []).flatMap(({ block, variables }) => (block.parent ? [] : variables)),
    );
  }

  /** Whether a range of the file declares something that the markup uses. */
  needs([start, end]: TSESTree.Range): boolean {
    return this.topLevel().some(
      (variable) =>
        variable.identifiers.some(({ range }) => start <= range[0] && range[1] <= end) && isUsedByMarkup(variable),
    );
  }

  /**
   * Whether a promise or a Result goes to the markup, directly or in a variable. There it is out of sight. Of one that
   * is taken apart, only the `members` count.
   */
  takes(value: ts.Node, members?: ReadonlySet<string>): boolean {
    const holder = this.placement.isPlain ? undefined : holderOfValue(value);
    if (!holder) return false;
    if (ts.isStatement(holder)) return ts.isExpressionStatement(holder) && this.placement.isGenerated(holder);
    const unit = enclosingUnit(holder);
    if (!ts.isSourceFile(unit) && !this.placement.isGenerated(unit)) return false;
    const target = ts.isVariableDeclaration(holder) ? holder.name : isAssignment(holder) ? holder.left : holder;
    const parts = findOwn(target, isBound).filter((part) => members?.has(keyOf(part) ?? "") ?? true);
    const names = ts.isIdentifier(target) ? [target.text] : parts.map(declaredName);
    return this.topLevel().some((variable) => names.includes(variable.name) && isUsedByMarkup(variable));
  }

  /** Escapes as the user wrote them: at calls of their own, and from the top level in place of a generated function. */
  asWritten(escapes: readonly Escape[]): readonly Escape[] {
    const { placement } = this;
    if (placement.isPlain) return escapes;
    const isInGenerated = ({ site }: Raise, file: ts.SourceFile): boolean =>
      site.getSourceFile() === file && placement.isGenerated(enclosingUnit(site));
    const written = (raise: Raise): Raise[] =>
      placement.isGenerated(siteOf(raise))
        ? raise.via.filter((way) => isInGenerated(way, raise.site.getSourceFile())).flatMap(written)
        : [raise];
    return gather(
      escapes.flatMap(({ raises, exit, unit }) =>
        raises
          .filter(({ site }) => exit !== "floating" || !this.takes(site))
          .flatMap(written)
          .map((raise) => ({ raise, exit, unit: placement.isGenerated(unit) ? unit.getSourceFile() : unit })),
      ),
    );
  }
}
