import ts from "typescript";
import type { Project } from "../program/project.js";
import type { CatalogueGroup } from "../settings/settings.js";
import { argumentsOf, type Call } from "../syntax/expressions.js";
import { isGivenFraction } from "./fractions.js";
import { members, platformName } from "./names.js";
import { presenceOf } from "./options.js";

/** The kind of text that a function reads, which says when its input cannot fail. */
export type Input = "json" | "url" | "uri" | "base64" | "integer" | "pattern";

export interface Thrower {
  readonly group: CatalogueGroup;
  readonly throws: readonly string[];
  readonly input?: Input;
  /** A namesake that takes arguments, as the static `Response.json` does, is another function. */
  readonly takesNothing?: boolean;
  /** So is one that gives no promise, as an emitter's own `once` does not. */
  readonly givesPromise?: boolean;
  /** What it throws besides, at a call whose options have a `signal`. */
  readonly aborts?: string;
}

const parses = (input: Input, error: string): Thrower => ({ group: "parsing", throws: [error], input });
const io = (...throws: string[]): Thrower => ({ group: "io", throws });

// Node's system errors have no class: they are plain `Error`s with a `code`.
const SYSTEM = io("Error");

const FILE_OPERATIONS = `access appendFile chmod chown copyFile cp lchmod lchown link lstat lutimes mkdir mkdtemp open
  opendir readFile readdir readlink realpath rename rm rmdir stat statfs symlink truncate unlink utimes writeFile`;
const DESCRIPTOR_OPERATIONS = "close fchmod fchown fdatasync fstat fsync ftruncate futimes read readv write writev";
// Compressing fails only on options that are wrong.
const DECOMPRESSIONS = "brotliDecompress gunzip inflate inflateRaw unzip zstdDecompress";
const LOOKUPS = `lookup lookupService resolve resolve4 resolve6 resolveAny resolveCaa resolveCname resolveMx resolveNaptr
  resolveNs resolvePtr resolveSoa resolveSrv resolveTlsa resolveTxt reverse`;

const synchronous = (names: string): string => names.replaceAll(/\w+/g, "$&Sync");

/** Functions of the language and the host that fail on input or circumstances beyond the caller's control. */
export const THROWERS: ReadonlyMap<string, Thrower> = new Map([
  ["JSON.parse", parses("json", "SyntaxError")],
  ["URL.constructor", parses("url", "TypeError")],
  ...members("", "decodeURI decodeURIComponent", parses("uri", "URIError")),
  ["atob", parses("base64", "DOMException")],
  ...members("buffer WindowOrWorkerGlobalScope", "atob", parses("base64", "DOMException")),
  ["BigInt", parses("integer", "SyntaxError")],
  ...members("", "RegExp RegExp.constructor String.match String.search", parses("pattern", "SyntaxError")),

  ...members("fs", synchronous(`${FILE_OPERATIONS} ${DESCRIPTOR_OPERATIONS}`), SYSTEM),
  ["realpathSync.native", SYSTEM],
  ...members("fs/promises", FILE_OPERATIONS, SYSTEM),
  ...members(
    "FileHandle",
    "appendFile chmod chown close datasync read readFile readv stat sync truncate utimes write writeFile writev",
    SYSTEM,
  ),
  ...members("child_process", "execSync execFileSync", SYSTEM),
  ...members("Dir", "read readSync close closeSync", SYSTEM),
  ...members("Process", "chdir loadEnvFile", SYSTEM),
  ...members("zlib", synchronous(DECOMPRESSIONS), SYSTEM),
  ...members("dns/promises", LOOKUPS, SYSTEM),
  ...members("stream/promises", "pipeline finished", SYSTEM),
  ...members("stream/consumers", "arrayBuffer blob buffer json text", SYSTEM),
  ...members("Readable ReadableStream", "[Symbol.asyncIterator]", SYSTEM),
  ...members("", "Readable.iterator ReadableStream.pipeTo", SYSTEM),
  ...members("ReadableStreamDefaultReader ReadableStreamBYOBReader", "read", SYSTEM),
  ...members("WritableStreamDefaultWriter", "write close", SYSTEM),
  ["EventEmitter.once", { ...SYSTEM, givesPromise: true }],
  // What `util.promisify` gives for each of these is declared under this name.
  ...members(
    `exec execFile pipeline finished ${FILE_OPERATIONS} ${DECOMPRESSIONS} ${LOOKUPS}`,
    "__promisify__",
    SYSTEM,
  ),
  ["import", SYSTEM],
  ["Storage.setItem", io("DOMException")],
  ...members("", "fetch WindowOrWorkerGlobalScope.fetch", { ...io("TypeError"), aborts: "DOMException" }),
  ...members("Body BodyMixin Request Response", "arrayBuffer blob bytes formData text", io("TypeError")),
  ...members("Body BodyMixin Request Response", "json", { ...io("SyntaxError", "TypeError"), takesNothing: true }),
]);

/** The entry for a declaration of the platform. */
export function throwerOf(declaration: ts.Node): Thrower | undefined {
  const thrower = THROWERS.get(platformName(declaration));
  if (!thrower || !ts.isFunctionLike(declaration)) return thrower;
  const isNamesake = thrower.takesNothing
    ? declaration.parameters.length > 0
    : thrower.givesPromise && !declaration.type?.getText().startsWith("Promise");
  return isNamesake ? undefined : thrower;
}

/** The entry as it holds for one call, where the arguments make it another. */
export function throwerAt(project: Project, thrower: Thrower, call: Call): Thrower {
  if (thrower.input === "integer" && isGivenFraction(project, call))
    return { group: "parsing", throws: ["RangeError"] };
  const isAborted = thrower.aborts && presenceOf(project, "signal", argumentsOf(call).slice(1)) === "written";
  return isAborted ? { ...thrower, throws: [...thrower.throws, thrower.aborts] } : thrower;
}
