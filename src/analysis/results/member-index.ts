import ts from "typescript";
import { append, memo, weakMemo } from "../memo.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName } from "../syntax/tree.js";

/** What can follow a dot: members, and what a module or namespace exports. */
const membersOfFile = weakMemo((file: ts.SourceFile): Map<string, ts.Node[]> => {
  const members = new Map<string, ts.Node[]>();
  const note = (node: ts.Node): void => append(members, declaredName(node) ?? "", node);
  const visit = (node: ts.Node): void => {
    if (ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node) || ts.isTypeLiteralNode(node)) {
      for (const member of node.members) {
        note(member);
        if (ts.isPropertySignature(member) && member.type) visit(member.type);
      }
    } else if (ts.isFunctionDeclaration(node) || (ts.isExportSpecifier(node) && node.propertyName)) note(node);
    else if (!ts.isImportDeclaration(node)) {
      if (ts.isVariableDeclaration(node)) note(node);
      ts.forEachChild(node, visit);
    }
  };
  if (file.isDeclarationFile) visit(file);
  else for (const member of outlineOf(file).members) note(member);
  return members;
});

/** Finds the declarations that a member's name can mean, anywhere in the program. That saves the type of its owner. */
export function indexMembers(project: Project): (name: string) => readonly ts.Node[] | "platform" {
  const files = project.program.getSourceFiles();
  const [platform, others] = [true, false].map((wanted) =>
    files.filter((file) => isPlatform(project.originOf(file)) === wanted),
  );
  const indexes = others?.map(membersOfFile) ?? [];
  return memo((name: string) => {
    const found: ts.Node[] = [];
    for (const index of indexes) for (const member of index.get(name) ?? []) found.push(member);
    return found.length === 0 && platform?.some((file) => membersOfFile(file).has(name)) ? "platform" : found;
  });
}
