// Installs the real packages. Their own scripts stay off, as some would download binaries from other hosts.
import fs from "node:fs";
import path from "node:path";
import { mustRun } from "../commands.js";
import { writeFiles } from "../folders.js";

const dependencies = JSON.parse(fs.readFileSync(path.join(import.meta.dirname, "dependencies.json"), "utf8"));

const PRISMA_SCHEMA = `
datasource db {
  provider = "postgresql"
}
generator source {
  provider = "prisma-client"
  output = "./generated"
  importFileExtension = "js"
}
generator installed {
  provider = "prisma-client-js"
}
model User {
  id Int @id
  posts Post[]
}
model Post {
  id Int @id
  user User @relation(fields: [id], references: [id])
}
`;

/** Builds against the headers that come with Node. */
async function buildSqlite(folder) {
  const root = path.join(folder, "node_modules/better-sqlite3");
  if (fs.existsSync(path.join(root, "build/Release/better_sqlite3.node"))) return;
  const headers = `npm_config_nodedir=${path.resolve(fs.realpathSync(process.execPath), "../..")}`;
  await mustRun(root, "env", headers, "CFLAGS=-O0", "CXXFLAGS=-O0", "npm", "run", "build-release");
}

/** Generating needs no engine, but Prisma downloads one unless it is given a file in its place. */
async function generatePrisma(folder) {
  if (fs.existsSync(path.join(folder, "generated"))) return;
  writeFiles(folder, { "schema.prisma": PRISMA_SCHEMA, "no-engine": "#!/bin/sh\n" });
  const offline = ["CHECKPOINT_DISABLE=1", "PRISMA_SCHEMA_ENGINE_BINARY=no-engine"];
  await mustRun(folder, "env", ...offline, "node_modules/.bin/prisma", "generate", "--no-hints");
}

export async function installPackages(folder) {
  writeFiles(folder, { "package.json": { private: true, type: "module", dependencies } });
  await mustRun(folder, "npm", "install", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline");
  await Promise.all([buildSqlite(folder), generatePrisma(folder)]);
}
