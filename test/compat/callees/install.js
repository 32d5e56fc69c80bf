import fs from "node:fs";
import path from "node:path";
import { mustRun } from "../commands.js";
import { writeFiles } from "../folders.js";

const dependencies = JSON.parse(fs.readFileSync(path.join(import.meta.dirname, "dependencies.json"), "utf8"));

/** Their own scripts stay off. Two majors of some packages stand side by side, against the wishes of their peers. */
export async function installFrameworks(folder) {
  writeFiles(folder, { "package.json": { private: true, type: "module", dependencies } });
  const flags = ["--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline", "--legacy-peer-deps"];
  await mustRun(folder, "npm", "install", ...flags);
}
