import ts from "typescript";
import type { Declaring } from "../analysis/findings/declarers.js";
import { commentsBefore, docCommentsOf, docHostsOf, tagsBefore } from "../analysis/contracts/doc-comments.js";
import { readTagText } from "../analysis/contracts/tag-text.js";
import type { Project } from "../analysis/program/project.js";
import { heldFunction } from "../analysis/syntax/functions.js";
import type { Span } from "../analysis/syntax/tree.js";
import { NEXT_LINE_DIRECTIVE } from "./layout.js";
import { tagsFor } from "./tag-style.js";
import { applyEdits, indentAt, insertAt, lineEndAt, lineStartAt, startsLine, type TextEdit } from "./text-edit.js";

/** Tags that give the code after them a type, or another meaning to the compiler. */
const TYPING_TAG =
  /^(?:type|satisfies|param|arg|argument|returns?|template|this|class|constructor|public|private|protected|readonly|override)$/;

/** In JavaScript the compiler reads only the last doc comment before a node, so none may come after this one. */
function typingComment(host: ts.Node): Span | undefined {
  const file = host.getSourceFile();
  if (!(file.flags & ts.NodeFlags.JavaScriptFile)) return undefined;
  for (let node: ts.Node | undefined = host; node?.pos === host.pos; node = node.forEachChild((child) => child)) {
    const comment = node.getChildren().findLast(ts.isJSDoc);
    if (comment?.tags?.some(({ tagName }) => TYPING_TAG.test(tagName.text))) return comment;
  }
  return undefined;
}

/** Whether a doc comment is a cast, or a directive that only works from its last line. */
function isFixed(host: ts.Node, { pos, end }: Span): boolean {
  const { text } = host.getSourceFile();
  const source = text.slice(pos, end);
  const isCast = /@(?:type|satisfies)\b/.test(source) && text[host.getStart()] === "(" && !ts.isArrowFunction(host);
  return isCast || /(?:^|[\r\n])[\s/*]*(?:@ts-(?:ignore|expect-error)|\w+ ignore next).*$/.test(source);
}

/** The doc comment of a node that takes more tags. The header of the file or of a section does not. */
function ownComment(host: ts.Node): Span | undefined {
  const comment = docCommentsOf(host).findLast((each) => !isFixed(host, each));
  if (!comment || host.flags & ts.NodeFlags.JSDoc) return comment;
  const isApart = /\n\s*\n/.test(host.getSourceFile().text.slice(comment.end, host.getStart()));
  return isApart && tagsBefore(host).length === 0 && typingComment(host)?.pos !== comment.pos ? undefined : comment;
}

function newComment(host: ts.Node, tags: readonly string[]): TextEdit {
  const file = host.getSourceFile();
  const cast = docCommentsOf(host).find((each) => isFixed(host, each));
  let position = (typingComment(host) ?? cast)?.pos ?? host.getStart();
  if (!startsLine(file, position)) return insertAt(position, `/** ${tags.join(" ")} */ `);
  // A directive for the next line has to stay on the line before it.
  for (const { pos, end } of commentsBefore(host).reverse()) {
    if (pos >= position) continue;
    if (!NEXT_LINE_DIRECTIVE.test(file.text.slice(pos, end)) || !startsLine(file, pos)) break;
    position = pos;
  }
  const newline = lineEndAt(file, position) + indentAt(file, position);
  const comment =
    tags.length === 1 ? `/** ${tags.join("")} */` : ["/**", ...tags.map((tag) => ` * ${tag}`), " */"].join(newline);
  return insertAt(position, comment + newline);
}

function extendComment(host: ts.Node, { pos, end }: Span, tags: readonly string[]): TextEdit {
  const file = host.getSourceFile();
  const inner = file.text.slice(pos + 3, end).replace(/\*+\/$/, "");
  const textEnd = pos + 3 + inner.trimEnd().length;
  const lineEnd = lineEndAt(file, pos);
  const indent = indentAt(file, pos);
  if (!/[\r\n]/.test(inner)) {
    if (!startsLine(file, pos) || !startsLine(file, host.getStart())) return insertAt(textEnd, ` ${tags.join(" ")}`);
    const lines = [inner.trim(), ...tags].filter(Boolean).map((line) => ` * ${line}`);
    return { pos, end, text: ["/**", ...lines, " */"].join(lineEnd + indent) };
  }
  const margin = /[\r\n]([ \t]*\*)(?!\/)/.exec(inner)?.[1] ?? `${indent} *`;
  const last = tagsBefore(host).findLast((tag) => pos <= tag.pos && tag.keyword !== "unchecked");
  const position = last && last.pos > lineStartAt(file, last.pos) ? last.end : textEnd;
  return insertAt(position, tags.map((tag) => `${lineEnd}${margin} ${tag}`).join(""));
}

/** Tags at the end of a comment are only text if it leaves a code fence open. */
function addsTags({ text }: ts.SourceFile, { pos, end }: Span, edit: TextEdit): boolean {
  const before = text.slice(pos, end);
  const after = applyEdits(before, [{ ...edit, pos: edit.pos - pos, end: edit.end - pos }]);
  return readTagText(after).length > readTagText(before).length;
}

/** The node before which the tags of a declaration go. */
export function tagHostOf(declaration: ts.Node): ts.Node {
  const hosts = docHostsOf(heldFunction(declaration));
  return hosts.findLast(ownComment) ?? hosts.at(-1) ?? declaration;
}

/** Writes tags into the comment of a declaration, or into a new one. The declaration must have a place for them. */
export function addTags(project: Project, { declaration, types }: Declaring): TextEdit {
  const tags = tagsFor(project, declaration, types);
  const host = tagHostOf(declaration);
  const comment = ownComment(host);
  if (!comment) return newComment(host, tags);
  const edit = extendComment(host, comment, tags);
  return host.flags & ts.NodeFlags.JSDoc || addsTags(host.getSourceFile(), comment, edit)
    ? edit
    : newComment(host, tags);
}
