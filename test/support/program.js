// Programs whose files exist only in memory, in a folder from which the development dependencies resolve.
import fs from "node:fs";
import path from "node:path";
import { Linter } from "eslint";
import ts from "typescript";
import parser from "@typescript-eslint/parser";
import plugin from "../../src/index.ts";

export const ROOT = path.join(import.meta.dirname, "memory").replaceAll("\\", "/");

const OPTIONS = {
  strict: true,
  noUnusedLocals: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.esnext.d.ts", "lib.dom.d.ts"],
  types: ["node"],
  jsx: ts.JsxEmit.Preserve,
  allowJs: true,
  checkJs: true,
  skipLibCheck: true,
  noEmit: true,
};

const FIXTURE = fs.readFileSync(path.join(import.meta.dirname, "fixture.ts"), "utf8");
const FIXTURE_NAMES = [
  "err",
  "ok",
  "Result",
  "ResultAsync",
  ...FIXTURE.match(/(?<=^export (?:\w+ )?(?:class|function|const) )\w+/gm),
];

/** Imports what the code uses from the fixture, on a last line so that no position moves. */
export function withFixture(code, specifier = "../../fixture.js") {
  const bare = code.replaceAll(/\/\*[^]*?\*\/|\/\/.*/g, "");
  const isDeclared = (name) =>
    new RegExp(
      `^(?:export )?(?:declare |async )?(?:class|function|const|type|interface) ${name}\\b|^import .*\\b${name}\\b.* from`,
      "m",
    ).test(bare);
  const names = FIXTURE_NAMES.filter(
    (name) => new RegExp(`(?<![\\w"]|[^.]\\.)${name}\\b`).test(code) && !isDeclared(name),
  );
  return `${code}\nimport { ${names.join(", ")} } from "${specifier}";\n`;
}

const onDisk = new Map();

// The analysis reads a `package.json` from the disk, as it is no part of a program.
let manifests = new Map();
const readFromDisk = ts.sys.readFile;
ts.sys.readFile = (name, encoding) => manifests.get(name) ?? readFromDisk(name, encoding);

/** `files` maps names below `ROOT` to their text. */
export function programOf(files, options = {}) {
  const texts = new Map(Object.entries(files).map(([name, text]) => [`${ROOT}/${name}`, text]));
  manifests = new Map([...texts].filter(([name]) => name.endsWith("/package.json")));
  const disk = ts.createCompilerHost({ ...OPTIONS, ...options }, true);
  const folders = new Set(
    [...texts.keys()].flatMap((name) => name.split("/").map((_, index, parts) => parts.slice(0, index).join("/"))),
  );
  const host = {
    ...disk,
    fileExists: (name) => texts.has(name) || disk.fileExists(name),
    directoryExists: (name) => folders.has(name) || ts.sys.directoryExists(name),
    readFile: (name) => texts.get(name) ?? disk.readFile(name),
    getSourceFile(name, version) {
      if (texts.has(name)) return ts.createSourceFile(name, texts.get(name), version, true);
      if (!onDisk.has(name)) onDisk.set(name, disk.getSourceFile(name, version));
      return onDisk.get(name);
    },
  };
  const roots = [...texts.keys()].filter((name) => /\.[cm]?[jt]sx?$/.test(name) && !name.includes("/node_modules/"));
  return ts.createProgram(roots, { ...OPTIONS, ...options }, host);
}

/** A language service over files in memory. It parses an edited file again in part, reusing its nodes, as an editor does. */
export function editorOver(files) {
  const texts = new Map();
  const options = { ...OPTIONS };
  const snapshotOf = (text) => ({
    text,
    getText: (start, end) => text.slice(start, end),
    getLength: () => text.length,
    getChangeRange({ text: old }) {
      const shortest = Math.min(old.length, text.length);
      let [start, tail] = [0, 0];
      while (start < shortest && old[start] === text[start]) start++;
      while (tail < shortest - start && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
      return { span: { start, length: old.length - tail - start }, newLength: text.length - tail - start };
    },
  });
  const read = (name) => texts.get(name) ?? ts.sys.readFile(name);
  const service = ts.createLanguageService({
    getScriptFileNames: () => [...texts.keys()],
    getScriptVersion: (name) => texts.get(name) ?? "",
    getScriptSnapshot: (name) => (read(name) === undefined ? undefined : snapshotOf(read(name))),
    getCompilationSettings: () => options,
    getCurrentDirectory: () => ROOT,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    fileExists: (name) => texts.has(name) || ts.sys.fileExists(name),
    readFile: read,
  });
  const save = (all) => {
    texts.clear();
    for (const [name, text] of Object.entries(all)) texts.set(`${ROOT}/${name}`, text);
    return service.getProgram();
  };
  save(files);
  return save;
}

export const fileOf = (program, name) => program.getSourceFile(`${ROOT}/${name}`);

/** `rules` maps names, without the plugin's prefix, to their options. */
export const entriesOf = (rules) =>
  Object.fromEntries(Object.entries(rules).map(([rule, options]) => [`checked-errors/${rule}`, ["error", ...options]]));

export function lint(program, name, rules, settings = {}) {
  const { fileName, text } = fileOf(program, name);
  const config = {
    files: ["**/*.{ts,tsx,mts,js}"],
    languageOptions: { parser, parserOptions: { programs: [program], tsconfigRootDir: ROOT } },
    linterOptions: { reportUnusedDisableDirectives: "off" },
    plugins: { "checked-errors": plugin },
    settings: { "checked-errors": settings },
    rules: entriesOf(rules),
  };
  return new Linter({ cwd: ROOT }).verify(text, config, fileName);
}

export function compilerErrors(program, name) {
  const file = fileOf(program, name);
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(({ messageText }) =>
    ts.flattenDiagnosticMessageText(messageText, " "),
  );
}
