import ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { isUntyped, partsOf, presentArms, type Literal } from "../program/types.js";
import { heldFunction } from "../syntax/functions.js";
import { hasModifier } from "../syntax/tree.js";
import { isRootError, SOME_ERROR, type ClassError, type ErrorType, type ShapedError } from "./error-type.js";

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
  private readonly classes = new Map<ts.Symbol, ClassError>();
  private readonly shapes = new Map<string, ShapedError>();

  constructor(private readonly project: Project) {}

  /** Some error, under a name that could not be resolved. */
  readonly named = memo((name: string): ErrorType => ({ kind: "some", name }));

  private readonly primitive = memo((name: string): ErrorType => ({ kind: "value", name }));

  shape(property: string, value?: Literal): ShapedError {
    const name = value === undefined ? `"${property}" in it` : `${property} ${JSON.stringify(value)}`;
    const shape = this.shapes.get(name) ?? { kind: "shape", name, property, value };
    this.shapes.set(name, shape);
    return shape;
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
    const known = this.classes.get(symbol);
    if (known) return known;
    const type = this.project.checker.getDeclaredTypeOfSymbol(symbol);
    const lineage = new Set<ErrorType>();
    const [declaration] = symbol.declarations ?? [];
    const created = {
      kind: symbol.flags & ts.SymbolFlags.TypeParameter ? ("parameter" as const) : ("class" as const),
      name:
        (declaration && ts.isClassLike(declaration) ? publicNameOf(this.project.checker, declaration) : undefined) ??
        symbol.name,
      symbol,
      type,
      lineage,
      builtin: declaration !== undefined && isPlatform(this.project.originOf(declaration)),
      isError: false,
    };
    // Stored before its bases are read: broken code can extend itself.
    this.classes.set(symbol, created);
    lineage.add(created);
    const bases = this.basesOf(type);
    for (const base of bases) for (const ancestor of base.lineage) lineage.add(ancestor);
    created.isError =
      isRootError(created) ||
      bases.some((base) => base.isError) ||
      (!created.builtin && ["name", "message", "stack"].every((name) => type.getProperty(name)));
    return created;
  }

  private basesOf(type: ts.Type): ClassError[] {
    const { checker } = this.project;
    const constraint = type.isTypeParameter() ? checker.getBaseConstraintOfType(type) : undefined;
    const bases = type.isClassOrInterface() ? checker.getBaseTypes(type) : constraint ? [constraint] : [];
    return bases.flatMap(partsOf).flatMap((base) => this.nominalPart(base) ?? []);
  }

  private nominalPart(type: ts.Type): ClassError | undefined {
    const classes = partsOf(type).flatMap((part) => {
      const symbol = part.getSymbol();
      return symbol && symbol.flags & NOMINAL ? [this.ofSymbol(symbol)] : [];
    });
    return classes.sort((a, b) => Number(b.isError) - Number(a.isError) || b.lineage.size - a.lineage.size)[0];
  }

  private ofArm(arm: ts.Type): ErrorType {
    if (isUntyped(arm)) return SOME_ERROR;
    const { checker } = this.project;
    if (arm.flags & PRIMITIVE) return this.primitive(checker.typeToString(checker.getBaseTypeOfLiteralType(arm)));
    const symbol = arm.getSymbol();
    if (symbol && symbol.flags & ts.SymbolFlags.TypeParameter) return this.ofSymbol(symbol);
    return this.nominalPart(arm) ?? (arm.aliasSymbol ? this.named(arm.aliasSymbol.name) : SOME_ERROR);
  }
}

export const errorTypesOf = weakMemo((project: Project) => new ErrorTypes(project));

export function isErrorType(project: Project, type: ts.Type): boolean {
  const types = errorTypesOf(project).ofType(type);
  return types.length > 0 && types.every((each) => "isError" in each && each.isError);
}
