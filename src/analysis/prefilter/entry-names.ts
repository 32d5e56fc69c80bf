import ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";
import { namesIn, typeReturnedIn, type Entry } from "../contracts/package-entries.js";
import { packagesOf } from "../program/installed-packages.js";
import type { Project } from "../program/project.js";
import { isFunctionNode } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { resultKey, typeKey } from "./name-keys.js";

/** The words of unions such as `"get" | "post"`, of which a mapped type may make members. */
export const literalsIn = weakMemo(({ statements }: ts.SourceFile): string[] =>
  statements
    .filter(ts.isTypeAliasDeclaration)
    .flatMap(({ type }) => (ts.isUnionTypeNode(type) ? type.types : []))
    .flatMap((arm) => (ts.isLiteralTypeNode(arm) && ts.isStringLiteral(arm.literal) ? arm.literal.text : [])),
);

/** The module that a statement imports or exports from, and the names that it gives to what it takes. */
function takenBy(statement: ts.Statement): [ts.Expression | undefined, readonly (ts.Node | undefined)[]] {
  const each = (list?: ts.NamedImportBindings | ts.NamedExportBindings): readonly (ts.Node | undefined)[] =>
    list && "elements" in list ? list.elements.map(({ name }) => name) : [list?.name];
  if (ts.isImportDeclaration(statement))
    return [statement.moduleSpecifier, [statement.importClause?.name, ...each(statement.importClause?.namedBindings)]];
  if (ts.isExportDeclaration(statement)) return [statement.moduleSpecifier, each(statement.exportClause)];
  return ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference)
    ? [statement.moduleReference.expression, [statement.name]]
    : [undefined, []];
}

/** The names that a file gives to what it takes from some files. A package can be installed under another name. */
function takenFrom({ checker }: Project, file: ts.SourceFile, files: ReadonlySet<ts.SourceFile>): string[] {
  return file.statements.map(takenBy).flatMap(([module, names]) => {
    const declarations = (module && checker.getSymbolAtLocation(module)?.declarations) ?? [];
    return declarations.some((each) => files.has(each.getSourceFile()))
      ? names.flatMap((name) => name?.getText() ?? [])
      : [];
  });
}

/** The keys through which the user's code can reach what the entries speak of. */
export function keysOfEntries(project: Project, entries: readonly Entry[]): string[] {
  const lastNamesOf = ({ override }: Entry): string[] =>
    namesIn(override).map((name) => name.replace(/\.constructor$/, "").replace(/^[^[]*\./, ""));
  // A name in capitals may be that of a callable type, whose values go by any name.
  const open = entries.filter((entry) => lastNamesOf(entry).some((name) => /\*|^\$?\p{Lu}/u.test(name)));
  const plain = entries.flatMap(lastNamesOf);
  if (open.length === 0) return plain;

  const files = packagesOf(project).withHelpers(open.flatMap(({ packages }) => packages));
  const literals = new Set([...files].flatMap(literalsIn));
  const returned = open.flatMap(({ override }) => typeReturnedIn(override) ?? []);
  const mayGiveReturned = memo((file: ts.SourceFile): boolean =>
    returned.some((name) => project.originOf(file).kind !== "installed" || file.text.includes(name)),
  );
  const isTheirs = (declaration: ts.Node): boolean =>
    files.has(declaration.getSourceFile()) ||
    (!isFunctionNode(declaration) && mayGiveReturned(declaration.getSourceFile()));
  const mayBeTheirs = (name: string): boolean => {
    const declared = project.members.named(name);
    return (
      literals.has(name) || (declared.length === 0 ? !project.members.isOnPlatform(name) : declared.some(isTheirs))
    );
  };
  const own = project.ownFiles();
  const members = new Set(own.flatMap((file) => [...outlineOf(file).memberUses.keys()]));
  const imported = own.flatMap((file) => takenFrom(project, file, files));
  return [
    ...plain,
    ...[...members].filter(mayBeTheirs),
    ...imported.flatMap((name) => [name, resultKey(name), typeKey(name)]),
  ];
}
