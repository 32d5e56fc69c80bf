import ts from "typescript";
import { lazy } from "../caching/memo.js";
import { calledAs } from "../catalogue/names.js";
import { PACKAGE_ERRORS } from "../catalogue/package-errors.js";
import { isClassError } from "../errors/error-type.js";
import { errorTypesOf, isErrorType } from "../errors/error-types.js";
import { ambientModuleOf, fits, packagesOf } from "../program/installed-packages.js";
import type { Project } from "../program/project.js";
import { callSignaturesOf, isThenable, partsOf, presentArms, returnTypesOf } from "../program/types.js";
import type { Override, Settings } from "../settings/settings.js";
import { bare, callOf, isAccess, lastName } from "../syntax/expressions.js";
import { callName, isFunctionNode, isInlineFunction, qualifiedName } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";

/** The keys of an override that say which calls it speaks of. */
type Selector = Pick<Override, "package" | "name" | "except" | "returns">;

/** An override or an entry of the catalogue, for packages that the program has. */
export interface Entry<Data extends Selector = Override> {
  readonly override: Data;
  readonly packages: readonly string[];
  readonly isCatalogued: boolean;
}

/** A function of a package, and where it is named. */
export interface Use {
  readonly declaration: ts.Node;
  /** The variable or member through which a signature was found. */
  readonly holder?: ts.Node;
  readonly reference?: ts.Node;
}

export const namesIn = ({ name, returns }: Selector): readonly string[] =>
  [name ?? (returns === undefined ? [] : "*")].flat();

/** The patterns for what an entry's functions are called by, without their owners. */
export const lastNamesIn = ({ override }: Entry<Selector>): string[] => namesIn(override).map(calledAs);

/** The type of the package that an entry's functions give. They may be declared anywhere, as generated ones are. */
export const typeReturnedIn = ({ returns }: Selector): string | undefined =>
  returns === "value" || returns === "promise" ? undefined : returns;

/** What stands before each dot of a callee, nearest first. */
function ownersOf(reference: ts.Node | undefined): ts.Expression[] {
  const owner = reference && isAccess(reference) ? bare(reference.expression) : undefined;
  return owner ? [owner, ...ownersOf(owner)] : [];
}

/** Matches the calls of a program with the entries for their packages. */
export class EntryList<Data extends Selector> {
  /** The user's come first, and of those the last written. */
  readonly all: readonly Entry<Data>[];

  constructor(
    private readonly project: Project,
    overrides: readonly Data[],
    catalogued: readonly Data[],
  ) {
    const entryOf =
      (isCatalogued: boolean) =>
      (override: Data): Entry<Data> => ({
        override,
        isCatalogued,
        packages: packagesOf(project).named(override.package),
      });
    this.all = [...overrides.toReversed().map(entryOf(false)), ...catalogued.map(entryOf(true))].filter(
      ({ packages }) => packages.length > 0,
    );
  }

  /** The entry that speaks of a use. One that names it with its owner comes before one that does not. */
  find(use: Use, applies: (entry: Entry<Data>) => boolean = () => true): Entry<Data> | undefined {
    const { project } = this;
    const { kind } = project.originOf(use.declaration);
    const packages = lazy(() => this.packagesAt(use));
    const names = lazy(() => this.namesAt(use));
    const isNamed = (patterns: readonly string[] = []): boolean =>
      patterns.some((pattern) => names().some((name) => fits(pattern, name)));
    const isInPackage = ({ override, packages: own }: Entry<Data>): boolean =>
      typeReturnedIn(override) === undefined
        ? own.some((name) => packages().includes(name))
        : kind !== "language" && kind !== "host" && !isFunctionNode(use.declaration);
    const found = this.all.filter(
      (entry) =>
        isInPackage(entry) &&
        isNamed(namesIn(entry.override)) &&
        !isNamed(entry.override.except) &&
        this.gives(use, entry) &&
        applies(entry),
    );
    const isQualified = ({ override, isCatalogued }: Entry<Data>): boolean =>
      isCatalogued === found[0]?.isCatalogued && isNamed(namesIn(override).filter((name) => name.includes(".")));
    return found.find(isQualified) ?? found[0];
  }

  /** The user's entry that replaces whatever else a package declares. */
  blanketFor(
    use: Use,
    packages: readonly (string | undefined)[] = this.packagesAt({ declaration: use.declaration }),
  ): Entry<Data> | undefined {
    return this.all.find(
      (entry) => namesIn(entry.override).length === 0 && entry.packages.some((name) => packages.includes(name)),
    );
  }

  /** What the call gives; for a function that is passed by name, what its signatures do. */
  resultOf({ declaration, reference }: Use): readonly ts.Type[] {
    const { checker } = this.project;
    const call =
      reference &&
      (callOf(reference) ?? (ts.isTaggedTemplateExpression(reference.parent) ? reference.parent : undefined));
    if (!call) return returnTypesOf(checker, declaration);
    return [this.project.symbols.written.of(call) ?? checker.getTypeAtLocation(call)];
  }

