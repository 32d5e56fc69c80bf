import path from "node:path";
import type ts from "typescript";
import { lazy, memo, weakMemo } from "../analysis/caching/memo.js";
import { taggedNodesOf, tagsBefore } from "../analysis/contracts/doc-comments.js";
import { lookupOf } from "../analysis/contracts/name-lookup.js";
import type { Spelling, TagText } from "../analysis/contracts/tag-text.js";
import { isClassError, type ClassError, type ErrorType } from "../analysis/errors/error-type.js";
import { errorTypesOf } from "../analysis/errors/error-types.js";
import type { Project } from "../analysis/program/project.js";
import { heldFunction } from "../analysis/syntax/functions.js";

const SPELL: Record<Spelling, (name: string) => string> = {
  braces: (name) => `{${name}}`,
  link: (name) => `{@link ${name}}`,
  linkcode: (name) => `{@linkcode ${name}}`,
  backticks: (name) => `\`${name}\``,
  bare: (name) => name,
};

function commonest<Item>(items: readonly Item[]): Item | undefined {
  const counts = new Map<Item, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

const tagsIn = (file: ts.SourceFile): TagText[] =>
  taggedNodesOf(file)
    .flatMap(({ host }) => tagsBefore(host))
    .filter(({ keyword }) => keyword !== "unchecked");

/** A bare first word is prose, unless it names an error. */
function spellingsIn(project: Project, file: ts.SourceFile): Spelling[] {
  return tagsIn(file).flatMap(({ leading: [first] }) => {
    const isName = first && (first.spelling !== "bare" || lookupOf(project).resolve(first, file).status === "error");
    return isName ? first.spelling : [];
  });
}

const keywordOf = weakMemo((file: ts.SourceFile) =>
  commonest(tagsIn(file).map((tag) => tag.keyword)) === "exception" ? "exception" : "throws",
);

/** By file: its commonest spelling, or else the project's. */
const spellingsOf = weakMemo((project: Project) => {
  const usual = lazy(() => commonest(project.ownFiles().flatMap((file) => spellingsIn(project, file))) ?? "braces");
  return memo((file: ts.SourceFile): Spelling => commonest(spellingsIn(project, file)) ?? usual());
});

function specifiersFor(project: Project, { symbol }: ClassError, place: ts.Node): string[] {
  const [declaration] = symbol.declarations ?? [];
  if (!declaration) return [];
  const { kind, packageName, root } = project.originOf(declaration);
  const isApart = root !== project.originOf(place).root;
  const byName = isApart && packageName !== undefined ? [packageName] : [];
  if (isApart && kind !== "own") return byName;
  const relative = path.posix.relative(
    path.posix.dirname(place.getSourceFile().fileName),
    declaration.getSourceFile().fileName,
  );
  return [...byName, `${relative.startsWith("../") ? "" : "./"}${relative.replace(/(?:\.d)?\.([cm]?)tsx?$/, ".$1js")}`];
}

/** A name that the tag reader takes for this very type, or else for the nearest class that it extends. */
export function nameable(project: Project, type: ErrorType, declaration: ts.Node): { name: string; type: ErrorType } {
  const place = heldFunction(declaration);
  for (const each of isClassError(type) ? [...type.lineage].filter(isClassError) : []) {
    const { name } = each;
    const means = (module?: string): boolean => {
      const { status, types } = lookupOf(project).resolve({ name, module }, place);
      return status === "error" && types.includes(each);
    };
    if (means()) return { name, type: each };
    const module = specifiersFor(project, each, place).find(
      (specifier) => !specifier.includes("*/") && means(specifier),
    );
    if (module !== undefined) return { name: `import("${module}").${name}`, type: each };
  }
  return { name: "Error", type: errorTypesOf(project).named("Error") };
}

/** Tags for `types`, spelt as the file spells its tags, or else as the project does. None needs an import. */
export function tagsFor(project: Project, declaration: ts.Node, types: readonly ErrorType[]): string[] {
  const file = declaration.getSourceFile();
  const [keyword, spelling] = [keywordOf(file), spellingsOf(project)(file)];
  const names = new Set(types.map((type) => nameable(project, type, declaration).name));
  return [...names].map((name) => `@${keyword} ${SPELL[name.startsWith("import(") ? "braces" : spelling](name)}`);
}
