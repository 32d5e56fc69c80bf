import ts from "typescript";
import { lazy, memo } from "../caching/memo.js";
import { BOILERPLATE_CLASSES, IGNORED_TAGS, tagsOnlyMisuse } from "../catalogue/packages.js";
import { throwerOf, THROWERS, type Thrower } from "../catalogue/throwers.js";
import { isClassError, type ErrorType } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import { nameGraphOf } from "../prefilter/name-graph.js";
import { keysInType, keysInValue, keysOfContract, nameInKey } from "../prefilter/name-keys.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import type { Override, Settings } from "../settings/settings.js";
import { bare, callTaking, isCall, lastName, receiverOf } from "../syntax/expressions.js";
import {
  callName,
  heldFunction,
  holderOf,
  isFunctionNode,
  isLocal,
  isWrittenInCall,
  qualifiedName,
} from "../syntax/functions.js";
import { usesAnswers } from "../syntax/list-methods.js";
import { isReachableFromOutside } from "./boundary.js";
import { channelOf, type Channel } from "./channels.js";
import { inheritedDocOf } from "./doc-comments.js";
import { contextsOf, implementedBy, overloadsOf } from "./inheritance.js";
import { lookupOf } from "./name-lookup.js";
import { tagsOf } from "./tags.js";
import { fillInFrom } from "./type-arguments.js";
import { Waivers } from "./waivers.js";

export interface Contract {
  readonly types: readonly ErrorType[];
  readonly source: "tag" | "override" | "catalogue";
  /** Where it is written; for an inherited contract, not the function itself. */
  readonly declaration: ts.Node;
  readonly thrower?: Thrower;
}

/** Tags that are not written yet, to be treated as if they were. */
export type PlannedTags = ReadonlyMap<ts.Node, readonly ErrorType[]>;

const MISUSE = new Set(["TypeError", "RangeError"]);

function ambientModuleOf(declaration: ts.Node): string | undefined {
  const module = ts.findAncestor(declaration, (at) => ts.isModuleDeclaration(at) && ts.isStringLiteral(at.name));
  return module && callName(module)?.replace(/^node:/, "");
}

/** Where a local variable gets its value: its initializer, the list of its loop, or the receiver of its callback. */
function sourceOf(variable: ts.VariableDeclaration | ts.ParameterDeclaration): ts.Expression | undefined {
  const { parent } = variable;
  if (ts.isForOfStatement(parent.parent)) return parent.parent.expression;
  const call = ts.isParameter(variable) && !variable.type ? callTaking(parent) : undefined;
  return call ? receiverOf(call) : variable.initializer;
}

function isGivenToNative(callback: ts.Node): boolean {
  const call = callTaking(callback);
  const name = call && lastName(call.expression);
  return usesAnswers(name) || /^(?:forEach|then|catch|finally|Promise|setTimeout)$/.test(name ?? "");
}

/** What functions declare, under one set of settings. */
export class Contracts {
  readonly waivers: Waivers;
  private readonly inheriting = new Set<ts.Node>();

  constructor(
    private readonly project: Project,
    private readonly settings: Settings,
    private readonly planned: PlannedTags,
  ) {
    this.waivers = new Waivers(project, settings.unchecked);
  }

  /** Whether anything of this name can have a contract, or hold a function that has one. Asks for no type. */
  mayConcern(name: string | undefined): boolean {
    return name !== undefined && this.concerned().has(name);
  }

  /** The same, for a name in any role: a value, a function whose result is one, or a type. */
  isConcerned(name: string): boolean {
    return this.concernedNames().has(name);
  }

  /** Whether a variable, parameter or member can hold a function with a contract. Asks for no type. */
  readonly mayHold: (declaration: ts.Node) => boolean = memo((declaration: ts.Node) => {
    if (!isLocal(declaration)) return this.mayConcern(callName(declaration) ?? "default");
    if (this.writtenOn(declaration)) return true;
    if (ts.isBindingElement(declaration)) {
      return ts.isArrayBindingPattern(declaration.parent)
        ? this.mayHold(declaration.parent.parent)
        : this.mayConcern((declaration.propertyName ?? declaration.name).getText());
    }
    const keys: string[] = [];
    const source = sourceOf(declaration);
    const type =
      declaration.type ?? (declaration.flags & ts.NodeFlags.JavaScriptFile ? ts.getJSDocType(declaration) : undefined);
    if (type) keysInType(type, keys);
    // A local `request` has nothing to do with a method of that name.
    const isMeant = (name: ts.Identifier): boolean => {
      const named = this.mayConcern(name.text) ? this.project.symbols.variableOf(name) : undefined;
      return !named || !isLocal(named) || named.end > declaration.pos || this.mayHold(named);
    };
    if (source) keysInValue(source, keys, isMeant);
    if (keys.some((key) => this.mayConcern(key))) return true;
    // `for (const read of readers)` holds what `readers` does.
    const inner = source && bare(source);
    const list =
      inner && (isCall(inner) ? receiverOf(inner) : ts.isElementAccessExpression(inner) ? inner.expression : inner);
    const variable = list ? this.project.symbols.variableOf(list) : undefined;
    return variable !== undefined && variable.end <= declaration.pos && this.mayHold(variable);
  });

