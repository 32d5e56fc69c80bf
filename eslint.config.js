import js from "@eslint/js";
import eslintPlugin from "eslint-plugin-eslint-plugin";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import checkedErrors from "./dist/index.js";

export default defineConfig(
  // The example shop is made of mistakes, and has a config of its own.
  globalIgnores(["dist", "examples"]),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["test/**/*.ts"], extends: [tseslint.configs.strict] },
  {
    files: ["src/**/*.{ts,cts}"],
    extends: [tseslint.configs.strictTypeChecked, checkedErrors.configs.strict],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/consistent-type-assertions": ["error", { assertionStyle: "never" }],
      "@typescript-eslint/no-confusing-void-expression": [
        "error",
        { ignoreArrowShorthand: true, ignoreVoidOperator: true },
      ],
      "@typescript-eslint/no-require-imports": ["error", { allowAsImport: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true, allowBoolean: true }],
    },
  },
  // The parser does not follow `require` of an ES module, which the compiler does.
  { files: ["src/*.cts"], rules: { "@typescript-eslint/no-unsafe-assignment": "off" } },
  {
    files: ["src/rules/*.ts"],
    extends: [eslintPlugin.configs.recommended],
    // It does not see an id that is passed to `offer`.
    rules: { "eslint-plugin/no-unused-message-ids": "off" },
  },
  {
    files: ["src/{analysis,edits,analyzer}/**", "src/analyzer.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: ["eslint", "@typescript-eslint/*", "**/eslint/*", "**/rules/*", "**/cli/*"] },
      ],
    },
  },
);
