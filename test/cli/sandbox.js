// A scratch project in which the built command runs as a real process.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { NODE_FLAGS } from "../support/node-flags.js";

const CHECKOUT = path.join(import.meta.dirname, "../..");
export const COMMAND = path.join(CHECKOUT, "dist/cli/main.js");

export const TSCONFIG = {
  compilerOptions: { strict: true, noUnusedLocals: true, module: "nodenext", lib: ["es2023"], types: [] },
  include: ["src"],
};

export const ERRORS = `export class FormatError extends Error {}
export class HttpError extends Error {}
/** @throws {FormatError} */
export function parse(text: string): number {
  if (text === "") throw new FormatError();
  return text.length;
}
/** @throws {HttpError} */
export async function download(): Promise<string> {
  throw new HttpError();
}
`;

/** `entries` is the source of further config objects. */
export const eslintConfig = (
  preset,
  entries = "",
) => `import plugin from "${pathToFileURL(path.join(CHECKOUT, "dist/index.js"))}";
import parser from "${import.meta.resolve("@typescript-eslint/parser")}";
export default [{ files: ["**/*.ts"], languageOptions: { parser, parserOptions: { projectService: true } } }, plugin.configs.${preset}, ${entries}].flat();
`;

export function sandbox(files) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "checked-errors-cli-")));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  const at = (name) => path.join(root, name);
  for (const [name, content] of Object.entries({
    "package.json": { type: "module" },
    "tsconfig.json": TSCONFIG,
    ...files,
  })) {
    fs.mkdirSync(path.dirname(at(name)), { recursive: true });
    if (content !== undefined)
      fs.writeFileSync(at(name), content.constructor === Object ? JSON.stringify(content) : content);
  }
  const node = (...args) => spawnSync(process.execPath, [...NODE_FLAGS, ...args], { cwd: root, encoding: "utf8" });
  const lintByFile = () => {
    const { stdout } = node(path.join(CHECKOUT, "node_modules/eslint/bin/eslint.js"), "--format=json", "src");
    return Object.fromEntries(
      JSON.parse(stdout).map(({ filePath, messages }) => [path.relative(root, filePath), messages]),
    );
  };
  return {
    at,
    node,
    read: (name) => fs.readFileSync(at(name), "utf8"),
    run: (...args) => node(COMMAND, ...args),
    lintByFile,
    eslint: () => Object.values(lintByFile()).flat(),
  };
}
