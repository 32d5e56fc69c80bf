import type ts from "typescript";
import { weakMemo } from "../analysis/caching/memo.js";
import { endOfLine, type Span } from "../analysis/syntax/tree.js";

export interface TextEdit extends Span {
  readonly text: string;
}

export const insertAt = (pos: number, text: string): TextEdit => ({ pos, end: pos, text });

export const spanOf = (node: ts.Node): Span => ({ pos: node.getStart(), end: node.end });

/** The edits must not overlap. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let [result, done] = ["", 0];
  for (const edit of edits.toSorted((a, b) => a.pos - b.pos)) {
    result += text.slice(done, edit.pos) + edit.text;
    done = edit.end;
  }
  return result + text.slice(done);
}

export function lineStartAt({ text }: ts.SourceFile, position: number): number {
  let start = position;
  while (start > 0 && text[start - 1] !== "\n" && text[start - 1] !== "\r") start--;
  return start;
}

export const startsLine = (file: ts.SourceFile, position: number): boolean =>
  file.text.slice(lineStartAt(file, position), position).trim() === "";

export const endsLine = (file: ts.SourceFile, position: number): boolean =>
  file.text.slice(position, endOfLine(file, position)).trim() === "";

export const indentAt = (file: ts.SourceFile, position: number): string =>
  /^[ \t]*/.exec(file.text.slice(lineStartAt(file, position), position))?.[0] ?? "";

/** The line end in use at a position, for a file can mix them. */
export function lineEndAt({ text }: ts.SourceFile, position: number): string {
  const lineEnd = /\r\n?|\n/g;
  lineEnd.lastIndex = position;
  return (lineEnd.exec(text) ?? lineEnd.exec(text))?.[0] ?? "\n";
}

/** One level of the file's indentation. */
export const indentStepOf = weakMemo(
  ({ text }: ts.SourceFile): string => /^[^\s*/][^\r\n]*\{\r?\n([ \t]+)[^\s*]/m.exec(text)?.[1] ?? "  ",
);

/** Removes a span, and its line if nothing else is on it. */
export function removal(file: ts.SourceFile, { pos, end }: Span): TextEdit {
  const [after = "", lineEnd] = /^[ \t]*(\r\n?|\n)?/.exec(file.text.slice(end, end + 200)) ?? [];
  if (lineEnd === undefined) return { pos, end: end + after.length, text: "" };
  if (startsLine(file, pos)) return { pos: lineStartAt(file, pos), end: end + after.length, text: "" };
  return { pos: file.text.slice(0, pos).trimEnd().length, end, text: "" };
}
