// Reads the user's ESLint config for some files, in a thread of its own, while the main one builds the program.
import fs from "node:fs";
import path from "node:path";
import { parentPort } from "node:worker_threads";
import type { ESLint, Linter } from "eslint";
import { memo } from "../analysis/caching/memo.js";
import { readSettings, type Settings } from "../analysis/settings/settings.js";
import { NAMESPACE, PACKAGE_NAME } from "../package/manifest.js";
import { relative } from "./terminal.js";
import { UsageError } from "./usage.js";

export interface FileConfig {
  readonly settings: Settings;
  /** The entries of this plugin's rules, without their prefix. */
  readonly rules: ReadonlyMap<string, unknown[]>;
}

type Config = Pick<Linter.Config, "plugins" | "rules" | "settings">;

const CONFIG_NAMES = ["js", "mjs", "cjs", "ts", "mts", "cts"].map((extension) => `eslint.config.${extension}`);

const configAbove: (folder: string) => string | undefined = memo((folder: string) => {
  const found = CONFIG_NAMES.map((name) => path.join(folder, name)).find((file) => fs.existsSync(file));
  return found ?? (path.dirname(folder) === folder ? undefined : configAbove(path.dirname(folder)));
});

const eslintAt = memo(async (cwd: string): Promise<ESLint> => new (await import("eslint")).ESLint({ cwd }));

async function configOf(fileName: string): Promise<Config | undefined> {
  const configFile = configAbove(path.dirname(fileName));
  if (configFile === undefined) return {};
  try {
    const eslint = await eslintAt(path.dirname(configFile));
    return await eslint.calculateConfigForFile(fileName);
  } catch (cause) {
    const message = (cause instanceof Error ? cause.message : String(cause)).trim().replaceAll(/\s+/g, " ");
    throw new UsageError(`${relative(configFile)} cannot be loaded: ${message}`, { cause });
  }
}

/** The entries of this plugin's rules, whatever name it is registered under. */
function ownRules({ plugins = {}, rules = {} }: Config): Map<string, unknown[]> {
  const prefixes = Object.keys(plugins).filter((name) => plugins[name]?.meta?.name === PACKAGE_NAME);
  const entries = Object.entries(rules).filter(([id]) => prefixes.includes(id.slice(0, id.lastIndexOf("/"))));
  return new Map(entries.map(([id, entry]) => [id.replace(/.*\//, ""), [entry].flat()]));
}

async function answer(fileNames: readonly string[]): Promise<Map<string, FileConfig>> {
  const digest = memo((config: Config | undefined) => ({
    settings: readSettings(config?.settings?.[NAMESPACE]),
    rules: ownRules(config ?? {}),
  }));
  const configs = new Map<string, FileConfig>();
  for (const fileName of fileNames) configs.set(fileName, digest(await configOf(fileName)));
  return configs;
}

// A rejection ends the thread, and reaches the main one as its `error` event.
parentPort?.once(
  "message",
  (fileNames: string[]) => void answer(fileNames).then((configs) => parentPort?.postMessage(configs)),
);
