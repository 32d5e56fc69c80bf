import ts from "typescript";
import { memo } from "../caching/memo.js";
import { IGNORED_TAGS, isMisuseClass } from "../catalogue/packages.js";
import { throwerAt, throwerOf, type Thrower } from "../catalogue/throwers.js";
import { isClassError, type ErrorType } from "../errors/error-type.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { isThenable, presentArms } from "../program/types.js";
import type { CatalogueGroup, Settings } from "../settings/settings.js";
import { callOf, callTaking, lastName } from "../syntax/expressions.js";
import {
  callName,
  heldFunction,
  holderOf,
  isFunctionNode,
  isWrittenInCall,
  qualifiedName,
} from "../syntax/functions.js";
import { roleOfListMethod } from "../syntax/list-methods.js";
import { parentOf } from "../syntax/tree.js";
import { isReachableFromOutside } from "./boundary.js";
import { Callees } from "./callees.js";
import { channelOf, type Channel } from "./channels.js";
import { inheritedDocOf } from "./doc-comments.js";
import { contextsOf, implementedBy, overloadsOf } from "./inheritance.js";
import { errorsNamed } from "./listed-errors.js";
import type { Entry, PackageEntries, Use } from "./package-entries.js";
import { publicApiOf } from "./public-api.js";
import { tagsOf } from "./tags.js";
import { fillInFrom } from "./type-arguments.js";
import { Waivers } from "./waivers.js";

export interface Contract {
  readonly types: readonly ErrorType[];
  readonly source: "tag" | "override" | "catalogue";
  /** Where it is written; for an inherited contract, not the function itself. */
  readonly declaration: ts.Node;
  readonly thrower?: Thrower;
  readonly group?: CatalogueGroup;
  /** How the errors arrive at one call, where the declaration alone does not say. */
  readonly channel?: Channel;
}

/** Tags that are not written yet, to be treated as if they were. */
export type PlannedTags = ReadonlyMap<ts.Node, readonly ErrorType[]>;

const isArgumentError = (type: ErrorType): boolean =>
  isClassError(type) && type.builtin && ["TypeError", "RangeError"].includes(type.name);

function isGivenToNative(callback: ts.Node): boolean {
  const call = callTaking(callback);
  const name = call && lastName(call.expression);
  return roleOfListMethod(name) !== undefined || /^(?:then|catch|finally|Promise|setTimeout)$/.test(name ?? "");
}

/** Rules contracts out from names, for speed alone. */
export interface ContractFilter {
  mayConcern(name: string | undefined): boolean;
  mayHold(declaration: ts.Node): boolean;
  hasTaggedSignatures(): boolean;
}

/** What functions declare, under one set of settings. */
export class Contracts {
  readonly waivers: Waivers;
  readonly callees: Callees;
  private readonly inheriting = new Set<ts.Node>();

  constructor(
    private readonly project: Project,
    private readonly settings: Settings,
    private readonly planned: PlannedTags,
    private readonly filter: ContractFilter,
    private readonly entries: PackageEntries,
  ) {
    this.waivers = new Waivers(project, settings.unchecked);
    this.callees = new Callees(project, settings);
  }

  /** What a function or a function type declares or inherits. */
  readonly of: (declaration: ts.Node) => Contract | undefined = memo((declaration: ts.Node) => {
    const own = this.writtenOn(declaration);
    if (own || isPlatform(this.project.originOf(declaration))) return own;
    return (
      this.fromOverloads(declaration) ??
      this.inheritedBy(declaration) ??
      this.borrowedBy(declaration) ??
      this.listedProtocol(declaration)
    );
  });

  /** What one use of a function declares. An entry for a package can depend on how the call is spelt, and what it gives. */
  at(use: Use): Contract | undefined {
    const { declaration, holder } = use;
    return this.withEntry(use, this.withArguments(use, (holder && this.writtenOn(holder)) ?? this.of(declaration)));
  }

  private withArguments({ declaration, reference }: Use, contract: Contract | undefined): Contract | undefined {
    const call = reference && callOf(reference);
    if (!contract?.thrower || !call) return contract;
    const thrower = throwerAt(this.project, contract.thrower, call);
    if (thrower === contract.thrower) return contract;
    return { ...contract, thrower, types: errorsNamed(this.project, thrower.throws, declaration) };
  }

  /** A method such as `[Symbol.asyncIterator]` runs with no call to look it up by. */
  private listedProtocol(declaration: ts.Node): Contract | undefined {
    return callName(declaration)?.startsWith("[Symbol.") ? this.withEntry({ declaration }, undefined) : undefined;
  }

  private withEntry(use: Use, own: Contract | undefined): Contract | undefined {
    const { declaration, holder, reference } = use;
    const mayBeListed =
      this.entries.all.length > 0 &&
      !isFunctionNode(declaration) &&
      !(holder && own?.declaration === holder && this.project.owns(holder));
    const named = mayBeListed ? this.entries.find(use) : undefined;
    if (!named || (named.isCatalogued && own?.source === "override")) return own;
    const entry = (named.isCatalogued ? this.entries.blanketFor(use, named.packages) : undefined) ?? named;
    const call = entry.override.argumentTags && reference ? callOf(reference) : undefined;
    const types = [
      ...this.tagsOfClass(call?.arguments?.[0]),
      ...this.typesOf(entry, declaration),
      ...(entry.isCatalogued ? (own?.types ?? []) : []),
    ];
    const isPromised = this.entries.resultOf(use).some((type) => isThenable(this.project.checker, type));
    return {
      declaration,
      types: [...new Set(types)],
      channel: isPromised ? "rejections" : this.channelOf(declaration) === "iteration" ? "iteration" : "throws",
      ...(entry.isCatalogued ? { source: "catalogue", group: "packages" } : { source: "override" }),
    };
  }