  /** Whether a function that is written in place can take on a contract from the type that it is given. */
  readonly hasTaggedSignatures = lazy(
    () =>
      nameGraphOf(this.project).tagged.some((key) => key.startsWith(":")) ||
      [...nameGraphOf(this.project).taggedNodes, ...this.planned.keys()].some(
        (node) =>
          ts.isTypeNode(node) ||
          ts.isTypeAliasDeclaration(node) ||
          ts.isParameter(node) ||
          ts.isCallSignatureDeclaration(node) ||
          ts.isInterfaceDeclaration(node) ||
          (ts.isVariableDeclaration(node) && node.type !== undefined && !node.getSourceFile().isDeclarationFile),
      ),
  );

  /** The names of properties with a tag, which stands for a getter's where they hold no function. */
  readonly taggedProperties = lazy(() => {
    const nodes = [...nameGraphOf(this.project).taggedNodes, ...this.planned.keys()];
    return new Set(
      nodes.filter((node) => ts.isPropertySignature(node) || ts.isPropertyDeclaration(node)).map(callName),
    );
  });

  readonly hasProtocols = lazy(() => [...this.concerned()].some((key) => key.startsWith("[Symbol.")));

  /** What a function or a function type declares or inherits. */
  readonly of: (declaration: ts.Node) => Contract | undefined = memo((declaration: ts.Node) => {
    const own = this.writtenOn(declaration);
    if (own || isPlatform(this.project.originOf(declaration))) return own;
    return this.fromOverloads(declaration) ?? this.inheritedBy(declaration) ?? this.borrowedBy(declaration);
  });

  /** What a declaration itself declares. */
  readonly writtenOn = memo((declaration: ts.Node): Contract | undefined => {
    if (ts.isClassLike(declaration) || ts.isSourceFile(declaration)) return undefined;
    const origin = this.project.originOf(declaration);
    const tags = isPlatform(origin) ? [] : tagsOf(this.project).throwsOf(declaration);
    const override = this.overrideFor(declaration, tags.length > 0);
    if (override) return { source: "override", declaration, types: this.resolve(override.throws, declaration) };
    if (isPlatform(origin)) return this.fromCatalogue(declaration);
    const planned = this.planned.get(declaration) ?? this.planned.get(holderOf(declaration) ?? declaration);
    if (tags.length === 0 && !planned) return undefined;
    let types = [...tags.flatMap((tag) => tag.types), ...(planned ?? [])].filter((type) => !this.isBoilerplate(type));
    if (origin.kind === "installed") {
      const ignored = IGNORED_TAGS.get(origin.packageName ?? "");
      if (ignored?.(declaration)) return undefined;
      types = types.filter((type) => !(isClassError(type) && type.builtin && MISUSE.has(type.name)));
      if (tagsOnlyMisuse(origin.packageName ?? "", declaration)) types = types.filter(({ kind }) => kind !== "some");
    }
    return { source: "tag", declaration, types: [...new Set(types)] };
  });

  /** Whether callers see only what the function declares, even if that is nothing. */
  readonly isBoundary = memo((node: ts.Node): boolean => {
    if (ts.isSourceFile(node)) return true;
    if (this.settings.boundary === "all" && !isWrittenInCall(node) && callName(node) !== undefined) return true;
    return isReachableFromOutside(this.project.symbols, node);
  });

  readonly channelOf = memo((declaration: ts.Node): Channel => channelOf(this.project, declaration));

  private readonly concernedNames = lazy(() => new Set([...this.concerned()].map(nameInKey)));

  private readonly concerned = lazy(() => {
    const graph = nameGraphOf(this.project);
    const catalogued = [...THROWERS]
      .filter(([, { group }]) => this.settings.builtins.includes(group))
      .map(([name]) => name);
    const overridden = this.settings.overrides.flatMap(({ name }) => name ?? []);
    const called = [...catalogued, ...overridden].map((name) =>
      name.replace(/\.(?:constructor|__promisify__)$/, "").replace(/.*\./, ""),
    );
    return graph.reachedFrom([...graph.tagged, ...called, ...[...this.planned.keys()].flatMap(keysOfContract)]);
  });

