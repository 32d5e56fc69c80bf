// The tag reader on hostile text: four times the text should take about four times as long.
import { build } from "esbuild";
import { median } from "./statistics.js";

const entry = new URL("../src/analysis/contracts/tag-text.ts", import.meta.url).pathname;
const { outputFiles } = await build({ entryPoints: [entry], format: "esm", write: false });
const { readCondition, readTagText } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

const UNITS = [
  " ",
  "\n",
  "\n * ",
  "*",
  "{",
  "{A}",
  "{A|",
  "{@link ",
  "`",
  "```\n",
  "A",
  "A.",
  "A, ",
  "a ",
  "or ",
  "<",
  "Promise<",
  'import("',
  "@throws ",
  "[",
  "é",
];
const OPENINGS = ["", "{", "{A} ", "A ", "{@link A"];

function time(opening, unit, length) {
  const comment = `/** @throws ${opening}${unit.repeat(length / unit.length)}x} */`;
  return median(
    [0, 1, 2].map(() => {
      const start = performance.now();
      readTagText(comment);
      readCondition(comment);
      return performance.now() - start;
    }),
  );
}

const rows = OPENINGS.flatMap((opening) =>
  UNITS.map((unit) => {
    const [short, long] = [25_000, 100_000].map((length) => time(opening, unit, length));
    return { opening, unit, ms: Math.round(long), growth: Number((long / short).toFixed(1)) };
  }),
);
console.table(rows.sort((a, b) => b.ms - a.ms).slice(0, 5));
