// An application and a library, each set up with nothing but the README's config and commands.
import fs from "node:fs";
import path from "node:path";
import { expect, inject, test } from "vitest";
import { mustRun, npmInstall, runWith } from "./commands.js";
import { CHECKOUT, tsconfig, writeFiles } from "./folders.js";
import { lint, projectOn, runInstalled } from "./projects.js";

const README = fs.readFileSync(path.join(CHECKOUT, "README.md"), "utf8");
const [, CONFIG] = /```js\n([^]*?)```/.exec(README);
const [RECORD, CI] = Array.from(
  README.slice(README.indexOf("## Keep CI green")).matchAll(/```sh\n([^]*?)```/g),
  ([, script]) => script.replaceAll("npx ", ""),
);

const OPTIONS = { lib: ["es2022", "dom"], rootDir: "src", outDir: "dist", declaration: true };

/** Runs a script of the README, with the installed commands in place of `npx`. */
function shell(project, script) {
  const PATH = [path.join(inject("scratch"), "newest/node_modules/.bin"), process.env.PATH].join(path.delimiter);
  return runWith({ PATH }, project, "sh", "-ec", script);
}

function replaceIn(project, name, from, to) {
  const text = fs.readFileSync(path.join(project, name), "utf8");
  expect(text).toContain(from);
  writeFiles(project, { [name]: text.replace(from, to) });
}

async function setUp(preset, files) {
  const project = projectOn("newest", {
    ...files,
    "eslint.config.js": CONFIG.replace("configs.application", `configs.${preset}`),
  });
  expect(await runInstalled(project, "tsc")).toMatchObject({ status: 0 });
  expect(await shell(project, RECORD)).toMatchObject({ status: 0, stderr: "" });
  expect(await shell(project, CI)).toMatchObject({ status: 0, stderr: "" });
  return project;
}

test("an application turns red when one dead end is swapped for another", async () => {
  const project = await setUp("application", {
    "tsconfig.json": tsconfig({ ...OPTIONS, allowJs: true }),
    "src/jobs.ts": `export async function check(text: string) {
  if (text.length > 99) throw new RangeError("too long");
}
export async function upload(body: string) {
  await fetch("https://example.com", { method: "POST", body });
}
`,
    "src/main.js": 'import * as jobs from "./jobs.js";\nvoid jobs.check(document.title);\n',
  });
  expect(fs.readFileSync(path.join(project, "eslint-suppressions.json"), "utf8")).toContain("src/main.js");
  replaceIn(project, "src/main.js", "jobs.check", "jobs.upload");
  expect(await shell(project, CI)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("`jobs.upload` can fail with TypeError"),
  });
});

const LIBRARY = {
  "package.json": { name: "vault", version: "1.0.0", type: "module", exports: "./dist/index.js", files: ["dist"] },
  "tsconfig.json": tsconfig(OPTIONS),
  "src/errors.ts": "export class Denied extends Error {}\nexport class Expired extends Error {}\n",
  "src/index.ts": 'export * from "./errors.js";\nexport { open, sync } from "./vault.js";\n',
  "src/vault.ts": `import * as errors from "./errors.js";
export function open(key: string) {
  if (!key) throw new errors.Denied();
}
export async function sync(url: string) {
  await fetch(url);
}
`,
};

test("a library turns red for a new public error, also once it is declared, and for a new dead end", async () => {
  const project = await setUp("library", LIBRARY);
  replaceIn(project, "src/vault.ts", "  if (!key)", '  if (key < "b") throw new errors.Expired();\n  if (!key)');
  expect(await shell(project, CI)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("no-undeclared-throws"),
  });
  await runInstalled(project, "checked-errors", "annotate", "--write");
  expect(await shell(project, CI)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("`open`: `Expired`, thrown"),
  });
  await shell(project, RECORD);
  replaceIn(project, "src/vault.ts", "  if (!key)", "  void sync(key);\n  if (!key)");
  expect(await shell(project, CI)).toMatchObject({ status: 1, stdout: expect.stringContaining("no-uncaught-errors") });
});

test("the tags that annotate writes reach a consumer of the packed library", async () => {
  const io = '  { settings: { "checked-errors": { builtins: ["io"] } } },\n);';
  const library = projectOn("newest", {
    ...LIBRARY,
    "eslint.config.js": CONFIG.replace("configs.application", "configs.library").replace(/^\);/m, io),
  });
  expect(await shell(library, "checked-errors annotate --write; eslint .; tsc")).toMatchObject({ status: 0 });
  await mustRun(library, "npm", "pack");
  const consumer = projectOn("newest", {
    "package.json": { type: "module", dependencies: { vault: `file:${path.join(library, "vault-1.0.0.tgz")}` } },
    "eslint.config.js": CONFIG,
    "src/main.ts": `import { Denied, open, sync } from "vault";
open("a");
await sync("b");
try {
  open("c");
} catch (error) {
  if (!(error instanceof Denied)) throw error;
}
`,
  });
  await npmInstall(consumer);
  expect(await lint(consumer)).toMatchObject([
    { line: 2, rule: "no-unhandled-errors", message: expect.stringContaining("`open` can throw Denied") },
    { line: 3, rule: "no-unhandled-errors", message: expect.stringContaining("`sync` can reject with TypeError") },
  ]);
});
