// The messages about a project's set-up, and the projects that must not get them.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Linter } from "eslint";
import tseslint from "typescript-eslint";
import ts from "typescript";
import { describe, expect, it, onTestFinished } from "vitest";
import plugin from "../src/index.ts";
import { writeFiles } from "./compat/folders.js";

const CODE = "export const open = true;";
const UNTYPED = [
  { files: ["**/*.{ts,page}"], languageOptions: { parser: tseslint.parser } },
  plugin.configs.recommended,
];

const messagesOf = (reports) => reports.map(({ messageId }) => messageId);

describe("a file with no types", () => {
  const lint = (name, ...more) => messagesOf(new Linter().verify(CODE, [...UNTYPED, ...more], name));

  it("is told how to get them", () => {
    expect(lint("a.ts")).toEqual(["noTypes"]);
  });

  it("is skipped if they were turned off", () => {
    expect(lint("a.ts", tseslint.configs.disableTypeChecked)).toEqual([]);
  });

  it("is skipped if it is a block of another file", () => {
    const processor = { preprocess: (text) => [{ text, filename: "script.ts" }], postprocess: (lists) => lists.flat() };
    const configs = [...UNTYPED, { files: ["**/*.astro"], processor }];
    const options = { filename: "a.astro", filterCodeBlock: () => true };
    expect(new Linter().verify(CODE, configs, options)).toEqual([]);
  });
});

describe("a package with two projects", () => {
  /** The messages of each file, in a program of its own. */
  function lintPackage(main) {
    const cwd = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "set-up-")));
    onTestFinished(() => fs.rmSync(cwd, { recursive: true }));
    writeFiles(cwd, {
      "package.json": { main },
      "tsconfig.json": { include: ["src"] },
      "tsconfig.node.json": { include: ["vite.config.ts"] },
      "src/index.ts": CODE,
      "vite.config.ts": CODE,
    });
    return ["vite.config.ts", "src/index.ts"].map((name) => {
      const file = path.join(cwd, name);
      const programs = [ts.createProgram([file], { noLib: true, types: [] })];
      const typed = { languageOptions: { parserOptions: { programs, tsconfigRootDir: cwd } } };
      const settings = { "checked-errors": { boundary: "package" } };
      return messagesOf(new Linter({ cwd }).verify(CODE, [...UNTYPED, typed, { settings }], file));
    });
  }

  it("gets no message if one of them has the entry point", () => {
    expect(lintPackage("dist/index.js")).toEqual([[], []]);
  });

  it("gets one, in its source, if neither has", () => {
    expect(lintPackage("dist/bundle.js")).toEqual([[], ["untracedEntry"]]);
  });
});

it.each(["checkedErrors", "checked_errors", "eslint-plugin-checked-errors"])("refuses settings under %s", (key) => {
  const lint = () => new Linter().verify(CODE, [...UNTYPED, { settings: { [key]: {} } }], "a.ts");
  expect(lint).toThrow(`settings["${key}"] must be spelt settings["checked-errors"]`);
});
