import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { eslintConfig, sandbox } from "./sandbox.js";

const JOBS = `export class Full extends Error {}
export class Denied extends Error {}
export async function store(text: string) {
  if (text.length > 99) throw new Full();
}
async function audit(text: string) {
  if (text.length > 9) throw new Denied();
}
export function save(text: string) {
  void store(text);
}
export const quiet = (text: string) => audit(text).catch(String);
`;

/** A project with a report of `JOBS`. `compare` gives it a new text, and runs the command. */
function recorded(files = {}, rewrite = (report) => report) {
  const { run, at } = sandbox({ "src/jobs.ts": JOBS, ...files });
  fs.writeFileSync(at("errors.json"), JSON.stringify(rewrite(JSON.parse(run("report", "--format=json").stdout))));
  return (text, ...args) => {
    fs.writeFileSync(at("src/jobs.ts"), text);
    return run("report", "--against", "errors.json", ...args);
  };
}

const SAME = { status: 0, stdout: "Nothing is new since errors.json.\n" };
const SWAPPED = JOBS.replace("void store", "void audit");

describe("report --against", () => {
  it("does not go by lines", () => {
    expect(recorded()(`\n\n${JOBS}`)).toMatchObject(SAME);
  });

  it("sees one dead end swapped for another, and a new error", () => {
    expect(recorded()(SWAPPED.replace("  if (text.length > 99)", "  await audit(text);\n$&"))).toMatchObject({
      status: 1,
      stdout: `New since errors.json: 1 dead end and 1 error of exported functions. Gone: 1 dead end and 0 errors of exported functions.

### New dead ends

- src/jobs.ts:11:8 in \`save\`: \`audit\` can fail with Denied (from \`new Denied\`, src/jobs.ts), in a promise that nothing awaits

### New errors of exported functions

- src/jobs.ts:3:1 \`store\`: \`Denied\`, rejected

### Dead ends that are gone

- src/jobs.ts:10:8 in \`save\`: \`store\` can fail with Full (from \`new Full\`, src/jobs.ts), in a promise that nothing awaits
`,
    });
  });

  it("counts, and tells functions apart", () => {
    const compare = recorded();
    const { status, stdout } = compare(JOBS.replace("  void store(text);\n", "$&$&"), "--format=json");
    expect([status, JSON.parse(stdout).changes.new.deadEnds]).toMatchObject([1, [{ file: "src/jobs.ts", line: 11 }]]);
    expect(compare(JOBS.replace("function save", "function keep")).status).toBe(1);
  });

  it("passes when the likeliest of two failures is mended", () => {
    const compare = recorded({ "src/jobs.ts": JOBS.replace("new Full();", "$&\n  await audit(text);") });
    expect(compare(JOBS.replace(/if .* new Full\(\);/, "await audit(text);"))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("Gone: 0 dead ends and 1 error"),
    });
  });

  it("reads a report that has only the first fields of version 1", () => {
    const later = ["function", "origin", "sources", "api", "implicit", "unresolved"];
    const compare = recorded({}, (report) =>
      JSON.parse(JSON.stringify(report), (key, value) => (later.includes(key) ? undefined : value)),
    );
    expect(compare(`\n${JOBS}`)).toMatchObject(SAME);
    expect(compare(SWAPPED).status).toBe(1);
  });

  it("does not call new what such a report counted as unknown code", () => {
    const source = "export async function load(url: string) { await fetch(url); }\n";
    const load = { name: "load", file: "src/jobs.ts", line: 1, column: 1, reachesUnknownCode: true, errors: [] };
    const compare = recorded({ "tsconfig.json": { include: ["src"] } }, () => ({
      version: 1,
      deadEnds: [],
      functions: [load],
    }));
    expect(compare(source)).toMatchObject(SAME);
    expect(compare(source.replace("await", "if (!url) throw new RangeError(); await")).status).toBe(1);
  });

  it("does not call gone what it was not asked about", () => {
    expect(recorded({ "src/other.ts": "export {};\n" })(JOBS, "src/other.ts")).toMatchObject(SAME);
  });

  it("with --api, compares only the functions that an entry point gives out", () => {
    const compare = recorded({
      "package.json": { type: "module", exports: "./src/index.ts" },
      "eslint.config.js": eslintConfig("library"),
      "src/index.ts": 'export { store } from "./jobs.js";\n',
    });
    const inner = `${JOBS}export function check() { throw new Denied(); }\n`;
    expect([compare(inner).status, compare(inner, "--api").status]).toEqual([1, 0]);
    expect(compare(JOBS.replace("new Full()", "new Denied()"), "--api").stdout).toContain(
      "`store`: `Denied`, rejected",
    );
  });

  it.each([
    [undefined, "errors.json does not exist. Write it with"],
    ["", "errors.json cannot be read as JSON"],
    ['{ "version": 2 }', "version must be 1"],
    ['{ "version": 1, "deadEnds": [{ "file": 1 }] }', "deadEnds[0].file must be a string"],
  ])("refuses the earlier report %j", (text, words) => {
    const { run } = sandbox({ "src/jobs.ts": JOBS, "errors.json": text });
    expect(run("report", "--against=errors.json")).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  });
});
