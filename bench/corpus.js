// Published packages that ship their TypeScript source, installed into a scratch folder as projects of their own.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const SCRATCH = process.env.BENCH_DIR ?? path.join(os.tmpdir(), "checked-errors-bench");

export const PACKAGES = {
  xrpl: { spec: "xrpl@5.3.0", source: "src", types: ["@types/ws@8"] },
  matrix: { spec: "matrix-js-sdk@43.0.0", source: "src", isModule: true },
  mongodb: { spec: "mongodb@7.8.0", source: "src" },
  "auth-js": { spec: "@supabase/auth-js@2.119.0", source: "src" },
  viem: { spec: "viem@2.58.8", source: ".", isModule: true },
  ably: { spec: "ably@2.28.0", source: "src", isModule: true },
  rxdb: { spec: "rxdb@17.6.0", source: "src", isModule: true },
  signalr: { spec: "@microsoft/signalr@11.0.0", source: "src", isModule: true },
  grpc: { spec: "@grpc/grpc-js@1.14.7", source: "src", isModule: true },
  livekit: { spec: "livekit-client@2.25.0", source: "src", isModule: true },
  puppeteer: { spec: "puppeteer-core@24.43.1", source: "src", isModule: true },
  automerge: { spec: "@automerge/automerge-repo@2.5.6", source: "src", isModule: true },
  jupyter: { spec: "@jupyterlab/services@7.6.7", source: "src", isModule: true },
  "mongodb-4": { spec: "mongodb@4.0.0", source: "src" },
  zod: { spec: "zod@4.6.7", source: "src", isModule: true },
  "query-core": { spec: "@tanstack/query-core@5.108.9", source: "src", isModule: true },
};

const COMPILER_OPTIONS = {
  strict: true,
  target: "es2022",
  lib: ["esnext", "dom", "dom.iterable", "dom.asynciterable"],
  module: "preserve",
  moduleResolution: "bundler",
  allowImportingTsExtensions: true,
  resolveJsonModule: true,
  types: ["node"],
  skipLibCheck: true,
  noEmit: true,
};

const NOT_SOURCE = /^(?:node_modules|_cjs|_esm|_types|_+tests_*|package\.json)$|^tsconfig|\.(?:test|spec)\.ts$/;

export function install(folder, specs, isModule = true) {
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(
    path.join(folder, "package.json"),
    JSON.stringify({ private: true, type: isModule ? "module" : "commonjs" }),
  );
  execFileSync("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error", ...specs], {
    cwd: folder,
    stdio: ["ignore", "ignore", "inherit"],
  });
}

/** The folder of a package's project, with its source in `src`. It is installed on first use. */
export function projectOf(name) {
  if (!Object.hasOwn(PACKAGES, name))
    throw new Error(`Unknown package "${name}": use ${Object.keys(PACKAGES).join(", ")}.`);
  const { spec, source, types = [], isModule = false } = PACKAGES[name];
  const folder = path.join(SCRATCH, name);
  if (fs.existsSync(path.join(folder, "tsconfig.json"))) return folder;
  console.error(`Installing ${spec}`);
  install(folder, [spec, "@types/node@20.19.43", ...types], isModule);
  const from = path.join(folder, "node_modules", spec.replace(/@[^@]+$/, ""), source);
  const isSource = (file) => !NOT_SOURCE.test(path.basename(file)) || file === from;
  fs.cpSync(from, path.join(folder, "src"), { recursive: true, filter: isSource });
  return withTsconfig(folder, COMPILER_OPTIONS);
}

/** The folder of a project whose only source is `code`, in `src/main.ts`. */
export function projectWith(name, code) {
  const folder = path.join(SCRATCH, name);
  fs.mkdirSync(path.join(folder, "src"), { recursive: true });
  fs.writeFileSync(path.join(folder, "src/main.ts"), code);
  return withTsconfig(folder, { ...COMPILER_OPTIONS, types: [] });
}

function withTsconfig(folder, compilerOptions) {
  fs.writeFileSync(path.join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["src"] }));
  return folder;
}
