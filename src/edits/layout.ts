// What the text around a node means to the compiler and to other tools, and an edit therefore has to keep.
import ts from "typescript";
import { commentsBefore } from "../analysis/contracts/doc-comments.js";
import type { Span } from "../analysis/syntax/tree.js";
import { lineStartAt } from "./text-edit.js";

export const isTypeScript = ({ fileName }: ts.SourceFile): boolean => /\.[cm]?tsx?$/.test(fileName);

export const NEXT_LINE_DIRECTIVE = /@ts-(?:ignore|expect-error)|-next-line|-ignore\b|ignore next/;
const SAME_LINE_DIRECTIVE = /-(?:disable|ignore)-line\b/;

/** Whether a comment in the lines just above a position speaks of that position's line. */
export function hasDirectiveAbove(file: ts.SourceFile, position: number): boolean {
  for (let end = lineStartAt(file, position); end > 0;) {
    const start = lineStartAt(file, end - 1);
    const line = file.text.slice(start, end).trim();
    if (NEXT_LINE_DIRECTIVE.test(line)) return true;
    // The compiler looks past blank lines and line comments.
    if (line !== "" && !line.startsWith("//")) return false;
    end = start;
  }
  return false;
}

/** Whether a line break at a position could part code from a directive for its line. */
export function isUnderDirective(file: ts.SourceFile, position: number): boolean {
  const [rest = ""] = file.text.slice(position).split(/[\r\n]/, 1);
  return hasDirectiveAbove(file, position) || SAME_LINE_DIRECTIVE.test(rest);
}

/** The first comment before a node that has to stay with it: a doc comment, a cast or a directive. */
export function firstBoundComment(node: ts.Node): Span | undefined {
  const { text } = node.getSourceFile();
  return commentsBefore(node).find(
    ({ pos, end }) => text.startsWith("/**", pos) || NEXT_LINE_DIRECTIVE.test(text.slice(pos, end)),
  );
}

/** Whether a node starts with the parenthesis of a cast in JavaScript, so that nothing can go between the two. */
export function opensWithCast(node: ts.Node): boolean {
  const { text } = node.getSourceFile();
  const isCast = ({ pos, end }: Span): boolean => /@(?:type|satisfies)\b/.test(text.slice(pos, end));
  return text[node.getStart()] === "(" && commentsBefore(node).some(isCast);
}

/** Where a statement ends to a reader. In code without semicolons, the compiler gives it the one that leads the next line. */
export function endOf(statement: ts.Node): number {
  const file = statement.getSourceFile();
  const last = statement.getLastToken();
  const isStray = last?.kind === ts.SyntaxKind.SemicolonToken && /[\r\n]/.test(file.text.slice(last.pos, last.end));
  return isStray ? last.pos : statement.end;
}

export const endsInSemicolon = (statement: ts.Node): boolean =>
  statement.getSourceFile().text[endOf(statement) - 1] === ";";

/** The same, after the comments on its last line. */
export function endWithComments(statement: ts.Node): number {
  const end = endOf(statement);
  return ts.getTrailingCommentRanges(statement.getSourceFile().text, end)?.at(-1)?.end ?? end;
}
