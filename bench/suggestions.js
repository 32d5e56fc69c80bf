// Applies every suggestion of `strict` to a package, and compiles the result:
// node bench/suggestions.js <package or folder with a tsconfig.json> [--no-semicolons]
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { Linter } from "eslint";
import { format } from "prettier";
import ts from "typescript";
import tseslint from "typescript-eslint";
import plugin from "../dist/index.js";
import { projectOf } from "./corpus.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { "no-semicolons": { type: "boolean" } },
});

/** Gives a function that makes the folder's program with other texts for some of its files. */
function programsOf(folder) {
  const { config } = ts.readConfigFile(path.join(folder, "tsconfig.json"), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  const disk = ts.createCompilerHost(options, true);
  const parsed = new Map();
  const programWith = (texts) => {
    const getSourceFile = (name, version) => {
      if (texts.has(name)) return ts.createSourceFile(name, texts.get(name), version, true);
      if (!parsed.has(name)) parsed.set(name, disk.getSourceFile(name, version));
      return parsed.get(name);
    };
    return ts.createProgram(fileNames, { ...options, checkJs: options.allowJs }, { ...disk, getSourceFile });
  };
  return { fileNames: fileNames.filter((name) => !/\.d\.ts$|\.json$/.test(name)), programWith };
}

/** Only by their first sentence, since the compiler adds a guess to just the first few errors of a program. */
function errorsIn(program, name) {
  const file = program.getSourceFile(name);
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
    ({ start, messageText }) => ({
      line: file.getLineAndCharacterOfPosition(start).line + 1,
      text: ts.flattenDiagnosticMessageText(messageText, " ").split(/\.(?: |$)/)[0],
    }),
  );
}

/** Sets of suggestions that do not touch each other, so that one compile tries many. */
function roundsOf(suggestions) {
  const rounds = [];
  for (const each of suggestions) {
    const isApart = ({ fix }) => fix.range[1] < each.around[0] || each.around[1] < fix.range[0];
    const round = rounds.find((others) => others.every(isApart));
    if (round) round.push(each);
    else rounds.push([each]);
  }
  return rounds;
}

function suggestionsIn(program, folder, name) {
  const file = program.getSourceFile(name);
  const languageOptions = { parser: tseslint.parser, parserOptions: { programs: [program], tsconfigRootDir: folder } };
  const config = [
    { files: ["**/*.*"], languageOptions, linterOptions: { noInlineConfig: true } },
    plugin.configs.strict,
  ];
  return new Linter({ cwd: folder }).verify(file.text, config, name).flatMap(({ line, suggestions = [] }) => {
    const start = file.getPositionOfLineAndCharacter(line - 1, 0);
    return suggestions.map(({ desc, fix }) => ({
      desc,
      fix,
      line,
      around: fix.text.includes("@throws")
        ? fix.range
        : [Math.min(start, fix.range[0]), Math.max(file.getLineEndOfPosition(start), fix.range[1])],
    }));
  });
}

const applied = (text, round) =>
  round
    .toSorted((a, b) => b.fix.range[0] - a.fix.range[0])
    .reduce((result, { fix }) => result.slice(0, fix.range[0]) + fix.text + result.slice(fix.range[1]), text);

async function tryAll(name) {
  const folder = fs.existsSync(name) ? path.resolve(name) : projectOf(name);
  const { fileNames, programWith } = programsOf(folder);
  const texts = new Map();
  for (const filepath of fileNames) {
    const text = ts.sys.readFile(filepath);
    texts.set(filepath, values["no-semicolons"] ? await format(text, { filepath, semi: false }) : text);
  }
  const [original, unlinted] = [programWith(texts), programWith(texts)];
  const files = fileNames
    .map((file) => ({ file, rounds: roundsOf(suggestionsIn(original, folder, file)) }))
    .filter(({ rounds }) => rounds.length > 0)
    .map((each) => ({ ...each, known: errorsIn(unlinted, each.file) }));
  let faults = 0;
  for (let index = 0; files.some(({ rounds }) => rounds[index]); index++) {
    const edited = files.filter(({ rounds }) => rounds[index]);
    const changed = edited.map(({ file, rounds }) => [file, applied(texts.get(file), rounds[index])]);
    const program = programWith(new Map([...texts, ...changed]));
    for (const { file, rounds, known } of edited) {
      const errors = errorsIn(program, file);
      const countIn = (list, { text }) => list.filter((each) => each.text === text).length;
      const added = errors.filter((error) => countIn(errors, error) > countIn(known, error));
      if (added.length === 0) continue;
      faults++;
      console.log(
        `${path.relative(folder, file)}, after: ${rounds[index].map(({ line, desc }) => `${line} ${desc}`).join(" ")}`,
      );
      for (const { line, text } of added) console.log(`  ${line}: ${text}`);
    }
  }
  const count = files.flatMap(({ rounds }) => rounds.flat()).length;
  console.log(`${name}: ${count} suggestions applied, ${faults} edited files with new compiler errors`);
  if (faults > 0) process.exitCode = 1;
}

for (const name of positionals) await tryAll(name);
