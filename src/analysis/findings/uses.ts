import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { isExported } from "../contracts/boundary.js";
import { implementedBy } from "../contracts/inheritance.js";
import { publicApiOf } from "../contracts/public-api.js";
import type { Project } from "../program/project.js";
import { isPrivate } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, hasModifier } from "../syntax/tree.js";

const isMember = (node: ts.Node): boolean =>
  ts.isClassElement(node) || ts.isParameterPropertyDeclaration(node, node.parent);

const isSpecifier = (node: ts.Node): node is ts.ImportOrExportSpecifier =>
  ts.isImportSpecifier(node) || ts.isExportSpecifier(node);

/** Whether a name may go on under another, in a pattern, an import or an export. */
const mayBeRenamed = ({ parent }: ts.Node): boolean =>
  ts.isBindingElement(parent) || (isSpecifier(parent) && parent.propertyName !== undefined);

/** A member is also reached through an interface, a base class, a subclass or an untyped value. */
function mayReferTo(project: Project, use: ts.Node, declaration: ts.Node): boolean {
  const meant = ts.isExpression(use) ? project.symbols.of(use)?.declarations : undefined;
  if (!isMember(declaration)) return meant?.some((each) => each === declaration) ?? false;
  if (!meant) return !ts.isIdentifier(use);
  const isRelated = (other: ts.Node): boolean =>
    other === declaration ||
    (ts.isTypeElement(other) && project.owns(other)) ||
    implementedBy(project, declaration).includes(other) ||
    (isMember(other) && implementedBy(project, other).includes(declaration));
  return meant.some(isRelated);
}

/** Every use of a variable, a function or a member of a class, in any file; nothing if some can be out of sight. */
export function usesAnywhere(
  { project, settings }: Pick<Analysis, "project" | "settings">,
  declaration: ts.Node,
): readonly ts.Node[] | undefined {
  const name = declaredName(declaration);
  const isNamed =
    ts.isVariableDeclaration(declaration) || ts.isParameter(declaration) || ts.isFunctionDeclaration(declaration);
  if (name === undefined || !project.owns(declaration) || !(isMember(declaration) || isNamed)) return undefined;
  const isShared = isMember(declaration) ? !isPrivate(declaration) : isExported(project.symbols, declaration);
  if (!isMember(declaration) && !isShared) return project.symbols.referencesTo(declaration);
  const isGivenOut = (): boolean => settings.boundary !== "package" || publicApiOf(project).has(declaration);
  if (isShared && (isGivenOut() || hasModifier(declaration, ts.SyntaxKind.DefaultKeyword))) return undefined;

  const outlines = (isShared ? project.ownFiles() : [declaration.getSourceFile()]).map(outlineOf);
  const names = outlines.flatMap(({ identifiers }) => identifiers.get(name) ?? []);
  if (names.some(mayBeRenamed)) return undefined;
  return [
    ...names.filter(({ parent }) => parent !== declaration && !isSpecifier(parent)),
    ...outlines.flatMap(({ memberUses }) => memberUses.get(name) ?? []),
  ].filter((use) => mayReferTo(project, use, declaration));
}
