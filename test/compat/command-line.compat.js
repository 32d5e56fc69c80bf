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
});
