// How time and memory grow with size: each shape at a quarter, a half and all of its size, in a process of its own.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { SCRATCH } from "./corpus.js";
import { SHAPES } from "./shapes.js";

async function measure(shape, size) {
  const [{ Linter }, { default: ts }, { default: parser }, { default: plugin }] = await Promise.all(
    ["eslint", "typescript", "@typescript-eslint/parser", "../dist/index.js"].map((name) => import(name)),
  );
  const file = path.join(SCRATCH, "shape.ts");
  const code = SHAPES[shape].code(size);
  fs.mkdirSync(SCRATCH, { recursive: true });
  fs.writeFileSync(file, code);
  const program = ts.createProgram([file], { strict: true, types: [] });
  const linter = new Linter({ cwd: SCRATCH });
  const typed = { files: ["**/*.ts"], languageOptions: { parser, parserOptions: { programs: [program] } } };
  const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);
  linter.verify(code, typed, file);
  const before = heap();
  const start = performance.now();
  const reports = linter.verify(linter.getSourceCode(), [typed, plugin.configs.strict], file);
  const ms = performance.now() - start;
  return {
    ms: Math.round(ms),
    MB: Math.round((heap() - before) / 2 ** 20),
    reports: reports.map(({ messageId }) => messageId).join(),
  };
}

const [shape, size] = process.argv.slice(2);
if (shape) console.log(JSON.stringify(await measure(shape, Number(size))));
else {
  const rows = Object.entries(SHAPES).flatMap(([name, { size: full, largestParsed = full }]) =>
    [0.25, 0.5, 1].map((share) => {
      const args = ["--expose-gc", import.meta.filename, name, String(largestParsed * share)];
      return {
        shape: name,
        size: largestParsed * share,
        ...JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" })),
      };
    }),
  );
  console.table(rows);
}
