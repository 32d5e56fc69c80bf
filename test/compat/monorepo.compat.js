// Tags reach a package from the built declarations of another, and from an installed library.
import path from "node:path";
import { beforeAll, describe, expect, inject, test } from "vitest";
import { mustRun, npmInstall } from "./commands.js";
import { tsconfig, writeFiles } from "./folders.js";
import { eslintConfig, lint, projectApart, runInstalled } from "./projects.js";
import { userManifest } from "./toolchains.js";

const VENDOR = {
  "package.json": { name: "vendor", version: "1.0.0", types: "index.d.ts" },
  "index.d.ts": `export declare class VendorError extends Error {}
/** @throws {VendorError} */
export declare function charge(): void;
/** @throws {TypeError} on misuse, which is not checked in an installed package */
export declare function configure(): void;
/** @throws {VendorError} but an override says otherwise */
export declare function ping(): void;
`,
};

const BUILD = { composite: true, rootDir: "src", outDir: "dist", skipLibCheck: true };

const PRICES = {
  "package.json": { name: "@shop/prices", version: "1.0.0", type: "module", exports: "./dist/index.js" },
  "tsconfig.json": tsconfig(BUILD),
  "src/errors.ts": `export class ShopError extends Error {}
export class FormatError extends ShopError {}
`,
  "src/index.ts": `export * from "./errors.js";
export * from "./parse.js";
`,
  // Declaration emit drops this import, so the name in the tag is out of scope in dist/parse.d.ts.
  "src/parse.ts": `import { FormatError } from "./errors.js";

/** @throws {FormatError} */
export function parsePrice(text: string): number {
  if (text === "") throw new FormatError();
  return Number(text);
}
`,
};

const CART = {
  "tsconfig.json": tsconfig(BUILD, { include: ["src"], references: [{ path: "../prices" }] }),
  "src/index.ts": `import { parsePrice, ShopError } from "@shop/prices";
import { charge, configure, ping } from "vendor";

export const unhandled = (text: string) => parsePrice(text);

/** @throws {ShopError} */
export const declared = (text: string) => parsePrice(text);

export function caught(text: string): number {
  try {
    return parsePrice(text);
  } catch (error) {
    if (error instanceof ShopError) return 0;
    throw error;
  }
}

export function pay(): void {
  configure();
  ping();
  charge();
}
`,
};

const MANAGERS = {
  npm: { sibling: "*", install: npmInstall },
  pnpm: {
    sibling: "workspace:*",
    async install(folder) {
      const tool = projectApart({ "package.json": { dependencies: { pnpm: "^10.0.0" } } });
      await npmInstall(tool);
      // With nothing hoisted, the plugin finds only the dependencies that it declares.
      writeFiles(folder, { "pnpm-workspace.yaml": "packages: [packages/*]\nhoist: false\n" });
      const stores = ["--store-dir", path.join(tool, "store"), "--cache-dir", path.join(tool, "cache")];
      await mustRun(folder, path.join(tool, "node_modules/.bin/pnpm"), "install", "--no-frozen-lockfile", ...stores);
    },
  },
};

describe.each(Object.entries(MANAGERS))("in a monorepo installed by %s", (_, { sibling, install }) => {
  let root;
  beforeAll(async () => {
    const vendor = projectApart(VENDOR);
    await mustRun(vendor, "npm", "pack");
    const dependencies = { "@shop/prices": sibling, vendor: `file:${path.join(vendor, "vendor-1.0.0.tgz")}` };
    root = projectApart({
      "package.json": { ...userManifest("newest", `file:${inject("tarball")}`), workspaces: ["packages/*"] },
    });
    writeFiles(path.join(root, "packages/prices"), PRICES);
    writeFiles(path.join(root, "packages/cart"), {
      ...CART,
      "package.json": { name: "@shop/cart", type: "module", dependencies },
    });
    await install(root);
    expect(await runInstalled(root, "tsc", "--build", "packages/cart")).toMatchObject({ status: 0, stdout: "" });
  });

  // `projectService` follows a reference to its source, and `project` to its built declarations.
  test.each(["projectService", "project"])("with %s, just the unhandled calls are reported", async (option) => {
    const settings = { overrides: [{ package: "vendor", name: "ping", throws: [] }] };
    writeFiles(root, eslintConfig({ parserOptions: { [option]: true }, settings }));
    const unhandled = (line, name) => ({
      file: "packages/cart/src/index.ts",
      line,
      rule: "no-unhandled-errors",
      message: expect.stringContaining(`@throws {${name}}`),
    });
    expect(await lint(root)).toMatchObject([
      unhandled(4, 'import("@shop/prices").FormatError'),
      unhandled(21, 'import("vendor").VendorError'),
    ]);
  });
});
