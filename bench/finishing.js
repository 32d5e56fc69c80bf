// Whether each tool comes to an end on code that is hard for an analysis of callbacks and overrides, and at what cost:
// node bench/finishing.js [words in the names of inputs] [--timeout seconds]
import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { parseArgs } from "node:util";
import { projectOf, projectWith } from "./corpus.js";
import { editorProcess, lintProcess, presetConfig, reportProcess } from "./processes.js";
import { CLASS_SHAPES } from "./shapes.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { timeout: { type: "string", default: "60" } },
});
const timeout = Number(values.timeout) * 1000;

/** By package: a file, and the start of a name in it to hover over. */
const HOVERS = {
  "mongodb-4": ["src/operations/execute_operation.ts", "executeOperation<"],
  zod: ["src/v3/types.ts", "_parse(input);"],
  "query-core": ["src/mutationObserver.ts", "execute(variables)"],
};

const INPUTS = [
  ...Object.entries(HOVERS).map(([name, hover]) => ({ name, hover, prepare: () => projectOf(name) })),
  ...Object.entries(CLASS_SHAPES).flatMap(([shape, { size, code, hover }]) =>
    [size, size * 10].map((classes) => ({
      name: `${classes} ${shape}`,
      tenth: `${classes / 10} ${shape}`,
      hover: ["src/main.ts", hover],
      prepare: () => projectWith("classes", code(classes)),
    })),
  ),
];

/** The first hover in a file that the server has opened. */
async function hoverProcess(folder, [relative, words]) {
  const [file, server] = [path.join(folder, relative), editorProcess({ withPlugin: true })];
  await server.open(file, fs.readFileSync(file, "utf8"));
  const start = performance.now();
  const answer = await Promise.race([server.hover(file, words), setTimeout(timeout, undefined, { ref: false })]);
  server.stop();
  return answer ? { seconds: (performance.now() - start) / 1000 } : { failure: "no answer" };
}

const shown = ({ seconds, failure }, unit = 1) => failure ?? Number((seconds / unit).toFixed(2));

const isChosen = ({ name }) => positionals.length === 0 || positionals.some((word) => name.includes(word));
const wholeRuns = new Map();
const rows = [];
for (const { name, tenth, hover, prepare } of INPUTS.filter(isChosen)) {
  console.error(`Measuring ${name}`);
  const folder = prepare();
  const floor = lintProcess(folder, {});
  const [recommended, strict] = ["recommended", "strict"].map((preset) =>
    lintProcess(folder, { config: presetConfig(preset), timeout }),
  );
  wholeRuns.set(name, recommended.seconds);
  rows.push({
    input: name,
    "floor s": shown(floor),
    "recommended / floor": shown(recommended, floor.seconds),
    "strict / floor": shown(strict, floor.seconds),
    "report s": shown(reportProcess(folder, { config: presetConfig("recommended"), timeout })),
    "hover s": shown(await hoverProcess(folder, hover)),
    ...(wholeRuns.has(tenth) && { "/ a tenth of the classes": shown(recommended, wholeRuns.get(tenth)) }),
  });
}
console.table(rows);
