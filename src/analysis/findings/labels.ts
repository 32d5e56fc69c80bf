import ts from "typescript";
import { bare, isAccess, isCall, lastName, pathOf } from "../syntax/expressions.js";
import { callName, isAsync } from "../syntax/functions.js";

/** Text on one line, and no longer than `most`. */
export function clipped(text: string, most: number): string {
  const line = text.replaceAll(/\s+/g, " ");
  return line.length > most ? `${line.slice(0, most - 1)}…` : line;
}

const LONGEST_LABEL = 48;

function spell(node: ts.Node): string {
  if (ts.isTaggedTemplateExpression(node)) return spell(node.tag);
  if (isCall(node)) return `${ts.isNewExpression(node) ? "new " : ""}${spell(bare(node.expression))}`;
  if (ts.isAwaitExpression(node)) return spell(bare(node.expression));
  if (isAccess(node)) return pathOf(node) ?? lastName(node) ?? `${spell(bare(node.expression))}[…]`;
  const name = (ts.isExpression(node) ? pathOf(node) : undefined) ?? callName(node);
  if (name !== undefined) return name;
  return ts.isFunctionLike(node) ? `${isAsync(node) ? "async " : ""}() => …` : node.getText();
}

/** How a message names what is called or read at `site`. What has no name is quoted. */
export const labelOf = (site: ts.Node): string => clipped(spell(site), LONGEST_LABEL);
