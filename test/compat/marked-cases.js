// Cases that are linted and then run. A mark `// error: words` stands where a report starts, in an exported function.
import fs from "node:fs";
import path from "node:path";
import parser from "@typescript-eslint/parser";
import { build } from "esbuild";
import { Linter } from "eslint";
import ts from "typescript";
import { expect } from "vitest";
import plugin from "../../src/index.ts";
import { mustRun } from "./commands.js";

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

export const casesIn = (folder) =>
  fs
    .readdirSync(folder)
    .filter((name) => name.endsWith(".cases"))
    .flatMap((name) => fs.readFileSync(path.join(folder, name), "utf8").split(/^=== /m).slice(1))
    .map(parseCase);

const OPTIONS = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
  types: ["node"],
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
export function expectReports(file, marks, { rules, options = [], settings, compilerOptions, beside = [] }) {
  const cwd = path.dirname(file);
  const host = { ...disk, getSourceFile, getCurrentDirectory: () => cwd };
  const program = ts.createProgram([file, ...beside], { ...OPTIONS, ...compilerOptions }, host);
  const config = {
    files: ["**/*.ts"],
    languageOptions: { parser, parserOptions: { programs: [program], tsconfigRootDir: cwd } },
    plugins: { "checked-errors": plugin },
    settings: { "checked-errors": settings },
    rules: Object.fromEntries(rules.map((rule) => [`checked-errors/${rule}`, ["error", ...options]])),
  };
  const source = program.getSourceFile(file);
  const said = new Linter({ cwd }).verify(source.text, config, file).map(({ line, message }) => {
    const words = message.match(/[\w$]+/g);
    const mark = marks.find((each) => each.line === line);
    return `${line}: ${mark?.classes.every((each) => words.includes(each)) ? `${mark.name} ${mark.classes}` : message}`;
  });
  const errors = ts.getPreEmitDiagnostics(program, source);
  expect(errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "))).toEqual([]);
  expect(said).toEqual(marks.map(({ line, name, classes }) => `${line}: ${name} ${classes}`));
}

/** Bundles a case, gives it to a script beside it, and reads the last line that this prints. */
export async function runCase(file, script) {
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
  const printed = await mustRun(path.dirname(file), process.execPath, script, `./${path.basename(outfile)}`);
  return JSON.parse(printed.split("\n").at(-1));
}
