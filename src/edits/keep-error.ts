import ts from "typescript";
import type { Swallowed } from "../analysis/findings/swallowed.js";
import type { Project } from "../analysis/program/project.js";
import { isUntyped } from "../analysis/program/types.js";
import { jumpsAway } from "../analysis/syntax/paths.js";
import { bindError } from "./bind-error.js";
import { indentAt, indentStepOf, insertAt, lineEndAt, startsLine, type TextEdit } from "./text-edit.js";

function lastBranch(statement: ts.IfStatement): ts.IfStatement | undefined {
  const { elseStatement } = statement;
  return !elseStatement ? statement : ts.isIfStatement(elseStatement) ? lastBranch(elseStatement) : undefined;
}

/** Rethrows what the tests at the end of a handler let through. A listener has no caller to throw to, and logs it. */
export function keepRest(project: Project, { handler }: Swallowed): TextEdit[] | undefined {
  const last = ts.isBlock(handler.body) ? handler.body.statements.at(-1) : undefined;
  const bound = last && bindError(project, handler, last, "error");
  if (!last || !bound || bound.edits.length > 0) return undefined;
  const logs = handler.kind === "listener";
  if (logs && !project.checker.resolveName("console", last, ts.SymbolFlags.Value, false)) return undefined;
  const keep = logs ? `console.error(${bound.name});` : `throw ${bound.name};`;
  const file = last.getSourceFile();
  const isLaidOut = startsLine(file, last.getStart());
  const newline = (levels: number): string =>
    isLaidOut ? lineEndAt(file, last.end) + indentAt(file, last.getStart()) + indentStepOf(file).repeat(levels) : " ";
  if (ts.isSwitchStatement(last)) {
    const { clauses } = last.caseBlock;
    const final = clauses.at(-1)?.statements.at(-1);
    return final && jumpsAway(final) && !clauses.some(ts.isDefaultClause)
      ? [insertAt(final.end, `${newline(1)}default:${newline(2)}${keep}`)]
      : undefined;
  }
  const branch = ts.isIfStatement(last) ? lastBranch(last) : undefined;
  if (!branch || ts.isIfStatement(branch.thenStatement)) return undefined;
  if (ts.isBlock(branch.thenStatement)) return [insertAt(branch.end, ` else {${newline(1)}${keep}${newline(0)}}`)];
  const end = isLaidOut ? (ts.getTrailingCommentRanges(file.text, branch.end)?.at(-1)?.end ?? branch.end) : branch.end;
  return [insertAt(end, `${isLaidOut || branch.getText().endsWith(";") ? "" : ";"}${newline(0)}else ${keep}`)];
}

/** Adds the error to a log line that takes any number of values. */
export function logError(project: Project, { handler, log }: Swallowed): TextEdit[] | undefined {
  const last = log?.arguments.at(-1);
  if (!log || !last) return undefined;
  const { checker } = project;
  const rest = checker.getResolvedSignature(log)?.declaration?.parameters.at(-1);
  const element =
    rest && ts.isParameter(rest) && rest.dotDotDotToken
      ? checker.getTypeAtLocation(rest).getNumberIndexType()
      : undefined;
  const bound = element && isUntyped(element) ? bindError(project, handler, log, "error") : undefined;
  return bound && [...bound.edits, insertAt(last.end, `, ${bound.name}`)];
}
