#!/usr/bin/env node
import path from "node:path";
import { isStackOverflow } from "../analysis/stack-overflow.js";
import { VERSION } from "../package/manifest.js";
import { print, warn } from "./terminal.js";
import { HELP, readInvocation } from "./usage.js";

async function run(args: string[]): Promise<number> {
  const invocation = readInvocation(args);
  if (invocation.command === "help" || invocation.command === "version") {
    print([invocation.command === "help" ? HELP.trimEnd() : VERSION]);
    return 0;
  }
  // The compiler takes a while to load, so only a command that needs it does.
  if (invocation.command === "explain")
    return (await import("./explain-command.js")).runExplain(invocation.project, invocation.target);
  const workspace = new (await import("./workspace.js")).Workspace(invocation.project, invocation.paths);
  return invocation.command === "annotate"
    ? (await import("./annotate-command.js")).runAnnotate(workspace, invocation.mode)
    : (await import("./report-command.js")).runReport(workspace, invocation.format);
}

function describe(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  if (isStackOverflow(error))
    return "The code is nested too deeply to analyse. Split up the longest chain or the deepest block.";
  return message.replaceAll(process.cwd() + path.sep, "");
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? undefined : 2));
try {
  process.exitCode = await run(process.argv.slice(2));
} catch (error) {
  warn(describe(error));
  process.exitCode = 2;
}
