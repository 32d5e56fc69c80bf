import path from "node:path";
import ts from "typescript";
import { memo } from "../analysis/caching/memo.js";
import { fieldsIn } from "../analysis/program/manifests.js";
import type { TypeSource } from "./eslint-process.js";
import { relative } from "./terminal.js";
import { UsageError } from "./usage.js";

export interface TsProject {
  readonly configFile: string;
  readonly folder: string;
  readonly config: ts.ParsedCommandLine;
  readonly listed: ReadonlySet<string>;
  readonly references: readonly string[];
}

const NO_INPUTS = new Set([18002, 18003]);

const projectAt = memo((configFile: string): TsProject => {
  const refuse = ({ messageText }: ts.Diagnostic): never => {
    throw new UsageError(`${relative(configFile)} is broken: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
  };
  const config = ts.getParsedCommandLineOfConfigFile(
    configFile,
    {},
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic: refuse },
  );
  if (!config) throw new UsageError(`${relative(configFile)} cannot be read.`);
  const fault = ts.getConfigFileParsingDiagnostics(config).find(({ code }) => !NO_INPUTS.has(code));
  if (fault) refuse(fault);
  return {
    configFile,
    folder: path.dirname(configFile),
    config,
    listed: new Set(config.fileNames),
    references: (config.projectReferences ?? []).map((each) => path.resolve(ts.resolveProjectReferencePath(each))),
  };
});

/** The project of a tsconfig, after all that it refers to. */
export const projectsFrom = memo((start: string): TsProject[] => {
  const seen = new Set<string>();
  const load = (configFile: string): TsProject[] => {
    if (seen.has(configFile)) return [];
    seen.add(configFile);
    const project = projectAt(configFile);
    return [...project.references.flatMap(load), project];
  };
  return load(start);
});

/** Each `tsconfig.json` in or above a folder, the nearest first. */
export const configsAbove: (folder: string) => string[] = memo((folder: string) => [
  ...[path.join(folder, "tsconfig.json")].filter((name) => ts.sys.fileExists(name)),
  ...(path.dirname(folder) === folder ? [] : configsAbove(path.dirname(folder))),
]);

const TSCONFIG_KEYS = ["compilerOptions", "extends", "files", "include", "exclude", "references"];

export function configNamed(project: string): string {
  const file = path.resolve(project, ts.sys.directoryExists(project) ? "tsconfig.json" : "");
  if (!ts.sys.fileExists(file)) throw new UsageError(`${relative(file)} does not exist.`);
  // Any JSON is a tsconfig to the compiler, which then takes every source file below it with the default options.
  const read = ts.readConfigFile(file, (name) => ts.sys.readFile(name));
  const keys = [...fieldsIn(read.config).keys()];
  const isOther = keys.length > 0 && !keys.some((key) => TSCONFIG_KEYS.includes(key));
  if (path.basename(file) === "package.json" || (isOther && !/^[jt]sconfig\b/.test(path.basename(file))))
    throw new UsageError(`${relative(file)} is not a tsconfig. Give --project a tsconfig.json, or its folder.`);
  return file;
}

const configsMatching = memo(({ root, patterns }: TypeSource): string[] => {
  const excluded = patterns.filter((pattern) => pattern.startsWith("!")).map((pattern) => pattern.slice(1));
  const included = patterns.filter((pattern) => !pattern.startsWith("!"));
  return ts.sys.readDirectory(root, [".json"], excluded, included).map((name) => path.resolve(name));
});

/** The project that ESLint's parser takes a file's types from, with those that it refers to. */
export function projectsFor(fileName: string, source: TypeSource): { owner: TsProject; all: TsProject[] } | undefined {
  const candidates = source.patterns.length > 0 ? configsMatching(source) : configsAbove(path.dirname(fileName));
  for (const configFile of candidates) {
    const all = projectsFrom(path.resolve(configFile));
    const owner = all.find(({ listed }) => listed.has(fileName));
    if (owner) return { owner, all };
  }
  return undefined;
}
