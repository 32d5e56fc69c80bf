// A failure that a call rules out is dropped by a proof, so Node has to agree: what it throws has to be reported.
import fc from "fast-check";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { lint, programOf } from "../support/program.js";

const SEED = Number(process.env.SEED ?? 2026);
const COUNT = Number(process.env.COUNT ?? 400);

const TESTS = [
  "flag", "flag === true", "flag === undefined", "flag == null", "text", 'text === "a"', '"b" !== text', "text === null",
  'typeof text === "string"', "size < 0", "1 <= size", "size === 2", "options.keep", "options.keep === undefined",
  'options.mode === "fast"', "shape instanceof Round", "shape",
]; // prettier-ignore

const { test } = fc.letrec((tie) => ({
  test: fc.oneof(
    { maxDepth: 2, depthSize: "small" },
    fc.constantFrom(...TESTS),
    tie("test").map((inner) => `!(${inner})`),
    fc.tuple(tie("test"), fc.constantFrom("&&", "||"), tie("test")).map((parts) => `(${parts.join(" ")})`),
  ),
}));

const guarded = (code) =>
  fc.oneof(
    { weight: 3, arbitrary: test.map((each) => `if (${each}) { ${code} }`) },
    test.map((each) => `if (${each}) return; ${code}`),
    test.map((each) => `if (${each}) { pick(0); } else { ${code} }`),
    test.map((each) => `try { ${code} } catch (error) { if (${each}) throw error; }`),
    fc.constantFrom(
      `switch (text) { case "a": case "": ${code} }`,
      `switch (text) { case "a": break; default: ${code} }`,
      `switch (text) { case "b": pick(0); default: ${code} case "a": }`,
    ),
  );

/** Some of these change what a later test sees. */
const prelude = fc.oneof(
  { weight: 6, arbitrary: fc.constant("") },
  fc.constantFrom(
    "flag = !flag;",
    "options.keep = true;",
    "turnOn(options);",
    "const same = options; same.keep = true;",
    "[size] = [-1];",
  ),
);

const CONSTANTS = [
  ["true", "false", "undefined"],
  ['"a"', '"b"', '""', "null"],
  ["-1", "0", "2", "undefined"],
  ["{}", "{ keep: true }", '{ keep: false, mode: "fast" }', "undefined"],
  ["new Round()", "new Square()", "undefined"],
];
const PASSED = [
  ["flag", "!flag", "options.keep"],
  ["text"],
  ["size"],
  ["options", "{ keep: flag }", "{ ...options }"],
  ["shape"],
];
const OPEN = [
  "pick(true, false)",
  'pick("a", "b")',
  "pick(-1, 2)",
  "pick({ keep: true }, { keep: false })",
  "pick<Shape>(new Round(), new Square())",
];

const argumentsFrom = (choices) =>
  fc
    .tuple(fc.tuple(...choices.map((each) => fc.constantFrom(...each))), fc.integer({ min: 2, max: 5 }))
    .map(([all, count]) => all.slice(0, count).join(", "));

const PARAMETERS = "flag: boolean | undefined, text: string | null, size = 1, options: Options = {}, shape?: Shape";
const passedOn = argumentsFrom(CONSTANTS.map((constants, index) => [...PASSED[index], ...PASSED[index], ...constants]));
const body = (code) => fc.tuple(prelude, code.chain(guarded)).map((parts) => parts.join(" "));

const program = fc
  .record({
    inner: body(fc.constant("throw new Guarded();")),
    outer: fc.oneof(
      body(passedOn.map((given) => `inner(${given});`)),
      passedOn.map((given) => `inner(${given});`),
    ),
    given: fc.oneof(
      argumentsFrom(CONSTANTS),
      argumentsFrom(CONSTANTS.map((constants, index) => [OPEN[index], ...constants])),
    ),
  })
  .map(
    ({ inner, outer, given }) => `declare function pick<T>(...values: T[]): T;
class Guarded extends Error {}
class Shape { sides = 0; }
class Round extends Shape { radius = 1; }
class Square extends Shape { edge = 1; }
interface Options { keep?: boolean; mode?: string }
function turnOn(options: Options) { options.keep = true; }
function inner(${PARAMETERS}) { ${inner} }
function outer(${PARAMETERS}) { ${outer} }
setTimeout(() => outer(${given}));
export {};`,
  );

/** Whether the timer's callback throws for any choice of the open arguments. */
function canThrow(source) {
  const { outputText } = ts.transpileModule(source.replace("export {};", ""), {
    compilerOptions: { target: "es2022" },
  });
  const run = new Function("pick", "setTimeout", outputText);
  return Array.from({ length: 2 ** OPEN.length }).some((_, choices) => {
    let next = 0;
    try {
      run(
        (...values) => values[(choices >> next++) & 1],
        (callback) => callback(),
      );
      return false;
    } catch (error) {
      if (error.constructor.name !== "Guarded") throw error;
      return true;
    }
  });
}

describe(`generated guards and arguments (seed ${SEED})`, () => {
  const sources = fc.sample(program, { seed: SEED, numRuns: COUNT });
  const throwing = sources.map(canThrow);

  it.each([[{}], [{ depth: 20 }]])("report all that Node throws, and little else, under %j", (options) => {
    const compiled = programOf(Object.fromEntries(sources.map((source, index) => [`${index}.ts`, source])));
    const reported = sources.map(
      (_, index) => lint(compiled, `${index}.ts`, { "no-uncaught-errors": [options] }).length > 0,
    );
    expect(throwing.filter(Boolean).length).toBeGreaterThan(COUNT / 5);
    expect(sources.filter((_, index) => throwing[index] && !reported[index]).slice(0, 2)).toEqual([]);
    const safe = reported.filter((_, index) => !throwing[index]);
    expect(safe.filter((isReported) => !isReported).length).toBeGreaterThan(safe.length * 0.85);
  });
});
