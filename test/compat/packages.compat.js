// The catalogue's packages against the real ones. Each case of `packages/*.cases` is linted, and then run: an exported
// function with a mark `// error: classes` has to fail with the first of them, and one with no mark has to succeed.
// `; really Error` after the classes is for an error with no class, which a message leaves out beside a named one.
import fs from "node:fs";
import path from "node:path";
import parser from "@typescript-eslint/parser";
import { build } from "esbuild";
import { Linter } from "eslint";
import ts from "typescript";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { PACKAGE_ERRORS } from "../../src/analysis/catalogue/package-errors.ts";
import plugin from "../../src/index.ts";
import { mustRun } from "./commands.js";
import { removeFolder, temporaryFolder, writeFiles } from "./folders.js";
import { installPackages } from "./packages/install.js";

const SOURCES = path.join(import.meta.dirname, "packages");
// A folder that is named here is kept, which saves the next run the install.
const KEPT = process.env.PACKAGES_FOLDER;
const folder = KEPT ?? temporaryFolder();

function parseCase(block) {
  const [title, ...lines] = block.split("\n");
  const exportAt = (index) =>
    lines
      .slice(0, index + 1)
      .findLast((line) => line.startsWith("export "))
      .match(/(?:const|function) (\w+)/)[1];
  const marks = lines.flatMap((line, index) => {
    const [, words, really] = /\/\/ error: ([^;]*)(?:; really (.*))?/.exec(line) ?? [];
    const classes = words?.split(" ");
    return classes ? { line: index + 1, name: exportAt(index), classes, thrown: really ?? classes[0] } : [];
  });
  return { title, name: title.replaceAll(/\W+/g, "-"), code: lines.join("\n"), marks };
}

const CASES = fs
  .readdirSync(SOURCES)
  .filter((name) => name.endsWith(".cases"))
  .flatMap((name) => fs.readFileSync(path.join(SOURCES, name), "utf8").split(/^=== /m).slice(1))
  .map(parseCase);

const OPTIONS = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
  types: ["node"],
  typeRoots: [path.join(folder, "node_modules/@types")],
  allowJs: true,
  noEmit: true,
  skipLibCheck: true,
};

const disk = ts.createCompilerHost(OPTIONS, true);
const parsed = new Map();
function getSourceFile(name, version) {
  if (!parsed.has(name)) parsed.set(name, disk.getSourceFile(name, version));
  return parsed.get(name);
}

/** Each case is a program of its own, so that it sees only what its package brings in. */
function examine(file) {
  const program = ts.createProgram([file], OPTIONS, { ...disk, getSourceFile });
  const config = {
    files: ["**/*.ts"],
    languageOptions: { parser, parserOptions: { programs: [program], tsconfigRootDir: folder } },
    plugins: { "checked-errors": plugin },
    settings: { "checked-errors": { builtins: ["packages"] } },
    rules: { "checked-errors/no-unhandled-errors": "error" },
  };
  const source = program.getSourceFile(file);
  return {
    reports: new Linter({ cwd: folder }).verify(source.text, config, file),
    compilerErrors: ts
      .getPreEmitDiagnostics(program, source)
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " ")),
  };
}

async function failuresOf(file) {
  const outfile = file.replace(/\.ts$/, ".mjs");
  await build({
    entryPoints: [file],
    outfile,
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
    target: "node20",
  });
  const printed = await mustRun(folder, process.execPath, "call-exports.js", `./${path.basename(outfile)}`);
  return JSON.parse(printed.split("\n").at(-1));
}

beforeAll(async () => {
  await installPackages(folder);
  for (const name of ["servers.js", "call-exports.js"]) fs.cpSync(path.join(SOURCES, name), path.join(folder, name));
  writeFiles(folder, Object.fromEntries(CASES.map(({ name, code }) => [`${name}.ts`, code])));
});

afterAll(() => {
  if (!KEPT) removeFolder(folder);
});

it("has a case for each package of the catalogue", () => {
  const tried = new Set(CASES.map(({ title }) => title.replace(/:.*/, "")));
  const listed = Object.entries(PACKAGE_ERRORS).filter(([, entries]) => !entries.every(({ fromDocs }) => fromDocs));
  expect([...tried].sort()).toEqual(listed.map(([name]) => name).sort());
});

describe.each(CASES.map((each) => [each.title, each]))("%s", (_, { name, marks }) => {
  const file = path.join(folder, `${name}.ts`);

  it("is reported where it is marked", () => {
    const { reports, compilerErrors } = examine(file);
    expect(compilerErrors).toEqual([]);
    const said = reports.map(({ line, message }) => {
      const words = message.match(/[\w$]+/g);
      const mark = marks.find((each) => each.line === line);
      return `${line}: ${mark?.classes.every((each) => words.includes(each)) ? `${mark.name} ${mark.classes}` : message}`;
    });
    expect(said).toEqual(marks.map(({ line, name, classes }) => `${line}: ${name} ${classes}`));
  });

  it("fails where it is marked", async () => {
    const expected = Object.fromEntries(marks.map(({ name, thrown }) => [name, thrown]));
    const failures = Object.entries(await failuresOf(file)).map(([name, { text, classes }]) => [
      name,
      classes.includes(expected[name]) ? expected[name] : text,
    ]);
    expect(Object.fromEntries(failures)).toEqual(expected);
  });
});
