import fs from "node:fs";
import path from "node:path";
import type { ESLint, Linter } from "eslint";
import type ts from "typescript";
import { memo } from "../analysis/memo.js";
import { readSettings } from "../analysis/settings.js";
import { defaultDemands, type Demands } from "../analyzer/demands.js";
import { NAMESPACE, PACKAGE_NAME } from "../manifest.js";
import { isDisabledAt } from "./directives.js";
import { relative } from "./terminal.js";
import { UsageError } from "./usage.js";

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

const optionIs = (entry: unknown[] | undefined, key: string, value: unknown): boolean =>
  typeof entry?.[1] === "object" && new Map(Object.entries(entry[1] ?? {})).get(key) === value;

/** What the user's ESLint config asks of each file. One that does not use the plugin at all gets `recommended`. */
export async function readDemands(files: readonly ts.SourceFile[]): Promise<(file: ts.SourceFile) => Demands> {
  const configs = new Map<string, Config | undefined>();
  for (const { fileName } of files) configs.set(fileName, await configOf(fileName));
  const usesPlugin = [...configs.values()].some((config) => config && ownRules(config).size > 0);
  const settingsOf = memo((config: Config | undefined) => readSettings(config?.settings?.[NAMESPACE]));
  return memo((file: ts.SourceFile): Demands => {
    const config = configs.get(file.fileName);
    const defaults = defaultDemands(settingsOf(config));
    const rules = ownRules(config ?? {});
    const isOn = (rule: string): boolean => (usesPlugin ? (rules.get(rule)?.[0] ?? 0) !== 0 : defaults.isEnabled(rule));
    return {
      settings: defaults.settings,
      functions: optionIs(rules.get("no-undeclared-throws"), "functions", "exported") ? "exported" : "annotated",
      requireSpecific: isOn("valid-throws") && optionIs(rules.get("valid-throws"), "requireSpecific", true),
      isEnabled: (rule, position) => isOn(rule) && (position === undefined || !isDisabledAt(file, rule, position)),
    };
  });
}
