import ts from "typescript";
import { Analysis } from "../analysis/analysis.js";
import { append, lazy, weakMemo } from "../analysis/caching/memo.js";
import { covers, essential, type ErrorType } from "../analysis/errors/error-type.js";
import { tagsToDeclare } from "../analysis/findings/declarers.js";
import { isDeclarable, type Escape } from "../analysis/findings/escapes.js";
import { undeclaredToReport, unhandledToReport } from "../analysis/findings/precedence.js";
import { assignedWideningsIn, basesOf, widenings, type Widening } from "../analysis/findings/widened.js";
import { nameGraphOf } from "../analysis/prefilter/name-graph.js";
import { keysOfContract, nameInKey } from "../analysis/prefilter/name-keys.js";
import { spreadFrom, type Relevance } from "../analysis/prefilter/relevance.js";
import type { Project } from "../analysis/program/project.js";
import { callName, heldFunction, holderOf, isOwnName } from "../analysis/syntax/functions.js";
import { outlineOf } from "../analysis/syntax/outline.js";
import { idOf } from "../analysis/syntax/tree.js";
import { nameable } from "../edits/tag-style.js";
import type { Demands } from "./demands.js";

export interface Scope {
  /** The files whose reports are to be settled. */
  readonly files: readonly ts.SourceFile[];
  demandsOf(file: ts.SourceFile): Demands;
  mayEdit(node: ts.Node): boolean;
  onProgress?(round: number, done: number, total: number): void;
}

/** A tag may climb a long chain one caller a round, so such a round must not cost what the whole project does. */
const SMALL_ROUND = 4;

const unitsByName = weakMemo((file: ts.SourceFile) => {
  const units = new Map<string | undefined, ts.Node[]>();
  for (const unit of outlineOf(file).units) append(units, callName(unit), unit);
  return units;
});

interface Focus {
  /** The code around these nodes is read for errors that come out of calls. */
  readonly seeds: ReadonlyMap<ts.SourceFile, readonly ts.Node[]>;
  /** What a function throws itself is in question only if it has one of these names. */
  readonly names: ReadonlySet<string | undefined>;
  readonly isLast?: boolean;
}

/** Works out, round by round, the tags that leave nothing for `no-unhandled-errors` and `no-undeclared-throws` to ask. */
export class Plan {
  /** By the declaration that the comment stands on. */
  readonly tags = new Map<ts.Node, readonly ErrorType[]>();
  /** The tags of the running round, which its analysis does not see yet. */
  private readonly staged = new Map<ts.Node, readonly ErrorType[]>();
  /** What is still reported. */
  readonly left = new Map<ts.SourceFile, readonly Escape[]>();
  /** The functions that may need `Error`. */
  private readonly waiting = new Map<ts.SourceFile, ts.Node[]>();
  /** Where any round has found a report, and the names of the functions around the reports. */
  private readonly sites = new Map<ts.SourceFile, Set<ts.Node>>();
  private readonly reporters = new Set<string | undefined>();
  private readonly oldWidenings = new Set<string>();
  private readonly inScope = lazy(() => new Set(this.scope.files));
  private readonly infersAcrossModules = lazy(() =>
    this.scope.files.some((file) => this.scope.demandsOf(file).settings.boundary === "package"),
  );
  private round = 0;

  constructor(
    private readonly project: Project,
    private readonly scope: Scope,
  ) {
    // `Error` in a tag covers everything, so it waits until every class has found its way.
    this.follow(this.runRound(undefined, false), false);
    this.follow(this.runRound({ seeds: this.waiting, names: this.reporters }, true), true);
    for (let changed = this.lastRound(); changed.length > 0; changed = this.lastRound()) this.follow(changed, true);
  }

