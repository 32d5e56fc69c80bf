// Vue and Svelte components, through their real parsers.
import { beforeAll, describe, expect, test } from "vitest";
import { tsconfig } from "./folders.js";
import { installToolchain, lint, projectOn } from "./projects.js";
import { IMPORTS, MISTAKES, SAMPLE_OPTIONS, SHOP } from "./sample.js";

beforeAll(() =>
  installToolchain("components", {
    "vue-eslint-parser": "^10.5.1",
    "svelte-eslint-parser": "^1.13.0",
    svelte: "^5.0.0",
  }),
);

const projectWith = (parserOptions, files) =>
  projectOn("components", {
    "tsconfig.json": tsconfig({ ...SAMPLE_OPTIONS, module: "preserve", noUnusedLocals: true }),
    "eslint.config.js": `
      import checkedErrors from "eslint-plugin-checked-errors";
      import * as svelte from "svelte-eslint-parser";
      import tseslint from "typescript-eslint";
      import vue from "vue-eslint-parser";
      const typed = { ...${JSON.stringify(parserOptions)}, extraFileExtensions: [".vue", ".svelte"] };
      const parserOptions = { ...typed, parser: tseslint.parser };
      export default [
        { files: ["**/*.ts"], languageOptions: { parser: tseslint.parser, parserOptions: typed } },
        { files: ["**/*.vue"], languageOptions: { parser: vue, parserOptions } },
        { files: ["**/*.svelte", "**/*.svelte.ts"], languageOptions: { parser: svelte, parserOptions } },
        checkedErrors.configs.strict,
      ];`,
    "src/shop.ts": SHOP,
    ...files,
  });

const script = (attributes, code) => `<script ${attributes}lang="ts">\n${code}\n</script>\n`;
const TEMPLATE = `<template>\n<p>Größe 𠮷 &amp; {{ 1 + 1 }}</p>\n</template>\n`;
const MARKUP = `<h1>Größe 𠮷 &amp;</h1>\n<p>{1 + 1}</p>\n`;
const WHOLE = (code) => `${IMPORTS}\n\n${code}`;

const LAYOUTS = {
  "template-first.vue": (code) => TEMPLATE + script("", WHOLE(code)),
  "template-last.vue": (code) => script("", WHOLE(code)) + TEMPLATE,
  "setup-first.vue": (code) => script("setup ", IMPORTS) + TEMPLATE + script("", code),
  "setup-last.vue": (code) => TEMPLATE + script("", code) + script("setup ", IMPORTS),
  "crlf.vue": (code) => `\uFEFF${TEMPLATE}${script("", WHOLE(code))}`.replaceAll("\n", "\r\n"),
  "markup-first.svelte": (code) => MARKUP + script("", `let count = $state(0);\n${WHOLE(code)}`),
  "markup-last.svelte": (code) => script("", WHOLE(code)) + MARKUP,
  "module-first.svelte": (code) => script("module ", IMPORTS) + MARKUP + script("", code),
  "module-last.svelte": (code) => MARKUP + script("", IMPORTS) + script("module ", code),
  "runes.svelte.ts": (code) => `${IMPORTS}\nconst twice = $derived(2 * notify());\n${code}\n`,
};

// A component's twin is a module with the same lines, in which the markup is commented out.
const twinOf = (component) => component.replaceAll(/(?<=^\uFEFF?)</gm, "//<");
const sourcesOf = ([layout, build]) =>
  Object.entries(MISTAKES).flatMap(([rule, { code }]) => [
    [`src/${rule}.${layout}`, build(code)],
    [`src/${rule}.${layout}.twin.ts`, twinOf(build(code))],
  ]);

// What an instance script exports is part of the component's type, so its return type is not free to change.
const isOfferedIn =
  (layout) =>
  ({ messageId }) =>
    messageId !== "return" || !layout.endsWith(".svelte") || layout === "module-last.svelte";

describe.each(["projectService", "project"])("with %s, the reports are those on a module", (option) => {
  let reports;
  beforeAll(async () => {
    reports = await lint(
      projectWith({ [option]: true }, Object.fromEntries(Object.entries(LAYOUTS).flatMap(sourcesOf))),
    );
  });

  test.each(Object.keys(LAYOUTS))("%s", (layout) => {
    const expected = reports
      .filter(({ file }) => file.endsWith(`.${layout}.twin.ts`))
      .map((report) => ({
        ...report,
        file: report.file.replace(".twin.ts", ""),
        suggestions: report.suggestions.filter(isOfferedIn(layout)).map(({ messageId, output }) => ({
          messageId,
          // The compiler does not take a component for TypeScript by its name, so a new parameter gets no type there.
          output: output.replaceAll("//<", "<").replace("(cause: unknown)", layout.endsWith(".ts") ? "$&" : "(cause)"),
        })),
      }));
    expect(new Set(expected.map(({ rule }) => rule))).toEqual(new Set(Object.keys(MISTAKES)));
    expect(reports.filter(({ file }) => file.endsWith(`.${layout}`))).toEqual(expected);
  });
});

const WRAP = `function total(text: string) {
  try {
    return parsePrice(text);
  } catch (error) {
    console.error((error as Error).message);
    throw new Error("no price");
  }
}`;

