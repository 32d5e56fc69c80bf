import ts from "typescript";
import type { Swallowed } from "../analysis/findings/swallowed.js";
import type { Project } from "../analysis/program/project.js";
import { isUntyped } from "../analysis/program/types.js";
import { jumpsAway } from "../analysis/syntax/paths.js";
import { bindError } from "./bind-error.js";
import { hasConsoleAt } from "./globals.js";
import { endOf, endsInSemicolon, endWithComments } from "./layout.js";
import { indentAt, indentStepOf, insertAt, lineEndAt, startsLine, type TextEdit } from "./text-edit.js";

function lastBranch(statement: ts.IfStatement): ts.IfStatement | undefined {
  const { elseStatement } = statement;
  return !elseStatement ? statement : ts.isIfStatement(elseStatement) ? lastBranch(elseStatement) : undefined;
}

/** Whether an `else` after the statement is sure to belong to the `if` before it. */
const isClosed = (statement: ts.Statement): boolean =>
  ts.isBlock(statement) ||
  ts.isExpressionStatement(statement) ||
  ts.isReturnStatement(statement) ||
  ts.isThrowStatement(statement) ||
  ts.isBreakOrContinueStatement(statement);

/** Adds a last branch to an `if` or a `switch`. */
function addLastBranch(tests: ts.Statement, body: string): TextEdit | undefined {
  const file = tests.getSourceFile();
  const isLaidOut = startsLine(file, tests.getStart());
  const newline = (levels: number): string =>
    isLaidOut ? lineEndAt(file, tests.end) + indentAt(file, tests.getStart()) + indentStepOf(file).repeat(levels) : " ";
  const after = (last: ts.Statement, text: string): TextEdit => {
    const isEnded = isLaidOut || endsInSemicolon(last) || ts.isBlock(last);
    return insertAt(isLaidOut ? endWithComments(last) : endOf(last), isEnded ? text : `;${text}`);
  };
  if (ts.isSwitchStatement(tests)) {
    const { clauses } = tests.caseBlock;
    const final = clauses.at(-1)?.statements.at(-1);
    const isOpen = final && isClosed(final) && jumpsAway(final) && !clauses.some(ts.isDefaultClause);
    return isOpen ? after(final, `${newline(1)}default:${newline(2)}${body}`) : undefined;
  }
  const taken = ts.isIfStatement(tests) ? lastBranch(tests)?.thenStatement : undefined;
  if (!taken || !isClosed(taken)) return undefined;
  return ts.isBlock(taken)
    ? insertAt(taken.end, ` else {${newline(1)}${body}${newline(0)}}`)
    : after(taken, `${newline(0)}else ${body}`);
}

/** Rethrows what the tests at the end of a handler let through. A listener has no caller to throw to, and logs it. */
export function keepRest(project: Project, { handler }: Swallowed): TextEdit[] | undefined {
  const last = ts.isBlock(handler.body) ? handler.body.statements.at(-1) : undefined;
  const bound = last && bindError(project, handler, last, "error");
  if (!last || !bound || bound.edits.length > 0) return undefined;
  const logs = handler.kind === "listener";
  if (logs && !hasConsoleAt(project, last)) return undefined;
  const edit = addLastBranch(last, logs ? `console.error(${bound.name});` : `throw ${bound.name};`);
  return edit && [edit];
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
