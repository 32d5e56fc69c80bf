import type ts from "typescript";
import { weakMemo } from "../analysis/caching/memo.js";
import { lineOf } from "../analysis/syntax/tree.js";

const directivesIn = weakMemo((file: ts.SourceFile) =>
  Array.from(
    file.text.matchAll(
      /\/\/\s*eslint-(disable-(?:next-)?line)\b(.*)|\/\*\s*eslint-(disable(?:-next-line|-line)?|enable)\b([^]*?)\*\//g,
    ),
    (match) => ({
      kind: match[1] ?? match[3],
      rules: (match[2] ?? match[4] ?? "").split(/\s--+\s/)[0]?.match(/[^\s,]+/g) ?? [],
      end: match.index + match[0].length,
    }),
  ),
);

/** Whether an `eslint-disable` comment switches a rule of this plugin off at a position. */
export function isDisabledAt(file: ts.SourceFile, rule: string, position: number): boolean {
  const line = lineOf(file, position);
  const directives = directivesIn(file).filter(
    ({ rules }) => rules.length === 0 || rules.some((name) => name.endsWith(`/${rule}`)),
  );
  return (
    directives.some(
      ({ kind, end }) =>
        lineOf(file, end) === (kind === "disable-line" ? line : kind === "disable-next-line" ? line - 1 : 0),
    ) ||
    directives.findLast(({ kind, end }) => end <= position && (kind === "disable" || kind === "enable"))?.kind ===
      "disable"
  );
}
