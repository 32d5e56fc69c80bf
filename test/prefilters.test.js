// The filters of src/analysis/prefilter are for speed alone: with each of them letting everything through, every
// case has to get the reports that it is marked with.
import { describe, expect, it, vi } from "vitest";
import plugin from "../src/index.ts";
import { caseFilesOf, programOfCases } from "./support/case-files.js";
import { lint } from "./support/program.js";

const { asked, yes, withEveryAnswerYes } = vi.hoisted(() => {
  const asked = new Set();
  const yes = (name) => () => Boolean(asked.add(name));
  const withEveryAnswerYes = (name) =>
    function () {
      return new Proxy({}, { get: () => yes(name) });
    };
  return { asked, yes, withEveryAnswerYes };
});
vi.mock("../src/analysis/prefilter/contract-names.ts", () => ({ ContractNames: withEveryAnswerYes("names") }));
vi.mock("../src/analysis/prefilter/result-hints.ts", () => ({ ResultHints: withEveryAnswerYes("hints") }));
vi.mock("../src/analysis/prefilter/relevance.ts", () => ({
  relevanceIn: () => yes("relevance"),
  undeclaredRelevanceIn: () => yes("undeclared"),
}));
vi.mock("../src/analysis/prefilter/unknown-calls.ts", () => ({ unknownCallIn: () => void asked.add("unknown") }));

vi.mock("../src/analysis/prefilter/never-returning.ts", () => ({ mayNeverReturn: yes("never") }));

vi.mock("../src/analysis/prefilter/promise-names.ts", () => ({ PromiseNames: withEveryAnswerYes("promises") }));
vi.mock("../src/analysis/prefilter/lost-callbacks.ts", () => ({
  mayBeCallback: yes("callbacks"),
  mayLoseCallback: yes("callbacks"),
}));

vi.mock("../src/analysis/prefilter/leaf-members.ts", () => ({ LeafMembers: withEveryAnswerYes("leaves") }));

describe("with the filters off", () => {
  it.each(Object.keys(plugin.rules).flatMap(caseFilesOf))("%s", (_, cases) => {
    const program = programOfCases(cases);
    const found = cases.map(({ title, name, rules, settings }, index) => [
      title,
      lint(program, `${index}/${name}`, rules, settings)
        .map(({ line }) => line)
        .join(),
    ]);
    expect(found).toEqual(cases.map(({ title, marks }) => [title, marks.map(({ line }) => line).join()]));
  });

  it("every filter has been replaced, and asked", () => {
    expect([...asked].sort()).toEqual([
      "callbacks",
      "hints",
      "leaves",
      "names",
      "never",
      "promises",
      "relevance",
      "undeclared",
      "unknown",
    ]);
  });
});
