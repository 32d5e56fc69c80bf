import path from "node:path";
import ts from "typescript";

export type Manifest = ReadonlyMap<string, unknown>;

export const fieldsIn = (value: unknown): Manifest =>
  new Map(typeof value === "object" && value !== null ? Object.entries(value) : []);

/** The `package.json` of a folder, if it has one. */
export function manifestIn(folder: string): Manifest | undefined {
  const text = ts.sys.readFile(`${folder}/package.json`);
  if (text === undefined) return undefined;
  let manifest: unknown;
  try {
    manifest = JSON.parse(text);
  } catch {
    // A manifest that is being edited says nothing.
  }
  return fieldsIn(manifest);
}

/** The major version of the package that a file gets when it imports `name`. */
export function majorVersionOf(name: string, from: string): number | undefined {
  const folder = path.dirname(from);
  const version = manifestIn(`${folder}/node_modules/${name}`)?.get("version");
  if (typeof version === "string") return Number.parseInt(version);
  return folder === from ? undefined : majorVersionOf(name, folder);
}
