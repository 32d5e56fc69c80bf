import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { describe, expect, it } from "vitest";
import manifest from "../../package.json";
import { NODE_FLAGS } from "../support/node-flags.js";
import { COMMAND, ERRORS, eslintConfig, sandbox } from "./sandbox.js";

describe("checked-errors", () => {
  it("has help and a version", () => {
    const { run } = sandbox({});
    expect(run("--help")).toMatchObject({ status: 0, stdout: expect.stringContaining("annotate [paths]") });
    expect(run("--version")).toMatchObject({ status: 0, stdout: `${manifest.version}\n` });
  });

  it.each([
    [[], {}, "command is missing"],
    [["anotate"], {}, '"anotate" is not a command'],
    [["report", "--nope"], {}, "--nope"],
    [["report", "--write"], {}, "report has no option --write"],
    [["report", "--format", "xml"], {}, "text, json or mermaid"],
    [["annotate", "--write", "--check"], {}, "not both"],
    [["report", "--api"], {}, "--api goes with --against"],
    [["report", "-p", "package.json"], {}, "package.json is not a tsconfig"],
    [["explain"], {}, "explain takes one"],
    [["explain", "src/gone.ts#a"], {}, "src/gone.ts does not exist"],
    [["explain", "src/errors.ts#prase"], {}, "Near names: parse."],
    [["explain", "src/errors.ts:1"], {}, "No function is at line 1 of src/errors.ts"],
    [["explain", "other.ts"], { "other.ts": "" }, "other.ts is not in the project"],
    [["annotate", "--write", "src", "other.ts"], { "other.ts": "" }, "other.ts holds no source file"],
    [["annotate", "--write"], { "tsconfig.json": "{ nope" }, "tsconfig.json is broken"],
    [["annotate", "--write"], { "tsconfig.json": { extends: "./gone.json" } }, "tsconfig.json is broken"],
    [["annotate", "--write", "-p", "gone.json"], {}, "gone.json does not exist"],
    [["annotate", "--write", "-c", "gone.js"], {}, "gone.js does not exist"],
    [["annotate", "--write"], { "tsconfig.json": { include: ["gone"] } }, "includes no source file"],
    [["annotate", "--write"], { "eslint.config.js": "process.exit(3);" }, "ESLint ended with exit code 3"],
    [["annotate", "--write"], { "eslint.config.js": "export default [" }, "eslint.config.js cannot be loaded"],
    [
      ["annotate", "--write"],
      { "eslint.config.js": eslintConfig("recommended", '{ settings: { "checked-errors": { boundary: 1 } } }') },
      "boundary must be one of",
    ],
  ])("refuses %j in one line, and writes nothing (%#)", (args, files, words) => {
    const source = 'import { parse } from "./errors.js";\nexport const a = () => parse("");\n';
    const { run, read } = sandbox({ "src/errors.ts": ERRORS, "src/a.ts": source, ...files });
    const { status, stdout, stderr } = run(...args);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toMatch(/^checked-errors: .*\n$/);
    expect(stderr).toContain(words);
    expect(read("src/a.ts")).toBe(source);
  });

  it("says what to install when typescript is version 7", () => {
    const seven = `require.cache[${JSON.stringify(createRequire(import.meta.url).resolve("typescript"))}] = { loaded: true, exports: { version: "7.0.0" } };`;
    const { node } = sandbox({
      "src/errors.ts": ERRORS,
      "seven.cjs": seven,
      "eslint.config.js": eslintConfig("recommended"),
    });
    expect(node("-r", "./seven.cjs", COMMAND, "report")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^checked-errors: .* is 7\.0\.0, .*: npm install .*typescript6@6\n$/),
    });
  });

  it("uses colour and shows progress only on a terminal, and no colour under NO_COLOR", () => {
    // A terminal, on a run that has already taken a minute.
    const terminal = "process.stdout.isTTY = process.stderr.isTTY = true; performance.now = () => 60000;";
    const { at } = sandbox({ "src/errors.ts": ERRORS, "terminal.cjs": terminal });
    const report = (preload, NO_COLOR) =>
      spawnSync(process.execPath, [...NODE_FLAGS, ...preload, COMMAND, "report"], {
        cwd: at("."),
        encoding: "utf8",
        env: { ...process.env, TERM: "xterm", NO_COLOR },
      });
    expect(report(["-r", "./terminal.cjs"], "")).toMatchObject({
      stdout: expect.stringContaining("\u001B["),
      stderr: expect.stringContaining("Loading"),
    });
    expect(report(["-r", "./terminal.cjs"], "1").stdout).not.toContain("\u001B[");
    expect(report([], "")).toMatchObject({ stdout: expect.not.stringContaining("\u001B["), stderr: "" });
  });
});
