import ts from "typescript";
import { append, lazy, memo, weakMemo } from "../memo.js";
import { isPlatform } from "./origins.js";
import type { Project } from "./project.js";
import { initializerOf, isFunctionNode } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName } from "../syntax/tree.js";

/** What can follow a dot: members, and what a module or namespace exports. */
const membersOfFile = weakMemo((file: ts.SourceFile): [name: string, member: ts.Node][] => {
  const members: [string, ts.Node][] = [];
  const note = (node: ts.Node): void => void members.push([declaredName(node) ?? "", node]);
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

/** What a name after a dot can mean, anywhere in the program. That often saves the type of what is before the dot. */
export class MemberIndex {
  constructor(private readonly project: Project) {}

  /** The declarations outside the platform. */
  named(name: string): readonly ts.Node[] {
    return this.index().get(name) ?? [];
  }

  isOnPlatform(name: string): boolean {
    return this.platformNames().has(name);
  }

  /** Whether a member of this name can be a function whose body is there to read. */
  readonly mayHaveBody = memo((name: string): boolean =>
    this.named(name).some(
      (member) => isFunctionNode(member) || initializerOf(member) !== undefined || ts.isExportSpecifier(member),
    ),
  );

  private readonly index = lazy(() => {
    const index = new Map<string, ts.Node[]>();
    for (const file of this.filesOf(false))
      for (const [name, member] of membersOfFile(file)) append(index, name, member);
    return index;
  });

  private readonly platformNames = lazy(
    () => new Set(this.filesOf(true).flatMap((file) => membersOfFile(file).map(([name]) => name))),
  );

  private readonly filesOf = memo((platform: boolean) =>
    this.project.program.getSourceFiles().filter((file) => isPlatform(this.project.originOf(file)) === platform),
  );
}
