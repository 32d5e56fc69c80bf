import ts from "typescript";
import type { Project } from "../analysis/program/project.js";
import { isAccess, lastName } from "../analysis/syntax/expressions.js";
import { isPrivate } from "../analysis/syntax/functions.js";
import { outlineOf } from "../analysis/syntax/outline.js";
import { contains, declaredName, findAll, hasModifier, type Span } from "../analysis/syntax/tree.js";
import { writeAt } from "../analysis/syntax/writes.js";
import { removal, spanOf, type TextEdit } from "./text-edit.js";

function removeImport(specifier: ts.ImportSpecifier): TextEdit | undefined {
  const { elements, parent: clause } = specifier.parent;
  const index = elements.indexOf(specifier);
  const [before, after] = [elements[index - 1], elements[index + 1]];
  if (after) return { pos: specifier.getStart(), end: after.getStart(), text: "" };
  if (before) return { pos: before.end, end: specifier.end, text: "" };
  return clause.name ? undefined : removal(specifier.getSourceFile(), spanOf(clause.parent));
}

/** An import is an alias, and `referencesTo` leads past it to what it imports. */
function usesOfImport({ checker }: Project, declaration: ts.Node): ts.Node[] {
  const symbolOf = (use: ts.Identifier): ts.Symbol | undefined => {
    const { parent } = use;
    if (ts.isShorthandPropertyAssignment(parent)) return checker.getShorthandAssignmentValueSymbol(parent);
    return ts.isExportSpecifier(parent)
      ? checker.getExportSpecifierLocalTargetSymbol(parent)
      : checker.getSymbolAtLocation(use);
  };
  const namesakes = outlineOf(declaration.getSourceFile()).identifiers.get(declaredName(declaration) ?? "") ?? [];
  return namesakes.filter((use) => symbolOf(use)?.declarations?.some((each) => each === declaration));
}

function usesOf(project: Project, declaration: ts.Node): readonly ts.Node[] {
  const { symbols } = project;
  if (ts.findAncestor(declaration, ts.isImportDeclaration)) return usesOfImport(project, declaration);
  if (!isPrivate(declaration)) return symbols.referencesTo(declaration);
  return findAll(declaration.getSourceFile(), isAccess).filter(
    (use) => lastName(use) === declaredName(declaration) && symbols.declarationOf(use) === declaration,
  );
}

/** To the compiler, a statement that only counts up does not read either. */
function isOnlyWritten(use: ts.Node): boolean {
  const write = writeAt(use);
  return write !== undefined && (write.replaces || ts.isExpressionStatement(write.node.parent));
}

/** Whether the compiler would refuse a declaration that nothing reads. */
function mustBeRead({ program }: Project, declaration: ts.Node): boolean {
  const { noUnusedLocals = false, noUnusedParameters = false } = program.getCompilerOptions();
  if (isPrivate(declaration)) return noUnusedLocals;
  const root = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  if (ts.isParameter(root)) return noUnusedParameters && !ts.isParameterPropertyDeclaration(root, root.parent);
  if (ts.isClassElement(root) || ts.isTypeElement(root) || ts.isObjectLiteralElement(root)) return false;
  const statement = ts.isVariableDeclaration(root) ? root.parent.parent : root;
  return noUnusedLocals && !hasModifier(statement, ts.SyntaxKind.ExportKeyword) && !ts.isCatchClause(root.parent);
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
  const isOutside = (node: ts.Node): boolean =>
    node.getSourceFile() === file && (node.end <= span.pos || node.pos >= span.end);
  const isReadElsewhere = (declaration: ts.Node): boolean =>
    usesOf(project, declaration).some((use) => isOutside(use) && !contains(declaration, use) && !isOnlyWritten(use));
  const declarations = new Set(symbols.flatMap((symbol) => symbol.declarations?.[0] ?? []));
  const [orphan, other] = [...declarations].filter(
    (each) => isOutside(each) && mustBeRead(project, each) && !isReadElsewhere(each),
  );
  if (!orphan) return [];
  const edit = !other && ts.isImportSpecifier(orphan) ? removeImport(orphan) : undefined;
  return edit && [edit];
}
