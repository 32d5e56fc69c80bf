import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { ERRORS, eslintConfig, sandbox, TSCONFIG } from "./sandbox.js";

const SIZE = 'import { parse } from "./errors.js";\nexport function size(text: string) {\n  return parse(text);\n}\n';
const TAGGED = SIZE.replace("export", "/** @throws {FormatError} */\nexport");

const LAYERS = {
  "src/errors.ts": ERRORS,
  "src/size.ts": SIZE,
  "src/store.ts": `export interface Store {
  /** Reads one entry. */
  read(key: string): number;
}
export type Measure = (text: string) => number;
`,
  "src/disk.ts": `import { download, HttpError } from "./errors.js";
import { size as measure } from "./size.js";
import type { Measure, Store } from "./store.js";

export class Disk implements Store {
  /**
   * Reads from disk.
   * @param key the name
   */
  // eslint-disable-next-line no-undef
  read(key: string) {
    if (key === "remote") throw new HttpError();
    return measure(key);
  }
}
export const measured: Measure = measure;
export function start() {
  void download();
}
`,
  "src/app.ts": `import type { Measure, Store } from "./store.js";
export const total = (store: Store, measure: Measure) => store.read("a") + measure("b");
export const first = total({ read: () => 0 }, () => 0);
`,
};

