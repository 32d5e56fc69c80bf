// Every suggestion on every case has to compile in code without semicolons too.
import { format } from "prettier";
import { expect, it } from "vitest";
import plugin from "../src/index.ts";
import { caseFilesOf, programOfCases } from "./support/case-files.js";
import { compilerErrors, lint } from "./support/program.js";

const SUGGESTING = Object.keys(plugin.rules).filter((rule) => plugin.rules[rule].meta.hasSuggestions);

const withText = (each, text) => ({ ...each, files: { ...each.files, [each.name]: text } });

const withoutSemicolons = async (each) =>
  withText(each, await format(each.files[each.name], { filepath: each.name, semi: false }));

it.each(SUGGESTING)("the suggestions of %s", async (rule) => {
  const all = caseFilesOf(rule).flatMap(([, cases]) => cases);
  const cases = await Promise.all(all.filter((each) => !each.isBroken && each.marks.length > 0).map(withoutSemicolons));
  const before = programOfCases(cases);
  const edited = cases.flatMap((each, index) => {
    const [name, text] = [`${index}/${each.name}`, each.files[each.name]];
    const known = compilerErrors(before, name);
    return lint(before, name, each.rules, each.settings)
      .flatMap(({ suggestions = [] }) => suggestions)
      .map(({ fix }) => ({
        ...withText(each, text.slice(0, fix.range[0]) + fix.text + text.slice(fix.range[1])),
        known,
      }));
  });
  expect(edited).not.toEqual([]);
  const after = programOfCases(edited);
  const broken = edited.flatMap(({ name, files, known }, index) => {
    const errors = compilerErrors(after, `${index}/${name}`).filter((error) => !known.includes(error));
    return errors.length > 0 ? { errors, text: files[name] } : [];
  });
  expect(broken).toEqual([]);
});
