// Takes the last `.catch(…)` off each dropped promise, and counts those that are asked for back:
// node bench/recall.js [packages] [--misses recommended|strict]
import path from "node:path";
import { parseArgs } from "node:util";
import { Linter } from "eslint";
import ts from "typescript";
import tseslint from "typescript-eslint";
import plugin from "../dist/index.js";
import { projectOf } from "./corpus.js";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { misses: { type: "string" } } });
const ALL = "xrpl matrix mongodb auth-js ably automerge grpc jupyter livekit puppeteer rxdb signalr".split(" ");

const UNCAUGHT = "checked-errors/no-uncaught-errors";
const UNHANDLED = "checked-errors/no-unhandled-errors";
const FLOATING = "@typescript-eslint/no-floating-promises";

const fromPreset = ({ rules, settings = {} }) => ({
  settings,
  rules: { [UNCAUGHT]: rules[UNCAUGHT], [UNHANDLED]: rules[UNHANDLED] },
});

const VARIANTS = {
  recommended: fromPreset(plugin.configs.recommended),
  strict: fromPreset(plugin.configs.strict),
  "no-floating-promises": { rules: { [FLOATING]: "error" } },
  "ignoreVoid: false": { rules: { [FLOATING]: ["error", { ignoreVoid: false }] } },
  ...Object.fromEntries(
    [0, 1, 2, 3, 4].map((depth) => [
      `depth ${depth}`,
      { rules: { [UNCAUGHT]: ["error", { depth }], [UNHANDLED]: "error" } },
    ]),
  ),
};
const variants = values.misses ? [values.misses] : Object.keys(VARIANTS);
if (!Object.hasOwn(VARIANTS, variants[0]))
  throw new Error(`Unknown variant "${variants[0]}": use ${Object.keys(VARIANTS).join(", ")}.`);

/** The dropped promises of a file that end in `.catch(…)`: where each starts and ends, and where that link starts. */
function catchesIn(file) {
  const found = [];
  const visit = (node) => {
    const call = ts.isExpressionStatement(node) || ts.isVoidExpression(node) ? node.expression : undefined;
    const callee = call && ts.isCallExpression(call) ? call.expression : undefined;
    if (!callee || !ts.isPropertyAccessExpression(callee) || callee.name.text !== "catch")
      return void ts.forEachChild(node, visit);
    // A handler goes with its link, so only the promise is searched further. Inner ones come first.
    visit(callee.expression);
    found.push({ start: node.getStart(), link: callee.expression.end, end: call.end });
  };
  visit(file);
  return found;
}

/** Blanks keep every position, so that reports can be compared. */
const without = (text, catches) =>
  catches.reduce(
    (rest, { link, end }) => rest.slice(0, link) + rest.slice(link, end).replace(/./g, " ") + rest.slice(end),
    text,
  );

/** By variant, the reports on one file. It is parsed once. */
function reportsOn(cwd, program, fileName) {
  const linter = new Linter({ cwd });
  const file = program.getSourceFile(fileName);
  const base = {
    files: ["**/*.ts"],
    languageOptions: { parser: tseslint.parser, parserOptions: { programs: [program], tsconfigRootDir: cwd } },
    plugins: { "checked-errors": plugin, "@typescript-eslint": tseslint.plugin },
  };
  const run = (variant) =>
    linter
      .verify(linter.getSourceCode() ?? file.text, [base, VARIANTS[variant]], {
        filename: fileName,
        allowInlineConfig: false,
      })
      .map(({ ruleId, messageId, message, line, column }) => {
        if (!ruleId) throw new Error(`${fileName}: ${message}`);
        const position = file.getPositionOfLineAndCharacter(line - 1, column - 1);
        return { ruleId, position, key: `${position} ${ruleId} ${messageId}` };
      });
  return Object.fromEntries(variants.map((variant) => [variant, run(variant)]));
}

const noCounts = () => Object.fromEntries(variants.map((variant) => [variant, { asked: 0, standing: 0 }]));

function measure(name) {
  const cwd = projectOf(name);
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(path.join(cwd, "tsconfig.json"), {}, ts.sys);
  const original = ts.createProgram(fileNames, options, ts.createCompilerHost(options, true));
  const files = fileNames.filter((each) => /(?<!\.d)\.ts$/.test(each)).map((each) => original.getSourceFile(each));
  const catches = new Map(files.map((file) => [file.fileName, catchesIn(file)]));
  // All go at once: a promise that is dropped has no bearing on any other.
  const changed = ts.createProgram(fileNames, options, {
    ...ts.createCompilerHost(options, true),
    getSourceFile(fileName, version) {
      const file = original.getSourceFile(fileName);
      const own = catches.get(fileName) ?? [];
      return own.length > 0 ? ts.createSourceFile(fileName, without(file.text, own), version, true) : file;
    },
  });

  const counts = noCounts();
  for (const file of files) {
    const own = catches.get(file.fileName);
    if (values.misses && own.length === 0) continue;
    const before = reportsOn(cwd, original, file.fileName);
    const after = own.length > 0 ? reportsOn(cwd, changed, file.fileName) : before;
    for (const variant of variants) {
      const known = new Set(before[variant].map(({ key }) => key));
      const added = after[variant].filter(({ key }) => !known.has(key));
      const asked = new Set(
        added.flatMap(({ position }) => own.find(({ start, end }) => start <= position && position < end) ?? []),
      );
      counts[variant].asked += asked.size;
      counts[variant].standing += before[variant].filter(({ ruleId }) => ruleId !== UNHANDLED).length;
      for (const { start, link } of values.misses ? own.filter((each) => !asked.has(each)) : []) {
        const line = file.getLineAndCharacterOfPosition(start).line + 1;
        const code = file.text.slice(start, link).replace(/\s+/g, " ").slice(0, 100);
        console.log(`${name}/${path.relative(cwd, file.fileName)}:${line} ${code}`);
      }
    }
  }
  return { name, removed: [...catches.values()].flat().length, counts };
}

function print({ name, removed, counts }) {
  const cell = ({ asked, standing }) => (values.misses ? asked : `${asked} (${standing})`);
  console.log([name, removed, ...variants.map((variant) => cell(counts[variant]))].join("\t"));
}

if (!values.misses) console.log("Asked for back (reports on the unchanged source, less those of no-unhandled-errors)");
console.log(["package", "removed", ...variants].join("\t"));
const all = { name: "all", removed: 0, counts: noCounts() };
for (const name of positionals.length > 0 ? positionals : ALL) {
  const row = measure(name);
  print(row);
  all.removed += row.removed;
  for (const variant of variants) {
    all.counts[variant].asked += row.counts[variant].asked;
    all.counts[variant].standing += row.counts[variant].standing;
  }
}
print(all);
