// A handler that picks out one code, as in `error.code === "ENOENT"`, and puts it in its own words.
import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { bare, lastName, pathOf, receiverOf, type Call } from "../syntax/expressions.js";
import { guardsOf, partsOfGuard, type Guard } from "../syntax/guards.js";
import { contains } from "../syntax/tree.js";
import type { HandlerTrace } from "./handlers.js";
import { raises } from "./path.js";

/** These tell the class, which leaves open what went wrong. The class of its cause settles that. */
const NAMES_CLASS = /^(?:name|_?tag|kind|type|constructor|length)$/;

/** A fault of the server can have any reason. */
const isCode = (node: ts.Expression): boolean =>
  ts.isLiteralExpression(node) ? !/^5\d\d$/.test(node.text) : /^[A-Z]/.test(lastName(node) ?? "");

function isDetail({ tracker }: HandlerTrace, expression: ts.Expression): boolean {
  const node = bare(expression);
  if (ts.isCallExpression(node) && /code|errno|status/i.test(lastName(node.expression) ?? ""))
    return tracker.isMentionedIn(node);
  if (/\.cause\.name$/.test(pathOf(node) ?? "")) return tracker.isMentionedIn(node);
  return !ts.isTypeOfExpression(node) && !NAMES_CLASS.test(lastName(node) ?? "") && tracker.of(node) === "part";
}

function pinsCode(trace: HandlerTrace, { condition, outcome }: Guard): boolean {
  if (ts.isCallExpression(condition)) {
    const [list, [sought]] = [receiverOf(condition), condition.arguments];
    const codes = list && ts.isArrayLiteralExpression(list) && lastName(condition.expression) === "includes" && list;
    return outcome && !!codes && !!sought && codes.elements.every(isCode) && isDetail(trace, sought);
  }
  if (!ts.isBinaryExpression(condition)) return false;
  const { left, right, operatorToken } = condition;
  if (outcome && operatorToken.kind === ts.SyntaxKind.BarBarToken)
    return [left, right].every((side) => pinsCode(trace, { condition: bare(side), outcome }));
  return operatorToken.getText().startsWith(outcome ? "==" : "!=") && isCode(bare(right)) && isDetail(trace, left);
}

function isUnderCase(trace: HandlerTrace, maker: Call): boolean {
  const clause = ts.findAncestor(maker, ts.isCaseOrDefaultClause);
  if (!clause || !ts.isCaseClause(clause) || !contains(trace.handler.body, clause)) return false;
  return isCode(clause.expression) && isDetail(trace, clause.parent.parent.expression);
}

/** The code is all that happened, and the handler, which lets every other error go on whole, expects it. */
export function translatesCode({ handlers }: Analysis, trace: HandlerTrace, maker: Call): boolean {
  const guards = guardsOf(maker, trace.handler.body).flatMap(partsOfGuard);
  if (!guards.some((guard) => pinsCode(trace, guard)) && !isUnderCase(trace, maker)) return false;
  return trace.endings.some((ending) => raises(ending) && handlers.passesOn(trace, ending));
}
