// The catalogue's packages against the real ones. Each case of `packages/*.cases` is linted, and then run: an exported
// function with a mark `// error: classes` has to fail with the first of them, and one with no mark has to succeed.
// `; really Error` after the classes is for an error with no class, which a message leaves out beside a named one.
import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { PACKAGE_ERRORS } from "../../src/analysis/catalogue/package-errors.ts";
import { removeFolder, temporaryFolder, writeFiles } from "./folders.js";
import { casesIn, expectReports, runCase } from "./marked-cases.js";
import { installPackages } from "./packages/install.js";

const SOURCES = path.join(import.meta.dirname, "packages");
// A folder that is named here is kept, which saves the next run the install.
const KEPT = process.env.PACKAGES_FOLDER;
const folder = KEPT ?? temporaryFolder();

const CASES = casesIn(SOURCES);

beforeAll(async () => {
  await installPackages(folder);
  for (const name of ["servers.js", "call-exports.js"]) fs.cpSync(path.join(SOURCES, name), path.join(folder, name));
  writeFiles(folder, Object.fromEntries(CASES.map(({ name, code }) => [`${name}.ts`, code])));
});

afterAll(() => {
  if (!KEPT) removeFolder(folder);
});

it("has a case for each package of the catalogue", () => {
  const tried = new Set(CASES.map(({ title }) => title.replace(/:.*/, "")));
  const listed = Object.entries(PACKAGE_ERRORS).filter(([, entries]) => !entries.every(({ fromDocs }) => fromDocs));
  expect([...tried].sort()).toEqual(listed.map(([name]) => name).sort());
});

describe.each(CASES.map((each) => [each.title, each]))("%s", (_, { name, marks }) => {
  const file = path.join(folder, `${name}.ts`);

  it("is reported where it is marked", () => {
    expectReports(file, marks, { rules: ["no-unhandled-errors"], settings: { builtins: ["packages"] } });
  });

  it("fails where it is marked", async () => {
    const expected = Object.fromEntries(marks.map(({ name, thrown }) => [name, thrown]));
    const failures = Object.entries(await runCase(file, "call-exports.js")).map(([name, { text, classes }]) => [
      name,
      classes.includes(expected[name]) ? expected[name] : text,
    ]);
    expect(Object.fromEntries(failures)).toEqual(expected);
  });
});
