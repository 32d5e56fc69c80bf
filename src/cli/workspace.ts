import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import type { EslintClient } from "./eslint-client.js";
import type { Answer } from "./eslint-process.js";
import { isInside } from "./paths.js";
import { Programs } from "./programs.js";
import { counted, relative, someOf, warn } from "./terminal.js";
import { configNamed, configsAbove, projectsFor, projectsFrom, type TsProject } from "./ts-projects.js";
import { UsageError } from "./usage.js";

/** What the user asked about, and what ESLint checks there. */
export interface Request {
  readonly eslint: EslintClient;
  readonly project: string | undefined;
  readonly paths: readonly string[];
  readonly checked: Answer["checked"];
}

/** The projects that a command is about: those that the user's paths lie in, and those that ESLint reads for them. */
export class Workspace {
  /** Each comes after the projects that it refers to. */
  readonly projects: readonly TsProject[];
  readonly programs = new Programs();
  readonly eslint: EslintClient;
  private readonly paths: readonly string[];
  private readonly checked: readonly string[];
  /** The project in which ESLint lints a file. */
  private readonly owners = new Map<string, TsProject>();
  /** The projects that ESLint lints against the built declarations of those that they refer to. */
  private readonly onDeclarations = new Set<TsProject>();

  constructor({ eslint, project, paths, checked }: Request) {
    this.eslint = eslint;
    this.paths = paths.map((each) => path.resolve(each));
    this.checked = [...checked.keys()];
    const starts = paths.length > 0 ? this.paths : [process.cwd()];
    const nearestTo = (start: string): string[] =>
      configsAbove(ts.sys.directoryExists(start) ? start : path.dirname(start)).slice(0, 1);
    const named = project === undefined ? starts.flatMap(nearestTo) : [configNamed(project)];
    const projects = new Set(named.flatMap(projectsFrom));
    for (const [fileName, source] of checked) {
      const found = projectsFor(fileName, source);
      if (found && !source.followsReferences && found.owner.references.length > 0) this.onDeclarations.add(found.owner);
      if (found) this.owners.set(fileName, found.owner);
      for (const each of found?.all ?? []) projects.add(each);
    }
    this.projects = [...projects].filter(({ config }) =>
      config.fileNames.some((fileName) => (this.owners.get(fileName)?.config ?? config) === config),
    );
    if (this.projects.length === 0)
      throw new UsageError(
        named[0] === undefined
          ? `There is no tsconfig.json in or above ${relative(starts[0] ?? "") || "this folder"}. Name one with --project.`
          : `${relative(named[0])} is broken: it includes no source file.`,
      );
  }

  isAskedFor(fileName: string): boolean {
    return this.paths.length === 0 || this.paths.some((each) => isInside(each, fileName));
  }

  /**
   * Whether a file is under the paths that the user named, and is no link to somewhere outside the projects.
   * @unchecked main reports a failure of the file system in one line
   */
  includes(fileName: string): boolean {
    if (!this.isAskedFor(fileName)) return false;
    const real = fs.realpathSync(fileName);
    return this.projects.some(
      ({ folder, listed }) =>
        (isInside(fs.realpathSync(folder), real) &&
          !path.relative(fs.realpathSync(folder), real).split(path.sep).includes("node_modules")) ||
        (real === path.resolve(fileName) && listed.has(fileName)),
    );
  }

  /** The project that answers for a file, if any lists it. */
  ownerOf(fileName: string): TsProject | undefined {
    return this.owners.get(fileName) ?? this.projects.find(({ listed }) => listed.has(fileName));
  }

  /** The files that a project answers for: not those that it only sees of other projects. */
  filesOf(project: TsProject, all: readonly ts.SourceFile[]): ts.SourceFile[] {
    return all.filter(({ fileName }) => (this.ownerOf(fileName) ?? project) === project && this.includes(fileName));
  }

  /** Refuses a path that holds none of the files that were seen, and names what ESLint checks beside them. */
  accountFor(seen: ReadonlySet<string>): void {
    const empty = this.paths.find((each) => ![...seen].some((fileName) => isInside(each, fileName)));
    if (empty !== undefined)
      throw new UsageError(
        `${relative(empty) || "."} holds no source file of the project. Is it in the tsconfig's "include"?`,
      );
    if (this.onDeclarations.size > 0)
      warn(
        `ESLint can find less than this: parserOptions.project reads a referenced project from its built declarations, which have no bodies, or not at all. Use projectService, which reads its source, for ${someOf([...this.onDeclarations].map(({ configFile }) => configFile))}`,
      );
    const missed = this.checked.filter((fileName) => !seen.has(fileName) && !this.owners.has(fileName));
    if (missed.length === 0) return;
    warn(
      `Left out ${counted(missed.length, "file")} that ESLint lints but no tsconfig lists as a script: ${someOf(missed)}`,
    );
  }
}
