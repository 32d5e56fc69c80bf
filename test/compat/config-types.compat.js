import { expect, test } from "vitest";
import { tsconfig } from "./folders.js";
import { projectOn, runInstalled } from "./projects.js";
import { TOOLCHAINS } from "./toolchains.js";

const ENTRIES = `
  checkedErrors.configs.recommended,
  checkedErrors.configs.application,
  { files: ["src/**"], extends: [checkedErrors.configs.strict] },
  { plugins: { "checked-errors": checkedErrors }, rules: { "checked-errors/valid-throws": "warn" } },`;

const configWith = (importPlugin) => `${importPlugin}
import type { ESLint, Linter } from "eslint";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

export const plugin: ESLint.Plugin = checkedErrors;
export const plain: Linter.Config[] = [checkedErrors.configs.recommended, ...checkedErrors.configs.library];
export const withTseslint = tseslint.config(${ENTRIES});
export default defineConfig(${ENTRIES});

// @ts-expect-error -- fails if the plugin's type is any
checkedErrors.configs.missing;
`;

test.each(Object.keys(TOOLCHAINS))("a config in TypeScript type-checks on the %s toolchain", async (toolchain) => {
  const project = projectOn(toolchain, {
    "tsconfig.json": tsconfig(
      { noEmit: true, skipLibCheck: true, exactOptionalPropertyTypes: true },
      { include: ["*"] },
    ),
    "eslint.config.ts": configWith('import checkedErrors from "eslint-plugin-checked-errors";'),
    "common.config.cts": configWith('import checkedErrors = require("eslint-plugin-checked-errors");'),
  });
  expect(await runInstalled(project, "tsc")).toMatchObject({ status: 0, stdout: "" });
});

test.each(Object.keys(TOOLCHAINS))(
  "the declarations pass without skipLibCheck on the %s toolchain",
  async (toolchain) => {
    const use = "export const name: string = checkedErrors.configs.strict.name;";
    const project = projectOn(toolchain, {
      "tsconfig.json": tsconfig({ noEmit: true }),
      "src/module.mts": `import checkedErrors from "eslint-plugin-checked-errors";\n${use}`,
      "src/common.cts": `import checkedErrors = require("eslint-plugin-checked-errors");\n${use}`,
    });
    expect(await runInstalled(project, "tsc")).toMatchObject({ status: 0, stdout: "" });
  },
);
