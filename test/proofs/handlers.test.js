// Each proof of the handler rules is run along every path, beside a near miss that really goes wrong.
import ts from "typescript";
import { beforeAll, describe, expect, it } from "vitest";
import { lint, programOf } from "../support/program.js";

const PRELUDE = `
declare const world: { flip(): boolean; saw(event: string): void };
declare const isFlipped: boolean;
class First extends Error {}
class Second extends Error {}
class Sub extends First {}
function work() { if (world.flip()) { world.saw("failed"); throw new First(); } }
function failIf(isBad: boolean) { if (isBad) throw new First(); }
`;

/** What happens on each path through `subject`: the events that it saw, and what it threw. */
async function runsOf(code) {
  const { outputText } = ts.transpileModule(PRELUDE + code, { compilerOptions: { target: ts.ScriptTarget.ES2022 } });
  const load = new Function("world", "isFlipped", `${outputText}\nreturn subject;`);
  const runs = [];
  for (let choices = []; ;) {
    const events = [];
    let next = 0;
    const world = { flip: () => (choices[next++] ??= false), saw: (event) => events.push(event) };
    const [{ reason }] = await Promise.allSettled([(async () => load(world, world.flip())())()]);
    runs.push({ events, reason });
    const last = choices.lastIndexOf(false);
    if (last < 0) return runs;
    choices = [...choices.slice(0, last), true];
  }
}

/** Runs pairs of a proof and its near miss. `happens` is what the proof rules out; `reportsProof`, which of the two is a fault. */
function check(rule, { happens, reportsProof = false }, pairs) {
  describe(rule, () => {
    const codes = Object.values(pairs).flat();
    let program;
    beforeAll(() => {
      program = programOf(
        Object.fromEntries(codes.map((code, index) => [`${index}.ts`, `${PRELUDE}${code}\nexport {};`])),
      );
    });
    const isReported = (code) =>
      lint(program, `${codes.indexOf(code)}.ts`, { [rule]: [] }).some(({ ruleId }) => ruleId?.endsWith(rule));

    it.each(Object.entries(pairs))("%s", async (_, [proven, ...nearMisses]) => {
      expect((await runsOf(proven)).some(happens)).toBe(false);
      expect(isReported(proven)).toBe(reportsProof);
      for (const code of nearMisses) {
        expect((await runsOf(code)).some(happens), code).toBe(true);
        expect(isReported(code), code).toBe(!reportsProof);
      }
    });
  });
}

const subject = (body) => `async function subject() { ${body} }`;
const CLEAN_UP = "throw new Second();";
const keepsFirst = (error) =>
  error?.constructor.name === "First" || [error?.cause ?? [], error?.errors ?? []].flat().some(keepsFirst);
const flagged = (start, end, test) =>
  subject(`${start} try { work(); } catch (e) { ${end} throw e; } finally { if (${test}) ${CLEAN_UP} }`);
const rethrowing = (thrown) =>
  subject(`let first; try { work(); } catch (e) { first = e; throw e; } finally { throw ${thrown}; }`);

