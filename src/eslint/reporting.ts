import type { TSESLint } from "@typescript-eslint/utils";
import ts from "typescript";
import type { Handler } from "../analysis/handlers/handler.js";
import { bare, isCall } from "../analysis/syntax/expressions.js";
import { reportStartOf } from "../analysis/syntax/report-start.js";
import { endOfLine, type Span } from "../analysis/syntax/tree.js";
import type { TextEdit } from "../edits/text-edit.js";
import type { Markup } from "./markup.js";
import type { Placement } from "./placement.js";

/** Where a squiggle for a node goes: on one line, and for a chained call from the method's name. */
export function squiggleOn(node: ts.Node): Span {
  const file = node.getSourceFile();
  const isOneLine = (pos: number, end: number): boolean => !/[\r\n]/.test(file.text.slice(pos, end));
  const callee = isCall(node) ? bare(node.expression) : node;
  const pos = reportStartOf(node);
  if (isOneLine(pos, node.end)) return { pos, end: node.end };
  const lineEnd = pos + file.text.slice(pos, endOfLine(file, pos)).trimEnd().length;
  return { pos, end: isCall(node) ? Math.min(callee.end, lineEnd) : lineEnd };
}

/** The head of a handler: `catch (error)`, the parameters of a callback, or the test of a Result. */
export function squiggleOnHandler({ node, body }: Handler): Span {
  if (ts.isIfStatement(node) || ts.isConditionalExpression(node))
    return squiggleOn(ts.isIfStatement(node) ? node.expression : node.condition);
  return { pos: node.getStart(), end: body.pos };
}

interface Offer<MessageId> {
  readonly messageId: MessageId;
  readonly edits: readonly TextEdit[];
  readonly data?: Record<string, string>;
}

/** A suggestion, where there is an edit to make. */
export function offer<MessageId extends string>(
  messageId: MessageId,
  edits: readonly TextEdit[] | undefined,
  data?: Record<string, string>,
): Offer<MessageId>[] {
  return edits?.length ? [{ messageId, edits, data }] : [];
}

/** A report whose positions are the compiler's. */
export interface Report<MessageId> {
  readonly at: Span;
  readonly messageId: MessageId;
  readonly data?: Readonly<Record<string, unknown>>;
  readonly suggest?: readonly Offer<MessageId>[];
}

/** The report as ESLint takes it, less the suggestions that the file has no place for. None on generated code. */
export function placed<MessageId extends string>(
  placement: Placement,
  markup: Markup,
  { at, suggest = [], ...message }: Report<MessageId>,
): TSESLint.ReportDescriptor<MessageId> | undefined {
  const suggestions = suggest.flatMap(({ edits, ...description }) => {
    const fixes = edits.flatMap((edit) => {
      const range = placement.rangeOf(edit);
      return range && !markup.needs(range) ? { range, text: edit.text } : [];
    });
    return fixes.length === edits.length ? { ...description, fix: () => fixes } : [];
  });
  const loc = placement.locOf(at);
  return loc && { ...message, loc, suggest: suggestions };
}
