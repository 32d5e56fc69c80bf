import ts from "typescript";
import { commentsBefore } from "../contracts/doc-comments.js";
import type { Span } from "../syntax/tree.js";
import type { Fate } from "./handlers.js";

const PUTS_OFF = /^(?:todo|fixme|xxx|hack|tbd)\b/i;
const DIRECTIVE = /^(?:eslint|tslint|biome|oxlint|prettier|istanbul|c8|v8|@ts)[-: ]/;
const CODE = /^[\w.]+\(.*\);?$|^(?:throw|return) .*;$/;
const ABOUT_FAILURE =
  /ignor|swallow|suppress|silen[ct]|best.effort|fire.and.forget|optional|fail|error|reject|throw|exception|don't care|unhandled/i;

/** The words of a run of comments, unless they put the matter off or speak to a tool. */
function statedIn(text: string, comments: readonly Span[]): string {
  const lines = comments
    .flatMap(({ pos, end }) => text.slice(pos, end).split("\n"))
    .map((line) => line.replace(/^\s*(?:\/\/+|\/\*+|\*+(?!\/))|\*+\/\s*$/g, "").trim());
  const words = lines
    .map((line) => (DIRECTIVE.test(line) ? (line.split(" -- ")[1] ?? "") : line))
    .filter((line) => /\p{L}/u.test(line) && !CODE.test(line));
  return PUTS_OFF.test(words[0] ?? "") ? "" : words.join(" ");
}

/** The comments of a body, leaving out those inside statements that deal with the error. */
function commentsWithin(node: ts.Node, dealsWithError: (node: ts.Node) => boolean): Span[] {
  return node.getChildren().flatMap((child) => {
    if (child.kind === ts.SyntaxKind.SyntaxList) return commentsWithin(child, dealsWithError);
    const isBranch = ts.isBlock(child) || ts.isCaseClause(child);
    const inner = ts.isJSDoc(child) || (isBranch && dealsWithError(child)) ? [] : commentsWithin(child, dealsWithError);
    return [
      ...(ts.isJSDoc(child) || (child.pos === node.pos && node.kind !== ts.SyntaxKind.SyntaxList)
        ? []
        : commentsBefore(child)),
      ...inner,
    ];
  });
}

/** Whether a comment in a handler, or beside its statement, says why the error does not matter. */
export function statesReason({ handler, carriage }: Fate): boolean {
  const { node } = handler;
  const { text } = node.getSourceFile();
  const dealsWithError = (branch: ts.Node): boolean => branch !== handler.body && carriage.isMentionedIn(branch);
  const inside = [...new Map(commentsWithin(node, dealsWithError).map((comment) => [comment.pos, comment])).values()];
  if (
    statedIn(
      text,
      inside.sort((a, b) => a.pos - b.pos),
    ) !== ""
  )
    return true;
  const statement = ts.findAncestor(node, (at) => ts.isStatement(at) && !ts.isBlock(at));
  if (!statement) return false;
  if (statedIn(text, ts.getTrailingCommentRanges(text, statement.end) ?? []) !== "") return true;
  const dot = handler.kind === "catch" ? undefined : handler.call.expression.getChildAt(1);
  const before = [statement, node, ...(dot ? [dot] : [])].flatMap(commentsBefore);
  return ABOUT_FAILURE.test(statedIn(text, before));
}
