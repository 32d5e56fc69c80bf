import ts from "typescript";
import type { Project } from "../analysis/program/project.js";
import { statementsAround } from "../analysis/syntax/guards.js";
import { walk } from "../analysis/syntax/tree.js";
import { endOf, endsInSemicolon, firstBoundComment, isUnderDirective } from "./layout.js";
import { editsForOrphans } from "./orphans.js";
import { mayHaveSideEffects } from "./side-effects.js";
import { removal, type TextEdit } from "./text-edit.js";

/** Whether the statements on both sides would be read as one, once the semicolon between them has gone. */
function keepsNeighboursApart(statement: ts.Statement): boolean {
  const around = statementsAround(statement);
  const [before, after] = [-1, 1].map((offset) => around[around.indexOf(statement) + offset]);
  const mayRunOn = before !== undefined && !endsInSemicolon(before) && after !== undefined;
  return mayRunOn && endOf(statement) === statement.end && /^[-+*/<([`]/.test(after.getText());
}

function isRemovable(project: Project, log: ts.CallExpression, statement: ts.Statement): boolean {
  return (
    statementsAround(statement).length > 1 &&
    !keepsNeighboursApart(statement) &&
    !firstBoundComment(statement) &&
    !isUnderDirective(statement.getSourceFile(), statement.getStart()) &&
    !log.arguments.some((argument) => mayHaveSideEffects(project, argument))
  );
}

/** Removes a log that is a statement of its own, unless that would leave an empty block or an unused name. */
export function removeLog(project: Project, log: ts.CallExpression): TextEdit[] | undefined {
  const statement = ts.isAwaitExpression(log.parent) ? log.parent.parent : log.parent;
  if (!ts.isExpressionStatement(statement) || !isRemovable(project, log, statement)) return undefined;
  const used: ts.Symbol[] = [];
  walk(statement, (node) => {
    const isShorthand = ts.isShorthandPropertyAssignment(node);
    const symbol = isShorthand
      ? project.checker.getShorthandAssignmentValueSymbol(node)
      : ts.isMemberName(node)
        ? project.checker.getSymbolAtLocation(node)
        : undefined;
    if (symbol) used.push(symbol);
    return true;
  });
  const file = log.getSourceFile();
  const span = { pos: statement.getStart(), end: endOf(statement) };
  const further = editsForOrphans(project, file, span, used);
  return further && [...further, removal(file, span)];
}
