import ts from "typescript";
import { platformName } from "../analysis/catalogue/names.js";
import { isPlatform } from "../analysis/program/origins.js";
import type { Project } from "../analysis/program/project.js";
import { isAccess, isCall } from "../analysis/syntax/expressions.js";
import { findOwn } from "../analysis/syntax/tree.js";
import { isWrittenTo } from "../analysis/syntax/writes.js";

/** The platform's functions that only work out a value. */
const PURE =
  /^(?:String|Number|Boolean|Math)(?:\.|$)|^Date(?:$|\.(?:now|get|to|constructor))|^(?:JSON\.stringify|Object\.(?:keys|values|entries)|Array\.(?:join|slice|at|includes|isArray)|util\.(?:inspect|format)|Performance\.now)$|\.toString$/;

/** Whether a node is a variable or a member that gets a new value there. */
export const isWrite = (node: ts.Node): boolean =>
  ts.isDeleteExpression(node) || ((ts.isIdentifier(node) || isAccess(node)) && isWrittenTo(node));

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
