import { describe, expect, it } from "vitest";
import { ERRORS, eslintConfig, sandbox, TSCONFIG } from "./sandbox.js";

const RULE = "checked-errors/no-unhandled-errors";
const source = (above = "", inside = "", call = "parse(text)") =>
  `${above}\nimport { parse } from "./errors.js";\nexport function size(text: string) {\n  ${inside}\n  return ${call};\n}\n`;
const SIZE = source();
const PROJECT = { "src/errors.ts": ERRORS, "src/size.ts": SIZE };
const scopedTo = (pattern) =>
  eslintConfig("recommended").replace(
    "plugin.configs.recommended",
    `{ ...plugin.configs.recommended, files: ["${pattern}"] }`,
  );

const touchedBy = ({ stdout }) => Array.from(stdout.matchAll(/^\+\+\+ b\/(.*)/gm), ([, name]) => name);

describe("the command sees the project as ESLint does", () => {
  const COMMENTED = {
    "src/off.ts": source(`/* eslint ${RULE}: "off" */`),
    "src/quoted.ts": source(`/* eslint-disable "${RULE}" -- reason */`),
    "src/all.ts": source("/* eslint-disable */"),
    "src/chain.ts": source("", "const o = { parse };", `o\n    // eslint-disable-next-line ${RULE}\n    .parse(text)`),
    "src/inline.ts": source("", "", "/* eslint-disable */ parse(text) /* eslint-enable */"),
    "src/yes-after.ts": source("", "", "/* eslint-disable */ 1 + /* eslint-enable */ parse(text)"),
    "src/yes-other.ts": source("/* eslint-disable no-undef */"),
    "src/yes-string.ts": source('export const words = "/* eslint-disable */";'),
    "src/yes-template.ts": source("", "text += `${text} // eslint-disable-next-line`;"),
  };
  const names = Object.keys(COMMENTED).sort();
  const heard = names.filter((name) => name.includes("yes"));

  it.each([
    ["comments", eslintConfig("recommended"), heard],
    ["noInlineConfig", eslintConfig("recommended", "{ linterOptions: { noInlineConfig: true } }"), names],
  ])("under %s", (_, config, expected) => {
    const { run, eslint } = sandbox({ "src/errors.ts": ERRORS, ...COMMENTED, "eslint.config.js": config });
    expect(touchedBy(run("annotate"))).toEqual(expected);
    expect(eslint().filter(({ ruleId }) => ruleId === RULE)).toHaveLength(expected.length);
  });

  it("applies comments with no config too", () => {
    expect(touchedBy(sandbox({ "src/errors.ts": ERRORS, ...COMMENTED }).run("annotate"))).toEqual(heard);
  });

  it("lets a comment turn a rule on", () => {
    const { run } = sandbox({
      ...PROJECT,
      "src/on.ts": source(`/* eslint ${RULE}: "warn" */`),
      "eslint.config.js": eslintConfig("recommended", `{ rules: { "${RULE}": "off" } }`),
    });
    expect(touchedBy(run("annotate"))).toEqual(["src/on.ts"]);
  });

  it.each([
    ["is scoped to another folder", scopedTo("other/**"), []],
    ["ignores the project", eslintConfig("recommended", '{ ignores: ["src/"] }'), []],
    ["does not use the plugin", "export default [{}];", ["src/size.ts"]],
    ["does not use the plugin, and ignores the file", 'export default [{ ignores: ["src/size.ts"] }];', []],
  ])("where the config %s", (_, config, expected) => {
    const result = sandbox({ ...PROJECT, "eslint.config.js": config }).run("annotate", "--check");
    expect([touchedBy(result), result.status, result.stderr]).toEqual([expected, expected.length, ""]);
  });

  it("does not tag an interface where the plugin is off", () => {
    const store = (name) => `export interface ${name} { read(): number }\n`;
    const { run } = sandbox({
      "src/errors.ts": ERRORS,
      "src/ignored.ts": store("A"),
      "src/generated.ts": `/* eslint-disable */\n${store("B")}`,
      "src/disk.ts": `import { parse } from "./errors.js";
import type { A } from "./ignored.js";
import type { B } from "./generated.js";
export class Disk implements A, B { read() { return parse(""); } }`,
      "eslint.config.js": eslintConfig("recommended", '{ ignores: ["src/ignored.ts"] }'),
    });
    expect(touchedBy(run("annotate"))).toEqual(["src/disk.ts"]);
  });

  it.each([
    ["a root that does not name it", {}],
    ["no root", { "tsconfig.json": undefined }],
  ])("finds a nested tsconfig under %s", (_, root) => {
    const { run } = sandbox({
      ...root,
      "src/errors.ts": ERRORS,
      "tool/tsconfig.json": TSCONFIG,
      "tool/src/errors.ts": ERRORS,
      "tool/src/size.ts": SIZE,
      "stray.ts": "",
      "eslint.config.js": eslintConfig("recommended"),
    });
    const result = run("annotate", "--check");
    expect([touchedBy(result), result.status]).toEqual([["tool/src/size.ts"], 1]);
    expect(result.stderr).toMatch(/no tsconfig lists as a script: .*stray\.ts/);
  });

  it("finds the tsconfig that parserOptions.project names", () => {
    const { run } = sandbox({
      "src/errors.ts": ERRORS,
      "tsconfig.lint.json": { ...TSCONFIG, include: ["src", "tool"] },
      "tool/size.ts": SIZE.replace("./errors", "../src/errors"),
      "eslint.config.js": eslintConfig("recommended").replace("projectService: true", 'project: "./tsconfig.*.json"'),
    });
    expect(touchedBy(run("annotate"))).toEqual(["tool/size.ts"]);
  });

  it("takes --config, leaves ignored files out of a report, and keeps what a config prints out of it", () => {
    const noise = 'import fs from "node:fs";\nconsole.log("one");\nfs.writeSync(1, "two");\n';
    const { run } = sandbox({
      ...PROJECT,
      "eslint.config.js": "export default [",
      "configs/lint.js": noise + eslintConfig("recommended", '{ ignores: ["src/errors.ts"] }'),
    });
    const { stdout, stderr } = run("report", "--format=json", "--config", "configs/lint.js");
    expect(JSON.parse(stdout).functions.map(({ name }) => name)).toEqual(["size"]);
    expect(stderr).toBe("one\ntwo");
  });

  const tests = Array.from({ length: 8000 }, (_, index) => `const t${index + 1} = !t${index};`).join("\n");
  const rethrowing = `try { parse(text); } catch (e) { const t0 = e instanceof Error;\n${tests}\nif (t8000) throw e; }`;
  it.each([
    ["the parser", `${"[".repeat(20000)}${"]".repeat(20000)}`],
    ["the binder", `parse("")${".valueOf()".repeat(20000)}`],
    ["the analysis", "0", rethrowing],
  ])("names a file that is too deep for %s, and goes on", (_, expression, statement = "") => {
    const { run } = sandbox({ ...PROJECT, "src/deep.ts": source("", statement, expression) });
    const result = run("annotate", "--check");
    expect([touchedBy(result), result.status]).toEqual([["src/size.ts"], 1]);
    expect(result.stderr).toMatch(/^checked-errors: src\/deep.ts is left as it is: .*too deeply.*\n$/);
    const { functions, skipped } = JSON.parse(run("report", "--format=json").stdout);
    expect([functions.length, skipped.map(({ file }) => file)]).toEqual([3, ["src/deep.ts"]]);
    expect(run("explain", "src/deep.ts").stderr).toContain("src/deep.ts cannot be explained");
  });
});
