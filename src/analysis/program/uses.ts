// The uses of a declaration in all of the user's files. They are found by name, so few symbols are looked up.
import ts from "typescript";
import { isLocal } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, hasModifier } from "../syntax/tree.js";
import type { Project } from "./project.js";

/** The identifiers and members of a file that have a name, or under which the file imports it. */
export function usesByName(file: ts.SourceFile, name: string): ts.Node[] {
  const { identifiers, memberUses } = outlineOf(file);
  const imported = file.statements.filter(ts.isImportDeclaration).flatMap(({ importClause }) => {
    const bindings = importClause?.namedBindings;
    const renamed =
      bindings && ts.isNamedImports(bindings)
        ? bindings.elements.filter((each) => each.propertyName?.text === name)
        : [];
    return [...renamed, name === "default" ? importClause : undefined].flatMap((each) => each?.name?.text ?? []);
  });
  return [...[name, ...imported].flatMap((each) => identifiers.get(each) ?? []), ...(memberUses.get(name) ?? [])];
}

/** The expressions that name a function, variable or member. */
export function usesInProject(project: Project, declaration: ts.Node): readonly ts.Node[] {
  const { symbols } = project;
  if (isLocal(declaration)) return symbols.referencesTo(declaration);
  const isUse = (use: ts.Node): boolean =>
    ts.isExpression(use) &&
    use.parent !== declaration &&
    !!symbols.of(use)?.declarations?.some((each) => each === declaration);
  const names = [declaredName(declaration) ?? [], "default"].flat();
  const mayBeDefault =
    !ts.isClassElement(declaration) &&
    !ts.isObjectLiteralElement(declaration) &&
    hasDefault(declaration.getSourceFile());
  return project
    .ownFiles()
    .flatMap((file) => (mayBeDefault ? names : names.slice(0, -1)).flatMap((name) => usesByName(file, name)))
    .filter(isUse);
}

const hasDefault = ({ statements }: ts.SourceFile): boolean =>
  statements.some((each) => ts.isExportAssignment(each) || hasModifier(each, ts.SyntaxKind.DefaultKeyword));
