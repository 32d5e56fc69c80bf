import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import ts from "typescript";
import type { Handler } from "../analysis/handlers/handler.js";
import { bare, isCall } from "../analysis/syntax/expressions.js";
import type { Span } from "../analysis/syntax/tree.js";
import type { TextEdit } from "../edits/text-edit.js";

export function locOf(file: ts.SourceFile, { pos, end }: Span): TSESTree.SourceLocation {
  const at = (position: number): TSESTree.Position => {
    const { line, character } = file.getLineAndCharacterOfPosition(position);
    return { line: line + 1, column: character };
  };
  return { start: at(pos), end: at(end) };
}

/** Where a squiggle for a node goes: on one line, and for a chained call from the method's name. */
export function squiggleOn(node: ts.Node): TSESTree.SourceLocation {
  const file = node.getSourceFile();
  const isOneLine = (pos: number, end: number): boolean => !/[\r\n]/.test(file.text.slice(pos, end));
  const callee = isCall(node) ? bare(node.expression) : node;
  const isChained = ts.isPropertyAccessExpression(callee) && !isOneLine(node.getStart(), callee.end);
  const pos = isChained ? callee.name.getStart() : node.getStart();
  if (isOneLine(pos, node.end)) return locOf(file, { pos, end: node.end });
  const lineEnd = pos + file.text.slice(pos, file.getLineEndOfPosition(pos)).trimEnd().length;
  return locOf(file, { pos, end: isCall(node) ? Math.min(callee.end, lineEnd) : lineEnd });
}

/** The head of a handler: `catch (error)`, or the parameters of a callback. */
export function squiggleOnHandler({ node, body }: Handler): TSESTree.SourceLocation {
  return locOf(node.getSourceFile(), { pos: node.getStart(), end: body.pos });
}

/** A suggestion, where there is an edit to make. */
export function offer<MessageId extends string>(
  messageId: MessageId,
  edits: readonly TextEdit[] | undefined,
  data?: Record<string, string>,
): TSESLint.SuggestionReportDescriptor<MessageId>[] {
  if (!edits?.length) return [];
  return [
    { messageId, data, fix: (fixer) => edits.map(({ pos, end, text }) => fixer.replaceTextRange([pos, end], text)) },
  ];
}
