// The catalogue's callees, safe promises and emitters against the real ones. Each case of `callees/*.cases` is linted, and
// then run: an exported function with a mark has to lose an error to the process, and one with no mark must lose none.
// A line `// installed: name=folder` gives a case another version of a package, and `// unknown: report` that option.
import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { CALLEES } from "../../src/analysis/catalogue/callees.ts";
import { installFrameworks } from "./callees/install.js";
import { removeFolder, temporaryFolder, writeFiles } from "./folders.js";
import { casesIn, expectReports, runCase } from "./marked-cases.js";

const SOURCES = path.join(import.meta.dirname, "callees");
// A folder that is named here is kept, which saves the next run the install.
const KEPT = process.env.FRAMEWORKS_FOLDER;
const folder = KEPT ?? temporaryFolder();

const CASES = casesIn(SOURCES);
const packageOf = (title) => title.replace(/:.*/, "");

function writeCase({ name, code }) {
  const own = path.join(folder, "cases", name);
  removeFolder(own);
  writeFiles(own, { "main.ts": code });
  for (const file of ["failures.js", "hooks.js", "loopback.js", "lost-errors.js", "page.js"])
    fs.cpSync(path.join(SOURCES, file), path.join(own, file));
  for (const [, alias, real] of code.matchAll(/^\/\/ installed: (\S+)=(\S+)/gm)) {
    const link = path.join(own, "node_modules", alias);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.join(folder, "node_modules", real), link, "junction");
  }
}

beforeAll(async () => {
  await installFrameworks(folder);
  CASES.forEach(writeCase);
});

afterAll(() => {
  if (!KEPT) removeFolder(folder);
});

it("has a case for each package of the catalogue", () => {
  const tried = new Set(CASES.map(({ title }) => packageOf(title)));
  const listed = Object.entries(CALLEES).filter(([, entries]) => !entries.every(({ fromDocs }) => fromDocs));
  expect(listed.map(([name]) => name).filter((name) => !tried.has(name))).toEqual([]);
});

describe.each(CASES.map((each) => [each.title, each]))("%s", (title, { name, code, marks }) => {
  const file = path.join(folder, "cases", name, "main.ts");

  it("is reported where it is marked", () => {
    // With the default, a callee that is not known is as silent as one that catches.
    const catches = CALLEES[packageOf(title)]?.some(({ callbacks }) => callbacks === "caught");
    const isStrict = /^\/\/ unknown: report/m.test(code);
    expectReports(file, marks, {
      rules: catches && !isStrict ? ["no-uncaught-errors", "no-unhandled-errors"] : ["no-uncaught-errors"],
      options: isStrict ? [{ unknown: "report" }] : [],
      settings: catches && marks.length === 0 ? { unknownCallbacks: "report" } : {},
    });
  });

  it("loses an error where it is marked", async () => {
    const outcomes = await runCase(file, "lost-errors.js");
    expect(outcomes).toEqual(Object.fromEntries(marks.map((mark) => [mark.name, expect.stringMatching(/^lost /)])));
  });
});
