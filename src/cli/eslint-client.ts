import { fork, type ChildProcess } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { ESLINT_PROCESS } from "../package/manifest.js";
import type { Answer, Question } from "./eslint-process.js";
import { UsageError } from "./usage.js";

/** Puts questions to the project's ESLint, one at a time. */
export class EslintClient {
  private readonly child: ChildProcess;
  private readonly ended: Promise<never>;

  constructor(configFile: string | undefined) {
    if (configFile !== undefined && !fs.existsSync(configFile)) throw new UsageError(`${configFile} does not exist.`);
    // What a config prints goes to standard error.
    this.child = fork(ESLINT_PROCESS, configFile === undefined ? [] : [path.resolve(configFile)], {
      stdio: ["ignore", 2, 2, "ipc"],
      serialization: "advanced",
    });
    this.ended = new Promise((_, reject) => {
      this.child.on("error", reject).on("exit", (code, signal) => {
        reject(new UsageError(`ESLint ended with ${signal ?? `exit code ${code ?? 0}`} while it read the config.`));
      });
    });
    this.ended.catch(() => {});
  }

  async ask({ paths = [], files = new Map() }: Partial<Question>): Promise<Answer> {
    const replied = new Promise<Answer | string>((resolve) => this.child.once("message", resolve));
    this.child.send({ paths, files });
    const reply = await Promise.race([replied, this.ended]);
    if (typeof reply === "string") throw new UsageError(reply);
    return reply;
  }

  close(): void {
    this.child.kill("SIGKILL");
  }
}
