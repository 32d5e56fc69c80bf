#!/usr/bin/env node
import fs from "node:fs";
import path from "node:path";
import { isStackOverflow } from "../analysis/stack-overflow.js";
import { checkCompiler } from "../package/compiler.js";
import { VERSION } from "../package/manifest.js";
import { EslintClient } from "./eslint-client.js";
import { print, warn } from "./terminal.js";
import { HELP, readInvocation, UsageError } from "./usage.js";

async function loadWorkspace() {
  checkCompiler();
  return import("./workspace.js");
}

async function run(args: string[]): Promise<number> {
  const invocation = readInvocation(args);
  if (invocation.command === "help" || invocation.command === "version") {
    print([invocation.command === "help" ? HELP.trimEnd() : VERSION]);
    return 0;
  }
  const { project, config, paths } = invocation;
  const missing = paths.find((each) => !fs.existsSync(each));
  if (missing !== undefined) throw new UsageError(`${missing} does not exist.`);
  const eslint = new EslintClient(config);
  try {
    // A project that the user names is the only one. Otherwise ESLint's files may lead to more.
    const searched = project === undefined ? (paths.length > 0 ? paths : ["."]) : [];
    // The compiler takes a while to load, so only a command that needs it does, and ESLint works meanwhile.
    const [{ checked }, { Workspace }] = await Promise.all([
      eslint.ask({ paths: searched.map((each) => path.resolve(each)) }),
      loadWorkspace(),
    ]);
    const workspace = new Workspace({ eslint, project, paths, checked });
    if (invocation.command === "explain")
      return await (await import("./explain-command.js")).runExplain(workspace, invocation.file, invocation.within);
    return await (invocation.command === "annotate"
      ? (await import("./annotate-command.js")).runAnnotate(workspace, invocation.mode)
      : (await import("./report-command.js")).runReport(workspace, invocation));
  } finally {
    eslint.close();
  }
}

function describe(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  if (isStackOverflow(error))
    return "The code is nested too deeply to analyse. Split up the longest chain or the deepest block.";
  return message.replaceAll(process.cwd() + path.sep, "").replaceAll(/\n\s+/g, " ");
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? undefined : 2));
try {
  process.exitCode = await run(process.argv.slice(2));
} catch (error) {
  warn(describe(error));
  process.exitCode = 2;
}
