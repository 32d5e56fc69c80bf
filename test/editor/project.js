// A two-file project that is linted by the built plugin.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { CHECKOUT, linkDependencies, removeFolder, temporaryFolder, tsconfig } from "../compat/folders.js";
import { Editor } from "./editor.js";

export const CALLEE = "src/prices.ts";
export const CALLER = "src/cart.ts";

export const calleeWith = (comment) => `export class FormatError extends Error {}
export class StockError extends Error {}

/** ${comment} */
export declare function parsePrice(text: string): number;
`;

export const CALLER_TEXT = `import { parsePrice } from "./prices.js";

export function total(text: string): number {
  return 2 * parsePrice(text);
}
`;

/** Opens both files in an editor. `parserOptions` and `extraConfig` are source text for the ESLint config. */
export async function openProject({ parserOptions = "projectService: true", extraConfig = "{}" } = {}) {
  const folder = temporaryFolder({
    "package.json": { type: "module" },
    "tsconfig.json": tsconfig(),
    "eslint.config.js": `
      import parser from "@typescript-eslint/parser";
      import checkedErrors from "${pathToFileURL(path.join(CHECKOUT, "dist/index.js")).href}";
      export default [
        { files: ["**/*.ts"], languageOptions: { parser, parserOptions: { ${parserOptions} } } },
        checkedErrors.configs.strict,
        ${extraConfig},
      ];`,
    [CALLEE]: calleeWith("@throws {FormatError}"),
    [CALLER]: CALLER_TEXT,
  });
  const editor = await Editor.start(linkDependencies(folder));
  await editor.open(CALLEE);
  await editor.open(CALLER);
  const close = async () => {
    await editor.stop();
    removeFolder(folder);
  };
  return { editor, close };
}
