import { describe, expect, test } from "vitest";
import { eslintConfig, lint, projectOn, runInstalled } from "./projects.js";
import { ONE_MISTAKE } from "./sample.js";
import { TOOLCHAINS } from "./toolchains.js";

describe.each(Object.keys(TOOLCHAINS))("on the %s toolchain", (toolchain) => {
  const projectWith = (config) => projectOn(toolchain, { ...ONE_MISTAKE, ...eslintConfig(config) });

  test("a TypeScript file with no type information gets one message, which says how to turn it on", async () => {
    const message = expect.stringMatching(/needs type information.*projectService/);
    expect(await lint(projectWith({ preset: "strict", parserOptions: null }))).toMatchObject([
      { file: "src/cart.ts", message },
      { file: "src/shop.ts", message },
    ]);
  });

  test.each([
    [
      "value",
      { boundary: "public" },
      'settings["checked-errors"].boundary must be one of "exported", "package", "all"',
    ],
    ["key", { uncheked: [] }, 'unknown key "uncheked"; the keys are "unchecked"'],
  ])("a wrong %s in the settings stops the run, with its name and what is allowed", async (_, settings, message) => {
    expect(await runInstalled(projectWith({ settings }), "eslint", ".")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
