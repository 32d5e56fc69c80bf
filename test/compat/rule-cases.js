// The cases of test/rules as a project on the disk, for compilers that cannot be handed a program in memory.
import fs from "node:fs";
import path from "node:path";
import { rules } from "../../src/rules/index.ts";
import { caseFilesOf } from "../support/case-files.js";
import { CHECKOUT, linkDependencies, tsconfig, writeFiles } from "./folders.js";

const TSCONFIG = tsconfig(
  {
    target: "es2023",
    lib: ["esnext", "dom"],
    types: ["node"],
    jsx: "preserve",
    allowJs: true,
    checkJs: true,
    skipLibCheck: true,
    noEmit: true,
  },
  {},
);

/** Each file of cases is a program of its own, as in the quick suite. */
export const CASE_FILES = Object.keys(rules)
  .flatMap(caseFilesOf)
  .map(([group, cases]) => [group, cases.map((each, index) => ({ ...each, folder: `cases/${group}/${index}` }))]);

export const mainFileOf = ({ folder, name }) => `${folder}/${name}`;

/** Also writes `cases.json`, which `lint-cases.js` reads. */
export function writeCases(project) {
  const cases = CASE_FILES.flatMap(([, each]) => each);
  writeFiles(project, {
    "cases.json": cases.map((each) => ({ file: mainFileOf(each), rules: each.rules, settings: each.settings })),
    "lint-cases.js": fs.readFileSync(path.join(import.meta.dirname, "lint-cases.js"), "utf8"),
    "cases/package.json": { name: "cases", type: "module" },
    "cases/fixture.ts": fs.readFileSync(path.join(CHECKOUT, "test/support/fixture.ts"), "utf8"),
    ...Object.fromEntries(CASE_FILES.map(([group]) => [`cases/${group}/tsconfig.json`, TSCONFIG])),
  });
  for (const { folder, files } of cases) writeFiles(path.join(project, folder), files);
  // The cases import the Result libraries.
  linkDependencies(path.join(project, "cases"));
  return project;
}
