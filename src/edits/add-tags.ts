import type ts from "typescript";
import type { Declaring } from "../analysis/findings/declarers.js";
import { commentsBefore, docCommentsOf, docHostsOf, tagsBefore } from "../analysis/contracts/doc-comments.js";
import type { Project } from "../analysis/program/project.js";
import type { Span } from "../analysis/syntax/tree.js";
import { tagsFor } from "./tag-style.js";
import { indentAt, insertAt, lineEndAt, lineStartAt, startsLine, type TextEdit } from "./text-edit.js";

/** The doc comment of a node, unless it is the header of the file or of a section. */
function ownComment(host: ts.Node): Span | undefined {
  const { text } = host.getSourceFile();
  const comment = docCommentsOf(host).at(-1);
  if (!comment) return undefined;
  const isApart = /\n\s*\n/.test(text.slice(comment.end, host.getStart()));
  return isApart && tagsBefore(host).length === 0 ? undefined : comment;
}

function newComment(host: ts.Node, tags: readonly string[]): TextEdit {
  const file = host.getSourceFile();
  let position = host.getStart();
  if (!startsLine(file, position)) return insertAt(position, `/** ${tags.join(" ")} */ `);
  // A directive for the next line has to stay on the line before it.
  for (const { pos, end } of commentsBefore(host).reverse()) {
    if (
      !/@ts-(?:ignore|expect-error)|-next-line|-ignore\b|ignore next/.test(file.text.slice(pos, end)) ||
      !startsLine(file, pos)
    )
      break;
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

/** Writes tags into the comment of a declaration, or into a new one. */
export function addTags(project: Project, { declaration, types }: Declaring): TextEdit {
  const tags = tagsFor(project, declaration, types);
  const hosts = docHostsOf(declaration);
  for (const host of hosts.toReversed()) {
    const comment = ownComment(host);
    if (comment) return extendComment(host, comment, tags);
  }
  return newComment(hosts.at(-1) ?? declaration, tags);
}
