// Reads cases: code in which a comment `// error: words` marks each line that a report starts on.
import fs from "node:fs";
import path from "node:path";
import { programOf, withFixture } from "./program.js";

const MARK = / *\/\/ error(?::(.*))?$/;

/**
 * A case is its code, after any of these lines: `--- settings {…}`, `--- options {…}`, `--- with <rules>`,
 * `--- name <file>`, `--- broken` (it does not compile), `--- offers <a suggestion's description, or its start>` and
 * `--- offers nothing`. `--- file <name>` starts a further file.
 */
export function parseCase(title, text, rules) {
  const [main, ...others] = text.split(/^--- file /m);
  const directives = [...main.matchAll(/^--- (\w+) ?(.*)\n/gm)];
  const all = (key) => directives.filter((match) => match[1] === key).map((match) => match[2]);
  const lines = main
    .replaceAll(/^--- .*\n/gm, "")
    .trimEnd()
    .split("\n");
  const [name = "main.ts"] = all("name");
  const further = others.map((other) => [other.slice(0, other.indexOf("\n")), other.slice(other.indexOf("\n") + 1)]);
  const options = all("options").map((json) => JSON.parse(json));
  return {
    title,
    name,
    files: {
      ...Object.fromEntries(further),
      [name]: withFixture(
        lines.map((line) => line.replace(MARK, "")).join("\n"),
        `${"../".repeat(name.split("/").length + 1)}fixture.js`,
      ),
    },
    rules: Object.fromEntries([
      ...rules.map((rule) => [rule, options]),
      ...all("with").flatMap((list) => list.split(" ").map((rule) => [rule, []])),
    ]),
    settings: JSON.parse(all("settings")[0] ?? "{}"),
    marks: lines.flatMap((line, index) =>
      MARK.test(line) ? { line: index + 1, words: MARK.exec(line)[1]?.match(/[^\s,]+/g) ?? [] } : [],
    ),
    isBroken: all("broken").length > 0,
    offers: all("offers"),
  };
}

/** One program, with each case in the folder of its index. */
export function programOfCases(cases) {
  const files = cases.flatMap((each, index) =>
    Object.entries(each.files).map(([name, text]) => [`${index}/${name}`, text]),
  );
  return programOf(Object.fromEntries(files));
}

const FOLDER = path.join(import.meta.dirname, "../rules");

/** `test/rules/<rule>.cases` and every `<rule>.<topic>.cases`, with their cases. A line `=== title` starts a case. */
export function caseFilesOf(rule) {
  const names = fs.readdirSync(FOLDER).filter((name) => name.startsWith(`${rule}.`) && name.endsWith(".cases"));
  return names.map((name) => {
    const blocks = fs.readFileSync(path.join(FOLDER, name), "utf8").split(/^=== /m).slice(1);
    const read = (block) =>
      parseCase(block.slice(0, block.indexOf("\n")), block.slice(block.indexOf("\n") + 1), [rule]);
    return [name, blocks.map(read)];
  });
}
