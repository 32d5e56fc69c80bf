import { pathToFileURL } from "node:url";
import { expect, inject, test } from "vitest";
import { npmInstall } from "./commands.js";
import { tsconfig } from "./folders.js";
import { eslintConfig, lint, projectApart } from "./projects.js";
import { ONE_MISTAKE, ONE_REPORT } from "./sample.js";
import { userManifest } from "./toolchains.js";

test("installed from a git URL, the package builds itself and reports an unhandled error", async () => {
  const project = projectApart({
    "package.json": userManifest("newest", `git+${pathToFileURL(inject("repository")).href}`),
    "tsconfig.json": tsconfig(),
    ...eslintConfig(),
    ...ONE_MISTAKE,
  });
  await npmInstall(project);
  expect(await lint(project)).toMatchObject([ONE_REPORT]);
});
