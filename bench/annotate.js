// One `annotate --write` on a copy of a package: its time beside `tsc --noEmit`, and what it changes.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import { projectOf, SCRATCH } from "./corpus.js";
import { median } from "./statistics.js";

const CHECKOUT = path.join(import.meta.dirname, "..");
const ROUNDS = 3;
const CONFIG = `import { createRequire } from "node:module";
import checkedErrors from "${pathToFileURL(path.join(CHECKOUT, "dist/index.js"))}";
const tseslint = createRequire(${JSON.stringify(path.join(CHECKOUT, "package.json"))})("typescript-eslint");
const parserOptions = { project: "tsconfig.json", tsconfigRootDir: import.meta.dirname };
export default [tseslint.configs.base, checkedErrors.configs.recommended, { files: ["**/*.ts"], languageOptions: { parserOptions } }];`;

function measure(name) {
  const [original, cwd] = [projectOf(name), path.join(SCRATCH, `${name}-annotated`)];
  const reset = () => {
    fs.rmSync(cwd, { recursive: true, force: true });
    for (const part of ["src", "package.json", "tsconfig.json"])
      fs.cpSync(path.join(original, part), path.join(cwd, part), { recursive: true });
    fs.symlinkSync(path.join(original, "node_modules"), path.join(cwd, "node_modules"), "junction");
    fs.writeFileSync(path.join(cwd, "eslint.config.mjs"), CONFIG);
  };
  const run = (script, ...args) => {
    const start = performance.now();
    const { stdout } = spawnSync(process.execPath, [path.join(CHECKOUT, script), ...args], {
      cwd,
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    });
    return { stdout, seconds: (performance.now() - start) / 1000 };
  };
  const compile = () => run("node_modules/typescript/bin/tsc", "--noEmit", "--noUnusedLocals");
  const errorsIn = ({ stdout }) => stdout.match(/error TS\d+/g)?.length ?? 0;
  const lint = () => {
    const counts = {};
    const results = JSON.parse(
      run("node_modules/eslint/bin/eslint.js", "--no-inline-config", "--format=json", "src/**/*.ts").stdout,
    );
    for (const { ruleId, messageId } of results.flatMap(({ messages }) => messages)) {
      if (/unhandled|throws|impossible/.test(ruleId))
        counts[`${ruleId} ${messageId}`] = (counts[`${ruleId} ${messageId}`] ?? 0) + 1;
    }
    return counts;
  };

  reset();
  const before = lint();
  const rounds = Array.from({ length: ROUNDS }, () => {
    reset();
    return { compiled: compile(), annotated: run("dist/cli/main.js", "annotate", "--write") };
  });
  const after = lint();
  const emit = (folder, file) =>
    ts.transpileModule(fs.readFileSync(path.join(folder, "src", file), "utf8"), {
      compilerOptions: { removeComments: true, target: "esnext" },
    }).outputText;
  const sources = fs
    .readdirSync(path.join(cwd, "src"), { recursive: true })
    .filter((file) => /(?<!\.d)\.ts$/.test(file));
  console.log(name, {
    said: rounds[0].annotated.stdout.split("\n").filter((line) => /^(?:Added|\d+ place)/.test(line)),
    seconds: Number(median(rounds.map(({ annotated }) => annotated.seconds)).toFixed(1)),
    "ratio to tsc": Number(
      median(rounds.map(({ annotated, compiled }) => annotated.seconds / compiled.seconds)).toFixed(2),
    ),
    "new compiler errors": errorsIn(compile()) - errorsIn(rounds[0].compiled),
    "files whose emit differs": sources.filter((file) => emit(original, file) !== emit(cwd, file)).length,
    "second run": run("dist/cli/main.js", "annotate", "--write").stdout.split("\n")[0],
  });
  console.table(
    Object.keys({ ...before, ...after })
      .sort()
      .map((report) => ({ report, before: before[report] ?? 0, after: after[report] ?? 0 })),
  );
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : ["xrpl", "matrix"]) measure(name);
