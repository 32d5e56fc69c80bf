// Changing the form of the sample changes its reports and the outcome of their suggestions in just the same way.
import { beforeAll, describe, expect, test } from "vitest";
import { tsconfig } from "./folders.js";
import { eslintConfig, lint, projectOn } from "./projects.js";
import { MISTAKES, SAMPLE_OPTIONS, sampleIn } from "./sample.js";

const NON_ASCII = { Format: "Größe", Http: "通信", parsePrice: "𠮷を読む", total: "сумма", shop: "café" };

const same = (text) => text;
const crlf = (text) => text.replaceAll("\n", "\r\n");
const tabs = (text) => text.replaceAll(/^(?: {2})+/gm, (indent) => "\t".repeat(indent.length / 2));
const rename = (text) => text.replaceAll(new RegExp(Object.keys(NON_ASCII).join("|"), "g"), (name) => NON_ASCII[name]);

/** What each form does to a whole file, and to a name or a message. */
const FORMS = {
  crlf: { file: crlf, words: same },
  "byte-order-mark": { file: (text) => `\uFEFF${text}`, words: same },
  tabs: { file: tabs, words: same },
  "non-ascii": { file: rename, words: rename },
  everything: { file: (text) => `\uFEFF${crlf(tabs(rename(text)))}`, words: rename },
};

// Each copy is a package of its own, so that the names in its tags are not ambiguous.
const copyOfSample = ([form, { file, words }]) => [
  [`src/${form}/package.json`, { name: form, type: "module" }],
  ...Object.entries(sampleIn(`src/${form}`)).map(([name, text]) => [words(name), file(text)]),
];

// With `project`, the program reads the files from the disk itself; with `projectService`, ESLint hands it the text.
describe.each(["projectService", "project"])("with %s", (option) => {
  let reports;
  beforeAll(async () => {
    const copies = Object.entries({ plain: { file: same, words: same }, ...FORMS }).flatMap(copyOfSample);
    const config = eslintConfig({ preset: "strict", parserOptions: { [option]: true } });
    reports = await lint(
      projectOn("newest", { "tsconfig.json": tsconfig(SAMPLE_OPTIONS), ...config, ...Object.fromEntries(copies) }),
    );
  });
  const reportsOf = (form) => reports.filter(({ file }) => file.startsWith(`src/${form}/`));

  test.each(Object.entries(FORMS))("%s", (form, { file, words }) => {
    const expected = reportsOf("plain").map((report) => ({
      ...report,
      file: report.file.replace("plain", form),
      message: words(report.message),
      underlined: words(report.underlined),
      suggestions: report.suggestions.map(({ messageId, output }) => ({ messageId, output: file(output) })),
    }));
    expect(new Set(expected.map(({ rule }) => rule))).toEqual(new Set(Object.keys(MISTAKES)));
    expect(reportsOf(form)).toEqual(expected);
  });
});
