// Runs cases: code in which a comment `// error: words` marks each line that a report starts on.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { compilerErrors, lint, programOf, withFixture } from "./program.js";

const MARK = / *\/\/ error(?::(.*))?$/;
const HANDLER_RULES = [
  "no-swallowed-errors",
  "no-log-and-rethrow",
  "no-dropped-cause",
  "no-throw-as-control-flow",
  "no-masking-finally",
  "no-blanket-catch",
];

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

function examine(cases) {
  const program = programOfCases(cases);
  return cases.map(({ name, rules, settings }, index) => {
    const isHandlerCase = HANDLER_RULES.some((rule) => rule in rules);
    const peers = isHandlerCase
      ? Object.fromEntries(HANDLER_RULES.filter((rule) => !(rule in rules)).map((rule) => [rule, []]))
      : {};
    const reports = lint(program, `${index}/${name}`, { ...peers, ...rules }, settings);
    const isPeer = ({ ruleId }) => ruleId?.replace(/.*\//, "") in peers;
    return {
      reports: reports.filter((report) => !isPeer(report)),
      peerReports: reports.filter(isPeer),
      errors: compilerErrors(program, `${index}/${name}`),
    };
  });
}

function editsOf(original, { reports }) {
  const text = original.files[original.name];
  return reports.flatMap(({ message, suggestions = [] }) =>
    suggestions.map(({ desc, fix }) => ({
      ...original,
      files: { ...original.files, [original.name]: text.slice(0, fix.range[0]) + fix.text + text.slice(fix.range[1]) },
      edit: { original, desc, message },
    })),
  );
}

/** Checks the reports, and that each suggestion compiles, ends its report and sets off no other handler rule. */
export function runCases(cases) {
  const outcomes = new Map();
  let edited;
  beforeAll(() => {
    for (const [index, outcome] of examine(cases).entries()) outcomes.set(cases[index], outcome);
    edited = cases.flatMap((each) => editsOf(each, outcomes.get(each)));
    for (const [index, outcome] of examine(edited).entries()) outcomes.set(edited[index], outcome);
  });

  it.each(cases.map((each) => [each.title, each]))("%s", (_, each) => {
    const { reports, peerReports, errors } = outcomes.get(each);
    // The fixture's names are imported wherever their words occur, so some go unused.
    if (!each.isBroken) expect(errors.filter((error) => !/never (?:read|used)|are unused/.test(error))).toEqual([]);
    const said = reports.map(({ line, message }) => `${line}: ${message}`).join("\n");
    expect(
      reports.map(({ line }) => line),
      said,
    ).toEqual(each.marks.map(({ line }) => line));
    for (const [index, { words }] of each.marks.entries())
      for (const word of words) expect(reports[index].message).toContain(word);

    const own = edited.filter(({ edit }) => edit.original === each);
    const offered = own.map(({ edit }) => edit.desc);
    for (const offer of each.offers)
      expect(offered).toEqual(offer === "nothing" ? [] : expect.arrayContaining([expect.stringMatching(`^${offer}`)]));
    for (const version of own) {
      const after = outcomes.get(version);
      const context = `after "${version.edit.desc}":\n${version.files[each.name]}`;
      const count = (list) => list.filter(({ message }) => message === version.edit.message).length;
      expect(
        after.errors.filter((error) => !errors.includes(error)),
        context,
      ).toEqual([]);
      expect(count(after.reports), context).toBeLessThan(count(reports));
      expect(after.peerReports.length, context).toBeLessThanOrEqual(peerReports.length);
    }
  });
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

export function runCaseFiles(rule) {
  describe.each(caseFilesOf(rule))("%s", (_, cases) => runCases(cases));
}
