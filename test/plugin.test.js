import parser from "@typescript-eslint/parser";
import { ESLint, Linter } from "eslint";
import { describe, expect, it } from "vitest";
import manifest from "../package.json";
import plugin from "../src/index.ts";

const verify = (fileName, ...configs) =>
  new Linter().verify(
    "export const one = 1;",
    [{ files: ["**/*.ts"], languageOptions: { parser } }, plugin.configs.recommended, ...configs],
    fileName,
  );

describe("the plugin", () => {
  it("names itself", () => {
    expect(plugin.meta).toEqual({ name: manifest.name, version: manifest.version, namespace: "checked-errors" });
  });

  it("has every rule in strict, and all but two in recommended", () => {
    const { recommended, strict } = plugin.configs;
    expect(Object.keys(strict.rules)).toHaveLength(Object.keys(plugin.rules).length);
    expect(Object.entries(strict.rules).filter(([id, entry]) => entry !== recommended.rules[id])).toEqual([
      ["checked-errors/no-blanket-catch", "error"],
      ["checked-errors/no-masking-finally", ["error", { catchClauses: true }]],
      ["checked-errors/no-skipped-cleanup", ["error", { depth: 2 }]],
      ["checked-errors/no-throw-in-result-function", "error"],
      ["checked-errors/no-uncaught-errors", ["error", { unknown: "report" }]],
      ["checked-errors/no-undeclared-throws", ["error", { functions: "exported" }]],
      ["checked-errors/valid-throws", ["error", { requireSpecific: true }]],
    ]);
    expect(strict.settings).toEqual({ "checked-errors": { builtins: ["parsing", "io", "packages"] } });
  });

  it("turns off in test files, and only there, the rules that ask where an error goes", async () => {
    const { strict, tests } = plugin.configs;
    const eslint = new ESLint({
      overrideConfigFile: true,
      overrideConfig: [{ files: ["**/*.{ts,tsx}"] }, strict, tests],
    });
    const offIn = async (name) =>
      Object.entries((await eslint.calculateConfigForFile(name)).rules).flatMap(([id, [level]]) =>
        level === 0 ? id.replace(/.*\//, "") : [],
      );
    for (const name of ["src/a.test.ts", "src/a.spec.tsx", "test/helper.ts", "src/__tests__/a.ts"])
      expect((await offIn(name)).sort()).toEqual([
        "no-caught-signals",
        "no-throw-in-result-function",
        "no-unchecked-unwrap",
        "no-undeclared-throws",
        "no-unhandled-errors",
      ]);
    for (const name of ["src/a.ts", "src/latest.ts", "src/contest/a.ts"]) expect(await offIn(name)).toEqual([]);
  });

  it.each([
    ["application", "annotated"],
    ["library", "exported"],
  ])("sets up a whole package with %s", async (name, functions) => {
    const overrideConfig = [{ files: ["**/*.ts"] }, ...plugin.configs[name]];
    const eslint = new ESLint({ overrideConfigFile: true, overrideConfig });
    const { rules, settings } = await eslint.calculateConfigForFile("src/a.ts");
    expect(Object.keys(rules)).toEqual(Object.keys(plugin.configs.recommended.rules));
    expect(rules["checked-errors/no-undeclared-throws"]).toEqual([2, { functions }]);
    expect(settings).toEqual({ "checked-errors": { boundary: "package" } });
    const inTests = await eslint.calculateConfigForFile("src/a.test.ts");
    expect(inTests.rules["checked-errors/no-undeclared-throws"][0]).toBe(0);
  });

  it("tells a TypeScript file once how to get type information, and skips JavaScript", () => {
    expect(verify("a.ts").map(({ message }) => message)).toEqual([expect.stringContaining("projectService")]);
    expect(verify("eslint.config.js")).toEqual([]);
  });

  it.each([
    [{ unckecked: [] }, 'unknown key "unckecked"; the keys are "unchecked", "boundary"'],
    [{ overrides: [{ package: "a", callbacks: "soon" }] }, 'callbacks must be one of "now", "later", "caught"'],
    [{ boundary: "public" }, 'boundary must be one of "exported", "package", "all"; found "public"'],
    [{ builtins: ["net"] }, 'builtins[0] must be one of "parsing", "io"'],
    [{ unchecked: "Bug" }, "unchecked must be an array of class names"],
    [{ unknownCallbacks: true }, 'unknownCallbacks must be one of "ignore", "propagate", "report"'],
    [{ overrides: [{ package: "zod" }] }, "overrides[0].throws must be an array of class names; it is missing"],
    [{ loggers: [1] }, "loggers[0] must be a non-empty string"],
    [{ results: [{ from: "package", name: "A" }] }, "results[0].package must be a non-empty string"],
    ["strict", "must be an object with the keys"],
  ])("refuses the setting %j", (settings, words) => {
    expect(() => verify("a.ts", { settings: { "checked-errors": settings } })).toThrow(words);
  });
});
