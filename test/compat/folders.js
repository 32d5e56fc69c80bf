// Folders outside the checkout, filled from objects that map file names to their content.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const CHECKOUT = path.resolve(import.meta.dirname, "../..");

/** Text is written as it is, and anything else as JSON. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, typeof content === "string" ? content : JSON.stringify(content));
  }
  return folder;
}

export const temporaryFolder = (files = {}) =>
  writeFiles(fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "checked-errors-"))), files);

export const removeFolder = (folder) => fs.rmSync(folder, { recursive: true, force: true });

/** Lets `folder` import the development dependencies of the checkout. */
export function linkDependencies(folder) {
  fs.symlinkSync(path.join(CHECKOUT, "node_modules"), path.join(folder, "node_modules"), "junction");
  return folder;
}

export const tsconfig = (compilerOptions = {}, rest = { include: ["src"] }) => ({
  compilerOptions: {
    strict: true,
    target: "es2022",
    lib: ["es2022"],
    module: "nodenext",
    types: [],
    ...compilerOptions,
  },
  ...rest,
});
