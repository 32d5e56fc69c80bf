import { describe, expect, test } from "vitest";
import { eslintConfig, lint, projectOn, runInstalled } from "./projects.js";
import { ONE_MISTAKE, ONE_REPORT } from "./sample.js";
import { TOOLCHAINS } from "./toolchains.js";

describe.each(Object.keys(TOOLCHAINS))("the installed command, on the %s toolchain", (toolchain) => {
  const newProject = () => projectOn(toolchain, { ...ONE_MISTAKE, ...eslintConfig() });

  test("explain names the error that can leave a function", async () => {
    expect(await runInstalled(newProject(), "checked-errors", "explain", "src/cart.ts#total")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("FormatError"),
    });
  });

  test("annotate writes the tags that ESLint asks for", async () => {
    const project = newProject();
    expect(await lint(project)).toMatchObject([ONE_REPORT]);
    expect(await runInstalled(project, "checked-errors", "annotate", "--write")).toMatchObject({ status: 0 });
    expect(await lint(project)).toEqual([]);
  });

  // ESLint 9 reads the config of the working folder, and ESLint 10 the one nearest to each file.
  test("annotate --check agrees with ESLint about a nested config", async () => {
    const project = projectOn(toolchain, {
      ...ONE_MISTAKE,
      ...eslintConfig(),
      "src/eslint.config.js": 'export default [{ ignores: ["*.ts"] }];',
    });
    const failures = (await lint(project)).filter(({ rule }) => rule === ONE_REPORT.rule).length;
    expect(failures).toBe(toolchain === "oldest" ? 1 : 0);
    expect(await runInstalled(project, "checked-errors", "annotate", "--check")).toMatchObject({ status: failures });
  });

  test("annotate leaves a file in which a comment turns the rule off", async () => {
    const project = projectOn(toolchain, {
      ...ONE_MISTAKE,
      ...eslintConfig(),
      "src/cart.ts": `/* eslint "checked-errors/no-unhandled-errors": "off" */\n${ONE_MISTAKE["src/cart.ts"]}`,
    });
    expect(await runInstalled(project, "checked-errors", "annotate", "--check")).toMatchObject({ status: 0 });
  });
});
