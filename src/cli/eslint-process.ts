// Runs the user's ESLint config in a process of its own, so that nothing it prints or changes reaches the command.
import fs from "node:fs";
import path from "node:path";
import type { Linter } from "eslint";
import { memo } from "../analysis/caching/memo.js";
import { readSharedSettings, type Settings } from "../analysis/settings/settings.js";
import { NAMESPACE, PACKAGE_NAME } from "../package/manifest.js";
import { isPluginLoaded } from "../package/presence.js";
import { EslintLookup, eslintModule, type Config } from "./eslint-lookup.js";
import { nameOfRule, probe, type Commented, type RuleStates } from "./eslint-probe.js";
import { compilerName } from "./paths.js";

/** Where the parser looks for the tsconfig of a file: among `patterns` below `root`, or with none, above the file. */
export interface TypeSource {
  readonly root: string;
  readonly patterns: readonly string[];
  /** A referenced project is read from its source, as the project service does. */
  readonly followsReferences: boolean;
}

export interface FileConfig {
  /** ESLint does not lint the file. */
  readonly isIgnored: boolean;
  /** The config uses the plugin, and neither ignores the file nor gives it types. */
  readonly lacksTypes: boolean;
  readonly settings: Settings;
  readonly rules: RuleStates;
}

export interface Question {
  /** Files and folders in which to find what the plugin checks. */
  readonly paths: readonly string[];
  /** Files whose config is wanted. */
  readonly files: ReadonlyMap<string, Commented | undefined>;
}

export interface Answer {
  readonly checked: ReadonlyMap<string, TypeSource>;
  readonly configs: ReadonlyMap<string, FileConfig>;
}

/** The rules that the command's answers hang on, as `recommended` has them. */
const RECOMMENDED: Record<string, 0 | 2> = {
  "no-unhandled-errors": 2,
  "no-undeclared-throws": 2,
  "no-uncaught-errors": 2,
  "no-unchecked-unwrap": 2,
  "no-widened-throws": 2,
  "valid-throws": 2,
  "no-throw-in-result-function": 0,
};

const PRESET = Object.fromEntries(Object.entries(RECOMMENDED).map(([rule, level]) => [`${NAMESPACE}/${rule}`, level]));

const lookup = new EslintLookup(process.argv[2]);
const linter = new eslintModule.Linter();

/** The entries of those rules, under whatever name the plugin is registered. */
const entriesIn = memo((config: Config | undefined): Linter.RulesRecord => {
  const { plugins = {}, rules = {} } = config ?? {};
  const prefixes = Object.keys(plugins).filter((name) => plugins[name]?.meta?.name === PACKAGE_NAME);
  const ids = prefixes.flatMap((prefix) => Object.keys(RECOMMENDED).map((rule) => `${prefix}/${rule}`));
  return Object.fromEntries(ids.map((id) => [id, rules[id] ?? 0]));
});

const hasPlugin = (config: Config | undefined): boolean => Object.keys(entriesIn(config)).length > 0;

const statesOf = memo(
  (entries: Linter.RulesRecord): RuleStates =>
    new Map(
      Object.entries(entries).flatMap(([id, entry]) => {
        const [severity, options]: unknown[] = [entry].flat();
        return severity === 0 ? [] : [[nameOfRule(id), { options, switches: [] }]];
      }),
    ),
);

const settingsOf = memo((config: Config | undefined) => readSharedSettings(config?.settings));

function typeSourceOf(config: Config | undefined, folder: string): TypeSource | undefined {
  const given: unknown = config?.languageOptions?.["parserOptions"];
  const options = new Map<string, unknown>(typeof given === "object" ? Object.entries(given ?? {}) : []);
  const [service, project, root] = ["projectService", "project", "tsconfigRootDir"].map((key) => options.get(key));
  if (!hasPlugin(config) || !(service || project)) return undefined;
  return {
    root: typeof root === "string" ? root : folder,
    patterns: service ? [] : [project].flat().filter((each) => typeof each === "string"),
    followsReferences: Boolean(service),
  };
}

/** @unchecked the command reports a failure of the file system in one line */
async function checkedIn(paths: readonly string[]): Promise<Map<string, TypeSource>> {
  const checked = new Map<string, TypeSource>();
  const sources = new Map<Config | undefined, TypeSource | undefined>();
  for (const each of paths) {
    for (const fileName of fs.statSync(each).isDirectory() ? await lookup.filesIn(each) : [each]) {
      const config = await lookup.configOf(fileName);
      if (!sources.has(config)) sources.set(config, typeSourceOf(config, (await lookup.homeOf(fileName))?.cwd ?? each));
      const source = sources.get(config);
      if (source) checked.set(compilerName(fileName), source);
    }
  }
  return checked;
}

async function configsOf(files: Question["files"]): Promise<Map<string, FileConfig>> {
  const found = new Map<string, Config | undefined>();
  for (const fileName of files.keys()) found.set(fileName, await lookup.configOf(fileName));
  const usesPlugin = isPluginLoaded() || [...found.values()].some(hasPlugin);
  const configs = new Map<string, FileConfig>();
  for (const [fileName, config] of found) {
    const isIgnored = !config && (usesPlugin || (await lookup.isIgnored(fileName)));
    // With no config, or one that does not use the plugin at all, the command behaves as `recommended`.
    const entries = usesPlugin || isIgnored ? entriesIn(config) : PRESET;
    const commented = files.get(fileName);
    const rules = commented
      ? probe(linter, entries, config?.linterOptions?.noInlineConfig ?? false, commented)
      : statesOf(entries);
    const lacksTypes = usesPlugin && !typeSourceOf(config, "") && !(await lookup.isIgnored(fileName));
    configs.set(fileName, { isIgnored, lacksTypes, settings: settingsOf(config), rules });
  }
  return configs;
}

async function answer({ paths, files }: Question): Promise<Answer> {
  // The config of the working folder counts for whether the plugin is in use, whichever files are asked about.
  await lookup.configOf(path.resolve("file.js"));
  return { checked: await checkedIn(paths), configs: await configsOf(files) };
}

process.on("message", (question: Question) => {
  answer(question).then(
    (reply) => process.send?.(reply),
    (error: unknown) => process.send?.(error instanceof Error ? error.message : String(error)),
  );
});
process.on("disconnect", () => process.exit());
