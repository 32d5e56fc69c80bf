// The catalogue of the platform under each runtime's types. The rule cases have only the DOM lib beside Node's.
import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, it } from "vitest";
import { mustRun } from "./commands.js";
import { removeFolder, temporaryFolder, writeFiles } from "./folders.js";
import { casesIn, expectReports } from "./marked-cases.js";

// A folder that is named here is kept, which saves the next run the install.
const KEPT = process.env.RUNTIMES_FOLDER;
const folder = KEPT ?? temporaryFolder();

const node = (version) => ({ spec: `@types/node@${version}`, types: ["node"], has: ["web", "node"] });
const WORKERS = "@cloudflare/workers-types";

const RUNTIMES = {
  "node-18": node("18.19.130"),
  "node-20": node("20.19.43"),
  "node-22": node("22"),
  "node-24": node("24"),
  "node-25": node("25"),
  "node-24-and-dom": { ...node("24"), libs: ["dom", "dom.asynciterable"] },
  dom: { libs: ["dom", "dom.asynciterable"], has: ["web"] },
  bun: { spec: "@types/bun@1.4.5", types: ["bun"], has: ["web", "node", "bun"] },
  workers: { spec: `${WORKERS}@5.20261217.1`, types: [WORKERS], has: ["web", "workers"] },
  // `wrangler types` writes the same declarations into the project.
  "workers-generated": { spec: `${WORKERS}@5.20261217.1`, copied: `${WORKERS}/index.d.ts`, has: ["web", "workers"] },
};

const CASES = casesIn(path.join(import.meta.dirname, "runtimes"));

afterAll(() => {
  if (!KEPT) removeFolder(folder);
});

describe.each(Object.entries(RUNTIMES))("%s", (runtime, { spec, types = [], libs = [], copied, has }) => {
  const root = path.join(folder, runtime);
  const generated = path.join(root, "worker-configuration.d.ts");

  beforeAll(async () => {
    writeFiles(root, { "package.json": { private: true, type: "module" } });
    if (spec) await mustRun(root, "npm", "install", "--ignore-scripts", "--no-audit", "--prefer-offline", spec);
    if (copied) fs.cpSync(path.join(root, "node_modules", copied), generated);
  });

  it.for(CASES.filter(({ title }) => has.includes(title.replace(/:.*/, ""))))("$title", ({ name, code, marks }) => {
    writeFiles(root, { [`${name}.ts`]: code });
    expectReports(path.join(root, `${name}.ts`), marks, {
      rules: ["no-unhandled-errors", "no-uncaught-errors"],
      settings: { builtins: ["parsing", "io"] },
      compilerOptions: { types, lib: ["esnext", ...libs].map((lib) => `lib.${lib}.d.ts`) },
      beside: copied ? [generated] : [],
    });
  });
});
