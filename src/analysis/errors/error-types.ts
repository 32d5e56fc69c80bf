import ts from "typescript";
import { memo } from "../caching/memo.js";
import { noteReads } from "../caching/reads.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { isUntyped, partsOf, presentArms, type Literal } from "../program/types.js";
import { heldFunction } from "../syntax/functions.js";
import { hasModifier } from "../syntax/tree.js";
import { isRootError, SOME_ERROR, type ClassError, type ErrorType, type ShapedError } from "./error-type.js";
import { Identities, KnownClass } from "./identities.js";

const NOMINAL = ts.SymbolFlags.Class | ts.SymbolFlags.Interface;
const PRIMITIVE =
  ts.TypeFlags.StringLike |
  ts.TypeFlags.NumberLike |
  ts.TypeFlags.BooleanLike |
  ts.TypeFlags.BigIntLike |
  ts.TypeFlags.ESSymbolLike;

export const isNamedLikeError = (name: string): boolean => /\w(?:Error|Exception)$/.test(name);

/** The name under which an `export =` gives out a class, as in `Database.SqliteError`. */
function propertyHolding(checker: ts.TypeChecker, declaration: ts.ClassLikeDeclaration): string | undefined {
  const assignment = declaration.getSourceFile().statements.find(ts.isExportAssignment);
  const properties = assignment?.isExportEquals ? checker.getTypeAtLocation(assignment.expression).getProperties() : [];
  const holds = (property: ts.Symbol): boolean =>
    checker.getTypeOfSymbol(property).getSymbol()?.valueDeclaration === declaration;
  return properties.find((each) => isNamedLikeError(each.name) && holds(each))?.name;
}

/** A bundler may declare a class under one name, such as `RequestError$1`, and export it under another. */
function publicNameOf(checker: ts.TypeChecker, declaration: ts.ClassLikeDeclaration): string | undefined {
  const { isDeclarationFile, statements } = declaration.getSourceFile();
  const name = declaration.name?.text;
  if (!isDeclarationFile || hasModifier(declaration, ts.SyntaxKind.ExportKeyword)) return name;
  const exported = statements
    .filter(ts.isExportDeclaration)
    .flatMap(({ exportClause, moduleSpecifier }) =>
      exportClause && !moduleSpecifier && ts.isNamedExports(exportClause) ? exportClause.elements : [],
    )
    .filter((each) => (each.propertyName ?? each.name).text === name)
    .map((each) => each.name.text);
  // A chunk exports it under a letter, which is no better.
  return exported.includes(name ?? "")
    ? name
    : (exported.find(isNamedLikeError) ?? propertyHolding(checker, declaration) ?? name);
}

/** Makes error types from the checker's types, one object for each, so that they compare by identity. */
export class ErrorTypes {
  constructor(
    private readonly project: Project,
    readonly identities = new Identities(project.checker),
  ) {}

  /** Some error, under a name that could not be resolved. */
  named(name: string): ErrorType {
    return this.identities.named(name);
  }

  shape(property: string, value?: Literal): ShapedError {
    return this.identities.shape(property, value);
  }

  /** What a value of `type` is when thrown: one entry for each arm. */
  ofType(type: ts.Type): ErrorType[] {
    return [...new Set(presentArms(type).map((arm) => this.ofArm(arm)))];
  }

  /** The error type that `Error` gives way to in a contract, where it means no more than "some error". */
  asDeclared(type: ErrorType): ErrorType {
    return isRootError(type) ? this.named("Error") : type;
  }

  /** The instances of the class that an expression names. */
  constructedBy(expression: ts.Expression): ClassError | undefined {
    const { symbols, checker } = this.project;
    const symbol = symbols.of(expression);
    if (symbol && symbol.flags & NOMINAL) return this.ofSymbol(symbol);
    const held = symbol?.valueDeclaration && heldFunction(symbol.valueDeclaration);
    if (!held || ts.isParameter(held) || ts.isArrowFunction(held) || symbol.flags & ts.SymbolFlags.Method)
      return undefined;
    const [signature] = checker.getTypeOfSymbol(symbol).getConstructSignatures();
    return signature && this.nominalPart(signature.getReturnType());
  }

  ofSymbol(symbol: ts.Symbol): ClassError {
    return this.classOf(symbol);
  }

  private classOf(symbol: ts.Symbol): KnownClass {
    // A symbol that the checker has made up for broken code has no declaration of its own.
    const declaration = symbol.declarations?.[0] ?? this.standInFor(symbol);
    const found = this.identities.known(declaration) ?? this.add(declaration, symbol);
    noteReads(found.reads);
    return found;
  }

  private readonly standInFor = memo((symbol: ts.Symbol): ts.Node =>
    ts.createSourceFile(symbol.name, "", ts.ScriptTarget.Latest),
  );

  private add(declaration: ts.Node, symbol: ts.Symbol): KnownClass {
    // Stored before its bases are read: broken code can extend itself.
    const created = this.identities.add(declaration, symbol, {
      kind: symbol.flags & ts.SymbolFlags.TypeParameter ? "parameter" : "class",
      name: (ts.isClassLike(declaration) ? publicNameOf(this.project.checker, declaration) : undefined) ?? symbol.name,
      builtin: !!symbol.declarations?.length && isPlatform(this.project.originOf(declaration)),
    });
    const { type, lineage } = created;
    const bases = this.basesOf(type);
    for (const base of bases) for (const ancestor of base.lineage) lineage.add(ancestor);
    created.isError =
      isRootError(created) ||
      bases.some((base) => base.isError) ||
      (!created.builtin && ["name", "message", "stack"].every((name) => type.getProperty(name)));
    return created;
  }

  private basesOf(type: ts.Type): KnownClass[] {
    const { checker } = this.project;
    const constraint = type.isTypeParameter() ? checker.getBaseConstraintOfType(type) : undefined;
    const bases = type.isClassOrInterface() ? checker.getBaseTypes(type) : constraint ? [constraint] : [];
    return bases.flatMap(partsOf).flatMap((base) => this.nominalPart(base) ?? []);
  }

  private nominalPart(type: ts.Type): KnownClass | undefined {
    const classes = partsOf(type).flatMap((part) => {
      const symbol = part.getSymbol();
      return symbol && symbol.flags & NOMINAL ? [this.classOf(symbol)] : [];
    });
    return classes.sort((a, b) => Number(b.isError) - Number(a.isError) || b.lineage.size - a.lineage.size)[0];
  }

  private ofArm(arm: ts.Type): ErrorType {
    if (isUntyped(arm)) return SOME_ERROR;
    const { checker } = this.project;
    if (arm.flags & PRIMITIVE)
      return this.identities.primitive(checker.typeToString(checker.getBaseTypeOfLiteralType(arm)));
    const symbol = arm.getSymbol();
    if (symbol && symbol.flags & ts.SymbolFlags.TypeParameter) return this.ofSymbol(symbol);
    return this.nominalPart(arm) ?? (arm.aliasSymbol ? this.named(arm.aliasSymbol.name) : SOME_ERROR);
  }
}

const byProject = new WeakMap<Project, ErrorTypes>();

/** `identities` are those of an earlier program, and count only the first time. */
export function errorTypesOf(project: Project, identities?: Identities): ErrorTypes {
  const types = byProject.get(project) ?? new ErrorTypes(project, identities);
  byProject.set(project, types);
  return types;
}

export function isErrorType(project: Project, type: ts.Type): boolean {
  const types = errorTypesOf(project).ofType(type);
  return types.length > 0 && types.every((each) => "isError" in each && each.isError);
}