  /** The package of the declaration, and those of the objects that it is reached through, for which it may be a helper. */
  private packagesAt({ declaration, reference }: Use): (string | undefined)[] {
    const { project } = this;
    const { kind } = project.originOf(declaration);
    const owners =
      kind === "installed" || kind === "linked"
        ? ownersOf(reference).flatMap((owner) => this.declarationsOfType(owner))
        : [];
    return [declaration, ...owners].flatMap((each) => [project.originOf(each).packageName, ambientModuleOf(each)]);
  }

  private declarationsOfType(owner: ts.Expression): ts.Node[] {
    const type = this.project.checker.getNonNullableType(this.project.symbols.written.orChecked(owner));
    return [type.aliasSymbol, ...partsOf(type).map((part) => part.getSymbol())].flatMap(
      (symbol) => symbol?.declarations?.slice(0, 1) ?? [],
    );
  }

  /** As it is declared, and as the call spells it: a member of a mapped type has no declaration of its own. */
  private namesAt({ declaration, holder, reference }: Use): string[] {
    const declared = [declaration, holder ?? []]
      .flat()
      .filter((each) => !this.project.owns(each) || each === declaration)
      .flatMap((each) => [qualifiedName(each), callName(each)]);
    const [owner] = ownersOf(reference);
    const member = owner && reference && isAccess(reference) ? lastName(reference) : undefined;
    const spelt =
      owner && member !== undefined
        ? [member, ...this.declarationsOfType(owner).map((type) => `${declaredName(type) ?? ""}.${member}`)]
        : [];
    const constructed = ts.isConstructSignatureDeclaration(declaration) ? declaredName(declaration.parent) : undefined;
    return [...declared, ...spelt, constructed, ""].filter((name) => name !== undefined);
  }

  private gives(use: Use, { override: { returns }, packages }: Entry<Data>): boolean {
    if (returns === undefined) return true;
    const { project } = this;
    const types = this.resultOf(use).flatMap(presentArms);
    if (returns === "value") return types.length > 0;
    if (returns === "promise")
      return types.some((type) => isThenable(project.checker, type)) && !this.hasErrorCallback(use);
    const isIt = (symbol: ts.Symbol | undefined): boolean =>
      symbol?.name === returns &&
      (symbol.declarations?.some((each) => packages.includes(project.originOf(each).packageName ?? "")) ?? false);
    const lineageOf = (symbol: ts.Symbol | undefined): ts.Symbol[] =>
      symbol && symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)
        ? [...errorTypesOf(project).ofSymbol(symbol).lineage].filter(isClassError).map((each) => each.symbol)
        : [];
    // The checker forgets an alias that adds nothing to the type it stands for.
    const written = ts.isFunctionLike(use.declaration) ? use.declaration.type : undefined;
    const named = written && ts.isTypeReferenceNode(written) && project.checker.getSymbolAtLocation(written.typeName);
    if (named && isIt(project.symbols.unalias(named))) return true;
    // An intersection with an alias keeps only the parts that are written in it.
    const aliasAround = (part: ts.Type): ts.Symbol | undefined => {
      const alias = part.getSymbol()?.declarations?.find(ts.isTypeLiteralNode)?.parent.parent;
      return alias && ts.isTypeAliasDeclaration(alias) ? project.checker.getSymbolAtLocation(alias.name) : undefined;
    };
    const isPartOfIt = (part: ts.Type): boolean => lineageOf(part.getSymbol()).some(isIt) || isIt(aliasAround(part));
    return types.some((type) => isIt(type.aliasSymbol) || partsOf(type).some(isPartOfIt));
  }

  /** Some clients give a promise even when a Node-style callback takes the error. */
  private hasErrorCallback({ reference }: Use): boolean {
    const { checker, symbols } = this.project;
    const last = reference && callOf(reference)?.arguments?.at(-1);
    const mayBeFunction = last && (isInlineFunction(last) || ts.isIdentifier(last) || isAccess(last));
    if (!mayBeFunction || callSignaturesOf(symbols.written.orChecked(last)).length === 0) return false;
    const expected = checker.getContextualType(last);
    return (expected ? callSignaturesOf(expected) : []).some(
      ({ parameters: [first] }) => first && isErrorType(this.project, checker.getTypeOfSymbol(first)),
    );
  }
}

/** The entries that say what packages throw. */
export class PackageEntries extends EntryList<Override> {
  constructor(project: Project, { overrides, builtins }: Pick<Settings, "overrides" | "builtins">) {
    const catalogued = builtins.includes("packages") ? Object.values(PACKAGE_ERRORS).flat() : [];
    super(
      project,
      overrides.filter(({ throws }) => throws),
      catalogued,
    );
  }
}
