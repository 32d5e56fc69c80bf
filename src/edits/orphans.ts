import ts from "typescript";
import type { Project } from "../analysis/program/project.js";
import { isAccess, lastName } from "../analysis/syntax/expressions.js";
import { isPrivate } from "../analysis/syntax/functions.js";
import { outlineOf } from "../analysis/syntax/outline.js";
import { contains, declaredName, hasModifier, walk, type Span } from "../analysis/syntax/tree.js";
import { removal, spanOf, type TextEdit } from "./text-edit.js";

function removeImport(specifier: ts.ImportSpecifier): TextEdit | undefined {
  const { elements, parent: clause } = specifier.parent;
  const index = elements.indexOf(specifier);
  const [before, after] = [elements[index - 1], elements[index + 1]];
  if (after) return { pos: specifier.getStart(), end: after.getStart(), text: "" };
  if (before) return { pos: before.end, end: specifier.end, text: "" };
  return clause.name ? undefined : removal(specifier.getSourceFile(), spanOf(clause.parent));
}

function isUsedElsewhere({ checker, symbols }: Project, declaration: ts.Node, { pos, end }: Span): boolean {
  const file = declaration.getSourceFile();
  const name = declaredName(declaration) ?? "";
  const isOutside = (use: ts.Node): boolean => (use.end <= pos || use.pos >= end) && !contains(declaration, use);
  if (!isPrivate(declaration)) {
    if (!ts.findAncestor(declaration, ts.isImportDeclaration)) return symbols.referencesTo(declaration).some(isOutside);
    // An import is an alias, and `referencesTo` leads past it to what it imports.
    const meansImport = (use: ts.Identifier): boolean => {
      const { parent } = use;
      const symbol = ts.isShorthandPropertyAssignment(parent)
        ? checker.getShorthandAssignmentValueSymbol(parent)
        : ts.isExportSpecifier(parent)
          ? checker.getExportSpecifierLocalTargetSymbol(parent)
          : checker.getSymbolAtLocation(use);
      return symbol?.declarations?.some((each) => each === declaration) ?? false;
    };
    return (outlineOf(file).identifiers.get(name) ?? []).filter(isOutside).some(meansImport);
  }
  let found = false;
  walk(
    file,
    (node) =>
      !(found ||=
        isAccess(node) && lastName(node) === name && isOutside(node) && symbols.declarationOf(node) === declaration),
  );
  return found;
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
