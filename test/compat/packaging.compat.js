import fs from "node:fs";
import path from "node:path";
import { expect, inject, test } from "vitest";
import { mustRun, run } from "./commands.js";
import { CHECKOUT } from "./folders.js";
import { projectOn } from "./projects.js";

const runTool = (name, ...args) => run(inject("scratch"), path.join(CHECKOUT, "node_modules/.bin", name), ...args);

async function printedBy(script) {
  const project = projectOn("newest", { "script.js": `import plugin from "eslint-plugin-checked-errors";\n${script}` });
  return (await mustRun(project, process.execPath, "script.js")).trim();
}

test("publint finds nothing", async () => {
  expect(await runTool("publint", "run", inject("tarball"), "--strict")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("All good!"),
  });
});

test("attw finds nothing", async () => {
  expect(await runTool("attw", inject("tarball"), "--no-definitely-typed")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("No problems found"),
  });
});

test("import and require give one plugin object, for ESLint refuses two under one name", async () => {
  const script = `import { createRequire } from "node:module";
    console.log(createRequire(import.meta.url)("eslint-plugin-checked-errors") === plugin);`;
  expect(await printedBy(script)).toBe("true");
});

test("the page that each rule links to is installed", async () => {
  const urls = await printedBy("for (const { meta } of Object.values(plugin.rules)) console.log(meta.docs.url);");
  expect(urls.split("\n").filter((url) => !fs.existsSync(new URL(url)))).toEqual([]);
});
