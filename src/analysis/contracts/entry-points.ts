import path from "node:path";
import type ts from "typescript";
import { memo } from "../caching/memo.js";
import { fieldsIn, manifestIn, type Manifest } from "../program/manifests.js";
import type { Project } from "../program/project.js";

/** The source behind the entry points of a package. */
export interface EntryPoints {
  readonly files: readonly ts.SourceFile[];
  /** The entries, as `package.json` spells them, for which no source was found. */
  readonly untraced: readonly string[];
}

const EXTENSION = /(?:\.d)?\.[cm]?[jt]sx?$/;
const stemOf = (file: string): string => file.replace(EXTENSION, "");

function targetsIn(value: unknown): string[] {
  if (typeof value === "string") return /\.[^./*]+$/.test(value) && !EXTENSION.test(value) ? [] : [value];
  return [...fieldsIn(value).values()].flatMap(targetsIn);
}

/** For each entry point, the files that stand for it under one condition or another. */
function entriesOf(manifest: Manifest): string[][] {
  const exported = manifest.get("exports");
  const subpaths = [...fieldsIn(exported)].filter(([key]) => key.startsWith("."));
  const older = targetsIn(["source", "types", "typings", "module", "main"].map((key) => manifest.get(key)));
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
  const homes = [rootDir ?? [], `${root}/src`, `${root}/source`, `${root}/lib`, root].flat();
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

export function entryPointsOf(project: Project, root: string): EntryPoints {
  const { program } = project;
  const absolute = (name: string): string => path.resolve(program.getCurrentDirectory(), name).replaceAll("\\", "/");
  const own = project
    .ownFiles()
    .filter((file) => project.originOf(file).root === root)
    .map((file) => ({ file, stem: stemOf(absolute(file.fileName)) }));
  const trace = memo(
    (target: string): ts.SourceFile[] =>
      sourceStemsOf(target, root, program.getCompilerOptions())
        .map((pattern) => own.filter(({ stem }) => matches(pattern, stem)).map(({ file }) => file))
        .find(({ length }) => length > 0) ?? [],
  );
  const manifest = manifestIn(root) ?? new Map<string, unknown>();
  const withheld = new Set(withheldIn(manifest).flatMap(trace));
  const givenOut = (target: string): ts.SourceFile[] =>
    trace(target).filter((file) => !target.includes("*") || !withheld.has(file));
  const entries = entriesOf(manifest);
  return {
    files: [...new Set(entries.flat().flatMap(givenOut))],
    untraced: entries.flatMap((targets) => (targets.flatMap(trace).length > 0 ? [] : targets.slice(0, 1))),
  };
}
