import type ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { nearest } from "../analysis/contracts/nearest.js";
import { callName, qualifiedName } from "../analysis/syntax/functions.js";
import { deadEndsAtLine } from "./dead-ends.js";
import type { Demands } from "./demands.js";
import { explain, explainDeadEnd, type Explanation } from "./explain.js";
import { functionAtLine, functionsNamed, namedFunctionsIn } from "./functions.js";
import { exportedFunctionsIn } from "./report.js";

/** @unchecked the question was wrong, and its message is all that a caller needs */
export class QueryError extends Error {
  override readonly name = "QueryError";
}

function unknownName(checker: ts.TypeChecker, file: ts.SourceFile, name: string): QueryError {
  const functions = namedFunctionsIn(checker, file);
  const slips = nearest(
    name,
    functions.flatMap((node) => [qualifiedName(node) ?? "", callName(node) ?? ""]),
  );
  const isNear = (each: string): boolean =>
    slips.includes(each) || slips.includes(each.replace(/.*\./, "")) || each.toLowerCase().includes(name.toLowerCase());
  const names = [...new Set(functions.flatMap((node) => qualifiedName(node) ?? []))];
  const near = names.filter(isNear);
  const hint =
    near.length > 0
      ? `Near names: ${near.slice(0, 8).join(", ")}.`
      : `It has: ${names.slice(0, 8).join(", ") || "none"}${names.length > 8 ? ", …" : "."}`;
  return new QueryError(`No function is named "${name}" in ${file.fileName}. ${hint}`);
}

/** Explains the functions of a name, the dead ends or else the function at a line, or else all that the file exports. */
export function explainIn(
  analysis: Analysis,
  file: ts.SourceFile,
  demands: Demands,
  target?: string | number,
): Explanation[] {
  const { checker } = analysis.project;
  if (target === undefined) return exportedFunctionsIn(analysis, file).map((node) => explain(analysis, node));
  if (typeof target === "number") {
    const reported = deadEndsAtLine(analysis, file, demands, target);
    if (reported.length > 0) return reported.map((escape) => explainDeadEnd(analysis, escape));
    const node = functionAtLine(checker, file, target);
    if (!node) throw new QueryError(`No function is at line ${target} of ${file.fileName}.`);
    return [explain(analysis, node)];
  }
  const found = functionsNamed(checker, file, target);
  if (found.length === 0) throw unknownName(checker, file, target);
  return found.map((node) => explain(analysis, node));
}
