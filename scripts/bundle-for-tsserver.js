// Bundles the language-service plugin. The server loads CommonJS, and may run another copy and version of TypeScript
// than the project's, so the whole bundle is a function of the copy that it hands over.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { build } from "esbuild";

// It would load the project's TypeScript, so it goes into the bundle, with its licence.
const utilities = path.dirname(createRequire(import.meta.url).resolve("ts-api-utils"));
const licence = fs.readFileSync(path.join(utilities, "../LICENSE.md"), "utf8");

await build({
  entryPoints: ["src/typescript.ts"],
  outfile: "dist/typescript.cjs",
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  logLevel: "warning",
  plugins: [
    {
      name: "handed-typescript",
      setup({ onResolve, onLoad }) {
        onResolve({ filter: /^typescript$/ }, ({ path }) => ({ path, namespace: "handed" }));
        // A plain copy: each member of the original is a getter, which is slow in the analysis's inner loops.
        onLoad({ filter: /./, namespace: "handed" }, () => ({ contents: "export default { ...handedTypeScript };" }));
      },
    },
  ],
  banner: {
    js: `/*! Contains parts of ts-api-utils.\n${licence}*/
const loaded = new WeakMap();
module.exports = ({ typescript }) => {
  if (!loaded.has(typescript)) loaded.set(typescript, load(typescript, {}));
  return loaded.get(typescript)();
};
function load(handedTypeScript, module) {`,
  },
  footer: { js: "return module.exports.default;\n}" },
});

// What tsc has declared is the function inside the bundle, and not the one around it.
fs.rmSync("dist/typescript.d.ts", { force: true });
fs.writeFileSync(
  "dist/typescript.d.cts",
  'declare const init: import("typescript").server.PluginModuleFactory;\nexport = init;\n',
);
