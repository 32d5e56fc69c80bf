// How two costs grow with ten times the input, each size in a process of its own: node bench/growth.js
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { SCRATCH } from "./corpus.js";
import { median } from "./statistics.js";

const HEAD = `export class Failure extends Error {}
/** @throws {Failure} */
export declare function risky(): number;
`;
const times = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join("\n");

/** Each gives its code, and runs the whole job that a user would: from the text to the answers. */
const JOBS = {
  "annotate a chain of exported functions": {
    sizes: [400, 4000],
    code: (n) =>
      HEAD + times(n, (i) => `export function f${i}(): number { return ${i + 1 < n ? `f${i + 1}()` : "risky()"}; }`),
    async run(program) {
      const { createAnalyzer } = await import("../dist/analyzer.js");
      return createAnalyzer(program).annotate().files[0].tags;
    },
  },
  "lint a function with many reports": {
    sizes: [800, 8000],
    code: (n) =>
      `${HEAD}export function entry(): void {\n${times(n, (i) => (i % 2 ? "  risky();" : `  const v${i} = risky();`))}\n}`,
    async run(program, file, code) {
      const [{ Linter }, { default: parser }, { default: plugin }] = await Promise.all(
        ["eslint", "@typescript-eslint/parser", "../dist/index.js"].map((name) => import(name)),
      );
      const typed = { files: ["**/*.ts"], languageOptions: { parser, parserOptions: { programs: [program] } } };
      return new Linter({ cwd: SCRATCH }).verify(code, [typed, plugin.configs.recommended], file).length;
    },
  },
};

async function measure(job, size) {
  const { default: ts } = await import("typescript");
  const [file, code] = [path.join(SCRATCH, "growth.ts"), JOBS[job].code(size)];
  fs.mkdirSync(SCRATCH, { recursive: true });
  fs.writeFileSync(file, code);
  const answers = await JOBS[job].run(ts.createProgram([file], { strict: true, types: [] }), file, code);
  if (answers !== size) throw new Error(`${job} gave ${answers} answers for ${size}.`);
  return { ms: performance.now(), MB: process.resourceUsage().maxRSS / 1024 };
}

const [job, size] = process.argv.slice(2);
if (job) console.log(JSON.stringify(await measure(job, Number(size))));
else {
  const once = (...args) =>
    JSON.parse(execFileSync(process.execPath, [import.meta.filename, ...args], { encoding: "utf8" }));
  console.table(
    Object.entries(JOBS).map(([name, { sizes }]) => {
      const rounds = [1, 2, 3].map(() => sizes.map((each) => once(name, String(each))));
      const ratio = (key) => Number(median(rounds.map(([small, large]) => large[key] / small[key])).toFixed(2));
      return { job: name, sizes: sizes.join(" to "), time: ratio("ms"), memory: ratio("MB") };
    }),
  );
}
