import path from "node:path";
import type { Location } from "../analyzer/location.js";

const hasColour = process.stdout.isTTY && !process.env["NO_COLOR"] && process.env["TERM"] !== "dumb";

const style =
  (code: number) =>
  (text: string): string =>
    hasColour ? `\u001B[${code}m${text}\u001B[0m` : text;

export const [bold, dim, red, green, yellow] = [style(1), style(2), style(31), style(32), style(33)];

/** Names from the user's code stay text: a control character in one must not reach the terminal. */
export const printable = (text: string): string =>
  text.replaceAll(
    /[\p{Cc}\u2028-\u202E\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

export const relative = (fileName: string): string => path.relative(process.cwd(), fileName).replaceAll(path.sep, "/");

export const link = ({ file, line, column }: Location): string => printable(`${relative(file)}:${line}:${column}`);

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** The first few of some files, as the end of a sentence. */
export const someOf = (fileNames: readonly string[]): string =>
  `${fileNames.toSorted().slice(0, 5).map(relative).join(", ")}${fileNames.length > 5 ? ", …" : "."}`;

export function print(lines: readonly string[]): void {
  clearProgress();
  if (lines.length > 0) process.stdout.write(`${lines.join("\n")}\n`);
}

export function warn(message: string): void {
  clearProgress();
  process.stderr.write(`checked-errors: ${printable(message)}\n`);
}

const QUIET_MILLISECONDS = 1000;
let nextProgressAt = QUIET_MILLISECONDS;
let showsProgress = false;

/** One line that rewrites itself, on a terminal, once the run has taken a while. */
export function progress(message: string): void {
  if (!process.stderr.isTTY || performance.now() < nextProgressAt) return;
  nextProgressAt = performance.now() + 100;
  showsProgress = true;
  process.stderr.write(`\r${printable(message).padEnd(60).slice(0, 60)}`);
}

function clearProgress(): void {
  if (showsProgress) process.stderr.write(`\r${" ".repeat(60)}\r`);
  showsProgress = false;
}
