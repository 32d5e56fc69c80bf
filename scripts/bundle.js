// Bundles the source into dist, beside the declarations that tsc writes there. Loading is a large share of what the
// plugin costs in a short run, and this is where it is kept small.
import fs from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";

const require = createRequire(import.meta.url);

/** `ts.isBlock(node)` becomes a comparison. Most of a run is over before the engine would have inlined the call. */
const withoutGuards = (text) =>
  text.replaceAll(/\bts\.(is\w+)\(([\w.]+)\)/g, (call, guard, node) => {
    const kind = /^function \w+\(node\) \{\s*return node\.kind === \d+ \/\* (\w+) \*\/;\s*\}$/.exec(
      require("typescript")[guard],
    );
    return kind ? `(${node}.kind === ts.SyntaxKind.${kind[1]})` : call;
  });
const read = (file) => withoutGuards(fs.readFileSync(file, "utf8"));

const source = fs
  .readdirSync("src", { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => read(`src/${name}`))
  .join("\n");

// The values differ between versions of TypeScript, so they are read at load time.
const ENUM_MEMBER = /\bts\.(SyntaxKind|\w+Flags)\.(\w+)/g;

/**
 * ESLint has loaded these as CommonJS already. An `import` would make Node read and scan them again, which takes
 * longer than most analyses, and each `ts.name` is a lookup in a large dictionary that the engine cannot inline.
 */
const throughRequire = {
  name: "through-require",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^(typescript|ts-api-utils|@typescript-eslint\/utils\/eslint-utils)$/ }, ({ path }) => ({
      path,
      namespace: "required",
    }));
    onLoad({ filter: /./, namespace: "required" }, ({ path }) => {
      const used = new Set(source.match(path === "typescript" ? /(?<=\bts\s*\.)\w+/g : /\w+/g));
      const names = Object.keys(require(path)).filter((name) => used.has(name));
      const members = path === "typescript" ? new Set(source.match(ENUM_MEMBER)) : [];
      return {
        resolveDir: "src",
        contents: [
          `import { createRequire } from "node:module";`,
          // Whichever of these loads first would fail on a compiler with no API, without saying why.
          `import { checkCompiler } from "./package/compiler.js";`,
          `checkCompiler();`,
          `export const { ${names.join(", ")} } = createRequire(import.meta.url)("${path}");`,
          ...[...members].map((member) => member.replace(ENUM_MEMBER, "export const $1_$2 = $1.$2;")),
        ].join("\n"),
      };
    });
    // With a namespace import, esbuild turns each `ts.name` into a plain variable.
    onLoad({ filter: /\.ts$/, namespace: "file" }, ({ path }) => ({
      loader: "ts",
      contents: read(path)
        .replace(/^import ts from/m, "import * as ts from")
        .replace(ENUM_MEMBER, "ts.$1_$2"),
    }));
  },
};

const options = { platform: "node", target: "node20", outdir: "dist", outbase: "src", logLevel: "warning" };
const bundled = { ...options, format: "esm", bundle: true, packages: "external", plugins: [throughRequire] };
// The plugin shares no chunk: one file loads sooner, and its functions call each other faster.
await build({ ...bundled, entryPoints: ["src/index.ts"] });
await build({
  ...bundled,
  entryPoints: ["src/analyzer.ts", "src/cli/main.ts", "src/cli/eslint-process.ts"],
  splitting: true,
});
await build({
  ...options,
  entryPoints: ["src/index.cts", "src/analyzer.cts"],
  format: "cjs",
  outExtension: { ".js": ".cjs" },
});
