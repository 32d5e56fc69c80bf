import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { lint, programOf } from "../support/program.js";
import { generatedFunction, LIBRARY, LIBRARY_NAMES, PARENTS } from "./generated-code.js";

const SEED = Number(process.env.SEED ?? 2026);
const COUNT = Number(process.env.COUNT ?? 300);
const MOST_PATHS = 3000;

/** The classes that get out when the function is run along every path; nothing if it has too many paths. */
async function observe(source) {
  const { subject, world } = new Function(
    `${LIBRARY.replaceAll("export ", "")}\n${source}\nreturn { subject, world };`,
  )();
  const escaped = new Set();
  let choices = [];
  for (let paths = 0; paths < MOST_PATHS; paths++) {
    let next = 0;
    world.flip = () => (choices[next++] ??= false);
    const [{ reason }] = await Promise.allSettled([(async () => subject())()]);
    if (reason?.constructor.name in PARENTS) escaped.add(reason.constructor.name);
    const last = choices.lastIndexOf(false);
    if (last < 0) return [...escaped].filter((name) => !escaped.has(PARENTS[name]));
    choices = [...choices.slice(0, last), true];
  }
  return undefined;
}

const tagged = (source, names) =>
  `import { ${LIBRARY_NAMES.join(", ")} } from "./library.js";\n/** @throws {${names.join(" | ") || "never"}} */\nexport ${source}`;

describe(`generated functions (seed ${SEED})`, () => {
  const versions = [];
  beforeAll(async () => {
    for (const source of fc.sample(generatedFunction, { seed: SEED, numRuns: COUNT })) {
      const escaped = await observe(source);
      if (!escaped) continue;
      versions.push({ code: tagged(source, escaped) });
      for (const omitted of escaped)
        versions.push({
          code: tagged(
            source,
            escaped.filter((name) => name !== omitted),
          ),
          omitted,
        });
    }
    const program = programOf({
      "library.js": LIBRARY,
      ...Object.fromEntries(versions.map(({ code }, index) => [`${index}.js`, code])),
    });
    for (const [index, version] of versions.entries()) {
      version.said = lint(program, `${index}.js`, { "no-unhandled-errors": [] }).map(({ message }) => message);
    }
  });

  const shortest = (faults) =>
    faults
      .toSorted((a, b) => a.code.length - b.code.length)
      .slice(0, 3)
      .map(({ code, said }) => `${code.replace(/.*\n/, "")}\n${said.join("\n")}`)
      .join("\n\n");

  it("get no report when the tags list exactly what got out", () => {
    const exact = versions.filter(({ omitted }) => !omitted);
    expect(exact.length).toBeGreaterThan(COUNT * 0.9);
    const faults = shortest(exact.filter(({ said }) => said.length > 0));
    expect(faults, faults).toBe("");
  });

  it("get a report that names a class left out", () => {
    const short = versions.filter(({ omitted }) => omitted);
    expect(short.length).toBeGreaterThan(COUNT / 2);
    const faults = shortest(
      short.filter(({ said, omitted }) => !said.some((message) => new RegExp(`\\b${omitted}\\b`).test(message))),
    );
    expect(faults, faults).toBe("");
  });
});
