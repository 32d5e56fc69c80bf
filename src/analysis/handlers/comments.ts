import ts from "typescript";
import { commentsBefore } from "../contracts/doc-comments.js";
import { endOfLine, lineOf, type Span } from "../syntax/tree.js";

const TODO = /^[\s/*]*@?(?:todo|fixme)\b/i;

function commentsIn(node: ts.Node, span: Span): ts.CommentRange[] {
  if (node.end < span.pos || node.pos > span.end || ts.isJSDoc(node) || ts.isJsxText(node)) return [];
  if (!ts.isToken(node)) return node.getChildren().flatMap((child) => commentsIn(child, span));
  return commentsBefore(node).filter(({ pos }) => span.pos <= pos && pos < span.end);
}

/** The comments inside a node and on the rest of its last line. Line comments right below one another are one. */
export function commentsOn(node: ts.Node): { readonly isTodo: boolean }[] {
  const file = node.getSourceFile();
  const comments = commentsIn(file, { pos: node.getStart(), end: endOfLine(file, node.end) });
  const continues = (earlier: ts.CommentRange | undefined, next: ts.CommentRange): boolean =>
    earlier?.kind === ts.SyntaxKind.SingleLineCommentTrivia &&
    next.kind === earlier.kind &&
    file.text.slice(earlier.end, next.pos).trim() === "" &&
    lineOf(file, next.pos) <= lineOf(file, earlier.pos) + 1;
  return comments
    .filter((comment, index) => !continues(comments[index - 1], comment))
    .map(({ pos, end }) => ({ isTodo: TODO.test(file.text.slice(pos, end)) }));
}
