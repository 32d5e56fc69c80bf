import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { progress, relative } from "./terminal.js";
import { UsageError } from "./usage.js";

export const isInside = (folder: string, file: string): boolean =>
  !/^\.\.(?:$|[\\/])/.test(path.relative(folder, file)) && !path.isAbsolute(path.relative(folder, file));

export interface TsProject {
  readonly folder: string;
  readonly config: ts.ParsedCommandLine;
}

const NO_INPUTS = new Set([18002, 18003]);

function readConfig(configFile: string): ts.ParsedCommandLine {
  const refuse = ({ messageText }: ts.Diagnostic): never => {
    throw new UsageError(`${relative(configFile)} is broken: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
  };
  const config = ts.getParsedCommandLineOfConfigFile(
    configFile,
    {},
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic: refuse },
  );
  if (!config) throw new UsageError(`${relative(configFile)} cannot be read.`);
  const fault = ts
    .getConfigFileParsingDiagnostics(config)
    .find(({ code }) => !NO_INPUTS.has(code) || !config.projectReferences?.length);
  return fault ? refuse(fault) : config;
}

function configFileFor(project: string | undefined, start: string): string {
  if (project === undefined) {
    const found = ts.findConfigFile(ts.sys.directoryExists(start) ? start : path.dirname(start), (name) =>
      ts.sys.fileExists(name),
    );
    if (found === undefined)
      throw new UsageError(
        `There is no tsconfig.json in or above ${relative(start) || "this folder"}. Name one with --project.`,
      );
    return path.resolve(found);
  }
  const file = path.resolve(project, ts.sys.directoryExists(project) ? "tsconfig.json" : "");
  if (!ts.sys.fileExists(file)) throw new UsageError(`${relative(file)} does not exist.`);
  return file;
}

/** The projects that a command is about, with those that they refer to, and the texts of files that it has edited. */
export class Workspace {
  /** Each comes after the projects that it refers to. */
  readonly projects: TsProject[] = [];
  readonly edited = new Map<string, string>();
  private readonly paths: readonly string[];
  private readonly parsed = new Map<string, ts.SourceFile | undefined>();

  constructor(project: string | undefined, paths: readonly string[]) {
    const missing = paths.find((each) => !fs.existsSync(each));
    if (missing !== undefined) throw new UsageError(`${missing} does not exist.`);
    this.paths = paths.map((each) => path.resolve(each));
    const seen = new Set<string>();
    const load = (configFile: string): void => {
      if (seen.has(configFile)) return;
      seen.add(configFile);
      const config = readConfig(configFile);
      for (const reference of config.projectReferences ?? [])
        load(path.resolve(ts.resolveProjectReferencePath(reference)));
      this.projects.push({ folder: path.dirname(configFile), config });
    };
    for (const start of paths.length > 0 ? this.paths : [process.cwd()]) load(configFileFor(project, start));
  }

  /**
   * Whether a file is under the paths that the user named, and is no link to somewhere outside the projects.
   * @unchecked main reports a failure of the file system in one line
   */
  includes(fileName: string): boolean {
    if (this.paths.length > 0 && !this.paths.some((each) => isInside(each, fileName))) return false;
    const real = fs.realpathSync(fileName);
    return this.projects.some(
      ({ folder, config }) =>
        (isInside(fs.realpathSync(folder), real) &&
          !path.relative(fs.realpathSync(folder), real).split(path.sep).includes("node_modules")) ||
        (real === path.resolve(fileName) && config.fileNames.includes(fileName)),
    );
  }

  /** The files that a project answers for: not those that it only sees of the projects it refers to. */
  filesOf(project: TsProject, all: readonly ts.SourceFile[]): ts.SourceFile[] {
    const earlier = new Set(
      this.projects.slice(0, this.projects.indexOf(project)).flatMap(({ config }) => config.fileNames),
    );
    return all.filter(({ fileName }) => !earlier.has(fileName) && this.includes(fileName));
  }

  /** Refuses a path that holds none of `fileNames`. */
  requireSourceIn(fileNames: readonly string[]): void {
    const empty = this.paths.find((each) => !fileNames.some((fileName) => isInside(each, fileName)));
    if (empty !== undefined)
      throw new UsageError(
        `${relative(empty) || "."} holds no source file of the project. Is it in the tsconfig's "include"?`,
      );
  }

  programOf({ folder, config: { options, fileNames, projectReferences } }: TsProject): ts.Program {
    progress(`Loading ${relative(folder) || "the project"}`);
    const host = ts.createCompilerHost(options);
    const read = host.getSourceFile.bind(host);
    host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeInfo;
    host.readFile = (fileName) => this.edited.get(fileName) ?? ts.sys.readFile(fileName);
    host.getSourceFile = (fileName, version) => {
      if (!fileName.includes("/node_modules/")) return read(fileName, version);
      const key = `${fileName} ${JSON.stringify(version)}`;
      if (!this.parsed.has(key)) this.parsed.set(key, read(fileName, version));
      return this.parsed.get(key);
    };
    // As in an editor, a referenced project is read from its source, so it need not be built.
    const fromSource = { ...host, useSourceOfProjectReferenceRedirect: () => true };
    return ts.createProgram({ rootNames: fileNames, options, projectReferences, host: fromSource });
  }
}
