import path from "node:path";
import ts from "typescript";
import { memo } from "../caching/memo.js";
import { manifestIn } from "./manifests.js";

/** Where a source file comes from. */
export interface Origin {
  /**
   * `language`: TypeScript's ECMAScript libs. `host`: its other libs, and Node's types. `installed`: under
   * `node_modules`. `linked`: declarations built from another project. `own`: the user's source.
   */
  readonly kind: "language" | "host" | "installed" | "linked" | "own";
  /** The folder of its package. */
  readonly root: string;
  readonly packageName: string | undefined;
}

export const isPlatform = ({ kind }: Origin): boolean => kind === "language" || kind === "host";

const HOST_PACKAGES = /\/(?:@types\/(?:node|web|bun)|undici-types|bun-types|@cloudflare\/workers-types)$/;

/** Whether a file declares a worker's whole platform, as the one does that `wrangler types` writes into a project. */
const declaresRuntime = (file: ts.SourceFile): boolean =>
  file.isDeclarationFile &&
  !ts.isExternalModule(file) &&
  file.statements.some((each) => ts.isFunctionDeclaration(each) && each.name?.text === "fetch") &&
  file.statements.some((each) => ts.isInterfaceDeclaration(each) && each.name.text === "ServiceWorkerGlobalScope");

function installedPackage(fileName: string): Omit<Origin, "kind"> | undefined {
  const [, root, folder] = /^(.*\/node_modules\/((?:@[^/]+\/)?[^/]+))\//.exec(fileName) ?? [];
  if (root === undefined || folder === undefined) return undefined;
  const typed = /^@types\/(.*)/.exec(folder)?.[1];
  return { root, packageName: typed?.includes("__") ? `@${typed.replace("__", "/")}` : (typed ?? folder) };
}

// The same file is in program after program, and keeps its origin for as long as it stays unchanged.
const installedOrigins = new WeakMap<ts.SourceFile, Origin>();

export function createOrigins(program: ts.Program): (file: ts.SourceFile) => Origin {
  const roots = new Set(program.getRootFileNames().map((name) => program.getSourceFile(name)));
  const packageAt: (folder: string) => Omit<Origin, "kind"> = memo((folder: string) => {
    const manifest = manifestIn(folder);
    const parent = path.posix.dirname(folder);
    if (manifest === undefined) return parent === folder ? { root: folder, packageName: undefined } : packageAt(parent);
    const name = manifest.get("name");
    return { root: folder, packageName: typeof name === "string" ? name : undefined };
  });

  const find = (file: ts.SourceFile): Origin => {
    if (program.isSourceFileDefaultLibrary(file)) {
      const kind = /\/lib\.(?:dom|webworker|scripthost)[^/]*$/.test(file.fileName) ? "host" : "language";
      return { kind, root: "", packageName: undefined };
    }
    const fileName = path.resolve(program.getCurrentDirectory(), file.fileName).replaceAll("\\", "/");
    const installed = installedPackage(fileName);
    if (installed && HOST_PACKAGES.test(installed.root)) return { kind: "host", ...installed };
    // The folder has another name than the package when it is installed under an alias.
    const real = installed && !installed.root.includes("/@types/") ? packageAt(installed.root) : undefined;
    if (installed && !roots.has(file))
      return { kind: "installed", ...(real?.root === installed.root && real.packageName ? real : installed) };
    if (declaresRuntime(file)) return { kind: "host", root: "", packageName: undefined };
    const kind = file.isDeclarationFile && !roots.has(file) ? "linked" : "own";
    return { kind, ...packageAt(path.posix.dirname(fileName)) };
  };
  return memo((file: ts.SourceFile): Origin => {
    const origin = (roots.has(file) ? undefined : installedOrigins.get(file)) ?? find(file);
    if (origin.kind !== "own" && origin.kind !== "linked") installedOrigins.set(file, origin);
    return origin;
  });
}