describe("annotate", () => {
  it("prints a diff that git applies, and exits with 1 only under --check", () => {
    const { run, read, at } = sandbox({ "src/errors.ts": ERRORS, "src/size.ts": SIZE });
    const { status, stdout } = run("annotate");
    expect([status, run("annotate", "--check").status, read("src/size.ts")]).toEqual([0, 1, SIZE]);
    execFileSync("git", ["apply"], { cwd: at("."), input: stdout });
    expect([read("src/size.ts"), run("annotate", "--check").status]).toEqual([TAGGED, 0]);
  });

  it("tags a call that ruled an error out until a tag further down brought it back", () => {
    const { run, read } = sandbox({
      "src/errors.ts": ERRORS,
      "src/size.ts": SIZE,
      "src/box.ts": `import { FormatError } from "./errors.js";
import { size } from "./size.js";
/** @throws {FormatError} */
export function box(unit?: string) {
  if (unit) throw new FormatError();
  return size("1");
}
`,
      "src/app.ts": 'import { box } from "./box.js";\nexport const plain = () => box();\n',
    });
    run("annotate", "--write");
    expect(read("src/app.ts")).toContain("@throws {FormatError}");
    expect(run("annotate", "--check").status).toBe(0);
  });

  it("reaches a fixed point through aliases, interfaces and function types, and lists what is left", () => {
    const { run, read, eslint } = sandbox({
      ...LAYERS,
      "eslint.config.js": eslintConfig("recommended", "{ linterOptions: { reportUnusedDisableDirectives: false } }"),
    });
    const { stdout } = run("annotate", "--write");
    expect(read("src/store.ts")).toBe(`export interface Store {
  /**
   * Reads one entry.
   * @throws {FormatError}
   * @throws {HttpError}
   */
  read(key: string): number;
}
/** @throws {FormatError} */
export type Measure = (text: string) => number;
`);
    expect(read("src/disk.ts")).toContain(
      "   * @param key the name\n   * @throws {FormatError}\n   * @throws {HttpError}\n   */\n  // eslint",
    );
    expect(stdout).toContain("src/app.ts:7:22  total: FormatError, HttpError (the top level of a module)");
    expect(stdout).toContain("src/disk.ts:20:8  download: HttpError (a floating promise)");
    expect(eslint().map(({ messageId }) => messageId)).toEqual(["undeclarable", "floating"]);
    expect(run("annotate", "--write").stdout).toMatch(/^No tags to add/);
  });

  it("follows the ESLint config: settings, options, ignores and comments", () => {
    const thrower = 'import { HttpError } from "./errors.js";\nexport function fail() {\n  throw new HttpError();\n}\n';
    const disabled = SIZE.replace(
      "  return",
      "  // eslint-disable-next-line checked-errors/no-unhandled-errors\n  return",
    );
    const entries =
      '{ ignores: ["src/ignored.ts"] }, { files: ["src/lenient.ts"], settings: { "checked-errors": { unchecked: ["FormatError"] } } }';
    const files = {
      "src/size.ts": SIZE,
      "src/ignored.ts": SIZE,
      "src/lenient.ts": SIZE,
      "src/disabled.ts": disabled,
      "src/fail.ts": thrower,
    };
    const { run, read } = sandbox({
      "src/errors.ts": ERRORS,
      ...files,
      "eslint.config.js": eslintConfig("strict", entries),
    });
    run("annotate", "--write");
    expect(Object.keys(files).filter((name) => read(name) !== files[name])).toEqual(["src/size.ts", "src/fail.ts"]);
  });

  it("writes Error only where no class will do", () => {
    const source = `import { parse } from "./errors.js";
/** @throws if it is late */
export declare function vague(): void;
export function both() { vague(); sized(); }
export function sized() { parse(""); }
export function only() { vague(); }
`;
    const { run, read } = sandbox({ "src/errors.ts": ERRORS, "src/a.ts": source });
    run("annotate", "--write");
    expect(
      read("src/a.ts")
        .match(/\{\w*Error\}.*\n.*function \w+/g)
        .map((text) => text.replace(/ .*\n.* /, " ")),
    ).toEqual(["{FormatError} both", "{FormatError} sized", "{Error} only"]);
  });

  it("keeps encodings, marks, line ends, tabs, spelling and modes, and leaves what it cannot keep", () => {
    const windows = (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;
    const tabbed = (tag) =>
      `import { parse } from "./errors.js";\n/** @throws {@link FormatError} */\nexport const a = () => parse("é");\nexport class B {\n${tag}\tb() { parse(""); }\n}\n`;
    const legacy = Buffer.from(`// café\n${SIZE}`, "latin1");
    const { run, read, at } = sandbox({
      "src/errors.ts": ERRORS,
      "src/windows.ts": windows(SIZE),
      "src/wide.ts": Buffer.from(windows(SIZE), "utf16le"),
      "src/tabbed.ts": tabbed(""),
      "src/legacy.ts": legacy,
    });
    fs.chmodSync(at("src/windows.ts"), 0o750);
    const { stderr } = run("annotate", "--write");
    expect(read("src/windows.ts")).toBe(windows(TAGGED));
    expect(fs.statSync(at("src/windows.ts")).mode & 0o777).toBe(0o750);
    expect(fs.readFileSync(at("src/wide.ts"), "utf16le")).toBe(windows(TAGGED));
    expect(read("src/tabbed.ts")).toBe(tabbed("\t/** @throws {@link FormatError} */\n"));
    expect(fs.readFileSync(at("src/legacy.ts"))).toEqual(legacy);
    expect(stderr).toContain("src/legacy.ts needs tags, but is left as it is");
    expect(fs.readdirSync(at("src"))).toHaveLength(5);
  });

  it("touches nothing outside the paths, the project or its own source", () => {
    const far = "export function far(text: string): unknown { return JSON.parse(text); }\n";
    const { run, read, at } = sandbox({
      "tsconfig.json": undefined,
      "outside/far.ts": far,
      "app/tsconfig.json": TSCONFIG,
      "app/node_modules/near/index.ts": far,
      "app/src/errors.ts": ERRORS,
      "app/src/size.ts": SIZE,
      "app/src/other.ts": `${SIZE}export * as near from "near";\nexport * as far from "../../outside/far.js";\n`,
    });
    fs.symlinkSync(at("outside/far.ts"), at("app/src/linked.ts"));
    run("annotate", "--write", "app/src/size.ts");
    expect([read("app/src/size.ts"), read("app/src/other.ts").includes("@throws")]).toEqual([TAGGED, false]);
    run("annotate", "--write", "--project", "app");
    expect([
      read("outside/far.ts"),
      read("app/node_modules/near/index.ts"),
      read("app/src/other.ts").includes("@throws"),
    ]).toEqual([far, far, true]);
  });

  it("follows project references in both directions, with nothing built", () => {
    const composite = (...references) => ({
      ...TSCONFIG,
      compilerOptions: { ...TSCONFIG.compilerOptions, composite: true, rootDir: "src", outDir: "dist" },
      references,
    });
    const { run, read } = sandbox({
      "tsconfig.json": { files: [], references: [{ path: "app" }] },
      "core/tsconfig.json": composite(),
      "core/src/errors.ts": ERRORS,
      "core/src/size.ts": `${SIZE}export interface Store { read(): number }\nexport const use = (store: Store) => store.read();\n`,
      "app/tsconfig.json": composite({ path: "../core" }),
      "app/src/disk.ts":
        'import { size, type Store } from "../../core/src/size.js";\nexport class Disk implements Store {\n  read() { return size(""); }\n}\n',
    });
    run("annotate", "--write");
    expect(read("app/src/disk.ts")).toContain("  /** @throws {FormatError} */\n  read()");
    expect(read("core/src/size.ts")).toContain(
      "{ /** @throws {FormatError} */ read(): number }\n/** @throws {FormatError} */\nexport const use",
    );
    expect(run("annotate", "--check").status).toBe(0);
  });
});