check(
  "no-masking-finally",
  { happens: ({ events, reason }) => events.includes("failed") && !events.includes("handled") && !keepsFirst(reason) },
  {
    "a try that cannot fail": [
      subject(`try { [1].length; } finally { ${CLEAN_UP} }`),
      subject(`try { work(); } finally { ${CLEAN_UP} }`),
    ],
    "a catch clause that takes every error": [
      subject(`try { work(); } catch { world.saw("handled"); } finally { ${CLEAN_UP} }`),
      subject(`try { work(); } catch (e) { if (e instanceof First) throw e; } finally { ${CLEAN_UP} }`),
    ],
    "a rejection callback that takes every error": [
      subject(`await (async () => work())().catch(() => { world.saw("handled"); }).finally(() => { ${CLEAN_UP} });`),
      subject(`await (async () => work())().catch((e) => { throw e; }).finally(() => { ${CLEAN_UP} });`),
    ],
    "a flag that the try sets last": [
      subject(`let done = false; try { work(); done = true; } finally { if (done) ${CLEAN_UP} }`),
      subject(`let done = false; try { work(); done = true; } finally { if (!done) ${CLEAN_UP} }`),
      subject(`let done = false; try { done = true; work(); } finally { if (done) ${CLEAN_UP} }`),
      subject(`let done = isFlipped; try { work(); done = true; } finally { if (done) ${CLEAN_UP} }`),
      subject(`let done = false; try { work(); done = true; } finally { if (done || isFlipped) ${CLEAN_UP} }`),
      subject(`let done = false; [done] = [isFlipped]; try { work(); done = true; } finally { if (done) ${CLEAN_UP} }`),
      subject(
        `let done = false; for (const n of [0, 1]) try { work(); done = true; } finally { if (done && n) ${CLEAN_UP} }`,
      ),
    ],
    "a flag that the catch clause sets first": [
      flagged("let failed = false;", "failed = true;", "!failed"),
      flagged("let failed = false;", "failed = true;", "failed"),
      flagged("let failed = false;", "if (e instanceof Sub) failed = true;", "!failed"),
      flagged("let failed = false;", "failIf(isFlipped); failed = true;", "!failed"),
      flagged("let count = 0;", "count += 1;", "count"),
    ],
    "a status that the catch clause sets first": [
      flagged('let status = "running";', 'status = "failed";', 'status !== "failed"'),
      flagged('let status = "running";', 'status = "failed";', 'status === "failed"'),
    ],
    "a variable that holds the caught error": [
      flagged("let first;", "first = e;", "first == null"),
      flagged("let first;", "first = e;", "first"),
    ],
    "a new error with the first as its cause": [
      rethrowing('new Error("", { cause: first })'),
      rethrowing("new Error(String(first))"),
    ],
    "a new error with the first in its list": [
      rethrowing("new AggregateError([first])"),
      rethrowing("new AggregateError([], String(first))"),
    ],
  },
);

const testing = (tried, tests) => subject(`try { ${tried} } catch (e) { ${tests} world.saw("passed"); }`);

check(
  "no-impossible-catch",
  { happens: ({ events }) => events.includes("passed"), reportsProof: true },
  {
    "a class that nothing throws": [
      testing("failIf(isFlipped);", "if (e instanceof Second)"),
      testing("failIf(isFlipped); throw new Second();", "if (e instanceof Second)"),
      `class Any { static [Symbol.hasInstance]() { return true; } }${testing("failIf(isFlipped);", "if (e instanceof Any)")}`,
    ],
    "a class that an earlier test has taken": [
      testing("throw new Sub();", "if (e instanceof First) return; if (e instanceof Sub)"),
      testing("throw new Sub();", "if (e instanceof First && isFlipped) return; if (e instanceof Sub)"),
    ],
    "a promise that is not awaited": [
      testing("return (async () => failIf(isFlipped))();", "if (e instanceof First)"),
      testing("return await (async () => failIf(isFlipped))();", "if (e instanceof First)"),
    ],
  },
);

const beside = (helper) =>
  helper + subject(`try { work(); await second(isFlipped ? null! : { n: 1 }); } catch { world.saw("fell back"); }`);

check(
  "no-blanket-catch",
  { happens: ({ events }) => events.includes("fell back") && !events.includes("failed") },
  {
    "a function that only computes": [
      beside("const second = (item: object) => item === null;"),
      beside("const second = (item: { n: number }) => item.n;"),
      beside("const second = ({ n }: { n: number }) => n;"),
      beside("let second = (item: object) => item === null; second = () => { throw new Second(); };"),
    ],
    "a function that catches everything": [
      beside("async function second(_: object) { try { await Promise.reject(new Second()); } catch { return; } }"),
      beside("function second(_: object) { try { return Promise.reject(new Second()); } catch { return; } }"),
    ],
  },
);

const matching = (branches) => `
class Outcome<T, E> {
  constructor(readonly value: T, readonly error: E) {}
  isOk() { return false; }
  isErr() { return true; }
  match(_onOk: (value: T) => void, onErr: (error: E) => void) { onErr(this.error); }
}
${subject(`new Outcome<number, "gone" | "busy">(0, isFlipped ? "gone" : "busy").match(() => {}, (e) => { ${branches} });`)}`;

check(
  "no-swallowed-errors",
  { happens: ({ events }) => events.length === 0 },
  {
    "tests that use up the failures of a Result": [
      matching('if (e === "gone") world.saw("gone"); else if (e === "busy") world.saw("busy");'),
      matching('if (e === "gone") world.saw("gone");'),
    ],
  },
);
