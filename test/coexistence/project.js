// A project on disk whose one changing file is linted by this plugin together with others.
import path from "node:path";
import parser from "@typescript-eslint/parser";
import { ESLint } from "eslint";
import { afterAll } from "vitest";
import checkedErrors from "../../src/index.ts";
import { removeFolder, temporaryFolder, tsconfig } from "../compat/folders.js";

export const PRICES = `export class FormatError extends Error {}
export class StockError extends Error {}

/** @throws {FormatError} if the text is no number */
export declare function parsePrice(text: string): number;
`;

export const { recommended } = checkedErrors.configs;

/** `files` are added to the project, which is removed after the tests. */
export function createProject(files = {}) {
  const folder = temporaryFolder({
    "package.json": { type: "module" },
    "tsconfig.json": tsconfig(),
    "src/prices.ts": PRICES,
    "src/cart.ts": "",
    ...files,
  });
  afterAll(() => {
    // The parser has one project service, with the options of its first use, and other test files share the process.
    parser.clearCaches();
    removeFolder(folder);
  });
  const parserOptions = { projectService: true, tsconfigRootDir: folder, disallowAutomaticSingleRunInference: true };

  async function lint(code, configs) {
    const overrideConfig = [{ files: ["**/*.ts"], languageOptions: { parser, parserOptions } }, ...configs];
    const eslint = new ESLint({ cwd: folder, overrideConfigFile: true, overrideConfig });
    const [{ messages }] = await eslint.lintText(code, { filePath: path.join(folder, "src/cart.ts") });
    return messages;
  }

  /** The distinct rules that report on `code`. */
  const reporters = async (code, configs) =>
    [...new Set((await lint(code, configs)).map(({ ruleId, message }) => ruleId ?? message))].sort();

  return { folder, lint, reporters };
}

/** A caller of `parsePrice` that has `tag` in its comment. It imports no error class. */
export const callerWith = (tag) => `import { parsePrice } from "./prices.js";

/**
 * Adds up the cart.
 * ${tag}
 */
export function total(): number {
  return parsePrice("1");
}
`;

export const UNCHECKED_PLACES = {
  "a function": callerWith("@unchecked the text is a constant"),
  "a statement": callerWith("No tag.").replace("  return", "  /** @unchecked the text is a constant */\n  return"),
  "a class": "/** @unchecked it means a bug */\nexport class BugError extends Error {}\n",
};

export function applySuggestion(code, { suggestions }, id) {
  const { range, text } = suggestions.find(({ messageId }) => messageId === id).fix;
  return code.slice(0, range[0]) + text + code.slice(range[1]);
}
