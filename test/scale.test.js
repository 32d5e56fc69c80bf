import { describe, expect, it } from "vitest";
import { SHAPES } from "../bench/shapes.js";
import { createAnalyzer } from "../src/analyzer.ts";
import { rules } from "../src/rules/index.ts";
import { lint, programOf, ROOT } from "./support/program.js";

const ALL_RULES = Object.fromEntries(Object.keys(rules).map((rule) => [rule, []]));

describe.each(Object.entries(SHAPES))("%s", (_, { size, largestParsed = size, code }) => {
  it(`is linted to the end at size ${largestParsed}`, () => {
    const reports = lint(programOf({ "main.ts": code(largestParsed) }), "main.ts", ALL_RULES);
    expect(reports.map(({ messageId }) => messageId)).toEqual(["unhandled"]);
  });

  it(`is explained at size ${size}`, () => {
    const [{ errors }] = createAnalyzer(programOf({ "main.ts": code(size) })).explain(`${ROOT}/main.ts`, "entry");
    expect(errors.map(({ name }) => name)).toContain("Failure");
  });
});

it("says so, once, when code is too deep for the stack", () => {
  // Flat text, which the parser takes; but each name leads to the one before it.
  const tests = Array.from({ length: 8000 }, (_, index) => `const t${index + 1} = !t${index};`).join("\n");
  const code = `export function entry() { try { JSON.parse(String(1)); } catch (e) { const t0 = e instanceof SyntaxError;\n${tests}\nif (t8000) throw e; } }`;
  const reports = lint(programOf({ "main.ts": code }), "main.ts", ALL_RULES);
  expect(reports.map(({ messageId }) => messageId)).toEqual(["tooDeep"]);
});
