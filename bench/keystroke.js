// What an editor pays for a keystroke: the largest file of matrix-js-sdk, edited and linted again in a warm process.
import fs from "node:fs";
import path from "node:path";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import plugin from "../dist/index.js";
import { projectOf } from "./corpus.js";
import { THREE_PROMISE_RULES } from "./rivals.js";
import { median } from "./statistics.js";

const [WARM_UP, EDITS] = [4, 20];
const cwd = projectOf("matrix");
const filePath = path.join(cwd, "src/client.ts");
const text = fs.readFileSync(filePath, "utf8");
const parserOptions = { projectService: true, tsconfigRootDir: cwd, disallowAutomaticSingleRunInference: true };

const variants = Object.entries({
  floor: {},
  recommended: plugin.configs.recommended,
  "three promise rules": THREE_PROMISE_RULES,
}).map(([name, config]) => {
  const overrideConfig = [tseslint.configs.base, { files: ["**/*.ts"], languageOptions: { parserOptions } }, config];
  return {
    name,
    times: [],
    eslint: new ESLint({ cwd, overrideConfigFile: true, allowInlineConfig: false, overrideConfig }),
  };
});

let edits = 0;
for (let round = 0; round < WARM_UP + EDITS; round++) {
  // The order alternates, so that no variant always pays for the same neighbour's garbage.
  for (const { eslint, times } of round % 2 === 0 ? variants : variants.toReversed()) {
    const start = performance.now();
    await eslint.lintText(`${text}\nexport const edit = ${edits++};\n`, { filePath });
    if (round >= WARM_UP) times.push(performance.now() - start);
  }
}
const floor = median(variants[0].times);
console.table(
  variants.map(({ name, times }) => ({
    variant: name,
    ms: Math.round(median(times)),
    ratio: Number((median(times) / floor).toFixed(2)),
  })),
);
