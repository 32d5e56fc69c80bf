import { createRequire } from "node:module";
import path from "node:path";
import type * as EslintModule from "eslint";
import type { ESLint, Linter } from "eslint";
import { memo } from "../analysis/caching/memo.js";
import { isInside } from "./paths.js";
import { relative } from "./terminal.js";
import { UsageError } from "./usage.js";

export type Config = Pick<Linter.Config, "plugins" | "rules" | "settings" | "languageOptions" | "linterOptions">;

/** The ESLint that `npx eslint` would run here, or else the one beside this package. */
function loadEslint(): typeof EslintModule {
  const require = createRequire(import.meta.url);
  const load: (id: string) => typeof EslintModule = require;
  return load(require.resolve("eslint", { paths: [process.cwd(), path.dirname(process.argv[1] ?? "")] }));
}

export const eslintModule = loadEslint();

/** With no block of code to lint, ESLint only finds the files. */
const LINT_NOTHING: Linter.Config = { processor: { preprocess: () => [], postprocess: () => [] } };

/** Under this, a file has no config only if it is ignored. */
const MATCH_ALL: Linter.Config = { files: ["**/*.?*"] };

/** Finds files and their configs through ESLint, whose ways of doing so differ between versions. */
export class EslintLookup {
  constructor(private readonly configFile: string | undefined) {}

  private readonly at = memo((cwd: string) => {
    const options = { cwd, overrideConfigFile: this.configFile, errorOnUnmatchedPattern: false, warnIgnored: false };
    return {
      eslint: new eslintModule.ESLint({ ...options, overrideConfig: LINT_NOTHING, globInputPaths: false }),
      matchingAll: new eslintModule.ESLint({ ...options, overrideConfig: MATCH_ALL }),
    };
  });

  /** Where ESLint has to run for a file: here, unless it has no config for the file from here. */
  async homeOf(fileName: string): Promise<{ cwd: string; configFile: string } | undefined> {
    if (this.configFile !== undefined) return { cwd: process.cwd(), configFile: this.configFile };
    for (const cwd of [process.cwd(), path.dirname(fileName)]) {
      const configFile = await this.at(cwd).eslint.findConfigFile(fileName);
      if (configFile !== undefined && isInside(path.dirname(configFile), fileName))
        return { cwd: path.dirname(configFile), configFile };
    }
    return undefined;
  }

  private async ask<Answer>(
    fileName: string,
    question: (instances: Record<"eslint" | "matchingAll", ESLint>) => Promise<Answer>,
  ): Promise<Answer | undefined> {
    const home = await this.homeOf(fileName);
    try {
      return home && (await question(this.at(home.cwd)));
    } catch (cause) {
      const message = (cause instanceof Error ? cause.message : String(cause)).trim().replaceAll(/\s+/g, " ");
      throw new UsageError(`${relative(home?.configFile ?? fileName)} cannot be loaded: ${message}`, { cause });
    }
  }

  /** Nothing, for a file that ESLint does not lint. */
  configOf(fileName: string): Promise<Config | undefined> {
    return this.ask<Config | undefined>(fileName, ({ eslint }) => eslint.calculateConfigForFile(fileName));
  }

  async isIgnored(fileName: string): Promise<boolean> {
    return (await this.ask(fileName, ({ matchingAll }) => matchingAll.isPathIgnored(fileName))) ?? false;
  }

  /** The files that `eslint <folder>` lints. */
  async filesIn(folder: string): Promise<string[]> {
    const results = await this.ask(path.join(folder, "file.js"), ({ eslint }) => eslint.lintFiles([folder]));
    return results?.map(({ filePath }) => filePath) ?? [];
  }
}
