import { describe, expect, it } from "vitest";
import { ERRORS, eslintConfig, sandbox, TSCONFIG } from "./sandbox.js";

const FILES = {
  "src/errors.ts": ERRORS,
  "src/app.ts": `import { download, FormatError, parse } from "./errors.js";
type Outcome = { ok: true; value: number } | { ok: false; error: FormatError };
function measure(text: string) {
  return parse(text);
}
/** @throws {HttpError} */
export async function load(onDone: () => void) {
  onDone();
  return measure(await download());
}
export function attempt(text: string): Outcome {
  if (text === "") return { ok: false, error: new FormatError() };
  return { ok: true, value: 1 };
}
export const calm = () => 1;
`,
};

const LOAD = `load  src/app.ts:7:1
├─ HttpError: rejected, declared
│  └─ from download  src/app.ts:9:24
│     └─ declared by download  src/errors.ts:9:1
│        └─ starts at new HttpError  src/errors.ts:10:9
├─ FormatError: rejected, inferred
│  └─ from measure  src/app.ts:9:10
│     └─ from parse  src/app.ts:4:10
│        └─ declared by parse  src/errors.ts:4:1
│           └─ starts at new FormatError, if text === ""  src/errors.ts:5:26
└─ unknown code: it may throw anything
   └─ ends at onDone (callback parameter)  src/app.ts:8:3
`;

describe("explain", () => {
  it("draws each error down to its start, by name or by line", () => {
    const { run } = sandbox(FILES);
    expect([run("explain", "src/app.ts#load").stdout, run("explain", "src/app.ts:9").stdout]).toEqual([LOAD, LOAD]);
  });

  it("explains all that a file exports, Results too", () => {
    expect(sandbox(FILES).run("explain", "src/app.ts").stdout).toBe(`${LOAD}
attempt  src/app.ts:11:1
└─ FormatError: returned as a Result, declared
   └─ starts at { … }  src/app.ts:12:27

calm  src/app.ts:15:21
└─ no errors
`);
  });
});

