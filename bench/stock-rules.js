// How many reports of the usual rules `recommended` makes too:
// node bench/stock-rules.js <package, or path of a tsconfig>... [--misses rule]
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { Linter } from "eslint";
import ts from "typescript";
import tseslint from "typescript-eslint";
import plugin from "../dist/index.js";
import { projectOf } from "./corpus.js";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { misses: { type: "string" } } });

const DEAD_ENDS = ["no-uncaught-errors", "no-unhandled-errors"];

/** Each stock rule, with its options and those of our rules that can speak of the same fault. */
const STOCK = {
  "@typescript-eslint/no-floating-promises": { ours: DEAD_ENDS },
  "@typescript-eslint/no-misused-promises": { ours: DEAD_ENDS },
  "@typescript-eslint/return-await": { ours: DEAD_ENDS, options: ["error-handling-correctness-only"] },
  "no-empty": { ours: ["no-swallowed-errors"] },
  "no-unsafe-finally": { ours: ["no-masking-finally"] },
  "preserve-caught-error": { ours: ["no-dropped-cause"] },
};

/** The statement or function that a report starts in. */
function placeOf(file, { line, column }) {
  const position = file.getPositionOfLineAndCharacter(line - 1, column - 1);
  let place = file;
  for (
    let node = file;
    node;
    node = node.forEachChild((child) => child.pos <= position && position < child.end && child)
  )
    if ((ts.isStatement(node) && !ts.isBlock(node)) || ts.isFunctionLike(node) || ts.isJsxAttribute(node)) place = node;
  return place;
}

function* stockReportsOn(name) {
  const configFile = fs.existsSync(name) ? path.resolve(name) : path.join(projectOf(name), "tsconfig.json");
  const cwd = path.dirname(configFile);
  const { config } = ts.readConfigFile(configFile, ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, cwd);
  const program = ts.createProgram(fileNames, options);
  const stock = {
    files: ["**/*.*"],
    languageOptions: { parser: tseslint.parser, parserOptions: { programs: [program], tsconfigRootDir: cwd } },
    linterOptions: { noInlineConfig: true },
    plugins: { "@typescript-eslint": tseslint.plugin },
    rules: Object.fromEntries(Object.entries(STOCK).map(([rule, each]) => [rule, ["error", ...(each.options ?? [])]])),
  };
  for (const fileName of fileNames.filter((each) => !/\.(?:d|test|spec)\.tsx?$|\.json$/.test(each))) {
    const file = program.getSourceFile(fileName);
    const messages = new Linter({ cwd }).verify(file.text, [stock, plugin.configs.recommended], fileName);
    for (const message of messages.filter(({ ruleId }) => ruleId in STOCK)) {
      const { pos, end } = placeOf(file, message);
      const isOurs = ({ ruleId, line, column }) => {
        const position = file.getPositionOfLineAndCharacter(line - 1, column - 1);
        return STOCK[message.ruleId].ours.includes(ruleId?.replace(/.*\//, "")) && pos <= position && position < end;
      };
      yield { rule: message.ruleId, place: `${fileName}:${message.line}`, isShared: messages.some(isOurs) };
    }
  }
}

const reports = positionals.flatMap((name) => [...stockReportsOn(name)]);
for (const rule of Object.keys(STOCK)) {
  const own = reports.filter((each) => each.rule === rule);
  const missed = own.filter(({ isShared }) => !isShared);
  console.log(`${rule}: ${own.length} reports, ${own.length - missed.length} of them ours too`);
  if (values.misses && rule.match(values.misses)) for (const { place } of missed) console.log(`  ${place}`);
}