  /** What a declaration itself declares. */
  readonly writtenOn = memo((declaration: ts.Node): Contract | undefined => {
    if (ts.isClassLike(declaration) || ts.isSourceFile(declaration)) return undefined;
    const origin = this.project.originOf(declaration);
    const tags = isPlatform(origin) ? [] : tagsOf(this.project).throwsOf(declaration);
    const named = this.entries.all.length > 0 ? this.entries.find({ declaration }) : undefined;
    const isPlain =
      named && !named.isCatalogued && named.override.returns === undefined && !named.override.argumentTags;
    const entry = isPlain
      ? named
      : tags.length > 0 || (isPlatform(origin) && throwerOf(declaration))
        ? this.entries.blanketFor({ declaration })
        : undefined;
    if (entry) return { source: "override", declaration, types: this.typesOf(entry, declaration) };
    if (isPlatform(origin)) return this.fromCatalogue(declaration);
    const planned = this.planned.get(declaration) ?? this.planned.get(holderOf(declaration) ?? declaration);
    if (tags.length === 0 && !planned) return undefined;
    const written = [...tags.flatMap((tag) => tag.types), ...(planned ?? [])];
    const isInstalled = origin.kind === "installed";
    if (isInstalled && IGNORED_TAGS.get(origin.packageName ?? "")?.(declaration)) return undefined;
    const isMisuse = (type: ErrorType): boolean =>
      isMisuseClass(type) || (isArgumentError(type) && this.channelOf(declaration) !== "rejections");
    const types = isInstalled ? written.filter((type) => !isMisuse(type)) : written;
    // With only such tags, a package has said nothing of how the call can fail.
    if (types.length === 0 && written.length > 0) return undefined;
    return { source: "tag", declaration, types: [...new Set(types)] };
  });

  /** Whether callers see only what the function declares, even if that is nothing. */
  readonly isBoundary = memo((node: ts.Node): boolean => {
    if (ts.isSourceFile(node)) return true;
    if (this.settings.boundary === "all" && !isWrittenInCall(node) && callName(node) !== undefined) return true;
    const isGivenOut = this.settings.boundary !== "package" || publicApiOf(this.project).has(node);
    return isGivenOut && isReachableFromOutside(this.project.symbols, node);
  });

  readonly channelOf = memo((declaration: ts.Node): Channel => channelOf(this.project, declaration));

  /** An implementation answers for all its overloads; overloads with no tag among them go by the implementation. */
  private fromOverloads(declaration: ts.Node): Contract | undefined {
    if (!this.filter.mayConcern(callName(declaration) ?? "default")) return undefined;
    const others = overloadsOf(this.project.checker, declaration);
    const written = others.flatMap((each) => this.writtenOn(each) ?? []);
    if (isFunctionNode(declaration)) return combine(written);
    return written.every((contract) => isFunctionNode(contract.declaration)) ? written[0] : undefined;
  }

  private inheritedBy(declaration: ts.Node): Contract | undefined {
    const member = holderOf(declaration) ?? declaration;
    const isEntry = ts.isObjectLiteralExpression(parentOf(member));
    const mayInherit =
      callName(declaration) === undefined
        ? this.filter.hasTaggedSignatures() && !isGivenToNative(declaration)
        : this.filter.mayHold(member) || (isEntry && this.filter.hasTaggedSignatures());
    const isOnlyOne =
      !isEntry &&
      ts.isMethodDeclaration(declaration) &&
      this.project.members.named(callName(declaration) ?? "").length === 1;
    if (!mayInherit || isOnlyOne || this.inheriting.has(declaration)) return undefined;
    this.inheriting.add(declaration);
    const inherited = implementedBy(this.project, declaration).flatMap((base) => this.of(base) ?? []);
    this.inheriting.delete(declaration);
    const contract = combine(inherited.filter(({ source }) => source !== "catalogue"));
    if (!contract?.types.some(({ kind }) => kind === "parameter")) return contract;
    const contexts = contextsOf(this.project.checker, declaration);
    return { ...contract, types: contract.types.flatMap((type) => fillInFrom(this.project, type, contexts)) };
  }

  /** The contract of the function that `{@inheritDoc Owner.name}` points to. */
  private borrowedBy(declaration: ts.Node): Contract | undefined {
    const path = inheritedDocOf(declaration);
    const namesakes = path === undefined ? [] : this.project.members.named(path.replace(/.*\./, ""));
    const sources = namesakes.map(heldFunction).filter((each) => qualifiedName(each) === path);
    return combine(sources.flatMap((each) => this.writtenOn(each) ?? []));
  }

  private typesOf({ override, packages }: Entry, place: ts.Node): ErrorType[] {
    return errorsNamed(this.project, override.throws ?? [], place, packages);
  }

  private tagsOfClass(instance: ts.Expression | undefined): ErrorType[] {
    const arms = instance ? presentArms(this.project.symbols.written.orChecked(instance)) : [];
    return arms
      .flatMap((arm) => arm.getSymbol()?.declarations ?? [])
      .flatMap((each) => tagsOf(this.project).throwsOf(each))
      .flatMap(({ types }) => types);
  }

  private fromCatalogue(declaration: ts.Node): Contract | undefined {
    const thrower = throwerOf(declaration);
    if (!thrower || !this.settings.builtins.includes(thrower.group)) return undefined;
    return {
      source: "catalogue",
      declaration,
      thrower,
      types: errorsNamed(this.project, thrower.throws, declaration),
      group: thrower.group,
    };
  }
}

function combine(contracts: readonly Contract[]): Contract | undefined {
  const [first] = contracts;
  return first && { ...first, types: [...new Set(contracts.flatMap(({ types }) => types))] };
}
