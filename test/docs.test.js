import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { ESLint } from "eslint";
import { describe, expect, it } from "vitest";
import plugin from "../src/index.ts";
import { parseCase, runCases } from "./support/cases.js";

const ROOT = path.join(import.meta.dirname, "..");
const EXAMPLES = path.join(ROOT, "examples");
const read = (name) => fs.readFileSync(path.join(ROOT, name), "utf8");
const RULES = Object.keys(plugin.rules);
const RECOMMENDED = Object.keys(plugin.configs.recommended.rules).map((id) => id.replace(/.*\//, ""));

function examplesIn(page, rules) {
  const blocks = [...read(page).matchAll(/(?:<!-- options (.*) -->\s+)?```ts\n([^]*?)```/g)];
  expect(blocks, page).not.toEqual([]);
  return blocks.map(([, options, code], index) =>
    parseCase(`${page}, example ${index + 1}`, options ? `--- options ${options}\n${code}` : code, rules),
  );
}

describe("the examples in the docs", () => {
  runCases([
    ...RULES.flatMap((rule) => examplesIn(`docs/rules/${rule}.md`, [rule])),
    ...["docs/contracts.md", "docs/results.md"].flatMap((page) => examplesIn(page, RECOMMENDED)),
  ]);
});

describe("the example shop", () => {
  it("has a mistake for each rule, and the reports that the README shows", async () => {
    const reports = (await new ESLint({ cwd: EXAMPLES }).lintFiles("src")).flatMap(({ messages }) => messages);
    expect([...new Set(reports.map(({ ruleId }) => ruleId.replace(/.*\//, "")))].sort()).toEqual(RULES.toSorted());
    const shown = [...read("README.md").matchAll(/^(\d+):(\d+) +error +([^]*?) +checked-errors\/\S+$/gm)];
    expect(shown).not.toEqual([]);
    const said = reports.map(({ line, column, message }) => `${line}:${column} ${message.slice(0, -1)}`);
    for (const [, line, column, message] of shown)
      expect(said).toContain(`${line}:${column} ${message.replaceAll(/\s+/g, " ")}`);
  });

  it("has the code that the README shows", () => {
    const files = fs.readdirSync(path.join(EXAMPLES, "src"));
    const source = files.flatMap((name) => read(`examples/src/${name}`).split("\n"));
    const shown = [...read("README.md").matchAll(/```ts\n([^]*?)```/g)].flatMap(([, code]) => code.split("\n"));
    expect(shown).not.toEqual([]);
    expect(shown.filter((line) => !source.includes(line) && line.trim() !== "// …")).toEqual([]);
  });

  it("is explained as the docs show", () => {
    const [, command, output] = /<!-- output of: (.*) -->\s+```text\n([^]*?)```/.exec(read("docs/analyzer.md"));
    const args = [path.join(ROOT, "dist/cli/main.js"), ...command.split(" ")];
    expect(execFileSync(process.execPath, args, { cwd: EXAMPLES, encoding: "utf8" })).toBe(output);
  });
});

it("has no link to a page or heading that is not there", () => {
  const pages = [
    "README.md",
    "CONTRIBUTING.md",
    ...fs.readdirSync(path.join(ROOT, "docs"), { recursive: true }).map((name) => `docs/${name}`),
  ];
  const anchorsOf = (page) =>
    read(page)
      .match(/^#+ .*/gm)
      .map((heading) =>
        heading
          .toLowerCase()
          .replaceAll(/^#+ |[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
  const broken = pages
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) =>
      [...read(page).matchAll(/\]\((?!https:)([^#)]*)#?([^)]*)\)/g)]
        .map(([, file, anchor]) => ({ page, target: file ? path.join(path.dirname(page), file) : page, anchor }))
        .filter(
          ({ target, anchor }) =>
            !fs.existsSync(path.join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor)),
        ),
    );
  expect(broken).toEqual([]);
});
