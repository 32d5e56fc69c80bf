export type CatalogueGroup = "parsing" | "io" | "packages";

/** When a callee runs the functions that it is given, which says where their errors go. */
export type Callbacks = "now" | "later" | "caught";

/** What functions of a package throw, and do with their callbacks. The catalogue's `packages` group is a list of these too. */
export interface Override {
  /** One name or several. `*` stands for any text, as in `@aws-sdk/client-*`. */
  readonly package: string | readonly string[];
  /** Functions, methods or `Owner.method`, with `*` too. With neither this nor `returns`, all that is declared already. */
  readonly name?: string | readonly string[];
  readonly except?: readonly string[];
  /** Only the calls that give a `"promise"`, any `"value"`, or the package's type of this name. */
  readonly returns?: string;
  /** The tags on the class of the first argument count too. */
  readonly argumentTags?: boolean;
  readonly throws?: readonly string[];
  readonly callbacks?: Callbacks;
}

/** The shape of typescript-eslint's `TypeOrValueSpecifier`. */
export type TypeSpecifier =
  | string
  | { readonly from: "file"; readonly name: string | readonly string[]; readonly path?: string }
  | { readonly from: "lib"; readonly name: string | readonly string[] }
  | { readonly from: "package"; readonly name: string | readonly string[]; readonly package: string };

export interface Settings {
  readonly unchecked: readonly string[];
  readonly boundary: "exported" | "package" | "all";
  readonly builtins: readonly CatalogueGroup[];
  readonly unknownCallbacks: "ignore" | "propagate" | "report";
  readonly overrides: readonly Override[];
  readonly loggers: readonly string[];
  readonly results: readonly TypeSpecifier[];
}

/** @unchecked a wrong setting has to stop the run */
export class SettingsError extends Error {
  override readonly name = "SettingsError";
}

type Reader<T> = (value: unknown, path: string) => T;

const quoted = (words: readonly string[]): string => words.map((word) => `"${word}"`).join(", ");

function refuse(path: string, allowed: string, value: unknown): never {
  const found = value === undefined ? "it is missing" : `found ${JSON.stringify(value)}`;
  throw new SettingsError(`${path} must be ${allowed}; ${found}.`);
}

const text: Reader<string> = (value, path) =>
  typeof value === "string" && value !== "" ? value : refuse(path, "a non-empty string", value);

function oneOf<const Word extends string>(...words: Word[]): Reader<Word> {
  return (value, path) => words.find((word) => word === value) ?? refuse(path, `one of ${quoted(words)}`, value);
}

function listOf<T>(read: Reader<T>, items: string): Reader<T[]> {
  return (value, path) =>
    Array.isArray(value)
      ? value.map((item, index) => read(item, `${path}[${index}]`))
      : refuse(path, `an array of ${items}`, value);
}

function fieldsOf(value: unknown, path: string, keys: readonly string[]) {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    refuse(path, `an object with the keys ${quoted(keys)}`, value);
  }
  const fields = new Map<string, unknown>(Object.entries(value));
  const stranger = [...fields.keys()].find((key) => !keys.includes(key));
  if (stranger !== undefined) {
    throw new SettingsError(`${path} has an unknown key "${stranger}"; the keys are ${quoted(keys)}.`);
  }
  const required = <T>(key: string, read: Reader<T>): T => read(fields.get(key), `${path}.${key}`);
  const optional = <T>(key: string, read: Reader<T>): T | undefined =>
    fields.get(key) === undefined ? undefined : required(key, read);
  return { required, optional };
}

const classNames = listOf(text, "class names");

const oneOrMore =
  (items: string): Reader<string | string[]> =>
  (value, path) =>
    Array.isArray(value) ? listOf(text, items)(value, path) : text(value, path);

const flag: Reader<boolean> = (value, path) =>
  typeof value === "boolean" ? value : refuse(path, "true or false", value);

const override: Reader<Override> = (value, path) => {
  const { required, optional } = fieldsOf(value, path, [
    "package",
    "name",
    "except",
    "returns",
    "argumentTags",
    "throws",
    "callbacks",
  ]);
  const callbacks = optional("callbacks", oneOf("now", "later", "caught"));
  return {
    package: required("package", oneOrMore("package names")),
    name: optional("name", oneOrMore("function names")),
    except: optional("except", listOf(text, "function names")),
    returns: optional("returns", text),
    argumentTags: optional("argumentTags", flag),
    throws: (callbacks ? optional : required)("throws", classNames),
    callbacks,
  };
};

const typeSpecifier: Reader<TypeSpecifier> = (value, path) => {
  if (typeof value === "string") return text(value, path);
  const { required, optional } = fieldsOf(value, path, ["from", "name", "path", "package"]);
  const from = required("from", oneOf("file", "lib", "package"));
  const name = required("name", oneOrMore("type names"));
  if (from === "package") return { from, name, package: required("package", text) };
  return from === "file" ? { from, name, path: optional("path", text) } : { from, name };
};

/** Checks what a user wrote under `settings["checked-errors"]`, and fills in the defaults. */
export function readSettings(value: unknown = {}): Settings {
  const keys = ["unchecked", "boundary", "builtins", "unknownCallbacks", "overrides", "loggers", "results"];
  const { optional } = fieldsOf(value, 'settings["checked-errors"]', keys);
  return {
    unchecked: optional("unchecked", classNames) ?? [],
    boundary: optional("boundary", oneOf("exported", "package", "all")) ?? "exported",
    builtins: optional("builtins", listOf(oneOf("parsing", "io", "packages"), '"parsing", "io" and "packages"')) ?? [
      "parsing",
    ],
    unknownCallbacks: optional("unknownCallbacks", oneOf("ignore", "propagate", "report")) ?? "ignore",
    overrides: optional("overrides", listOf(override, "{ package, name?, throws?, callbacks? } objects")) ?? [],
    loggers: optional("loggers", listOf(text, "function names")) ?? [],
    results: optional("results", listOf(typeSpecifier, "type names or { from, name } objects")) ?? [],
  };
}

const KEY = "checked-errors";

/** The same, from all of ESLint's `settings`. A misspelt key would be ignored, so it is refused. */
export function readSharedSettings(shared: Readonly<Record<string, unknown>> = {}): Settings {
  const isOurs = (key: string): boolean => /^(?:eslintplugin)?checkederrors?$/i.test(key.replaceAll(/[\W_]/g, ""));
  const misspelt = Object.keys(shared).find((key) => key !== KEY && isOurs(key));
  if (misspelt !== undefined) throw new SettingsError(`settings["${misspelt}"] must be spelt settings["${KEY}"].`);
  return readSettings(shared[KEY]);
}
