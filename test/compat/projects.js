// Users' projects, and the installed ESLint run on them.
import fs from "node:fs";
import path from "node:path";
import { inject } from "vitest";
import { npmInstall, run } from "./commands.js";
import { tsconfig, writeFiles } from "./folders.js";
import { userManifest } from "./toolchains.js";

/** `parserOptions: null` leaves type information off. */
export function eslintConfig({
  format = "esm",
  preset = "recommended",
  parserOptions = { projectService: true },
  settings = {},
} = {}) {
  const load = (name, from) =>
    format === "esm" ? `import ${name} from "${from}";` : `const ${name} = require("${from}");`;
  return {
    [format === "esm" ? "eslint.config.js" : "eslint.config.cjs"]: `
      ${load("checkedErrors", "eslint-plugin-checked-errors")}
      ${load("tseslint", "typescript-eslint")}
      ${format === "esm" ? "export default" : "module.exports ="} [
        { ignores: ["**/dist/"] },
        {
          files: ["**/*.{ts,tsx,mts,cts}", "src/**/*.js"],
          languageOptions: { parser: tseslint.parser, parserOptions: ${JSON.stringify(parserOptions ?? {})} },
        },
        checkedErrors.configs.${preset},
        { settings: { "checked-errors": ${JSON.stringify(settings)} } },
      ];`,
  };
}

/** A project inside the shared install of a toolchain. */
export const projectOn = (toolchain, files) =>
  writeFiles(fs.mkdtempSync(path.join(inject("scratch"), toolchain, "project-")), {
    "package.json": { type: "module" },
    "tsconfig.json": tsconfig(),
    ...files,
  });

/** Installs a further toolchain, for one test file: the newest, with `packages` added or swapped. */
export async function installToolchain(toolchain, packages, ...flags) {
  const manifest = userManifest("newest", `file:${inject("tarball")}`);
  Object.assign(manifest.devDependencies, packages);
  await npmInstall(writeFiles(path.join(inject("scratch"), toolchain), { "package.json": manifest }), ...flags);
}

/** A project that has to make its own install. */
export const projectApart = (files) => writeFiles(fs.mkdtempSync(path.join(inject("scratch"), "project-")), files);

/** Runs a command of the nearest install, as `npx` does, but never one from the PATH or the registry. */
export function runInstalled(folder, command, ...args) {
  for (let above = folder; above !== inject("scratch"); above = path.dirname(above)) {
    const executable = path.join(above, "node_modules/.bin", command);
    if (fs.existsSync(executable)) return run(folder, executable, ...args);
  }
  throw new Error(`${command} is not installed for ${folder}.`);
}

function reportOf(
  file,
  source,
  { ruleId, message, line, column, endLine = line, endColumn = column, suggestions = [] },
) {
  // ESLint counts positions from after the byte-order mark.
  const [, mark, text] = /^(\uFEFF?)([^]*)$/.exec(source);
  const offsetOf = (row, place) => text.split("\n", row - 1).reduce((sum, { length }) => sum + length + 1, place - 1);
  return {
    file,
    line,
    rule: ruleId?.replace("checked-errors/", ""),
    message,
    underlined: text.slice(offsetOf(line, column), offsetOf(endLine, endColumn)),
    suggestions: suggestions.map(({ messageId, fix }) => ({
      messageId,
      output: mark + text.slice(0, fix.range[0]) + fix.text + text.slice(fix.range[1]),
    })),
  };
}

/** The reports of `eslint .`, in the order of their files. */
export async function lint(folder, ...flags) {
  const { status, stdout, stderr } = await runInstalled(folder, "eslint", "--format", "json", ...flags, ".");
  if (status !== 0 && status !== 1) throw new Error(`ESLint ended with ${status}:\n${stderr}`);
  return JSON.parse(stdout)
    .toSorted((a, b) => (a.filePath < b.filePath ? -1 : 1))
    .flatMap(({ filePath, messages }) => {
      const file = path.relative(folder, filePath).replaceAll(path.sep, "/");
      return messages.map((message) => reportOf(file, fs.readFileSync(filePath, "utf8"), message));
    });
}
