import ts from "typescript";
import { append, memo, weakMemo } from "../caching/memo.js";
import { declaredName } from "../syntax/tree.js";
import { fieldsIn, manifestIn } from "./manifests.js";
import type { Project } from "./project.js";

/** Whether a name fits a pattern in which `*` stands for any text. */
export function fits(pattern: string, name: string): boolean {
  const [first = "", ...rest] = pattern.split("*");
  const last = rest.pop();
  if (last === undefined) return name === pattern;
  let at = name.startsWith(first) ? first.length : -1;
  for (const part of rest) if (at >= 0) at = name.includes(part, at) ? name.indexOf(part, at) + part.length : -1;
  return at >= 0 && name.slice(at).endsWith(last);
}

/** The `"name"` of the `declare module` around a declaration, as those of Node's modules have. */
export function ambientModuleOf(declaration: ts.Node): string | undefined {
  const module = ts.findAncestor(declaration, (at) => ts.isModuleDeclaration(at) && ts.isStringLiteral(at.name));
  return module && declaredName(module)?.replace(/^node:/, "");
}

/** The packages that a program has files of. */
export class InstalledPackages {
  private readonly files = new Map<string, ts.SourceFile[]>();

  constructor(private readonly project: Project) {
    for (const file of project.program.getSourceFiles()) {
      const modules = file.isDeclarationFile ? file.statements.filter(ts.isModuleDeclaration).map(ambientModuleOf) : [];
      for (const name of new Set([project.originOf(file).packageName, ...modules]))
        if (name !== undefined) append(this.files, name, file);
    }
  }

  /** The names of those that fit one of the patterns. */
  named(patterns: string | readonly string[]): string[] {
    const plain = [patterns].flat().map((pattern) => pattern.replace(/^node:/, ""));
    return plain.flatMap((pattern) =>
      pattern.includes("*")
        ? [...this.files.keys()].filter((name) => fits(pattern, name))
        : this.files.has(pattern)
          ? pattern
          : [],
    );
  }

  filesOf(name: string): readonly ts.SourceFile[] {
    return this.files.get(name) ?? [];
  }

  /** The files of the packages and of those that they depend on, which may declare members for them. */
  withHelpers(names: readonly string[]): Set<ts.SourceFile> {
    const all = new Set(names);
    for (const name of all) for (const helper of this.helpersOf(name)) all.add(helper);
    return new Set([...all].flatMap((name) => this.filesOf(name)));
  }

  private readonly helpersOf = memo((name: string): string[] => {
    const origins = this.filesOf(name)
      .map((file) => this.project.originOf(file))
      .filter(({ kind }) => kind === "installed" || kind === "linked");
    return [...new Set(origins.map(({ root }) => root))]
      .flatMap((root) => [...fieldsIn(manifestIn(root)?.get("dependencies")).keys()])
      .map((helper) => helper.replace(/^@types\//, ""))
      .filter((helper) => helper !== "node" && this.files.has(helper));
  });
}

export const packagesOf = weakMemo((project: Project) => new InstalledPackages(project));
