import ts from "typescript";
import type { Project } from "../analysis/program/project.js";
import { statementsAround } from "../analysis/syntax/guards.js";
import { walk } from "../analysis/syntax/tree.js";
import { editsForOrphans } from "./orphans.js";
import { removal, spanOf, type TextEdit } from "./text-edit.js";

/** Removes a log that is a statement of its own, unless that would leave an empty block or an unused name. */
export function removeLog(project: Project, log: ts.CallExpression): TextEdit[] | undefined {
  const statement = ts.isAwaitExpression(log.parent) ? log.parent.parent : log.parent;
  if (!ts.isExpressionStatement(statement) || statementsAround(statement).length < 2) return undefined;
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
  const further = editsForOrphans(project, file, spanOf(statement), used);
  return further && [...further, removal(file, spanOf(statement))];
}