  /** An implementation answers for all its overloads; overloads with no tag among them go by the implementation. */
  private fromOverloads(declaration: ts.Node): Contract | undefined {
    if (!this.mayConcern(callName(declaration) ?? "default")) return undefined;
    const others = overloadsOf(this.project.checker, declaration);
    const written = others.flatMap((each) => this.writtenOn(each) ?? []);
    if (isFunctionNode(declaration)) return combine(written);
    return written.every((contract) => isFunctionNode(contract.declaration)) ? written[0] : undefined;
  }

  private inheritedBy(declaration: ts.Node): Contract | undefined {
    const member = holderOf(declaration) ?? declaration;
    const isEntry = !ts.isSourceFile(member) && ts.isObjectLiteralExpression(member.parent);
    const mayInherit =
      callName(declaration) === undefined
        ? this.hasTaggedSignatures() && !isGivenToNative(declaration)
        : this.mayHold(member) || (isEntry && this.hasTaggedSignatures());
    const isOnlyOne =
      !isEntry &&
      ts.isMethodDeclaration(declaration) &&
      this.project.members.named(callName(declaration) ?? "").length === 1;
    if (!mayInherit || isOnlyOne || this.inheriting.has(declaration)) return undefined;
    this.inheriting.add(declaration);
    const inherited = implementedBy(this.project.checker, declaration).flatMap((base) => this.of(base) ?? []);
    this.inheriting.delete(declaration);
    const contract = combine(inherited.filter(({ source }) => source !== "catalogue"));
    if (!contract?.types.some(({ kind }) => kind === "parameter")) return contract;
    const contexts = contextsOf(this.project.checker, declaration);
    return { ...contract, types: contract.types.flatMap((type) => fillInFrom(this.project, type, contexts)) };
  }

  private isBoilerplate(type: ErrorType): boolean {
    const declaration = isClassError(type) ? type.symbol.valueDeclaration : undefined;
    return !!declaration && BOILERPLATE_CLASSES.get(this.project.originOf(declaration).packageName ?? "") === type.name;
  }

  /** The contract of the function that `{@inheritDoc Owner.name}` points to. */
  private borrowedBy(declaration: ts.Node): Contract | undefined {
    const path = inheritedDocOf(declaration);
    const namesakes = path === undefined ? [] : this.project.members.named(path.replace(/.*\./, ""));
    const sources = namesakes.map(heldFunction).filter((each) => qualifiedName(each) === path);
    return combine(sources.flatMap((each) => this.writtenOn(each) ?? []));
  }

  private overrideFor(declaration: ts.Node, isTagged: boolean): Override | undefined {
    if (this.settings.overrides.length === 0) return undefined;
    const packages = [this.project.originOf(declaration).packageName, ambientModuleOf(declaration)];
    const candidates = this.settings.overrides.filter((each) => packages.includes(each.package.replace(/^node:/, "")));
    const names = [qualifiedName(declaration), callName(declaration)];
    return (
      names.map((name) => candidates.findLast((each) => name !== undefined && each.name === name)).find(Boolean) ??
      candidates.findLast((each) => each.name === undefined && (isTagged || throwerOf(declaration)))
    );
  }

  private fromCatalogue(declaration: ts.Node): Contract | undefined {
    const thrower = throwerOf(declaration);
    if (!thrower || !this.settings.builtins.includes(thrower.group)) return undefined;
    return { source: "catalogue", declaration, thrower, types: this.resolve(thrower.throws, declaration) };
  }

  private resolve(names: readonly string[], place: ts.Node): ErrorType[] {
    const { program } = this.project;
    const lookup = lookupOf(this.project);
    const errors = errorTypesOf(this.project);
    const ownFile = program.getSourceFiles().find((file) => this.project.owns(file));
    return names.flatMap((name) => {
      const meanings = [place, ownFile ?? place].map((each) => lookup.resolve({ name }, each));
      const types = meanings.find(({ status }) => status === "error")?.types ?? [errors.named(name)];
      return name === "never" ? [] : types.map((type) => errors.asDeclared(type));
    });
  }
}

function combine(contracts: readonly Contract[]): Contract | undefined {
  const [first] = contracts;
  return first && { ...first, types: [...new Set(contracts.flatMap(({ types }) => types))] };
}