const COMPONENTS = {
  "setup.vue": TEMPLATE + script("", IMPORTS) + script("setup ", `import "./shop.js";\n${WRAP}`),
  "origin.vue":
    script("setup ", `${IMPORTS}\nconst one = () => parsePrice("1");\none();`) +
    TEMPLATE +
    script("", "const two = 2;"),
  "used.vue": `${script("", IMPORTS)}${script("setup ", `const price = parsePrice("1");\nconst result = readPrice("1");\nconst { ok } = readPrice("2");\nconst order = fetchOrder("1");\nconst unused = readPrice("3");\nconst { value } = readPrice("4");`)}
<template><Order v-if="result.ok && ok" :order="order">{{ price + value }}</Order></template>`,
  "import.vue": `<template><p>{{ notify() }}</p></template>
${script("setup ", `import { parsePrice, notify } from "./shop.js";\nfunction check() {\n  try {\n    parsePrice("1");\n  } catch (error) {\n    console.error(error, notify());\n    throw error;\n  }\n}`)}`,
  "reactive.svelte": script(
    "",
    `${IMPORTS}\nexport let text: string;\n$: price = parsePrice(text);\n$: {\n  readPrice(text);\n}\n$: fetchOrder(text);\n$: if (text === "") throw new FormatError();`,
  ),
  "derived.svelte": `${MARKUP}${script("", `${IMPORTS}\nconst one = () => parsePrice("1");\nconst price = $derived(one() + parsePrice("2"));\n/** @unchecked a constant */\nconst two = $derived(parsePrice("2"));`)}`,
  "markup.svelte": `${script("", `${IMPORTS}\nconst order = fetchOrder("1");\nconst result = readPrice("1");`)}
{#await fetchOrder("2") then text}{text}{:catch error}{error}{/await}
{#await order then text}{text}{:catch error}{error}{/await}
<Price first={readPrice("2")} second={result} />
<p>{parsePrice("3")}</p>
<button onclick={() => { fetchOrder("4"); }}>Order</button>
`,
  "empty.vue": TEMPLATE,
  "empty.svelte": "<p>Nothing</p>\n",
};

const inSource = (files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`src/${name}`, text]));

describe("what only a component has", () => {
  let reports;
  beforeAll(async () => {
    reports = await lint(projectWith({ projectService: true }, inSource(COMPONENTS)));
  });
  const reportsIn = (name) => reports.filter(({ file }) => file === `src/${name}`);
  const summaryOf = (name) =>
    reportsIn(name).map(({ line, rule, underlined, suggestions }) =>
      [line, rule, underlined, ...suggestions.map(({ messageId }) => messageId)].join(" "),
    );

  test("a setup script after another is edited in its own place", () => {
    const output = COMPONENTS["setup.vue"]
      .replace("    console.error((error as Error).message);\n", "")
      .replace(`"no price"`, `"no price", { cause: error }`);
    expect(reportsIn("setup.vue")).toMatchObject([
      { line: 15, message: expect.stringContaining("the log on line 14"), suggestions: [{ output }] },
    ]);
  });

  test("the origin of an error has the line of the file, though the parser has swapped the scripts", () => {
    expect(reportsIn("origin.vue")).toMatchObject([{ line: 5, message: expect.stringContaining("line 4)") }]);
  });

  test("a Vue template takes Results and promises, and keeps the variables that it uses", () => {
    expect(summaryOf("used.vue")).toEqual([
      `6 no-unhandled-errors parsePrice("1")`,
      `10 must-use-result readPrice("3")`,
      `11 must-use-result readPrice("4")`,
    ]);
  });

  test("no suggestion removes an import that the template uses", () => {
    expect(summaryOf("import.vue")).toEqual(["8 no-log-and-rethrow console.error(error, notify())"]);
  });

  test("reactive statements are the top level, which cannot declare or return", () => {
    expect(summaryOf("reactive.svelte")).toEqual([
      "5 no-unhandled-errors parsePrice(text)",
      "7 must-use-result readPrice(text) discard",
      "9 no-unhandled-errors fetchOrder(text) catch",
    ]);
  });

  test("each call in a $derived is reported where it is written", () => {
    expect(summaryOf("derived.svelte")).toEqual([
      "7 no-unhandled-errors one()",
      `7 no-unhandled-errors parsePrice("2")`,
    ]);
    expect(reportsIn("derived.svelte")[0].message).toContain("line 6)");
  });

  test("Svelte's markup takes Results and promises, and its own calls and functions are checked", () => {
    expect(summaryOf("markup.svelte")).toEqual([
      `11 no-unhandled-errors parsePrice("3")`,
      `12 no-unhandled-errors fetchOrder("4") catch`,
    ]);
  });

  test("no message names generated code", () => {
    expect(reports.filter(({ message }) => message.includes("$_"))).toEqual([]);
  });

  test("a component with no script has nothing to report", () => {
    expect([...reportsIn("empty.vue"), ...reportsIn("empty.svelte")]).toEqual([]);
  });
});

test("a component with no type information gets one message, which says how to turn it on", async () => {
  const { "setup.vue": vue, "derived.svelte": svelte } = COMPONENTS;
  const message = expect.stringMatching(/needs type information.*projectService/);
  expect(await lint(projectWith({}, inSource({ "a.vue": vue, "b.svelte": svelte })))).toMatchObject([
    { file: "src/a.vue", message },
    { file: "src/b.svelte", message },
    { file: "src/shop.ts", message },
  ]);
});

test("the top level of a setup script is no start-up, and that of the script beside it is", async () => {
  const parse = (name) => `const ${name}: unknown = JSON.parse(String(Date.now()));\nconsole.info(${name});`;
  const component = script("", `${parse("shared")}\nexport default {};`) + script("setup ", parse("own"));
  const reports = await lint(projectWith({ projectService: true }, inSource({ "a.vue": component })));
  expect(reports).toMatchObject([{ file: "src/a.vue", line: 7, message: expect.stringContaining("SyntaxError") }]);
});
