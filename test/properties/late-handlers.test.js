// Generated programs that start a promise or an emitter, and see to it early, late or never. Node says which lose an error.
import { execFileSync } from "node:child_process";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { removeFolder, temporaryFolder } from "../compat/folders.js";
import { lint, programOf } from "../support/program.js";

const SEED = Number(process.env.SEED ?? 2026);
const COUNT = Number(process.env.COUNT ?? 150);

const LIBRARY = `import { setImmediate as nextTurn } from "node:timers/promises";
export const world = { flip: () => false };
/** @returns {boolean} */
export const flip = () => world.flip();
export const pause = () => nextTurn();
export async function load() { if (flip()) throw new Error("lost"); }
export const ignore = () => {};
`;
const IMPORTS = `import { createReadStream } from "node:fs";
import { finished, PassThrough, pipeline } from "node:stream";
import { flip, ignore, load, pause } from "../library.js";`;

const filled = (form, part) => fc.tuple(form, part).map(([text, code]) => text.replaceAll("$", () => code));

/** Statements that do nothing with the promise `it`, that take it, or that leave. */
const { block } = fc.letrec((tie) => ({
  plain: fc.constantFrom(
    "await pause();",
    "await pause();",
    "flip();",
    "await null;",
    "if (flip()) return;",
    "await it;",
    "it.catch(ignore);",
    "await Promise.all([pause(), it]);",
    "if (flip()) return it;",
  ),
  nested: filled(
    fc.constantFrom(
      "if (flip()) { $ }",
      "if (flip()) { flip(); } else { $ }",
      "try { $ } catch { flip(); }",
      "try { $ } finally { await pause(); }",
      "try { $ } finally { flip(); }",
    ),
    tie("block"),
  ),
  block: fc
    .array(fc.oneof({ maxDepth: 2 }, tie("plain"), tie("plain"), tie("nested")), { minLength: 1, maxLength: 3 })
    .map((all) => all.join(" ")),
}));

const start = fc.constantFrom(
  "const it = load();",
  "let it; it = load();",
  "const made = load(); const it = made;",
  "const [it] = [load()];",
  "const it = load().then(ignore);",
  "const it = Promise.all([load()]);",
  "const it = load().catch(ignore);",
);

const withPromise = fc
  .tuple(start, block, fc.constantFrom("await it;", "return it;", ""))
  .map((parts) => `export async function subject() { ${parts.join(" ")} }`);

/** `$` stands for an expression that gives the stream, and each of these gives it again. */
const passing = fc.constantFrom(
  "$",
  "$.pause()",
  '$.on("close", ignore)',
  "same($)",
  "new Holder($).take()",
  "listen($)",
  '$.once("error", ignore)',
);
const ending = fc.constantFrom(
  "$;",
  "$.pipe(new PassThrough()).on('error', ignore);",
  "const held = $; held.resume();",
  "const held = $; held.on('error', ignore);",
  "let held; held = $; look(held);",
  "finished($, ignore);",
  "pipeline($, new PassThrough(), ignore);",
  "try { for await (const chunk of $) ignore(); } catch {}",
);
const HELPERS = {
  same: "function same(stream) { return stream; }",
  listen: "function listen(stream) { stream.on('error', ignore); return stream; }",
  look: "function look(stream) { stream.resume(); }",
  Holder: "class Holder { #stream; constructor(stream) { this.#stream = stream; } take() { return this.#stream; } }",
};
const typed = (helper) => helper.replace(/\(stream\)/, '(/** @type {import("node:fs").ReadStream} */ stream)');

const withEmitter = filled(
  ending,
  filled(passing, filled(passing, fc.constant('createReadStream("missing/file")'))),
).map((body) =>
  [
    ...Object.entries(HELPERS).flatMap(([name, helper]) => (body.includes(`${name}(`) ? typed(helper) : [])),
    `export async function subject() { ${body} }`,
  ].join("\n"),
);

/** For each program, whether Node loses an error on some path, and whether the rule reports one. */
function compare(arbitrary) {
  const programs = fc.sample(arbitrary, { seed: SEED, numRuns: COUNT });
  const files = {
    "library.js": LIBRARY,
    "package.json": '{ "type": "module" }',
    ...Object.fromEntries(programs.map((code, index) => [`${index}/main.js`, `${IMPORTS}\n${code}`])),
  };
  const folder = temporaryFolder(files);
  try {
    const args = ["--no-warnings", path.join(import.meta.dirname, "run-programs.js"), folder, String(COUNT)];
    const program = programOf(files);
    return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" })).flatMap((events, index) => {
      if (!events) return [];
      // A promise that is returned past a catch clause is reported for what the clause misses, even if it is not lost.
      const reports = lint(program, `${index}/main.js`, { "no-uncaught-errors": [] }, { boundary: "package" });
      if (reports.some(({ messageId }) => messageId === "pastCatch")) return [];
      return { code: programs[index], isLost: Object.values(events).flat().length > 0, isReported: reports.length > 0 };
    });
  } finally {
    removeFolder(folder);
  }
}

describe(`generated programs (seed ${SEED})`, () => {
  it.each([
    ["a promise", withPromise],
    ["an emitter", withEmitter],
  ])("with %s are reported if, and only if, Node loses an error", (_, arbitrary) => {
    const runs = compare(arbitrary);
    const faults = runs.filter(({ isLost, isReported }) => isLost !== isReported);
    expect(faults.toSorted((a, b) => a.code.length - b.code.length).slice(0, 3)).toEqual([]);
    for (const isLost of [true, false])
      expect(runs.filter((run) => run.isLost === isLost).length).toBeGreaterThan(COUNT / 6);
  });
});
