import ts from "typescript";
import { append, lazy, memo, weakMemo } from "../caching/memo.js";
import type { ErrorType } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import type { Project } from "../program/project.js";
import { presentArms } from "../program/types.js";
import type { Mention } from "./tag-text.js";

export interface Meaning {
  readonly status: "error" | "not-error" | "unknown" | "ambiguous";
  /** Empty for an alias of `never`, and where the name is no type. */
  readonly types: readonly ErrorType[];
}

const UNKNOWN: Meaning = { status: "unknown", types: [] };
const NOT_ERROR: Meaning = { status: "not-error", types: [] };
const ANY_MEANING: ts.SymbolFlags = ts.SymbolFlags.Type | ts.SymbolFlags.Value | ts.SymbolFlags.Namespace;

const typeNamesIn = weakMemo((file: ts.SourceFile): ts.Identifier[] => {
  const namesIn = (node: ts.Node): ts.Identifier[] => {
    if (ts.isSourceFile(node) || ts.isModuleBlock(node)) return node.statements.flatMap(namesIn);
    if (ts.isModuleDeclaration(node)) return node.body ? namesIn(node.body) : [];
    // What a package exports from another one is its own, as far as its users can tell.
    if (ts.isExportDeclaration(node) && /^["'][^.]/.test(node.moduleSpecifier?.getText() ?? "")) {
      const elements = node.exportClause && ts.isNamedExports(node.exportClause) ? node.exportClause.elements : [];
      return elements.map(({ name }) => name).filter(ts.isIdentifier);
    }
    const isType = ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
    return isType && node.name ? [node.name] : [];
  };
  return namesIn(file);
});

const importsOf = ({ statements }: ts.SourceFile): ts.StringLiteral[] =>
  statements
    .filter(ts.isImportDeclaration)
    .map(({ moduleSpecifier }) => moduleSpecifier)
    .filter(ts.isStringLiteral);

/**
 * Finds the type that a tag names: in scope, then among the error types of the same package. Most names are not in
 * scope, because declaration emit drops an import that only a tag uses and `noUnusedLocals` rejects one.
 */
export class NameLookup {
  constructor(private readonly project: Project) {}

  resolve({ name, module }: Pick<Mention, "name" | "module">, place: ts.Node): Meaning {
    const [first = "", ...rest] = name.split(".");
    const start = module === undefined ? this.inScope(first, place) : this.member(this.moduleAt(module, place), first);
    const symbol = rest.reduce((owner, part) => this.member(owner, part), start);
    const scoped = symbol && this.meaningOf(symbol);
    if (scoped?.status === "error") return scoped;
    const packaged = this.inPackage(rest.at(-1) ?? first, this.project.originOf(place).root);
    if (packaged.status !== "unknown") return packaged;
    // An import that does not resolve says nothing of what it brings in.
    return symbol && !symbol.declarations ? { status: "ambiguous", types: [] } : (scoped ?? UNKNOWN);
  }

  inPackage(name: string, root: string): Meaning {
    const { checker } = this.project;
    const symbols = new Set(
      this.typesOfPackage(root)
        .get(name)
        ?.flatMap((node) => checker.getSymbolAtLocation(node) ?? [])
        .map((symbol) => this.project.symbols.unalias(symbol)),
    );
    const [only, other] = [...symbols]
      .map((symbol) => this.meaningOf(symbol))
      .filter(({ status }) => status === "error");
    return other ? { status: "ambiguous", types: [] } : (only ?? UNKNOWN);
  }

  /** The package, among those that the file imports, that exports an error type of this name. */
  exporterOf(name: string, place: ts.Node): string | undefined {
    return importsOf(place.getSourceFile())
      .map(({ text }) => text)
      .find((module) => !module.startsWith(".") && this.resolve({ name, module }, place).status === "error");
  }

  /** The names that a tag at `place` might have meant; not all of them are errors. */
  namesNear(place: ts.Node): string[] {
    const inScope = this.project.checker.getSymbolsInScope(place, ts.SymbolFlags.Type | ts.SymbolFlags.Alias);
    return [...this.typesOfPackage(this.project.originOf(place).root).keys(), ...inScope.map(({ name }) => name)];
  }

  /** The module that `specifier` means in the file of `place`, if the program has it. */
  moduleAt(specifier: string, place: ts.Node): ts.Symbol | undefined {
    const { program, checker } = this.project;
    const { fileName, impliedNodeFormat } = place.getSourceFile();
    const imported = importsOf(place.getSourceFile()).find(({ text }) => text === specifier);
    if (imported) return checker.getSymbolAtLocation(imported);
    const options = program.getCompilerOptions();
    const resolved = ts.resolveModuleName(
      specifier,
      fileName,
      options,
      ts.sys,
      undefined,
      undefined,
      impliedNodeFormat,
    );
    const file = resolved.resolvedModule && program.getSourceFile(resolved.resolvedModule.resolvedFileName);
    return file
      ? checker.getSymbolAtLocation(file)
      : checker.resolveName(`"${specifier}"`, undefined, ts.SymbolFlags.ValueModule, false);
  }

  private inScope(name: string, place: ts.Node): ts.Symbol | undefined {
    const { checker, symbols } = this.project;
    const { typeParameters }: ts.Node & { readonly typeParameters?: readonly ts.TypeParameterDeclaration[] } = place;
    const declared = ts.isFunctionLike(place) ? ts.getEffectiveTypeParameterDeclarations(place) : typeParameters;
    const parameter = declared?.find((each) => each.name.text === name);
    const symbol = parameter
      ? checker.getSymbolAtLocation(parameter.name)
      : (checker.resolveName(name, place, ts.SymbolFlags.Type, false) ??
        checker.resolveName(name, place, ANY_MEANING, false));
    return symbol && symbols.unalias(checker.getExportSymbolOfSymbol(symbol));
  }

  private member(owner: ts.Symbol | undefined, name: string): ts.Symbol | undefined {
    if (!owner?.declarations) return owner;
    const { checker, symbols } = this.project;
    const exported = owner.flags & ts.SymbolFlags.Module ? checker.tryGetMemberInModuleExports(name, owner) : undefined;
    const member = exported ?? checker.getTypeOfSymbol(owner).getProperty(name);
    return member && symbols.unalias(member);
  }

  private readonly meaningOf = memo((symbol: ts.Symbol): Meaning => {
    const { checker } = this.project;
    const errors = errorTypesOf(this.project);
    if (!symbol.declarations) return UNKNOWN;
    const type =
      symbol.flags & ts.SymbolFlags.Type
        ? checker.getDeclaredTypeOfSymbol(symbol)
        : checker.getTypeOfSymbol(symbol).getConstructSignatures()[0]?.getReturnType();
    if (!type) return NOT_ERROR;
    const types = errors.ofType(type);
    const isError = (each: ErrorType): boolean => each.kind === "parameter" || (each.kind === "class" && each.isError);
    const isShaped = presentArms(type).every((arm) => arm.getProperty("message") && arm.getProperty("name"));
    return { status: types.every(isError) || isShaped ? "error" : "not-error", types };
  });

  private readonly filesByPackage = lazy(() => {
    const files = new Map<string, ts.SourceFile[]>();
    for (const file of this.project.program.getSourceFiles()) append(files, this.project.originOf(file).root, file);
    return files;
  });

  private readonly typesOfPackage = memo((root: string) => {
    const names = new Map<string, ts.Identifier[]>();
    for (const file of this.filesByPackage().get(root) ?? []) {
      for (const name of typeNamesIn(file)) append(names, name.text, name);
    }
    return names;
  });
}

export const lookupOf = weakMemo((project: Project) => new NameLookup(project));
