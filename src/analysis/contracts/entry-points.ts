import path from "node:path";
import type ts from "typescript";
import { memo } from "../caching/memo.js";
import { fieldsIn, manifestIn, type Manifest } from "../program/manifests.js";
import type { Project } from "../program/project.js";
import { projectsIn, type Sources } from "./other-projects.js";

/** The source behind the entry points of a package. */
export interface EntryPoints {
  readonly files: readonly ts.SourceFile[];
  /** The entries, as `package.json` spells them, for which no project of the package has source. */
  readonly untraced: readonly string[];
  /** The file to say so in, if this program has it. */
  readonly mainFile: ts.SourceFile | undefined;
}

const EXTENSION = /(?:\.d)?\.[cm]?[jt]sx?$/;
/** What a bundler adds to a name, as in `index.esm.min.js`. */
const FORMAT = /(?:\.[\w-]+)+(?=\.[cm]?js$)/;
const SOURCE_FOLDERS = ["src", "src/lib", "source", "lib"];

const stemOf = (file: string): string => file.replace(EXTENSION, "");

function targetsIn(value: unknown): string[] {
  if (typeof value === "string") return /\.[^./*]+$/.test(value) && !EXTENSION.test(value) ? [] : [value];
  return [...fieldsIn(value).values()].flatMap(targetsIn);
}

/** For each entry point, the files that stand for it under one condition or another. */
function entriesOf(manifest: Manifest): string[][] {
  const exported = manifest.get("exports");
  const subpaths = [...fieldsIn(exported)].filter(([key]) => key.startsWith("."));
  // An application's `main` can be that of its framework, as Expo's `expo-router/entry` is.
  const installed = ["node_modules", ...fieldsIn(manifest.get("dependencies")).keys()];
  const older = targetsIn(["source", "types", "typings", "module", "main"].map((key) => manifest.get(key))).filter(
    (target) => !installed.some((name) => `${target.replace(/^\.\/(?=node_modules)/, "")}/`.startsWith(`${name}/`)),
  );
  const entries =
    subpaths.length > 0
      ? subpaths.map(([key, value]) => [...targetsIn(value), ...(key === "." ? older : [])])
      : [[...targetsIn(exported), ...older]];
  return entries.filter(({ length }) => length > 0);
}

/** The targets that a pattern in `exports` would give out, but for a subpath that is `null`. */
function withheldIn(manifest: Manifest): string[] {
  const subpaths = [...fieldsIn(manifest.get("exports"))];
  const closed = subpaths.filter(([, value]) => value === null).map(([key]) => key);
  return subpaths.flatMap(([pattern, value]) => {
    const [before = "", after] = pattern.split("*");
    const keys = after === undefined ? [] : closed.filter((key) => key.startsWith(before) && !matches(key, before));
    const stars = keys.map((key) => stemOf(key.slice(before.length)));
    return targetsIn(value).flatMap((target) => stars.map((star) => target.replace("*", () => star)));
  });
}

/** Where the source of a built file may be, most likely first: by the compiler's options, or under another first folder. */
function sourceStemsOf(
  target: string,
  root: string,
  { outDir, declarationDir, rootDir }: ts.CompilerOptions,
): string[] {
  const built = stemOf(path.posix.join(root, target));
  const homes = [rootDir ?? [], SOURCE_FOLDERS.map((folder) => `${root}/${folder}`), root].flat();
  const outputs = [outDir ?? [], declarationDir ?? []].flat().filter((folder) => built.startsWith(`${folder}/`));
  const parts = path.posix.relative(root, built).split("/");
  // A bundler may add a folder for the format, as in `dist/esm/index.js`.
  const tails = [
    ...outputs.map((folder) => path.posix.relative(folder, built)),
    ...[1, 2].filter((count) => count < parts.length).map((count) => parts.slice(count).join("/")),
    parts.join("/"),
  ];
  return [built, ...tails.flatMap((tail) => homes.map((home) => path.posix.join(home, tail)))].flatMap((stem) => [
    stem,
    `${stem}/index`,
  ]);
}

function matches(pattern: string, stem: string): boolean {
  const [before = "", after] = pattern.split("*");
  return after === undefined ? stem === pattern : stem.startsWith(before) && stem.endsWith(after);
}

/** The source files that a target of `package.json` is built from. */
function sourcesOf(target: string, root: string, { fileNames, options }: Sources): string[] {
  const stems = fileNames.map((name) => ({ name, stem: stemOf(name) }));
  for (const spelling of new Set([target, target.replace(FORMAT, "")]))
    for (const pattern of sourceStemsOf(spelling, root, options)) {
      const found = stems.filter(({ stem }) => matches(pattern, stem)).map(({ name }) => name);
      if (found.length > 0) return found;
    }
  return [];
}

/** The same file whichever program asks: one in a source folder if there is any, near the top, and first by name. */
function mainAmong(fileNames: readonly string[], root: string): string | undefined {
  const rankOf = (name: string): number =>
    (SOURCE_FOLDERS.some((folder) => name.startsWith(`${root}/${folder}/`)) ? 0 : 1000) + name.split("/").length;
  return fileNames
    .filter((name) => /(?<!\.d)\.[cm]?[jt]sx?$/.test(name))
    .sort((a, b) => rankOf(a) - rankOf(b) || (a < b ? -1 : 1))[0];
}

export function entryPointsOf(project: Project, root: string): EntryPoints {
  const { program } = project;
  const absolute = (name: string): string => path.resolve(program.getCurrentDirectory(), name).replaceAll("\\", "/");
  const own = new Map(
    project
      .ownFiles()
      .filter((file) => project.originOf(file).root === root)
      .map((file) => [absolute(file.fileName), file]),
  );
  const here: Sources = { fileNames: [...own.keys()], options: program.getCompilerOptions() };
  const trace = memo((target: string) => sourcesOf(target, root, here).flatMap((name) => own.get(name) ?? []));
  const manifest = manifestIn(root) ?? new Map<string, unknown>();
  const withheld = new Set(withheldIn(manifest).flatMap(trace));
  const givenOut = (target: string): ts.SourceFile[] =>
    trace(target).filter((file) => !target.includes("*") || !withheld.has(file));
  const entries = entriesOf(manifest);
  const missing = entries.filter((targets) => targets.flatMap(trace).length === 0);
  const all = missing.length > 0 ? [here, ...projectsIn(root)] : [];
  const isTraced = (target: string): boolean => all.some((sources) => sourcesOf(target, root, sources).length > 0);
  return {
    files: [...new Set(entries.flat().flatMap(givenOut))],
    untraced: missing.flatMap((targets) => (targets.some(isTraced) ? [] : targets.slice(0, 1))),
    mainFile: own.get(
      mainAmong(
        all.flatMap(({ fileNames }) => fileNames),
        root,
      ) ?? "",
    ),
  };
}
