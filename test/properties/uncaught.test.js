import { execFileSync } from "node:child_process";
import path from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { removeFolder, temporaryFolder } from "../compat/folders.js";
import { lint, programOf } from "../support/program.js";
import { PARENTS } from "./generated-code.js";
import { generatedProgram, UNTAGGED_LIBRARY } from "./generated-programs.js";

const SEED = Number(process.env.SEED ?? 2026);
const COUNT = Number(process.env.COUNT ?? 250);
const RULES = { "no-uncaught-errors": [{ depth: 20 }] };
// It is thrown only so that every handler can run.
const SETTINGS = { unchecked: ["RangeError"] };

/** What Node raises for each program, as ES modules on the disk. */
function execute(files) {
  const folder = temporaryFolder({ ...files, "package.json": { type: "module" } });
  try {
    const runner = path.join(import.meta.dirname, "run-programs.js");
    return JSON.parse(execFileSync(process.execPath, [runner, folder, String(COUNT)], { encoding: "utf8" }));
  } finally {
    removeFolder(folder);
  }
}

const classesIn = (reports) =>
  reports.flatMap(({ message }) => message.match(/\b(?:Alpha|Beta|Gamma|SubGamma)\b/g) ?? "Error");
/** A report of a class stands for its subclasses, but `Error` would stand for all. */
const isAmong = (name, names) =>
  names.includes(name) || names.includes(PARENTS[name] === "Error" ? name : PARENTS[name]);

describe(`generated programs (seed ${SEED})`, () => {
  let runs;
  beforeAll(() => {
    const programs = fc.sample(generatedProgram, { seed: SEED, numRuns: COUNT });
    const modules = programs.flatMap((each, index) =>
      Object.entries(each).map(([name, text]) => [`${index}/${name}`, text]),
    );
    const files = { "library.js": UNTAGGED_LIBRARY, ...Object.fromEntries(modules) };
    const program = programOf(files);
    const counted = (names) => names.filter((name) => !SETTINGS.unchecked.includes(name));
    runs = execute(files).flatMap((events, index) => {
      // A promise that is returned past a catch clause is reported for what the clause misses, even if it is not lost.
      if (!events || programs[index]["main.js"].includes("try { return ")) return [];
      return {
        code: Object.values(programs[index])
          .join("\n")
          .replaceAll(/^import .*\n/gm, ""),
        thrown: counted(events.uncaughtException),
        raised: counted([...events.uncaughtException, ...events.unhandledRejection]),
        reports: lint(program, `${index}/main.js`, RULES, SETTINGS),
      };
    });
  });

  function expectNone(faults) {
    const shortest = faults
      .toSorted((a, b) => a.code.length - b.code.length)
      .slice(0, 3)
      .map(({ code, raised, reports }) =>
        [code, `raised: ${raised}`, ...reports.map(({ message }) => message)].join("\n"),
      )
      .join("\n\n");
    expect(shortest, shortest).toBe("");
  }

  it("get a report that names each class that Node raises", () => {
    expect(runs.filter(({ raised }) => raised.length > 0).length).toBeGreaterThan(COUNT / 2);
    expectNone(runs.filter(({ raised, reports }) => raised.some((name) => !isAmong(name, classesIn(reports)))));
  });

  it("get no report of a class that no input raises", () => {
    expect(runs.filter(({ raised }) => raised.length === 0).length).toBeGreaterThan(COUNT / 20);
    expectNone(runs.filter(({ raised, reports }) => classesIn(reports).some((name) => !raised.includes(name))));
  });

  it("get an uncaught exception blamed on a callback, and not on a promise", () => {
    const crashed = runs.filter(({ thrown }) => thrown.length > 0);
    expect(crashed.length).toBeGreaterThan(COUNT / 20);
    expectNone(crashed.filter(({ reports }) => !reports.some(({ messageId }) => messageId === "deferred")));
  });
});
