import path from "node:path";
import type ts from "typescript";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { partsOf } from "../program/types.js";
import type { TypeSpecifier } from "../settings/settings.js";

function isDeclaredAsSpecified(
  project: Project,
  specifier: Exclude<TypeSpecifier, string>,
  declaration: ts.Node,
): boolean {
  const origin = project.originOf(declaration);
  if (specifier.from === "lib") return isPlatform(origin);
  if (specifier.from === "package") return origin.packageName === specifier.package;
  if (isPlatform(origin) || origin.kind === "installed") return false;
  const { fileName } = declaration.getSourceFile();
  return specifier.path === undefined || `/${fileName}`.endsWith(path.posix.join("/", specifier.path));
}

/** Whether the `results` setting names a type. */
export function isSpecified(project: Project, specifiers: readonly TypeSpecifier[], type: ts.Type): boolean {
  const symbols = [type.aliasSymbol, ...partsOf(type).map((part) => part.getSymbol())].flatMap(
    (symbol) => symbol ?? [],
  );
  return specifiers.some((specifier) =>
    symbols.some(({ name, declarations = [] }) =>
      typeof specifier === "string"
        ? specifier === name
        : [specifier.name].flat().includes(name) &&
          declarations.some((each) => isDeclaredAsSpecified(project, specifier, each)),
    ),
  );
}
