import ts from "typescript";
import { platformName } from "../analysis/catalogue/names.js";
import { isPlatform } from "../analysis/program/origins.js";
import type { Project } from "../analysis/program/project.js";
import { isAssignment, isCall } from "../analysis/syntax/expressions.js";
import { findOwn } from "../analysis/syntax/tree.js";

/** The platform's functions that only work out a value. */
const PURE =
  /^(?:String|Number|Boolean|Math)(?:\.|$)|^Date(?:$|\.(?:now|get|to|constructor))|^(?:JSON\.stringify|Object\.(?:keys|values|entries)|Array\.(?:join|slice|at|includes|isArray)|util\.(?:inspect|format)|Performance\.now)$|\.toString$/;

/** Whether a node gives a variable or a member a new value. */
export const isWrite = (node: ts.Node): boolean =>
  isAssignment(node) ||
  ts.isDeleteExpression(node) ||
  ts.isPostfixUnaryExpression(node) ||
  (ts.isPrefixUnaryExpression(node) &&
    (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken));

/** Whether leaving an expression out could change more than that its value is missing. */
export function mayHaveSideEffects(project: Project, expression: ts.Node): boolean {
  const isEffect = (node: ts.Node): node is ts.Node => {
    if (!isCall(node))
      return (
        isWrite(node) || ts.isAwaitExpression(node) || ts.isYieldExpression(node) || ts.isTaggedTemplateExpression(node)
      );
    const callee = project.symbols.declarationOf(node.expression);
    const isPure = callee && isPlatform(project.originOf(callee)) && PURE.test(platformName(callee));
    return !isPure || (node.arguments?.some(ts.isFunctionLike) ?? false);
  };
  return findOwn(expression, isEffect).length > 0;
}
