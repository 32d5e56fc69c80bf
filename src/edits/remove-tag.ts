import ts from "typescript";
import { docCommentsOf, taggedNodesOf } from "../analysis/contracts/doc-comments.js";
import type { UnusedTag } from "../analysis/findings/unused-tags.js";
import type { Project } from "../analysis/program/project.js";
import type { Span } from "../analysis/syntax/tree.js";
import { editsForOrphans } from "./orphans.js";
import { removal, type TextEdit } from "./text-edit.js";

function removeWhole(file: ts.SourceFile, tag: Span): TextEdit {
  const { text } = file;
  const comment =
    taggedNodesOf(file)
      .flatMap(({ host }) => docCommentsOf(host))
      .find(({ pos, end }) => pos <= tag.pos && tag.end <= end) ?? tag;
  const [before, after] = [text.slice(comment.pos, tag.pos), text.slice(tag.end, comment.end)];
  if (/^[\s*/]*$/.test(before + after)) return removal(file, comment);
  const isLast = /^[\s*]*\/$/.test(after);
  if (isLast)
    return { pos: comment.pos + before.replace(/(?:\s*[\r\n]\s*\*?)*[ \t]*$/, "").length, end: tag.end, text: "" };
  return { pos: tag.pos, end: tag.end + after.search(/[^\s*]/), text: "" };
}

function removeName({ text }: ts.SourceFile, { pos, end }: Span): TextEdit | undefined {
  const after = /^\s*\|\s*/.exec(text.slice(end, end + 40))?.[0];
  const before = /\s*\|\s*$/.exec(text.slice(Math.max(0, pos - 40), pos))?.[0];
  if (text[pos - 1] === ".") return undefined;
  return before
    ? { pos: pos - before.length, end, text: "" }
    : after
      ? { pos, end: end + after.length, text: "" }
      : undefined;
}

/** Removes a stale tag, or one name from a union. */
export function removeTag(project: Project, { unit, tag, name }: UnusedTag): TextEdit[] | undefined {
  const file = unit.getSourceFile();
  const edit = name && tag.names.length > 1 ? removeName(file, name.mention) : removeWhole(file, tag.text);
  if (!edit) return undefined;
  // TypeScript counts a link as a use of its import, and in JavaScript a type too.
  const counts = name && (name.mention.spelling.startsWith("link") || /\.[cm]?jsx?$/.test(file.fileName));
  const symbol = counts
    ? project.checker.resolveName(
        name.mention.name.replace(/\..*/, ""),
        unit,
        ts.SymbolFlags.Type | ts.SymbolFlags.Alias,
        false,
      )
    : undefined;
  const further = editsForOrphans(project, file, edit, symbol ? [symbol] : []);
  return further && [...further, edit];
}