  /** Finds what is left. A tag on a type reaches code that does not name it, so then all of the code is read again. */
  private lastRound(): ts.Node[] {
    if (this.tags.size === 0) return [];
    this.left.clear();
    const goesByName = [...this.tags.keys()].every(
      (node) => ts.isFunctionLike(heldFunction(node)) && !ts.isTypeNode(node) && !/^\[|^$/.test(callName(node) ?? ""),
    );
    const seeds = new Map([...this.sites].map(([file, sites]) => [file, [...sites]]));
    return this.runRound(goesByName ? { seeds, names: this.reporters, isLast: true } : undefined, true);
  }

  /** Runs rounds over the code that names what has changed, under any alias, until nothing does. */
  private follow(start: readonly ts.Node[], allowsBlanket: boolean): void {
    for (let changed = start; changed.length > 0;) changed = this.runRound(this.focusOn(changed), allowsBlanket);
  }

  private focusOn(changed: readonly ts.Node[]): Focus {
    const keys = nameGraphOf(this.project).reachedFrom(
      changed.flatMap(keysOfContract),
      this.infersAcrossModules() ? "users" : undefined,
    );
    const names = [...new Set([...keys].map(nameInKey))];
    const homes = new Set(changed.map((node) => node.getSourceFile()));
    const seeds = new Map<ts.SourceFile, ts.Node[]>();
    for (const file of this.scope.files) {
      const { identifiers, memberUses } = outlineOf(file);
      const uses = names.flatMap((name): ts.Node[] => [
        ...(identifiers.get(name) ?? []),
        ...(memberUses.get(name) ?? []),
      ]);
      // A function's own name, or its import, calls nothing.
      const isCall = (use: ts.Node): boolean => !ts.isImportSpecifier(use.parent) && !isOwnName(use);
      if (uses.length > 0 || homes.has(file)) seeds.set(file, uses.filter(isCall));
    }
    return { seeds, names: new Set(changed.map(callName)) };
  }

  /** Reads the code in focus, or else all of it, and gives the declarations whose tags have grown. */
  private runRound({ seeds, names, isLast = !seeds }: Partial<Focus> = {}, allowsBlanket: boolean): ts.Node[] {
    const files = seeds ? [...seeds.keys()] : this.scope.files;
    let focus: Relevance | undefined;
    let owing = new Set<ts.Node>();
    const isInFocus = (node: ts.Node, of: "calls" | "throws"): boolean =>
      !focus || (of === "calls" ? focus(node) : owing.has(node));
    const isSmall = seeds !== undefined && [...seeds.values()].flat().length <= SMALL_ROUND;
    const byKey = new Map<string, Analysis>();
    this.round++;
    for (const [index, file] of files.entries()) {
      this.scope.onProgress?.(this.round, index, files.length);
      const demands = this.scope.demandsOf(file);
      const key = JSON.stringify(demands.settings);
      const analysis =
        byKey.get(key) ?? new Analysis(this.project, demands.settings, { planned: this.tags, isInFocus, isSmall });
      byKey.set(key, analysis);
      focus = seeds && spreadFrom(this.project.symbols, file, seeds.get(file) ?? []);
      owing = new Set([...(names ?? [])].flatMap((name) => unitsByName(file).get(name) ?? []));
      const escapes = reported(analysis, file, demands);

      if (isLast) this.left.set(file, escapes);
      this.remember(file, escapes, allowsBlanket);
      this.settle(analysis, file, escapes, allowsBlanket && !demands.requireSpecific);
    }

    const grown = [...this.staged.keys()];
    for (const [declaration, types] of this.staged) this.tags.set(declaration, types);
    this.staged.clear();
    return grown;
  }

  /** Notes the places that later rounds have to come back to. */
  private remember(file: ts.SourceFile, escapes: readonly Escape[], allowsBlanket: boolean): void {
    for (const { site, unit } of escapes) {
      this.watch(site);
      this.reporters.add(callName(unit));
    }
    for (const { unit, types } of allowsBlanket ? [] : escapes.filter(isDeclarable)) {
      if (types.some((type) => nameable(this.project, type, unit).type.kind === "some"))
        append(this.waiting, file, unit);
    }
  }

  private settle(analysis: Analysis, file: ts.SourceFile, escapes: readonly Escape[], allowsBlanket: boolean): void {
    for (const { unit, types } of escapes.filter(isDeclarable)) this.declare(analysis, unit, types, allowsBlanket);
    for (const { base, added } of this.newWidenings(analysis, file)) this.declare(analysis, base, added, allowsBlanket);
  }

  private watch(site: ts.Node): void {
    const file = site.getSourceFile();
    const sites = this.sites.get(file) ?? (this.inScope().has(file) ? new Set<ts.Node>() : undefined);
    if (sites) this.sites.set(file, sites.add(site));
  }

  /** The annotated assignments that the planned tags, and not the ones already written, would make too narrow. */
  private newWidenings(analysis: Analysis, file: ts.SourceFile): Widening[] {
    const keyOf = ({ node }: Widening, type: ErrorType): string => `${idOf(node)} ${idOf(type)}`;
    const all = assignedWideningsIn(analysis, file);
    if (this.round === 1)
      for (const each of all) for (const type of each.added) this.oldWidenings.add(keyOf(each, type));
    return all.map((each) => ({
      ...each,
      added: each.added.filter((type) => !this.oldWidenings.has(keyOf(each, type))),
    }));
  }

  private declare(analysis: Analysis, node: ts.Node, wanted: readonly ErrorType[], allowsBlanket: boolean): void {
    const toWrite = (types: readonly ErrorType[], place: ts.Node): ErrorType[] =>
      types
        .map((type) => nameable(this.project, type, place).type)
        .filter(({ kind }) => allowsBlanket || kind !== "some");
    if (toWrite(wanted, node).length === 0 || !this.scope.mayEdit(node)) return;
    for (const { declaration, types } of tagsToDeclare(analysis, node, wanted)) {
      const host = holderOf(declaration) ?? declaration;
      const planned = this.staged.get(host) ?? this.tags.get(host) ?? [];
      const known = [...planned, ...(analysis.contracts.writtenOn(declaration)?.types ?? [])];
      const added = toWrite(
        types.filter((type) => !covers(known, type)),
        declaration,
      );
      if (added.length === 0) continue;
      // A class that no tag can name has become `Error`, which has to stay beside the others.
      const all = [...planned, ...added];
      this.staged.set(host, [...new Set([...essential(all), ...all.filter(({ kind }) => kind === "some")])]);
      for (const { base, added: missing } of widenings(analysis, declaration, added, basesOf(analysis, declaration))) {
        this.declare(analysis, base, missing, allowsBlanket);
      }
    }
  }
}

function reported(analysis: Analysis, file: ts.SourceFile, demands: Demands): Escape[] {
  const checked = { analysis, file, isEnabled: (rule: string) => demands.isEnabled(rule) };
  const ask = (rule: string, find: () => readonly Escape[]): Escape[] =>
    demands.isEnabled(rule) ? find().filter(({ site }) => demands.isEnabled(rule, site)) : [];
  return [
    ...ask("no-unhandled-errors", () => unhandledToReport(checked)),
    ...ask("no-undeclared-throws", () => undeclaredToReport(checked, demands.functions)),
  ];
}
