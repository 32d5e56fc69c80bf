import fs from "node:fs";
import ts from "typescript";
import { describe, expect, it, vi } from "vitest";
import { createAnalyzer } from "../../src/analyzer.js";
import { isSameCode } from "../../src/analyzer/same-code.js";
import { addTags } from "../../src/edits/add-tags.js";
import { COMMAND, ERRORS, eslintConfig, sandbox, TSCONFIG } from "./sandbox.js";

vi.mock("../../src/edits/add-tags.js", { spy: true });

const IMPORT = 'import { parse } from "./errors.js";\n';
const SIZE = `${IMPORT}export const size = (text: string) => parse(text);\n`;
const TAG = "@throws {FormatError}";

// Each text is the result. What stands between « and » is added.
const PLACES = {
  "type.js": `/**«\n *» @type {(s: string) => number}«\n * ${TAG}\n» */
export const size = (s) => parse(s);
«/** ${TAG} */\n»export const twice = () => size("") * 2;`,
  "satisfies.js": `/**\n * @satisfies {(s: string) => number}«\n * ${TAG}»\n */\nexport const size = (s) => parse(s);`,
  "apart.js": `/**\n * @param {string} s«\n * ${TAG}»\n */\n\nexport const size = (s) => parse(s);`,
  "member.js": `/** @typedef {{ read(s: string): number, peek: (s: string) => number }} Store */
/** @type {Store} */
export const store = {
  «/** ${TAG} */\n  »read(s) { return parse(s); },
  «/** ${TAG} */\n  »peek: (s) => parse(s),
};`,
  "property.js": `/**\n * @typedef {object} Store\n * @property {(s: string) => number} read\n */
/** @type {Store} */
export const store = {
  «/** ${TAG} */\n  »read: (s) => parse(s),
};`,
  "callback.js": `/**\n * @callback Measure\n * @param {string} s\n * @returns {number}«\n * ${TAG}»\n */

/**\n * @type {Measure}«\n * ${TAG}»\n */
export const size = (s) => parse(s);`,
  "typedef.js": `/** @typedef {(s: string) => number} Measure« ${TAG}» */

/**\n * @type {Measure}«\n * ${TAG}»\n */
export const size = (s) => parse(s);`,
  "shared.js": `«/** ${TAG} */\n»/**\n * @typedef {string} Text\n * @param {Text} s\n */\nexport function size(s) { return parse(s); }`,
  "cast.js": `«/** ${TAG} */\n»export const size = /** @type {(s: string) => number} */ ((s) => parse(s));`,
  "returned.js": `/** @returns {(s: string) => number} */
export function make() {
  «/** ${TAG} */\n  »return (s) => parse(s);
}`,
  "directive.ts": `«/** ${TAG} */\n»/** @ts-expect-error untyped */\nexport const size = (s) => parse(s);`,
  "fence.ts": `/**\n * \`\`\`\n * size()\n */\n«/** ${TAG} */\n»export const size = () => parse("");`,
  "decorated.ts": `const mark = (..._: unknown[]) => {};
export class A {
  «/** ${TAG} */\n  »@mark\n  size() { return parse(""); }
}`,
  "markup.tsx": `«/** ${TAG} */\n»export const View = () => <a>/** text */ {parse("")}</a>;
declare global { namespace JSX { interface IntrinsicElements { a: object } } }`,
};
const before = (text) => IMPORT + text.replaceAll(/«[^»]*»/g, "");
const after = (text) => IMPORT + text.replaceAll(/[«»]/g, "");
const compilerOptions = { ...TSCONFIG.compilerOptions, allowJs: true, checkJs: true, noEmit: true, jsx: "preserve" };
const placesProject = () =>
  sandbox({
    "tsconfig.json": { ...TSCONFIG, compilerOptions },
    "eslint.config.js": eslintConfig("recommended").replace('"**/*.ts"', '"src/*.{js,ts,tsx}"'),
    "src/errors.ts": ERRORS,
    "src/script.js": `#!/usr/bin/env node\nexport const size = () => parse("");\n${IMPORT}`,
    ...Object.fromEntries(Object.entries(PLACES).map(([name, text]) => [`src/${name}`, before(text)])),
  });

