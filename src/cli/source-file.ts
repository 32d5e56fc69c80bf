import fs from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { relative } from "./terminal.js";
import { UsageError } from "./usage.js";

/** A file as it is on disk, in an encoding that can be written back byte for byte. */
export interface Stored {
  readonly bytes: Buffer;
  /** With its byte-order mark, if it has one. */
  readonly text: string;
  encode(text: string): Buffer;
}

/** As UTF-16 behind its byte-order mark, and otherwise as UTF-8. */
export function decode(bytes: Buffer): Stored {
  const mark = bytes.toString("hex", 0, 2);
  const encoding = (mark === "fffe" || mark === "feff") && bytes.length % 2 === 0 ? "utf16le" : "utf8";
  const ordered = (buffer: Buffer): Buffer =>
    mark === "feff" && encoding === "utf16le" ? Buffer.from(buffer).swap16() : buffer;
  const encode = (text: string): Buffer => ordered(Buffer.from(text, encoding));
  return { bytes, text: ordered(bytes).toString(encoding), encode };
}

/** @unchecked main reports a failure of the file system in one line */
export function readStored(fileName: string): Stored | undefined {
  const stored = decode(fs.readFileSync(fileName));
  return stored.encode(stored.text).equals(stored.bytes) ? stored : undefined;
}

/**
 * Why a file cannot be written back faithfully, if it cannot.
 * @unchecked main reports a failure of the file system in one line
 */
export function obstacleTo(fileName: string): string | undefined {
  if (!readStored(fileName)) return "it is not UTF-8 or UTF-16, so it cannot be written back faithfully";
  const { mode, nlink } = fs.statSync(fileName);
  if (nlink > 1) return "it has another hard link, which replacing it would break";
  return mode & 0o222 ? undefined : "it is read-only";
}

/** Writes beside the file and renames, so that no reader ever sees half of it. A link stays a link. */
function replaceAtomically(fileName: string, bytes: Buffer): void {
  const target = fs.realpathSync(fileName);
  const { mode, uid, gid } = fs.statSync(target);
  const temporary = path.join(path.dirname(target), `.checked-errors-${process.pid}.tmp`);
  fs.writeFileSync(temporary, "", { flag: "wx", mode });
  try {
    fs.writeFileSync(temporary, bytes, { flush: true });
    fs.chmodSync(temporary, mode);
    if (process.getuid?.() === 0) fs.chownSync(temporary, uid, gid);
    fs.renameSync(temporary, target);
  } catch (error) {
    try {
      fs.rmSync(temporary, { force: true });
    } catch {
      // The user needs to hear why the write failed, more than why its leftover stays.
    }
    throw error;
  }
}

function describeFailure(fileName: string, cause: unknown, written: readonly { fileName: string }[]): string {
  // Node's message goes on to name the call and the temporary file.
  const reason = (cause instanceof Error ? cause.message : String(cause)).replace(/, \w+(?: '.*)?$/s, "");
  const done = written.map((each) => relative(each.fileName)).join(", ");
  const state = done === "" ? "No file was changed." : `Already changed: ${done}. Run the command again for the rest.`;
  return `${relative(fileName)} cannot be written (${reason}). ${state}`;
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

/** A signal ends the run between two files, where there is no temporary one. */
export async function replaceAll(files: readonly { fileName: string; bytes: Buffer }[]): Promise<void> {
  const release = (): void => {
    for (const signal of SIGNALS) process.off(signal, end);
  };
  const end = (signal: NodeJS.Signals): void => {
    release();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, end);
  try {
    for (const [index, { fileName, bytes }] of files.entries()) {
      try {
        replaceAtomically(fileName, bytes);
      } catch (cause) {
        throw new UsageError(describeFailure(fileName, cause, files.slice(0, index)), { cause });
      }
      // A signal is heard when the event loop polls, which is certain only between two of these.
      await setImmediate();
      await setImmediate();
    }
  } finally {
    release();
  }
}
