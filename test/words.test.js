// No verdict hangs on the words of a comment, or on what a variable, function or type is called.
import { describe, expect, it } from "vitest";
import plugin from "../src/index.ts";
import { caseFilesOf, programOfCases } from "./support/case-files.js";
import { fileOf, lint } from "./support/program.js";
import { blandName, loadedName, reworded } from "./support/rewording.js";

const REWORDINGS = {
  "names that say nothing": { nameAt: blandName, hasComments: false },
  "names and comments that seem to say something": { nameAt: loadedName, hasComments: true },
};

/** Any comment at all excuses a handler, whatever its words. */
function withoutExcuses(each) {
  const [options] = each.rules["no-swallowed-errors"] ?? [];
  const rules = { ...each.rules, "no-swallowed-errors": [{ ...options, allowCommented: false }] };
  return "no-swallowed-errors" in each.rules ? { ...each, rules, marks: undefined } : each;
}

const reportedLines = (program, { name, rules, settings }, index) =>
  lint(program, `${index}/${name}`, rules, settings).map(({ line }) => line);

describe("in other words", () => {
  it.each(Object.keys(plugin.rules).flatMap(caseFilesOf))("%s", (_, written) => {
    const cases = written.map(withoutExcuses);
    const original = programOfCases(cases);
    const expected = cases.map((each, at) => each.marks?.map(({ line }) => line) ?? reportedLines(original, each, at));
    for (const [title, rewording] of Object.entries(REWORDINGS)) {
      const versions = cases.map((each, index) => {
        const others = Object.fromEntries(Object.entries(each.files).filter(([name]) => name !== each.name));
        const outside = [...Object.values(others), JSON.stringify([each.settings, each.rules])].join(" ");
        const file = fileOf(original, `${index}/${each.name}`);
        const text = reworded(original.getTypeChecker(), file, { ...rewording, outside });
        return { ...each, files: { ...others, [each.name]: text } };
      });
      const program = programOfCases(versions);
      const changed = versions.flatMap((each, index) => {
        const [before, after] = [expected[index], reportedLines(program, each, index)];
        const count = (lines, line) => lines.filter((other) => other === line).length;
        const moved = [...new Set([...before, ...after])].filter((line) => count(before, line) !== count(after, line));
        const code = each.files[each.name].replaceAll(/ \/\* return never.*?\*\/ /g, "").split("\n");
        return moved.map(
          (line) => `${each.title}: ${before.includes(line) ? "lost" : "new"}: ${code[line - 1].trim()}`,
        );
      });
      expect.soft(changed, title).toEqual([]);
    }
  });
});
