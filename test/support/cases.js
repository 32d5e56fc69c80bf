// Runs cases through typescript-eslint's RuleTester. `case-files.js` has their format.
import { RuleTester } from "@typescript-eslint/rule-tester";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import plugin from "../../src/index.ts";
import { caseFilesOf, programOfCases } from "./case-files.js";
import { compilerErrors, entriesOf, lint, ROOT } from "./program.js";

export { parseCase } from "./case-files.js";

Object.assign(RuleTester, { afterAll, describe, it });

const HANDLER_RULES = [
  "no-swallowed-errors",
  "no-log-and-rethrow",
  "no-dropped-cause",
  "no-throw-as-control-flow",
  "no-masking-finally",
  "no-blanket-catch",
];

/** The handler rules that run beside a case of one of them, to show what its suggestions set off. */
function peersOf({ rules }) {
  const others = HANDLER_RULES.filter((rule) => !(rule in rules));
  return others.length < HANDLER_RULES.length ? Object.fromEntries(others.map((rule) => [rule, []])) : {};
}

function outcomeOf(each, messages, errors) {
  const peers = peersOf(each);
  const isPeer = ({ ruleId }) => ruleId?.replace(/.*\//, "") in peers;
  return { reports: messages.filter((message) => !isPeer(message)), peerReports: messages.filter(isPeer), errors };
}

/** RuleTester copies each plain object in a config, and the analysis keeps its answers by a program's identity. */
class SharedProgram {}

/** Matches a message that has all the words, in any order. */
const having = (words) =>
  new RegExp(`^${words.map((word) => `(?=.*${word.replaceAll(/[$()*+.?[\\\]^{|}]/g, "\\$&")})`).join("")}`, "s");

const withoutSuggestions = (report) =>
  Object.fromEntries(Object.entries(report).filter(([key]) => key !== "suggestions"));

/** Has RuleTester check the reports against the marks. Gives a map that is filled with each outcome as its test runs. */
function testReports(cases) {
  const outcomes = new Map();
  const program = new SharedProgram();
  beforeAll(() => {
    Object.assign(program, programOfCases(cases));
    // The runner holds on to the tests until it ends, and a checker is large.
    return () => Object.keys(program).forEach((key) => delete program[key]);
  });

  function itemOf(each) {
    const name = `${cases.indexOf(each)}/${each.name}`;
    const [[rule, options], ...others] = Object.entries(each.rules);
    return {
      name: each.title,
      filename: `${ROOT}/${name}`,
      code: each.files[each.name],
      options,
      settings: { "checked-errors": each.settings },
      rules: entriesOf({ ...peersOf(each), ...Object.fromEntries(others) }),
      // RuleTester wants the text of every suggestion, which no mark gives. So they are set aside for `testSuggestions`.
      processor: {
        // Without this, ESLint makes no suggestions.
        supportsAutofix: true,
        preprocess: (text) => [text],
        postprocess([messages]) {
          const outcome = outcomeOf(each, messages, compilerErrors(program, name));
          outcomes.set(each, outcome);
          // The fixture's names are imported wherever their words occur, so some go unused.
          const errors = outcome.errors.filter((error) => !/never (?:read|used)|are unused/.test(error));
          if (!each.isBroken) expect(errors).toEqual([]);
          // A mark does not say which of the case's rules reports it.
          return outcome.reports.map((report) => ({ ...withoutSuggestions(report), ruleId: rule }));
        },
      },
    };
  }

  const tester = new RuleTester({
    languageOptions: { parserOptions: { programs: [program], tsconfigRootDir: ROOT } },
    linterOptions: { reportUnusedDisableDirectives: "off" },
    plugins: { "checked-errors": { rules: plugin.rules } },
  });
  const ruleOf = ({ rules }) => Object.keys(rules)[0];
  for (const rule of new Set(cases.map(ruleOf))) {
    const own = cases.filter((each) => ruleOf(each) === rule);
    tester.run(rule, plugin.rules[rule], {
      valid: own.filter(({ marks }) => marks.length === 0).map(itemOf),
      invalid: own
        .filter(({ marks }) => marks.length > 0)
        .map((each) => ({
          ...itemOf(each),
          errors: each.marks.map(({ line, words }) => ({ line, message: having(words) })),
        })),
    });
  }
  return outcomes;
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

/** Checks what is offered, and that each suggestion compiles, ends its report and sets off no other handler rule. */
function testSuggestions(cases, outcomes) {
  let edited, program;
  beforeAll(() => {
    edited = [...outcomes].flatMap(([each, outcome]) => editsOf(each, outcome));
    program = programOfCases(edited);
    return () => (program = undefined);
  });

  it.for(cases.map((each) => [each.title, each]))("%s", ([, each]) => {
    expect(outcomes.has(each), "the test of its reports has to run first").toBe(true);
    const before = outcomes.get(each);
    const own = edited.filter(({ edit }) => edit.original === each);
    const offered = own.map(({ edit }) => edit.desc);
    for (const offer of each.offers)
      expect(offered).toEqual(offer === "nothing" ? [] : expect.arrayContaining([expect.stringMatching(`^${offer}`)]));
    for (const version of own) {
      const name = `${edited.indexOf(version)}/${each.name}`;
      const messages = lint(program, name, { ...peersOf(each), ...each.rules }, each.settings);
      const after = outcomeOf(each, messages, compilerErrors(program, name));
      const context = `after "${version.edit.desc}":\n${version.files[each.name]}`;
      const count = ({ reports }) => reports.filter(({ message }) => message === version.edit.message).length;
      expect(
        after.errors.filter((error) => !before.errors.includes(error)),
        context,
      ).toEqual([]);
      expect(count(after), context).toBeLessThan(count(before));
      expect(after.peerReports.length, context).toBeLessThanOrEqual(before.peerReports.length);
    }
  });
}

/** The first rule of a case is the one under test. The cases share one program, and their edited versions another. */
export function runCases(cases) {
  const outcomes = testReports(cases);
  const suggesting = cases.filter(({ marks, offers }) => marks.length + offers.length > 0);
  if (suggesting.length > 0) describe("suggestions", () => testSuggestions(suggesting, outcomes));
}

export function runCaseFiles(rule) {
  describe.each(caseFilesOf(rule))("%s", (_, cases) => runCases(cases));
}
