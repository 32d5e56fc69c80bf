import ts from "typescript";
import { locationOf, type Location } from "./location.js";

/** An import for which the compiler has no types. All that comes through it is `any`, and so out of sight. */
export interface Unresolved extends Location {
  readonly module: string;
}

function specifierOf(statement: ts.Statement): ts.Expression | undefined {
  if (ts.isImportDeclaration(statement)) return statement.importClause && statement.moduleSpecifier;
  if (ts.isExportDeclaration(statement)) return statement.moduleSpecifier;
  const isRequired = ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference);
  return isRequired ? statement.moduleReference.expression : undefined;
}

export function unresolvedIn(checker: ts.TypeChecker, file: ts.SourceFile): Unresolved[] {
  return file.statements
    .flatMap((statement) => specifierOf(statement) ?? [])
    .filter(ts.isStringLiteral)
    .filter((specifier) => !checker.getSymbolAtLocation(specifier))
    .map((specifier) => ({ ...locationOf(specifier), module: specifier.text }));
}
