// One project gives the same reports and suggestions however ESLint is set up.
import { beforeAll, describe, expect, test } from "vitest";
import { mustRun } from "./commands.js";
import { tsconfig } from "./folders.js";
import { eslintConfig, lint, projectOn } from "./projects.js";
import { MISTAKES, SAMPLE_OPTIONS, sampleIn } from "./sample.js";

const FILE_KINDS = {
  "src/kinds/view.tsx": `import { parsePrice } from "../shop.js";
export const Price = ({ text }: { text: string }) => <b>{parsePrice(text)}</b>;
`,
  "src/kinds/module.mts": `import { parsePrice } from "../shop.js";
export const total = (text: string) => parsePrice(text);
`,
  "src/kinds/common.cts": `import vendor = require("vendor");
export const total = (text: string) => vendor.parsePrice(text);
`,
  "src/kinds/checked.js": `class StockError extends Error {}

/**
 * @param {string} text
 * @throws {StockError}
 */
export function parsePrice(text) {
  if (text === "") throw new StockError();
  return Number(text);
}

/** @param {string} text */
export const total = (text) => parsePrice(text);
`,
};

const VENDOR = {
  "node_modules/vendor/package.json": { name: "vendor", version: "1.0.0", types: "index.d.ts" },
  "node_modules/vendor/index.d.ts": `export declare class VendorError extends Error {}
/** @throws {@link VendorError} if the text is no number */
export declare function parsePrice(text: string): number;
`,
};

const projectWith = (toolchain, config) =>
  projectOn(toolchain, {
    "tsconfig.json": tsconfig({ ...SAMPLE_OPTIONS, jsx: "preserve", allowJs: true, checkJs: true, noEmit: true }),
    ...eslintConfig({ preset: "strict", ...config }),
    ...sampleIn("src"),
    ...FILE_KINDS,
    ...VENDOR,
  });

let reference;
beforeAll(async () => {
  reference = await lint(projectWith("newest"));
});
const reportsIn = (name) => reference.filter(({ file }) => file === name);

describe("on the newest toolchain, with an ESM config and projectService", () => {
  test("the sample has a mistake for every rule of the package", async () => {
    const script = `console.log(JSON.stringify(Object.keys(require("eslint-plugin-checked-errors").rules)))`;
    const rules = JSON.parse(await mustRun(projectOn("newest", {}), process.execPath, "--eval", script));
    expect(Object.keys(MISTAKES).toSorted()).toEqual(rules.toSorted());
  });

  test.each(Object.entries(MISTAKES))("%s reports, with its suggestions", (rule, { offers = [] }) => {
    const reports = reportsIn(`src/${rule}.ts`);
    const offered = reports.flatMap(({ suggestions }) => suggestions.map(({ messageId }) => messageId));
    expect(new Set(reports.map((report) => report.rule))).toEqual(new Set([rule]));
    expect(new Set(offered)).toEqual(new Set(offers));
  });

  test.each(Object.keys(FILE_KINDS))("the unhandled call in %s is reported", (name) => {
    expect(reportsIn(name)).toMatchObject([
      { rule: "no-unhandled-errors", underlined: expect.stringContaining("parsePrice(text)") },
    ]);
  });

  test("the config file, which has no type information, is skipped", () => {
    expect(reportsIn("eslint.config.js")).toEqual([]);
  });
});

describe("the reports and suggestions are the same", () => {
  const commonJsAndProject = { format: "cjs", parserOptions: { project: true } };

  test.each([
    ["on the oldest toolchain", "oldest", {}],
    ["on the oldest toolchain, with a CommonJS config and project", "oldest", commonJsAndProject],
    ["with a CommonJS config and project", "newest", commonJsAndProject],
  ])("%s", async (_, toolchain, config) => {
    expect(await lint(projectWith(toolchain, config))).toEqual(reference);
  });

  test.each(["all", "type-info", "none"])("with jsDocParsingMode %s", async (jsDocParsingMode) => {
    const project = projectWith("newest", { parserOptions: { projectService: true, jsDocParsingMode } });
    expect(await lint(project)).toEqual(reference);
  });

  test("with --concurrency", async () => {
    expect(await lint(projectWith("newest"), "--concurrency", "2")).toEqual(reference);
  });
});
