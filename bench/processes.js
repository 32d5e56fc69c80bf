// The processes that a user would start: ESLint, the command and an editor's tsserver.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { startServer } from "../test/editor/tsserver.js";
import { SCRATCH } from "./corpus.js";

export const CHECKOUT = path.join(import.meta.dirname, "..");

/** The source text of one of the plugin's presets, for a config file. */
export const presetConfig = (preset) =>
  `(await import("${pathToFileURL(path.join(CHECKOUT, "dist/index.js"))}")).default.configs.${preset}`;

/** Runs a script with a config file for the project, and gives its time and peak memory, or why there are none. */
function measure(cwd, { tools = CHECKOUT, config = "{}", timeout }, script, args) {
  const configFile = `bench.${process.pid}.config.mjs`;
  fs.writeFileSync(
    path.join(cwd, configFile),
    `import { createRequire } from "node:module";
const load = createRequire(${JSON.stringify(path.join(tools, "package.json"))});
process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS));
const parserOptions = { project: "tsconfig.json", tsconfigRootDir: import.meta.dirname };
export default [load("typescript-eslint").configs.base, ${config}, { files: ["**/*.ts"], languageOptions: { parserOptions } }].flat();`,
  );
  const start = performance.now();
  const { status, stderr, error } = spawnSync(process.execPath, [path.join(tools, script), ...args, "-c", configFile], {
    cwd,
    timeout,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  const seconds = (performance.now() - start) / 1000;
  fs.rmSync(path.join(cwd, configFile));
  if (status === 0 || status === 1) return { seconds, MB: Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024 };
  const failure = error?.code ?? stderr.split("\n").find((line) => line.includes("Error")) ?? `exit code ${status}`;
  return { seconds: NaN, MB: NaN, failure };
}

export const lintProcess = (cwd, variant) =>
  measure(cwd, variant, "node_modules/eslint/bin/eslint.js", ["--no-inline-config", "-o", "bench.out", "src/**/*.ts"]);

export const reportProcess = (cwd, variant) => measure(cwd, variant, "dist/cli/main.js", ["report"]);

export function editorProcess({ withPlugin }) {
  const tsserver = path.join(CHECKOUT, "node_modules/typescript/lib/tsserver.js");
  if (!withPlugin) return startServer(tsserver);
  const probe = path.join(SCRATCH, "probe");
  fs.rmSync(probe, { recursive: true, force: true });
  fs.mkdirSync(path.join(probe, "node_modules"), { recursive: true });
  fs.symlinkSync(CHECKOUT, path.join(probe, "node_modules/eslint-plugin-checked-errors"), "junction");
  const plugin = "eslint-plugin-checked-errors/typescript";
  return startServer(tsserver, ["--globalPlugins", plugin, "--pluginProbeLocations", probe]);
}