describe("report", () => {
  const LOSING = `import { download } from "./errors.js";
function check(text: string) {
  if (!text) throw new RangeError();
}
const inner = (text: string) => check(text);
const middle = (text: string) => inner(text);
export function start(text: string, unread: () => Promise<void>) {
  setTimeout(() => check(text));
  setTimeout(() => middle(text));
  void unread();
  // eslint-disable-next-line checked-errors/no-unhandled-errors
  void download();
}
`;
  const WITH_TIMERS = { ...TSCONFIG, compilerOptions: { ...TSCONFIG.compilerOptions, lib: ["es2023", "dom"] } };

  it("leads with the dead ends, then the functions that can fail, and only counts the rest", () => {
    const lost = 'import { download } from "./errors.js";\nexport function start() {\n  void download();\n}\n';
    expect(sandbox({ ...FILES, "src/lost.ts": lost }).run("report").stdout).toBe(
      `Failures that nothing can catch, by the place to mend or waive them
  src/errors.ts:9:1  download: HttpError, lost at 1 dead end
    src/lost.ts:3:8  download, in a promise that nothing awaits

Exported functions that can fail
  src/app.ts:7:1  load: FormatError (inferred); HttpError (declared)  incomplete
  src/app.ts:11:1  attempt: FormatError (declared)
  src/errors.ts:4:1  parse: FormatError (declared)
  src/errors.ts:9:1  download: HttpError (declared)

1 dead end. 4 of 6 exported functions can fail, 3 of them with every error declared.
`,
    );
  });

  it("shortens a long list, and does not call untagged code complete", () => {
    const source = Array.from({ length: 50 }, (_, n) => `export function f${n}() { throw new Error(); }\n`).join("");
    const { run } = sandbox({ "src/a.ts": `${source}export const call = (given: () => void) => given();\n` });
    expect(run("report").stdout).toContain(`f29: Error (inferred)
  … and 20 more. Name a folder, or add --all.

0 dead ends. 50 of 51 exported functions can fail, 0 of them with every error declared. 1 more reaches code`);
    expect(run("report", "--all").stdout).toContain("f49: Error (inferred)\n\n");
  });

  it("finds dead ends with each file's own options and comments", () => {
    const { run } = sandbox({
      "tsconfig.json": WITH_TIMERS,
      "src/errors.ts": ERRORS,
      "src/a.ts": LOSING,
      "src/b.ts": `${LOSING}/* eslint checked-errors/no-uncaught-errors: ["error", { depth: 5, unknown: "report" }] */\n`,
      "src/c.ts": LOSING,
      "eslint.config.js": eslintConfig(
        "recommended",
        '{ files: ["src/c.ts"], rules: { "checked-errors/no-uncaught-errors": "off" } }',
      ),
    });
    const { deadEnds } = JSON.parse(run("report", "--format=json").stdout);
    expect(deadEnds.map(({ file, line }) => `${file}:${line}`)).toEqual([
      "src/a.ts:8",
      "src/b.ts:8",
      "src/b.ts:9",
      "src/b.ts:10",
    ]);
    expect(deadEnds[0]).toMatchObject({
      kind: "deferred",
      callee: "check",
      errors: ["RangeError"],
      start: { label: "new RangeError", file: "src/a.ts", line: 3 },
    });
    expect(deadEnds[3]).toMatchObject({ kind: "floating", errors: [] });
  });

  it("names the settings that match nothing", () => {
    const settings = {
      unchecked: ["FormatError", "FromatError"],
      overrides: [
        { package: "gone", throws: [] },
        { package: "near", name: ["far", "fra"], throws: [] },
      ],
    };
    const { run } = sandbox({
      "src/errors.ts": `${ERRORS}export { far } from "near";\n`,
      "node_modules/near/package.json": { name: "near", version: "1.0.0" },
      "node_modules/near/index.d.ts": "export function far(): void;\n",
      "eslint.config.js": eslintConfig("recommended", JSON.stringify({ settings: { "checked-errors": settings } })),
    });
    expect(JSON.parse(run("report", "--format=json").stdout).unmatched).toEqual([
      { setting: "unchecked", kind: "class", value: "FromatError" },
      { setting: "overrides", kind: "package", value: "gone" },
      { setting: "overrides", kind: "name", value: "fra" },
    ]);
    expect(run("report").stdout).toContain('The class "FromatError" in unchecked matches nothing.');
  });

  it("gives versioned JSON with relative paths, in a fixed order", () => {
    const { version, summary, functions } = JSON.parse(
      sandbox(FILES).run("report", "src/app.ts", "--format", "json").stdout,
    );
    expect({ version, summary }).toEqual({ version: 1, summary: { functions: 3, complete: 2 } });
    expect(functions.map(({ name }) => name)).toEqual(["load", "attempt", "calm"]);
    expect(functions[0]).toEqual({
      name: "load",
      file: "src/app.ts",
      line: 7,
      column: 1,
      complete: false,
      api: true,
      reachesUnknownCode: true,
      errors: [
        {
          name: "FormatError",
          delivery: "rejected",
          declared: false,
          implicit: false,
          from: [{ name: "parse", file: "src/errors.ts" }],
        },
        {
          name: "HttpError",
          delivery: "rejected",
          declared: true,
          implicit: false,
          from: [{ name: "download", file: "src/errors.ts" }],
        },
      ],
    });
  });

  it("draws how errors travel", () => {
    const { stdout } = sandbox(FILES).run("report", "--format=mermaid");
    expect(stdout).toMatch(/^flowchart LR\n {2}n0\["load"\]:::incomplete\n {2}n1\["parse"\]\n/);
    expect(stdout).toContain('n1 -->|"FormatError"| n0');
  });

  it("keeps names from the code as text in every format", () => {
    const name = '"] --> <b>\u001B[31m\n`%%';
    const { run } = sandbox({
      "src/a.ts": `export class A { ${JSON.stringify(name)}(text: string): unknown { return JSON.parse(text); } }`,
    });
    expect(JSON.parse(run("report", "--format=json").stdout).functions[0].name).toBe(`A.${name}`);
    expect(run("report").stdout).toContain('A."] --> <b>\\u001b[31m\\u000a`%%');
    expect(run("report", "--format=mermaid").stdout).toContain(
      'n0["A.#34;#93; --#62; #60;b#62;#27;#91;31m#10;#96;#37;#37;"]',
    );
  });
});

describe("the library entry", () => {
  it("gives the same answers without loading ESLint", () => {
    const script = `import { createRequire } from "node:module";
import ts from "${import.meta.resolve("typescript")}";
import * as entry from "${new URL("../../dist/analyzer.js", import.meta.url)}";
const analyzer = entry.createAnalyzer(ts.createProgram(["src/app.ts"], { strict: true, module: ts.ModuleKind.NodeNext, types: [] }));
const loaded = Object.keys(createRequire(import.meta.url).cache).filter((name) => /node_modules.(@typescript-)?eslint/.test(name));
console.log(JSON.stringify({ exports: Object.keys(entry), loaded, report: analyzer.report(), explained: analyzer.explain("src/app.ts", "load"), annotation: analyzer.annotate() }));`;
    const { node, run, at } = sandbox({ ...FILES, "script.js": script });
    const { exports, loaded, report, explained, annotation } = JSON.parse(
      node("script.js").stdout.replaceAll(at("./"), ""),
    );
    expect({ exports, loaded }).toEqual({ exports: ["createAnalyzer"], loaded: [] });
    expect(report).toEqual(JSON.parse(run("report", "--format=json").stdout));
    expect(explained[0].errors.map(({ name }) => name)).toEqual(["HttpError", "FormatError"]);
    expect(annotation.files).toEqual([
      { file: "src/app.ts", tags: 1, text: expect.stringContaining(" * @throws {FormatError}") },
    ]);
  });
});
