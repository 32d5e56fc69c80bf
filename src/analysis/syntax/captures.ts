import ts from "typescript";
import { weakMemo } from "../caching/memo.js";
import { isAssignment } from "./expressions.js";
import { enclosingUnit } from "./functions.js";
import { outlineOf } from "./outline.js";
import { findAll } from "./tree.js";

const namesIn = (name: ts.Node): string[] =>
  (ts.isIdentifier(name) ? [name] : findAll(name, ts.isIdentifier)).map(({ text }) => text);

/** The names that come to hold, or to see, what is inside `node`. */
function namesFedBy(node: ts.Node): string[] {
  if (ts.isVariableDeclaration(node) || ts.isParameter(node)) return namesIn(node.name);
  if (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) return node.name ? [node.name.text] : [];
  if (ts.isForOfStatement(node)) return namesIn(node.initializer);
  return isAssignment(node) ? namesIn(node.left) : [];
}

/** The uses of a variable's name, and of every name that may get something from it. */
const usesDerivedFrom = weakMemo((variable: ts.Node): ts.Node[] => {
  const unit = enclosingUnit(variable);
  const outline = outlineOf(variable.getSourceFile());
  const { name }: ts.Node & { readonly name?: ts.Node } = variable;
  const names = new Set(name ? namesIn(name) : []);
  const passed = new Set<ts.Node>();
  const uses: ts.Node[] = [];
  for (const each of names)
    for (const use of outline.identifiersIn(unit, each)) {
      uses.push(use);
      for (let at: ts.Node = use; at !== unit && !passed.has(at); at = at.parent) {
        passed.add(at);
        for (const fed of namesFedBy(at)) names.add(fed);
      }
    }
  return uses;
});

/** False where the names in `code` show that it gets nothing from a variable of a function around it. */
export const mayCapture = (code: ts.Node, variable: ts.Node): boolean =>
  usesDerivedFrom(variable).some(({ pos, end }) => code.pos <= pos && end <= code.end);
