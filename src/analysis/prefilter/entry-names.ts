import ts from "typescript";
import { weakMemo } from "../caching/memo.js";
import { namesIn, type Entry } from "../contracts/package-entries.js";
import { packagesOf } from "../program/installed-packages.js";
import type { Project } from "../program/project.js";
import { outlineOf } from "../syntax/outline.js";
import { resultKey, typeKey } from "./name-keys.js";

/** The words of unions such as `"get" | "post"`, of which a mapped type may make members. */
export const literalsIn = weakMemo(({ statements }: ts.SourceFile): string[] =>
  statements
    .filter(ts.isTypeAliasDeclaration)
    .flatMap(({ type }) => (ts.isUnionTypeNode(type) ? type.types : []))
    .flatMap((arm) => (ts.isLiteralTypeNode(arm) && ts.isStringLiteral(arm.literal) ? arm.literal.text : [])),
);

/** The names that a file gives to what it imports from some packages. */
function importedFrom(file: ts.SourceFile, packages: readonly string[]): string[] {
  const isMeant = ({ moduleSpecifier }: ts.ImportDeclaration): boolean =>
    ts.isStringLiteral(moduleSpecifier) && packages.some((name) => `${moduleSpecifier.text}/`.startsWith(`${name}/`));
  return file.statements
    .filter(ts.isImportDeclaration)
    .filter(isMeant)
    .flatMap(({ importClause }) => {
      const bindings = importClause?.namedBindings;
      const named = bindings && ts.isNamedImports(bindings) ? bindings.elements : [bindings];
      return [importClause, ...named].flatMap((each) => each?.name?.text ?? []);
    });
}

/** The keys through which the user's code can reach what the entries speak of. */
export function keysOfEntries(project: Project, entries: readonly Entry[]): string[] {
  const lastNamesOf = ({ override }: Entry): string[] =>
    namesIn(override).map((name) => name.replace(/\.constructor$/, "").replace(/.*\./, ""));
  // A name in capitals may be that of a callable type, whose values go by any name.
  const open = entries
    .filter((entry) => lastNamesOf(entry).some((name) => /\*|^\p{Lu}/u.test(name)))
    .flatMap(({ packages }) => packages);
  const plain = entries.flatMap(lastNamesOf);
  if (open.length === 0) return plain;

  const files = packagesOf(project).withHelpers(open);
  const literals = new Set([...files].flatMap(literalsIn));
  const mayBeTheirs = (name: string): boolean => {
    const declared = project.members.named(name);
    return (
      literals.has(name) ||
      (declared.length === 0
        ? !project.members.isOnPlatform(name)
        : declared.some((each) => files.has(each.getSourceFile())))
    );
  };
  const own = project.ownFiles();
  const members = new Set(own.flatMap((file) => [...outlineOf(file).memberUses.keys()]));
  const imported = own.flatMap((file) => importedFrom(file, open));
  return [
    ...plain,
    ...[...members].filter(mayBeTheirs),
    ...imported.flatMap((name) => [name, resultKey(name), typeKey(name)]),
  ];
}
