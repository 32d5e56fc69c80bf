// Overrides whose tag names no class, and tells a caller of the base nothing that it could use.
import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { leaving } from "../flow/escapes.js";
import { isChecked } from "../flow/raise.js";
import type { Project } from "../program/project.js";
import { isFunctionNode, type FunctionNode } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, findOwn } from "../syntax/tree.js";
import type { Widening } from "./widened.js";

/** All that the body throws is the end of a `switch` on a field of its own, which a sound object does not reach. */
function guardsOwnKind({ checkedFlow }: Analysis, node: FunctionNode): boolean {
  const isLastResort = ({ parent }: ts.Node): boolean => {
    const clause = ts.isBlock(parent) ? parent.parent : parent;
    return ts.isDefaultClause(clause) && /^this\.#?\w+$/.test(clause.parent.parent.expression.getText());
  };
  const throws = findOwn(node.body, ts.isThrowStatement);
  if (throws.length === 0 || !throws.every(isLastResort)) return false;
  return !leaving(checkedFlow.outcomeOf(node)).some(({ raise }) => isChecked(raise));
}

/** The project uses an abstract member, and each time on a subclass, where the override's own tag is seen. */
function isBypassed(project: Project, base: ts.Node): boolean {
  const name = declaredName(base);
  if (name === undefined || !ts.isClassLike(base.parent) || isFunctionNode(base)) return false;
  const uses = project
    .ownFiles()
    .filter(({ text }) => text.includes(name))
    .flatMap((file) => outlineOf(file).memberUses.get(name) ?? []);
  const mayBeBase = (use: ts.Node): boolean =>
    !ts.isPropertyAccessExpression(use) ||
    (project.symbols.of(use)?.declarations?.some((each) => each === base) ?? true);
  return uses.length > 0 && !uses.some(mayBeBase);
}

export function isHarmless(analysis: Analysis, { node, base, added }: Widening): boolean {
  if (!isFunctionNode(node) || analysis.contracts.of(base) || added.some(({ kind }) => kind !== "some")) return false;
  return guardsOwnKind(analysis, node) || isBypassed(analysis.project, base);
}
