import ts from "typescript";
import type { ErrorType } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import { packagesOf } from "../program/installed-packages.js";
import type { Project } from "../program/project.js";
import { lookupOf, type Meaning } from "./name-lookup.js";

/** The name inside a file of what it exports under another, as in `export { RequestError$1 as RequestError }`. */
function declaredAs(exported: string, { statements }: ts.SourceFile): string | undefined {
  return statements
    .filter(ts.isExportDeclaration)
    .flatMap(({ exportClause }) => (exportClause && ts.isNamedExports(exportClause) ? exportClause.elements : []))
    .find(({ name }) => name.text === exported)?.propertyName?.text;
}

/** The types behind the class names of an override or of the catalogue: as `place` sees them, as one of `packages` exports them, or else the user's own. */
export function errorsNamed(
  project: Project,
  names: readonly string[],
  place: ts.Node,
  packages: readonly string[] = [],
): ErrorType[] {
  const [lookup, errors] = [lookupOf(project), errorTypesOf(project)];
  const ownFile = project.program.getSourceFiles().find((file) => project.owns(file)) ?? place;
  function* meaningsOf(name: string): Generator<Meaning> {
    yield lookup.resolve({ name }, place);
    for (const module of packages) {
      yield lookup.resolve({ name, module }, ownFile);
      // In a monorepo, the package may not resolve from that file of the user's.
      const files = packagesOf(project).filesOf(module);
      for (const root of new Set(files.map((file) => project.originOf(file).root)))
        yield lookup.inPackage(name.replace(/.*\./, ""), root);
      for (const file of files) {
        const declared = declaredAs(name, file);
        if (declared !== undefined) yield lookup.resolve({ name: declared }, file);
      }
    }
    yield lookup.resolve({ name }, ownFile);
  }
  return names.flatMap((name) => {
    if (name === "never") return [];
    // `New ?? Old` is for a class that only some versions of a package have.
    for (const choice of name.split(" ?? "))
      for (const { status, types } of meaningsOf(choice))
        if (status === "error") return types.map((type) => errors.asDeclared(type));
    return errors.named(name.replace(/.*\./, ""));
  });
}
