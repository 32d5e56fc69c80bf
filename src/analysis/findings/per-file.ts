import type ts from "typescript";
import type { Analysis } from "../analysis.js";
import { memo, weakMemo } from "../caching/memo.js";

/** Asks a question once for each file, however many rules need the answer. */
export function perFile<Answer>(
  find: (analysis: Analysis, file: ts.SourceFile) => Answer,
): (analysis: Analysis, file: ts.SourceFile) => Answer {
  const answersOf = weakMemo((analysis: Analysis) => memo((file: ts.SourceFile) => find(analysis, file)));
  return (analysis, file) => answersOf(analysis)(file);
}
