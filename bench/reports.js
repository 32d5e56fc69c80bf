// Prints the reports on one package, for reading: node bench/reports.js <package> [--strict] [--rule name] [--sample n --seed n]
import path from "node:path";
import { parseArgs } from "node:util";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import plugin from "../dist/index.js";
import { projectOf } from "./corpus.js";
import { sample } from "./statistics.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    strict: { type: "boolean" },
    rule: { type: "string" },
    sample: { type: "string" },
    seed: { type: "string", default: "1" },
  },
});

async function reportsOn(name) {
  const cwd = projectOf(name);
  const languageOptions = {
    parser: tseslint.parser,
    parserOptions: { project: "tsconfig.json", tsconfigRootDir: cwd },
  };
  const eslint = new ESLint({
    cwd,
    overrideConfigFile: true,
    allowInlineConfig: false,
    overrideConfig: [{ files: ["**/*.ts"], languageOptions }, plugin.configs[values.strict ? "strict" : "recommended"]],
  });
  return (await eslint.lintFiles("src/**/*.ts")).flatMap(({ filePath, messages }) =>
    messages.map(({ ruleId, line, column, message }) => ({
      rule: ruleId?.replace(/.*\//, "") ?? "fatal",
      place: `${name}/${path.relative(cwd, filePath)}:${line}:${column}`,
      message,
    })),
  );
}

process.env.TSESTREE_SINGLE_RUN = "true";
const byRule = new Map();
for (const name of positionals) {
  for (const report of await reportsOn(name)) byRule.set(report.rule, [...(byRule.get(report.rule) ?? []), report]);
}
for (const [rule, reports] of [...byRule].sort()) {
  if (values.rule && values.rule !== rule) continue;
  const shown = values.sample ? sample(reports, Number(values.sample), values.seed) : reports;
  console.log(`# ${rule}: ${reports.length}`);
  for (const { place, message } of shown) console.log(`${place} ${rule} ${message}`);
}
