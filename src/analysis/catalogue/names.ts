import ts from "typescript";
import { weakMemo } from "../caching/memo.js";
import { callName } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";

/** The name of the interface, class, variable, namespace or module that a declaration is a member of. */
export function ownerName(declaration: ts.Node): string | undefined {
  const owner = ts.findAncestor(declaration.parent, (at) => declaredName(at) !== undefined);
  const name = owner && declaredName(owner);
  return name === "global" ? undefined : name?.replace(/^node:/, "");
}

/** `import()` has no declaration, so that of its options stands in for one. */
export const IMPORT_CALL = "ImportCallOptions";

/**
 * The catalogue's name for a declaration of the language or the host: `JSON.parse`, `URL.constructor`,
 * `fs/promises.readFile`, `atob`. It comes from the declaration, so an alias or a shadowing name changes nothing.
 */
export const platformName = weakMemo((declaration: ts.Node): string => {
  if (ts.isInterfaceDeclaration(declaration) && declaration.name.text === IMPORT_CALL) return "import";
  const owner = ownerName(declaration)
    ?.replace(/Constructor$/, "")
    .replace(/^Readonly(?=[A-Z])/, "");
  if (ts.isCallSignatureDeclaration(declaration)) return owner ?? "";
  const constructs = ts.isConstructSignatureDeclaration(declaration) || ts.isConstructorDeclaration(declaration);
  const name = constructs ? "constructor" : (callName(declaration) ?? "");
  const member = ts.isFunctionTypeNode(declaration) ? declaration.parent : declaration;
  const holder = member === declaration ? owner : ownerName(member);
  return holder === undefined ? name : `${holder}.${name}`;
});

/** The name that an entry's function is called by. */
export const calledAs = (name: string): string =>
  name.replace(/\.(?:constructor|__promisify__)$/, "").replace(/^[^[]*\./, "");

/** Entries for several members of one owner. */
export function members<const Entry>(owners: string, names: string, entry: Entry): [string, Entry][] {
  const words = (text: string): string[] => text.trim().split(/\s+/);
  return words(owners).flatMap((owner) =>
    words(names).map((name): [string, Entry] => [owner === "" ? name : `${owner}.${name}`, entry]),
  );
}
