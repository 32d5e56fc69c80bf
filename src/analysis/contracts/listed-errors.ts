import type ts from "typescript";
import type { ErrorType } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import { packagesOf } from "../program/installed-packages.js";
import type { Project } from "../program/project.js";
import { lookupOf, type Meaning } from "./name-lookup.js";

/** The types behind the class names of an override or of the catalogue: as `place` sees them, as one of `packages` exports them, or else the user's own. */
export function errorsNamed(
  project: Project,
  names: readonly string[],
  place: ts.Node,
  packages: readonly string[] = [],
): ErrorType[] {
  const [lookup, errors] = [lookupOf(project), errorTypesOf(project)];
  const ownFile = project.program.getSourceFiles().find((file) => project.owns(file)) ?? place;
  const rootsOf = (name: string): string[] => [
    ...new Set(
      packagesOf(project)
        .filesOf(name)
        .map((file) => project.originOf(file).root),
    ),
  ];
  function* meaningsOf(name: string): Generator<Meaning> {
    yield lookup.resolve({ name }, place);
    for (const module of packages) {
      yield lookup.resolve({ name, module }, ownFile);
      for (const root of rootsOf(module)) yield lookup.inPackage(name.replace(/.*\./, ""), root);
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