describe("a tag", () => {
  it("never lands inside a type, a cast or a directive, and takes no type away", () => {
    const { run, read, node } = placesProject();
    expect(run("annotate", "--write")).toMatchObject({ status: 0, stderr: "" });
    for (const [name, text] of Object.entries(PLACES)) expect.soft(read(`src/${name}`), name).toBe(after(text));
    expect(read("src/script.js")).toMatch(/^#!.*\n\/\*\* @throws/);
    expect(node(ts.getDefaultLibFilePath({}).replace(/lib\.[\w.]+$/, "tsc.js")).stdout).toBe("");
    expect(run("annotate", "--check").status).toBe(0);
  });

  it("is put in the same places by a suggestion", () => {
    const { lintByFile } = placesProject();
    const reports = lintByFile();
    for (const name of ["satisfies.js", "apart.js", "shared.js", "cast.js", "directive.ts", "fence.ts"]) {
      const { range, text } = reports[`src/${name}`][0].suggestions.find(
        ({ messageId }) => messageId === "declare",
      ).fix;
      const source = before(PLACES[name]);
      expect(source.slice(0, range[0]) + text + source.slice(range[1])).toBe(after(PLACES[name]));
    }
  });
});

describe("the net under annotate", () => {
  it.each([
    ["f(() => 1);", "f(/** a */ () => 1); // b", true],
    ["/** a */ f();", "/** /** b */ a */ f();", false],
    ["function f() { return g; }", "function f() { return /**\n*/ g; }", false],
    ["x = `a`;", "x = `/** b */a`;", false],
    ["x = <a>b</a>;", "x = <a>/** c */b</a>;", false],
  ])("compares %j with %j", (old, text, isSame) => {
    expect(isSameCode(ts.createSourceFile("a.tsx", old, ts.ScriptTarget.Latest), text)).toBe(isSame);
  });

  it("leaves a file whose edit would change its code, and the callers that hang on it", () => {
    const caller = 'import { size } from "./size.js";\nexport const twice = () => size("");\n';
    const { at } = sandbox({ "errors.ts": ERRORS, "size.ts": SIZE, "twice.ts": caller, "other.ts": SIZE });
    const program = ts.createProgram([at("twice.ts"), at("other.ts")], { module: ts.ModuleKind.NodeNext, types: [] });
    vi.mocked(addTags).mockImplementation((_, { declaration }) => ({
      pos: 0,
      end: 0,
      text: declaration.getSourceFile().fileName.endsWith("size.ts") ? "/** /** a */ */" : "/** a */",
    }));
    expect(createAnalyzer(program).annotate()).toMatchObject({
      files: [{ file: at("other.ts") }],
      skipped: [{ file: at("size.ts"), reason: "adding its tags would change more than comments" }],
    });
  });
});

describe("annotate --write", () => {
  it("refuses a hard link", () => {
    const { run, read, at } = sandbox({ "src/errors.ts": ERRORS, "src/size.ts": SIZE });
    fs.linkSync(at("src/size.ts"), at("twin"));
    expect(run("annotate", "--write").stderr).toContain(
      "src/size.ts needs tags, but is left as it is: it has another hard link",
    );
    expect([read("src/size.ts"), fs.statSync(at("twin")).nlink]).toEqual([SIZE, 2]);
  });

  it("names the file that it cannot write, and those that it has changed", () => {
    const full = `const fs = require("node:fs"), { renameSync } = fs;
fs.renameSync = (from, to) => {
  if (to.endsWith("b.ts")) throw new Error("ENOSPC: no space left on device, rename 'x' -> 'y'");
  renameSync(from, to);
};`;
    const { node, at } = sandbox({ "src/errors.ts": ERRORS, "src/a.ts": SIZE, "src/b.ts": SIZE, "full.cjs": full });
    expect(node("-r", "./full.cjs", COMMAND, "annotate", "--write")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(
        "src/b.ts cannot be written (ENOSPC: no space left on device). Already changed: src/a.ts.",
      ),
    });
    expect(fs.readdirSync(at("src"))).toEqual(["a.ts", "b.ts", "errors.ts"]);
  });

  it.each(["SIGINT", "SIGTERM"])("ends on %s between two files, with no temporary one", (signal) => {
    const interrupt = `const fs = require("node:fs"), { renameSync } = fs;
fs.renameSync = (...names) => { process.kill(process.pid, "${signal}"); renameSync(...names); };`;
    const { node, read, at } = sandbox({
      "src/errors.ts": ERRORS,
      "src/a.ts": SIZE,
      "src/b.ts": SIZE,
      "stop.cjs": interrupt,
    });
    expect(node("-r", "./stop.cjs", COMMAND, "annotate", "--write").signal).toBe(signal);
    expect(fs.readdirSync(at("src"))).toEqual(["a.ts", "b.ts", "errors.ts"]);
    expect([read("src/a.ts").includes(TAG), read("src/b.ts")]).toEqual([true, SIZE]);
  });
});
