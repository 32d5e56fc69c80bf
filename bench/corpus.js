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
  ethers: { spec: "ethers@6.17.0", source: "src.ts" },
  mistralai: { spec: "@mistralai/mistralai@2.7.0", source: "src", isModule: true },
  // The packages of `labels/held-out.tsv`.
  ably: { spec: "ably@2.28.0", source: "src", isModule: true },
  ai: { spec: "ai@7.1.5", source: "src", isModule: true },
  "amplify-storage": { spec: "@aws-amplify/storage@6.17.0", source: "src", isModule: true },
  anthropic: { spec: "@anthropic-ai/sdk@1.25.0", source: "src", isModule: true },
  "auth-core": { spec: "@auth/core@0.41.3", source: "src", isModule: true },
  electric: { spec: "@electric-sql/client@1.5.28", source: "src", isModule: true },
  "ledger-eth": { spec: "@ledgerhq/hw-app-eth@7.11.1", source: "src", isModule: true },
  "router-core": { spec: "@tanstack/router-core@1.172.0", source: "src", isModule: true },
  rxdb: { spec: "rxdb@17.6.0", source: "src", isModule: true },
  signalr: { spec: "@microsoft/signalr@11.0.0", source: "src", isModule: true },
  sui: { spec: "@mysten/sui@2.33.1", source: "src", isModule: true },
  waku: { spec: "@waku/core@0.0.40", source: "src", isModule: true },
  // The packages of `labels/further.tsv`.
  apollo: { spec: "@apollo/server@5.5.4", source: "src", isModule: true },
  auth0: { spec: "@auth0/auth0-spa-js@2.28.3", source: "src", isModule: true },
  bson: { spec: "bson@7.4.0", source: "src", isModule: true },
  ethereumjs: { spec: "@ethereumjs/tx@10.1.3", source: "src", isModule: true },
  grpc: { spec: "@grpc/grpc-js@1.14.7", source: "src", isModule: true },
  livekit: { spec: "livekit-client@2.25.0", source: "src", isModule: true },
  puppeteer: { spec: "puppeteer-core@24.43.1", source: "src", isModule: true },
  "temporal-worker": { spec: "@temporalio/worker@1.28.0", source: "src", isModule: true },
  tldraw: { spec: "@tldraw/store@5.1.1", source: "src", isModule: true },
  // The packages of `labels/unseen.tsv`.
  atproto: { spec: "@atproto/oauth-client@0.6.1", source: "src", isModule: true },
  automerge: { spec: "@automerge/automerge-repo@2.5.6", source: "src", isModule: true },
  convex: { spec: "convex@1.48.0", source: "src", isModule: true },
  fluid: { spec: "@fluidframework/container-loader@3.0.2", source: "src", isModule: true },
  jupyter: { spec: "@jupyterlab/services@7.6.7", source: "src", isModule: true },
  powersync: { spec: "@powersync/common@2.3.1", source: "src", isModule: true },
  "tanstack-db": { spec: "@tanstack/db@0.15.2", source: "src", isModule: true },
  "temporal-client": { spec: "@temporalio/client@1.28.0", source: "src", isModule: true },
  theia: { spec: "@theia/filesystem@1.75.0", source: "src", isModule: true },
  trpc: { spec: "@trpc/server@11.25.2", source: "src", isModule: true },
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
  fs.writeFileSync(
    path.join(folder, "tsconfig.json"),
    JSON.stringify({ compilerOptions: COMPILER_OPTIONS, include: ["src"] }),
  );
  return folder;
}
