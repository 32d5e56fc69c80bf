// Whole ESLint processes, side by side: each variant's time and peak memory as a ratio to a run with no rule.
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { install, projectOf, SCRATCH } from "./corpus.js";
import { CHECKOUT, lintProcess, presetConfig } from "./processes.js";
import { THREE_PROMISE_RULES } from "./rivals.js";
import { geometricMean, median } from "./statistics.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: "string", default: "3" }, only: { type: "string", multiple: true } },
});
const FOUR = ["xrpl", "matrix", "mongodb", "auth-js"];
const ESLINT_9 = path.join(SCRATCH, "eslint-9");

const VARIANTS = {
  floor: { tools: CHECKOUT, config: "{}" },
  recommended: { tools: CHECKOUT, floor: "floor", config: presetConfig("recommended") },
  "three promise rules": { tools: CHECKOUT, floor: "floor", config: JSON.stringify(THREE_PROMISE_RULES) },
  "floor on ESLint 9": { tools: ESLINT_9, config: "{}" },
  "explicit-exceptions": {
    tools: ESLINT_9,
    floor: "floor on ESLint 9",
    config: 'load("eslint-plugin-explicit-exceptions").configs.recommendedTypeChecked',
  },
};

function run(name, variant) {
  const { seconds, MB, failure } = lintProcess(projectOf(name), VARIANTS[variant]);
  if (failure) console.error(`${variant} failed on ${name}: ${failure}`);
  return { seconds, MB };
}

const chosen = Object.keys(VARIANTS).filter(
  (variant) => !values.only || values.only.some((each) => [each, VARIANTS[each].floor].includes(variant)),
);
if (chosen.includes("explicit-exceptions") && !fs.existsSync(path.join(ESLINT_9, "node_modules/eslint"))) {
  install(ESLINT_9, [
    "eslint@9",
    "typescript@5.9",
    "typescript-eslint@8.74.0",
    "eslint-plugin-explicit-exceptions@0.13.3",
  ]);
}

const rows = [];
for (const name of positionals.length > 0 ? positionals : [...FOUR, "viem"]) {
  // The other plugins take many minutes on the large package.
  const variants = FOUR.includes(name) ? chosen : ["floor", "recommended"];
  // Variants take turns, so that a slow spell of the machine falls on all of them.
  const rounds = Array.from({ length: FOUR.includes(name) ? Number(values.rounds) : 1 }, () =>
    Object.fromEntries(variants.map((variant) => [variant, run(name, variant)])),
  );
  for (const variant of variants) {
    const { floor = variant } = VARIANTS[variant];
    const ratio = (key) => median(rounds.map((round) => round[variant][key] / round[floor][key]));
    const figure = (key) => median(rounds.map((round) => round[variant][key]));
    rows.push({
      package: name,
      variant,
      seconds: figure("seconds"),
      MB: figure("MB"),
      time: ratio("seconds"),
      memory: ratio("MB"),
    });
  }
}
for (const variant of chosen.filter((each) => VARIANTS[each].floor)) {
  const own = rows.filter((row) => row.variant === variant && FOUR.includes(row.package) && !Number.isNaN(row.time));
  rows.push({
    package: `mean of ${own.length}`,
    variant,
    time: geometricMean(own.map(({ time }) => time)),
    memory: geometricMean(own.map(({ memory }) => memory)),
  });
}
console.table(
  JSON.parse(JSON.stringify(rows, (_, value) => (typeof value === "number" ? Number(value.toFixed(2)) : value))),
);
