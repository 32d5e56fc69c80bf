// Is run in the project that rule-cases.js writes. Prints the reports on each case, or what the case crashed with.
import fs from "node:fs";
import path from "node:path";
import { Linter } from "eslint";
import plugin from "eslint-plugin-checked-errors";
import tseslint from "typescript-eslint";

const linter = new Linter();

function reportsOn({ file, rules, settings }) {
  const config = {
    files: ["**/*.{ts,tsx,mts,js}"],
    languageOptions: {
      parser: tseslint.parser,
      parserOptions: { projectService: true, tsconfigRootDir: process.cwd() },
    },
    linterOptions: { reportUnusedDisableDirectives: "off" },
    plugins: { "checked-errors": plugin },
    settings: { "checked-errors": settings },
    rules: Object.fromEntries(
      Object.entries(rules).map(([rule, options]) => [`checked-errors/${rule}`, ["error", ...options]]),
    ),
  };
  try {
    return linter.verify(fs.readFileSync(file, "utf8"), config, path.resolve(file));
  } catch (error) {
    return [{ crash: error.stack }];
  }
}

const cases = JSON.parse(fs.readFileSync("cases.json", "utf8"));
const reports = Object.fromEntries(cases.map((each) => [each.file, reportsOn(each)]));
// The parser falls back to the classic compiler in silence, and only the classic one can count its nodes.
const { program } = tseslint.parser.parseForESLint(fs.readFileSync(cases[0].file, "utf8"), {
  filePath: path.resolve(cases[0].file),
  projectService: true,
  tsconfigRootDir: process.cwd(),
}).services;
const isNative = Object.getOwnPropertyDescriptor(program, "getNodeCount")?.get !== undefined;
console.log(JSON.stringify({ isNative, reports }));
