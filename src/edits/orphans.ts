import ts from "typescript";
import type { Project } from "../analysis/program/project.js";
import { isPrivate } from "../analysis/syntax/functions.js";
import { declaredName, hasModifier, type Span } from "../analysis/syntax/tree.js";
import { removal, spanOf, type TextEdit } from "./text-edit.js";

function removeImport(specifier: ts.ImportSpecifier): TextEdit | undefined {
  const { elements, parent: clause } = specifier.parent;
  const index = elements.indexOf(specifier);
  const [before, after] = [elements[index - 1], elements[index + 1]];
  if (after) return { pos: specifier.getStart(), end: after.getStart(), text: "" };
  if (before) return { pos: before.end, end: specifier.end, text: "" };
  return clause.name ? undefined : removal(specifier.getSourceFile(), spanOf(clause.parent));
}

function isUsedElsewhere({ symbols }: Project, declaration: ts.Node, { pos, end }: Span): boolean {
  const { text } = declaration.getSourceFile();
  const name = declaredName(declaration) ?? "";
  const isOutside = (at: number): boolean => (at < pos || at >= end) && (at < declaration.pos || at >= declaration.end);
  if (ts.isVariableDeclaration(declaration) || (ts.isParameter(declaration) && !isPrivate(declaration))) {
    return symbols.referencesTo(declaration).some((use) => isOutside(use.getStart()));
  }
  const uses = text.matchAll(new RegExp(`(?<![\\w$])${name.replaceAll("$", "\\$&")}(?![\\w$])`, "g"));
  return [...uses].some(({ index }) => isOutside(index) && !/["'/]/.test(text[index - 1] ?? ""));
}

/**
 * The further edits that keep a file compiling under `noUnusedLocals`, when the span that uses `symbols` goes. Nothing
 * if more than one import would have to go with it.
 */
export function editsForOrphans(
  project: Project,
  file: ts.SourceFile,
  span: Span,
  symbols: readonly ts.Symbol[],
): TextEdit[] | undefined {
  const { noUnusedLocals, noUnusedParameters } = project.program.getCompilerOptions();
  const isChecked = (declaration: ts.Node): boolean => {
    if (ts.isParameter(declaration) && !isPrivate(declaration))
      return noUnusedParameters === true && !ts.isParameterPropertyDeclaration(declaration, declaration.parent);
    const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
    const isMember =
      ts.isClassElement(declaration) || ts.isTypeElement(declaration) || ts.isObjectLiteralElement(declaration);
    return (
      noUnusedLocals === true &&
      (isMember
        ? isPrivate(declaration)
        : !hasModifier(statement, ts.SyntaxKind.ExportKeyword) && !ts.isCatchClause(declaration.parent))
    );
  };
  const declarations = new Set(symbols.flatMap((symbol) => symbol.declarations?.[0] ?? []));
  const isOutside = (each: ts.Node): boolean =>
    each.getSourceFile() === file && (each.end <= span.pos || each.pos >= span.end);
  const [orphan, other] = [...declarations].filter(
    (each) => isOutside(each) && isChecked(each) && !isUsedElsewhere(project, each, span),
  );
  if (!orphan) return [];
  const edit = !other && ts.isImportSpecifier(orphan) ? removeImport(orphan) : undefined;
  return edit && [edit];
}
