// The analysis has to end on any program, after a number of body runs that grows with the program and no faster.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { withBodyRuns } from "../support/body-runs.js";
import { lint, programOf } from "../support/program.js";

const SEED = Number(process.env.SEED ?? 2026);
const COUNT = Number(process.env.COUNT ?? 20);

/** The constant is for the few levels of calls that are read exactly, which a small program has too. */
const mostRunsFor = (functions) => 2500 + 6 * functions;

/** Ways to hand `done` on. `NEXT` is a step behind the interface, and `#` the number of some helper. */
const HAND_OVERS = [
  "NEXT.run(done);",
  "NEXT.run(() => done());",
  "NEXT.run(() => NEXT.run(() => done()));",
  "NEXT.run((error) => { if (error) throw error; done(); });",
  "NEXT.run(wrap#(done));",
  "NEXT.run(wrap#(wrap#(() => done())));",
  "pass#(() => done(), NEXT);",
  "pass#((error) => pass#(() => done(error), NEXT), NEXT);",
  "hold#({ done, inner: { done: () => done() } }, NEXT);",
  "try { done(); } catch (error) { pass#(() => done(error), NEXT); throw error; }",
  "const retry = () => { let reply; try { reply = fetch(String(done())); } catch (error) { reply = Promise.reject(error); } void reply.catch((error) => Promise.resolve().then(() => (Math.random() ? done(error) : retry()))); }; retry();",
  "void new Promise((resolve, reject) => pass#((error) => (error ? reject(error) : resolve(done())), NEXT)).catch(done).finally(() => NEXT.run(done));",
  "let current = done; while (Math.random()) current = wrap#(current); NEXT.run(current);",
];

function sourceOf(size) {
  const statement = fc
    .tuple(fc.constantFrom(...HAND_OVERS), fc.nat(size - 1))
    .map(([text, index]) => `{ ${text.replaceAll("#", index)} }`);
  const body = fc.array(statement, { minLength: 1, maxLength: 3 }).map((all) => all.join(" "));
  const part = fc.record({ run: body, pass: body, other: fc.nat(size - 1), overrides: fc.boolean() });
  return fc.array(part, { minLength: size, maxLength: size }).map((parts) =>
    [
      "type Done = (error?: unknown) => void;",
      "export interface Step { run(done: Done): void }",
      "export class Last implements Step { constructor(protected next: Step) {} run(done: Done) { done(); } }",
      ...parts.map(
        ({ run, pass, other, overrides }, index) => `
export class S${index} ${overrides ? "extends Last {" : "implements Step { constructor(private next: Step) {}"}
  run(done: Done) { ${run.replaceAll("NEXT", "this.next")} }
}
export function pass${index}(done: Done, next: Step): void { ${pass.replaceAll("NEXT", "next")} }
export function wrap${index}(done: Done): Done { return Math.random() ? wrap${other}(() => done()) : (error) => done(error); }
export function hold${index}(options: { done: Done; inner?: object }, next: Step): void {
  if (Math.random()) hold${other}({ done: () => options.done(), inner: options }, next);
  next.run(options.done);
}`,
      ),
      "export class Innermost extends Error {}",
      "export function go(step: Step) { setTimeout(() => step.run(() => { throw new Innermost(); })); }",
    ].join("\n"),
  );
}

const functionsIn = (source) => source.match(/=>|function |run\(done: Done\) \{/g).length;

describe(`closures that wrap closures (seed ${SEED})`, () => {
  const sources = [3, 12, 48].flatMap((size) =>
    fc.sample(sourceOf(size), { seed: SEED, numRuns: Math.ceil((COUNT * 2) / size) }),
  );

  it.each([[{}], [{ unknown: "report" }]])("are read a bounded number of times, under %j", (options) => {
    const program = programOf(Object.fromEntries(sources.map((source, index) => [`${index}.ts`, source])));
    for (const [index, source] of sources.entries()) {
      const { answer, runs } = withBodyRuns(program, () =>
        lint(program, `${index}.ts`, {
          "no-uncaught-errors": [options],
          "no-masking-finally": [],
          "no-unhandled-errors": [],
        }),
      );
      expect(answer.map(({ message }) => message).join(), source).toContain("Innermost");
      expect(runs, source).toBeLessThan(mostRunsFor(functionsIn(source)));
    }
  });
});
