import ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";
import { lastNamesIn, typeReturnedIn, type Entry } from "../contracts/package-entries.js";
import { packagesOf } from "../program/installed-packages.js";
import type { Project } from "../program/project.js";
import { callSignaturesOf } from "../program/types.js";
import { callOf } from "../syntax/expressions.js";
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
    list && (ts.isNamedImports(list) || ts.isNamedExports(list)) ? list.elements.map(({ name }) => name) : [list?.name];
  if (ts.isImportDeclaration(statement))
    return [statement.moduleSpecifier, [statement.importClause?.name, ...each(statement.importClause?.namedBindings)]];
  if (ts.isExportDeclaration(statement)) return [statement.moduleSpecifier, each(statement.exportClause)];
  return ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference)
    ? [statement.moduleReference.expression, [statement.name]]
    : [undefined, []];
}

const isCallable = ({ checker }: Project, symbol: ts.Symbol): boolean =>
  (symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias)) !== 0 &&
  callSignaturesOf(checker.getDeclaredTypeOfSymbol(symbol)).length > 0;

/** The keys of what a file takes from some files. A package can be installed under another name. */
function takenFrom(project: Project, file: ts.SourceFile, files: ReadonlySet<ts.SourceFile>): string[] {
  const { checker, symbols } = project;
  const keysOf = (name: ts.Node): string[] => {
    const alias = checker.getSymbolAtLocation(name);
    const symbol = alias && symbols.unalias(alias);
    const text = name.getText();
    const asValue = !symbol || symbol.flags & ts.SymbolFlags.Value ? [text, resultKey(text)] : [];
    return !symbol || isCallable(project, symbol) ? [...asValue, typeKey(text)] : asValue;
  };
  return file.statements.map(takenBy).flatMap(([module, names]) => {
    const declarations = (module && checker.getSymbolAtLocation(module)?.declarations) ?? [];
    return declarations.some((each) => files.has(each.getSourceFile()))
      ? names.flatMap((name) => (name ? keysOf(name) : []))
      : [];
  });
}

/** Whether a type is written as that of a function. Most members of a client are data, and their names are everywhere. */
function isWrittenCallable(project: Project, type: ts.Node | undefined): boolean {
  if (!type || ts.isFunctionLike(type) || ts.isTypeQueryNode(type) || ts.isIndexedAccessTypeNode(type)) return true;
  if (ts.isTypeLiteralNode(type)) return type.members.some(ts.isCallSignatureDeclaration);
  if (ts.isParenthesizedTypeNode(type)) return isWrittenCallable(project, type.type);
  if (ts.isUnionTypeNode(type) || ts.isIntersectionTypeNode(type))
    return type.types.some((arm) => isWrittenCallable(project, arm));
  const symbol = ts.isTypeReferenceNode(type) ? project.symbols.ofTypeName(type.typeName) : undefined;
  const alias = symbol?.declarations?.find(ts.isTypeAliasDeclaration);
  if (alias)
    return (
      !ts.isUnionTypeNode(alias.type) && !ts.isTypeReferenceNode(alias.type) && isWrittenCallable(project, alias.type)
    );
  return symbol !== undefined && isCallable(project, symbol);
}

/** The keys through which the user's code can reach what the entries speak of. */
export function keysOfEntries(project: Project, entries: readonly Entry[]): string[] {
  // A name in capitals may be that of a callable type, whose values go by any name.
  const open = entries.filter((entry) => lastNamesIn(entry).some((name) => /\*|^\$?\p{Lu}/u.test(name)));
  const plain = entries.flatMap(lastNamesIn);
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
  const own = project.ownFiles();
  const uses = own.flatMap((file) => [...outlineOf(file).memberUses]);
  const called = new Set(uses.filter(([, each]) => each.some(callOf)).map(([name]) => name));
  const mayBeTheirs = (name: string): boolean => {
    const declared = project.members.named(name);
    if (literals.has(name) && called.has(name)) return true;
    if (declared.length === 0) return literals.has(name) || !project.members.isOnPlatform(name);
    const mayBeFunction = (each: ts.Node & { readonly type?: ts.Node }): boolean =>
      called.has(name) || ts.isFunctionLike(each) || isWrittenCallable(project, each.type);
    return declared.some((each) => isTheirs(each) && mayBeFunction(each));
  };
  const members = new Set(uses.map(([name]) => name));
  const imported = own.flatMap((file) => takenFrom(project, file, files));
  return [...plain, ...[...members].filter(mayBeTheirs), ...imported];
}
