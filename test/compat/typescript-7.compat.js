// TypeScript 7 in place of the classic compiler, beside it, and behind the parser.
import { beforeAll, describe, expect, test } from "vitest";
import { run, runWith } from "./commands.js";
import { tsconfig } from "./folders.js";
import { eslintConfig, installToolchain, lint, projectOn, runInstalled } from "./projects.js";
import { CASE_FILES, mainFileOf, writeCases } from "./rule-cases.js";
import { MISTAKES, ONE_MISTAKE, ONE_REPORT, SAMPLE_OPTIONS, sampleIn } from "./sample.js";

describe("as the typescript package", () => {
  const ADVICE = "npm install --save-dev @typescript/native@npm:typescript@7 typescript@npm:@typescript/typescript6@6";
  beforeAll(() => installToolchain("seven", { typescript: "7" }, "--legacy-peer-deps"));

  test.each(["eslint-plugin-checked-errors", "eslint-plugin-checked-errors/analyzer"])(
    "%s says what to install, imported or required",
    async (entry) => {
      for (const load of ["import", "require"]) {
        const { stderr } = await run(projectOn("seven", {}), process.execPath, "--eval", `${load}("${entry}")`);
        expect(stderr).toContain(ADVICE);
      }
    },
  );

  test.each([["report"], ["annotate"], ["explain", "src/cart.ts"]])("so does the command %s", async (...args) => {
    expect(await runInstalled(projectOn("seven", ONE_MISTAKE), "checked-errors", ...args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(ADVICE),
    });
  });
});

describe("beside TypeScript 6", () => {
  beforeAll(() =>
    installToolchain("native", {
      "@typescript/native": "npm:typescript@7",
      typescript: "npm:@typescript/typescript6@6",
      "typescript-eslint": "8.77.0",
      "@rslint/core": "0.11.0",
    }),
  );

  test("tsc is version 7, and the plugin and the command work", async () => {
    const project = projectOn("native", { ...ONE_MISTAKE, ...eslintConfig() });
    expect((await runInstalled(project, "tsc", "--version")).stdout).toMatch(/^Version 7\./);
    expect(await lint(project)).toMatchObject([ONE_REPORT]);
    expect(await runInstalled(project, "checked-errors", "annotate", "--write")).toMatchObject({ status: 0 });
    expect(await lint(project)).toEqual([]);
  });

  describe("on the native back end of typescript-eslint, each rule case has the same reports and suggestions", () => {
    // The native compiler sorts the members of a union by name, and the classic one by when it met them.
    const OTHER_ORDER = new Set(["the tests of a Result's failure have to use up its type"]);
    const inAnyOrder = (report) => ({ ...report, message: report.message.split(/[ .,]+/).toSorted() });

    let classic, native;
    beforeAll(async () => {
      const project = writeCases(projectOn("native", {}));
      const lintWith = async (backEnd) => {
        const start = performance.now();
        const variables = { TYPESCRIPT_ESLINT_EXPERIMENTAL_BACKEND: backEnd };
        const { stdout, stderr } = await runWith(variables, project, process.execPath, "lint-cases.js");
        if (stdout === "") throw new Error(stderr);
        return { ...JSON.parse(stdout), time: performance.now() - start };
      };
      classic = await lintWith(undefined);
      native = await lintWith("tsgo");
      console.log(`The native back end took ${(native.time / classic.time).toFixed(2)} times as long as the classic.`);
    });

    test("the two runs use different compilers", () => {
      expect([classic.isNative, native.isNative]).toEqual([false, true]);
    });

    describe.each(CASE_FILES)("%s", (_, cases) => {
      test.each(cases.map((each) => [each.title, each]))("%s", (title, each) => {
        const [expected, actual] = [classic, native].map(({ reports }) => reports[mainFileOf(each)]);
        expect(actual.map(({ line, crash }) => crash ?? line)).toEqual(each.marks.map(({ line }) => line));
        if (OTHER_ORDER.has(title)) expect(actual.map(inAnyOrder)).toEqual(expected.map(inAnyOrder));
        else expect(actual).toEqual(expected);
      });
    });
  });

  test("rslint gives the reports of ESLint", async () => {
    const project = projectOn("native", {
      "tsconfig.json": tsconfig(SAMPLE_OPTIONS),
      "rslint.config.js": `
        import checkedErrors from "eslint-plugin-checked-errors";
        export default [
          { files: ["**/*.ts"], languageOptions: { parserOptions: { projectService: true } } },
          checkedErrors.configs.strict,
        ];`,
      ...eslintConfig({ preset: "strict" }),
      ...sampleIn("src"),
    });
    const { stdout } = await runInstalled(project, "rslint", "--format", "jsonline", "src");
    const actual = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line))
      .map(({ filePath, range, message }) => `${filePath}:${range.start.line} ${message}`);
    const expected = await lint(project);
    expect(new Set(expected.map(({ rule }) => rule))).toEqual(new Set(Object.keys(MISTAKES)));
    expect(actual.toSorted()).toEqual(
      expected.map(({ file, line, message }) => `${file}:${line} ${message}`).toSorted(),
    );
  });
});
