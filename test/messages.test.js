import ts from "typescript";
import { describe, expect, it } from "vitest";
import { labelOf } from "../src/analysis/findings/labels.ts";
import { lint, programOf } from "./support/program.js";

const messagesOf = (source, rule = "no-uncaught-errors", options = {}) =>
  lint(programOf({ "main.ts": source }, options), "main.ts", { [rule]: [] }).map(({ message }) => message);

const count = (length, make) => Array.from({ length }, (_, index) => make(index));

describe("a message", () => {
  it.each([
    ["if (text.length > 9) throw new RangeError();", "RangeError if `text.length > 9` (line"],
    ["if (text.length < 9) return; throw new RangeError();", "RangeError unless `text.length < 9` (line"],
    ["if (text.length === 1) return; if (text > 'a') { throw new RangeError(); }", "if `text > 'a'`"],
    ["if (text.length > 9) throw make();", "RangeError if `text.length > 9` (line 2)"],
  ])("gives the guard of %s", (body, words) => {
    const source = `const make = () => new RangeError();
function check(text: string) { ${body} }
export const start = (text: string) => setTimeout(() => check(text));`;
    expect(messagesOf(source)).toEqual([expect.stringContaining(words)]);
  });

  it("takes the shortest of several ways", () => {
    const source = `const near = () => fetch("https://example.com");
const far = () => near();
async function both() { await far(); await near(); }
void both();`;
    expect(messagesOf(source)).toEqual([expect.stringContaining("(from `near` → `fetch`, line 1)")]);
  });

  it.each([
    ["(first ?\n a : b)()", "first ? a : b"],
    ["(async function () { return 1; })()", "async () => …"],
    ["table[key]()", "table[key]"],
  ])("calls the callee of %j by what is written", (code, label) => {
    const [statement] = ts.createSourceFile("main.ts", code, ts.ScriptTarget.Latest, true).statements;
    expect(labelOf(statement.expression)).toBe(label);
  });

  it.each([
    [{ lib: ["lib.esnext.d.ts"] }, "so the process ends"],
    [{ types: [] }, "so the console reports it as uncaught"],
    [{}, "so Node exits, or a browser only logs it"],
  ])("says what follows under %j", (options, words) => {
    expect(messagesOf('void fetch("/a");', undefined, options)).toEqual([expect.stringContaining(words)]);
  });

  it("does not say that the process ends where the program listens for the failure", () => {
    const source = `process.on("unhandledRejection", console.error);
void fetch("/a");
setTimeout(() => JSON.parse(process.title));`;
    expect(messagesOf(source, undefined, { lib: ["lib.esnext.d.ts"] })).toEqual([
      expect.stringContaining("so only the process's own listener sees it"),
      expect.stringContaining("so the process ends"),
    ]);
  });

  it("names the class whose constructor fails", () => {
    const source = `class Log { constructor() { if (!process.stdout) throw new Error("closed"); } }
setTimeout(() => new Log());`;
    expect(messagesOf(source)).toEqual([expect.stringMatching(/^`new Log` can fail/)]);
  });

  it("says that a request hangs", () => {
    const source = `import { createServer } from "node:http";
createServer(async (_, response) => { await fetch("/a"); response.end(); });`;
    expect(messagesOf(source)).toEqual([expect.stringContaining("the request hangs")]);
  });

  it.each([
    ["no-uncaught-errors", 1, " more"],
    ["no-unhandled-errors", 1, " more"],
    ["no-uncaught-errors", 20, "Await the promise"],
    ["no-unhandled-errors", 20, "Await the promise"],
  ])("of %s has at most 400 characters (%#)", (rule, repeats, words) => {
    const long = "WithAVeryLongName".repeat(repeats);
    const source = [
      ...count(60, (n) => `class E${n}${long} extends Error {}`),
      `/** ${count(60, (n) => `@throws {E${n}${long}}`).join("\n")} */ declare function f0${long}(): Promise<void>;`,
      ...count(30, (n) => `const f${n + 1}${long} = () => f${n}${long}();`),
      `export async function run${long}() { void f30${long}(); await f30${long}(); }`,
    ].join("\n");
    const messages = messagesOf(source, rule);
    expect(messages[0]).toContain(words);
    for (const message of messages) expect(message.length).toBeLessThanOrEqual(400);
  });
});
