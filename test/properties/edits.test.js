// An answer that has lived through edits has to be the one that a new process would give.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { withBodyRuns } from "../support/body-runs.js";
import { editorOver, lint, programOf } from "../support/program.js";

const SEED = Number(process.env.SEED ?? 2026);
const COUNT = Number(process.env.COUNT ?? 60);
const MODULES = [0, 1, 2, 3];

const SHARED = `export class Fault extends Error {}
export class Glitch extends Fault {}
export interface Port { send(): Promise<void> }
export declare const port: Port;
export class Relay {
  constructor(private readonly task: () => unknown) {}
  async fire() { await this.task(); }
}`;

/** `#` stands for the number of some module. */
const STATEMENTS = [
  "",
  'await fetch("/");',
  "throw new Fault();",
  "if (flag) throw new Glitch();",
  "throw new m#.Own();",
  "await m#.work(flag);",
  "await m#.work(false);",
  "await port.send();",
  "await m#.made();",
  "await m#.made()();",
  "void m#.gauge.level;",
  "m#.gauge.reset();",
  "await m#.guarded(() => m#.work(true));",
  "try { await m#.work(true); } catch (e) { if (!m#.isExpected(e)) throw e; }",
  "try { await m#.work(true); } catch (e) { console.error(e); }",
  'const other: Port = { async send() { await fetch("/"); } }; void other;',
  "void new Relay(() => m#.work(true));",
  "await relay.fire();",
  "/** @unchecked on purpose */ await m#.work(true);",
];

/** What each place in a module can hold. */
const PLACES = {
  first: STATEMENTS,
  second: STATEMENTS,
  tag: ["", "/** @throws {Fault} */", "/** @throws {never} */"],
  base: ["Error", "Fault", "Glitch"],
  made: ["() => 1", "() => 2", 'fetch("/")', '() => fetch("/")', "() => { throw new Fault(); }"],
  level: ["return 1;", "return 2;", "throw new Fault();", "return m#.gauge.inner;"],
  inner: ["return 1;", "if (Math.random()) throw new Glitch(); return 1;"],
  reset: ["", "JSON.parse(String(this));"],
  test: ["e instanceof Fault", "e instanceof Glitch", "e instanceof TypeError"],
  guarded: ["await task();", "await task().catch(() => {});", "setTimeout(task);"],
  flag: ["flag: boolean", "flag = true", "flag: false"],
  extra: [
    "",
    "export const spare = 1;",
    "export const spare = 2;",
    "export class Wire implements Port { async send() { throw new Glitch(); } }",
  ],
};

const moduleFrom = (at) => `import { Fault, Glitch, port, Relay, type Port } from "./shared.js";
${MODULES.map((index) => `import * as m${index} from "./m${index}.js";`).join("\n")}
declare const relay: Relay;
export class Own extends ${at.base} {}
${at.tag}
export async function work(${at.flag}) { { ${at.first} } { ${at.second} } }
export function made() { return ${at.made}; }
export class Gauge {
  get level(): number { ${at.level} }
  get inner(): number { ${at.inner} }
  reset(): void { ${at.reset} }
}
export const gauge = new Gauge();
export const isExpected = (e: unknown): boolean => ${at.test};
export async function guarded(task: () => Promise<void>) { ${at.guarded} }
export function start(flag: boolean) { void work(flag); void port.send(); void relay.fire(); }
${at.extra}`;

const choice = (place) =>
  fc
    .tuple(fc.constantFrom(...PLACES[place]), fc.constantFrom(...MODULES))
    .map(([text, index]) => text.replaceAll("#", index));
const someModule = fc.record(Object.fromEntries(Object.keys(PLACES).map((place) => [place, choice(place)])));
const changeOf = (...places) =>
  fc.constantFrom(...places).chain((place) => choice(place).map((text) => ({ place, text })));

const edit = fc.record({
  module: fc.constantFrom(...MODULES),
  change: fc.oneof(
    { weight: 16, arbitrary: changeOf("first", "second", "made", "level", "inner", "reset", "test", "guarded") },
    { weight: 3, arbitrary: changeOf("tag", "base", "flag", "extra") },
    { weight: 1, arbitrary: fc.constantFrom({ togglesFile: true }, { togglesSettings: true }) },
  ),
});

const IMPLEMENTATION =
  'import type { Port } from "./shared.js";\nexport const disk: Port = { async send() { JSON.parse(String(this)); } };';

const RULES = [
  { "no-uncaught-errors": [], "no-unhandled-errors": [] },
  { "no-uncaught-errors": [{ unknown: "report" }] },
];

const reportsOn = (program, settings) =>
  MODULES.flatMap((index) =>
    RULES.flatMap((rules) => lint(program, `m${index}.ts`, rules, settings)).map(
      ({ line, column, message }) => `m${index}:${line}:${column} ${message}`,
    ),
  );

describe(`random edits (seed ${SEED})`, () => {
  it("leave every answer as a new process would give it, for fewer bodies read", () => {
    const modules = fc.sample(someModule, { seed: SEED, numRuns: MODULES.length });
    let [hasFile, settings] = [true, {}];
    const files = () => ({
      "shared.ts": SHARED,
      ...(hasFile ? { "disk.ts": IMPLEMENTATION } : {}),
      ...Object.fromEntries(modules.map((each, index) => [`m${index}.ts`, moduleFrom(each)])),
    });
    const save = editorOver(files());
    const seen = new Set();
    let cheaper = 0;
    for (const { module, change } of fc.sample(edit, { seed: SEED, numRuns: COUNT })) {
      if (change.togglesFile) hasFile = !hasFile;
      else if (change.togglesSettings) settings = settings.unchecked ? {} : { unchecked: ["Glitch"] };
      else modules[module] = { ...modules[module], [change.place]: change.text };
      const [warm, cold] = [save(files()), programOf(files())].map((program) =>
        withBodyRuns(program, () => reportsOn(program, settings)),
      );
      expect(warm.answer, JSON.stringify({ module, change, modules }, null, 1)).toEqual(cold.answer);
      seen.add(cold.answer.join());
      if (warm.runs < cold.runs) cheaper++;
    }
    expect(seen.size).toBeGreaterThan(COUNT / 4);
    expect(cheaper).toBeGreaterThan(COUNT / 4);
  });
});

describe("an edit in the caller", () => {
  const callee = `export async function load() { await step(); }\nasync function step() { await fetch("/"); }`;
  const runsAfter = (...callers) => {
    const files = (text) => ({
      "callee.ts": callee,
      "main.ts": `import { load } from "./callee.js";\n${text}\nvoid load();`,
    });
    const save = editorOver(files(""));
    const runs = ["", "// watched from here on", ...callers].map((text) => {
      const program = save(files(text));
      return withBodyRuns(program, () => expect(lint(program, "main.ts", { "no-uncaught-errors": [] })).toHaveLength(1))
        .runs;
    });
    return runs.at(-1);
  };

  it.each([
    [
      "in a body",
      "export class A { size(): number { return 1; } }",
      "export class A { size(): number { return 1 + 1; } }",
    ],
    [
      "in a body whose inferred type stays",
      "export class A { size() { return 1 + 1; } }",
      "export class A { size() { return 1 + 2; } }",
    ],
    ["to a constant that nothing uses", "export const size = 1;", "export const size = 2;"],
  ])("%s reads no callee again", (_, before, after) => {
    expect(runsAfter(before, after)).toBe(0);
  });

  it("that changes an inferred type does", () => {
    expect(runsAfter("export class A { size() { return 1; } }", "export class A { size() { return ''; } }")).toBe(2);
  });
});
