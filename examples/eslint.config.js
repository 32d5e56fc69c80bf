import checkedErrors from "eslint-plugin-checked-errors";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

// The mistakes in this shop are deliberate, so they are warnings and the run succeeds.
const rules = Object.fromEntries(Object.keys(checkedErrors.rules).map((name) => [`checked-errors/${name}`, "warn"]));

export default defineConfig({
  files: ["**/*.ts"],
  extends: [tseslint.configs.base, checkedErrors.configs.recommended],
  languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  rules,
});
