import ts from "typescript";
import { lazy, memo } from "../caching/memo.js";
import type { Behaviour, Native } from "../catalogue/behaviours.js";
import { CALLEES, type CalleeEntry, type Treatment } from "../catalogue/callees.js";
import { fits } from "../program/installed-packages.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { presentArms, returnTypesOf } from "../program/types.js";
import type { Settings } from "../settings/settings.js";
import { argumentsOf, bare, callOf, lastName, type Call } from "../syntax/expressions.js";
import { callName, isFunctionNode } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";
import { capturesRejections } from "./captured-rejections.js";
import { channelOf } from "./channels.js";
import { holds } from "./entry-conditions.js";
import { signatureDeclarations } from "./inheritance.js";
import { behaviourAt, nativeBehind } from "./inherited-behaviours.js";
import { EntryList, lastNamesIn, type Entry, type Use } from "./package-entries.js";

const BEHAVIOURS = { later: "defer", caught: "absorb", wrapped: "identity", ignored: "ignore" } as const;

/** What functions with no body do with their callbacks and promises: by the platform, the catalogue and the user's `overrides`. */
export class Callees {
  private readonly treating: EntryList<CalleeEntry>;
  private readonly rejecting: EntryList<CalleeEntry>;

  constructor(
    private readonly project: Project,
    { overrides }: Pick<Settings, "overrides">,
  ) {
    const catalogued = Object.values(CALLEES).flat();
    // An override with no name speaks of the whole package.
    const own = overrides.map((each) => ({ ...each, name: each.name ?? "*" }));
    const listOf = (key: "callbacks" | "throws"): EntryList<CalleeEntry> => {
      const having = (entries: readonly CalleeEntry[]): CalleeEntry[] => entries.filter((entry) => entry[key]);
      return new EntryList(project, having(own), having(catalogued));
    };
    [this.treating, this.rejecting] = [listOf("callbacks"), listOf("throws")];
  }

  /** What a function does with its callbacks, if that is known. */
  behaviourOf(use: Use): Native | undefined {
    const treatment = this.treatmentOf(use);
    if (treatment === undefined) {
      const native = nativeBehind(this.project, use.declaration);
      const call = native?.does === "defer" && use.reference ? callOf(use.reference) : undefined;
      return native && call && capturesRejections(this.project, call) ? { ...native, does: "absorb" } : native;
    }
    if (treatment === "unawaited") return undefined;
    const does = treatment === "now" ? this.wayOfRunning(use.declaration) : BEHAVIOURS[treatment];
    return { does, callback: "every", hooks: this.hooksAt(use, treatment === "caught" ? "caught" : "uncaught") };
  }

  /** The same for the callee of a call. No overload is picked. */
  behaviourAt(call: Call): Behaviour | undefined {
    const use = this.useAt(call);
    return use && this.treatmentOf(use) ? this.behaviourOf(use)?.does : behaviourAt(this.project, call);
  }

  /** Whether the callee drops the promise of a callback, whatever its types say, and loses nothing that is thrown. */
  dropsPromisesAt(call: Call): boolean {
    const use = this.useAt(call);
    return use !== undefined && this.treatmentOf(use) === "unawaited";
  }

  /** Whether the promise of a function is known to have no rejection of its own. */
  isSafe(use: Use): boolean {
    return this.entryFor(this.rejecting, use)?.throws?.length === 0;
  }

  /** False if no entry can give a behaviour to a member of this name. Asks for no type. */
  readonly mayHaveBehaviour = memo((name: string): boolean => {
    if (this.treating.all.length === 0) return false;
    // A field can hold a package's function under any name, and a package's member can have a callable type.
    const mayHoldOne = (member: ts.Node & { readonly type?: ts.Node }): boolean =>
      this.project.owns(member)
        ? !ts.isFunctionLike(member)
        : !!member.type && ts.isTypeReferenceNode(member.type) && this.isListed(member.type.typeName.getText());
    return this.isListed(name) || this.project.members.named(name).some(mayHoldOne);
  });

  private readonly lastNames = lazy(() => [...new Set(this.treating.all.flatMap(lastNamesIn))]);

  private readonly isListed = memo((name: string): boolean =>
    this.lastNames().some((pattern) => fits(pattern, name.replace(/.*\./, ""))),
  );

  private treatmentOf(use: Use): Treatment | undefined {
    const { declaration, holder, reference } = use;
    const names = [
      callName(declaration),
      holder && callName(holder),
      reference && ts.isExpression(reference) ? lastName(reference) : undefined,
    ];
    const mayBeListed = names.some((name) => this.isListed(name ?? ""));
    return mayBeListed ? this.entryFor(this.treating, use)?.callbacks : undefined;
  }

  private entryFor(list: EntryList<CalleeEntry>, use: Use): CalleeEntry | undefined {
    const { project } = this;
    const { declaration, reference = declaration } = use;
    if (isFunctionNode(declaration)) return undefined;
    const origin = project.originOf(declaration);
    const applies = ({ override: { when, unless, returns }, packages, isCatalogued }: Entry<CalleeEntry>): boolean =>
      // Names such as `get` and `use` are too common to hold for whatever is reached through a framework's object.
      (!isCatalogued ||
        returns !== undefined ||
        (!isPlatform(origin) && packages.includes(origin.packageName ?? ""))) &&
      (!when || holds(project, when, packages, reference)) &&
      !(unless && holds(project, unless, packages, reference));
    return list.find(use, applies)?.override;
  }

  private readonly useAt = memo((call: Call): Use | undefined => {
    if (this.treating.all.length === 0) return undefined;
    const { symbols } = this.project;
    const reference = bare(call.expression);
    const holder = symbols.declarationOf(reference);
    const isDirect = holder && (ts.isFunctionLike(holder) || ts.isClassLike(holder));
    const declaration = isDirect ? holder : signatureDeclarations(symbols.written.orChecked(reference))[0];
    return declaration && { declaration, holder, reference };
  });

  /** A callee that runs a callback at once gives its errors by a promise, drops its result, or hands that back. */
  private wayOfRunning(declaration: ts.Node): Behaviour {
    if (channelOf(this.project, declaration) === "rejections") return "attempt";
    const results = returnTypesOf(this.project.checker, declaration);
    return results.flatMap(presentArms).length === 0 ? "visit" : "call";
  }

  /** Any member of an object among the arguments may be a callback. */
  private hooksAt({ reference }: Use, way: "caught" | "uncaught"): Native["hooks"] {
    const call = reference && callOf(reference);
    const members = (call ? argumentsOf(call) : [])
      .map((argument) => this.project.symbols.throughConstants(argument))
      .flatMap((value) => (ts.isObjectLiteralExpression(value) ? value.properties : []));
    return new Map(members.map((member) => [declaredName(member) ?? "", way]));
  }
}
