import ts from "typescript";
import {
  bare,
  dressed,
  isAccess,
  isAssignment,
  isLogical,
  isPromiseMethod,
  lastName,
  type Call,
} from "../syntax/expressions.js";
import { enclosingUnit, heldFunction, isAsync } from "../syntax/functions.js";
import { contains, hasModifier } from "../syntax/tree.js";
import type { Project } from "./project.js";
import type { Symbols } from "./symbols.js";

/** Whether a value is let go as soon as it is made. */
export function isDiscarded(node: ts.Node): boolean {
  const { parent } = dressed(node);
  return ts.isExpressionStatement(parent) || ts.isVoidExpression(parent);
}

/** Whether a member of the value is read that no promise has. */
export function isTakenApart(node: ts.Node): boolean {
  const { parent } = dressed(node);
  return isAccess(parent) && !isPromiseMethod(lastName(parent));
}

/** Whether only the truth or the text of a value is used. */
function isTested(node: ts.Node): boolean {
  const outer = dressed(node);
  const { parent } = outer;
  if (ts.isConditionalExpression(parent)) return parent.condition === outer;
  if (ts.isBinaryExpression(parent) && isLogical(parent))
    return (
      (parent.left === outer && parent.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken) || isTested(parent)
    );
  return (
    ts.isPrefixUnaryExpression(parent) ||
    ts.isIfStatement(parent) ||
    ts.isWhileStatement(parent) ||
    (ts.isTemplateSpan(parent) && !ts.isTaggedTemplateExpression(parent.parent.parent))
  );
}

/** Whether the new promise of an async function is tested in place of its value, as in `if (!exists(path))`. */
export function isTestedUnawaited({ members, symbols }: Project, call: Call): boolean {
  if (!isTested(call)) return false;
  const namesakes = isAccess(call.expression) ? members.named(lastName(call.expression) ?? "") : undefined;
  const callee = namesakes?.map(heldFunction).some(isAsync) === false ? undefined : symbols.functionOf(call.expression);
  return callee !== undefined && isAsync(callee);
}

/** Whether a use of a variable only asks what it is, and so does nothing with a promise in it. */
function onlyLooks(use: ts.Node): boolean {
  const outer = dressed(use);
  const { parent } = outer;
  if (isAccess(parent)) return parent.expression !== outer || lastName(parent) === "length";
  if (isTested(use) || isDiscarded(use)) return true;
  if (isAssignment(parent)) return parent.left === outer;
  if (ts.isBinaryExpression(parent)) return !isLogical(parent) || onlyLooks(parent);
  return ts.isTypeOfExpression(parent) || ts.isTypeQueryNode(parent);
}

/** Whether a local variable is one that nothing awaits, handles, returns or passes on. */
export function isAbandoned(symbols: Symbols, variable: ts.Node): boolean {
  if (
    !ts.isVariableDeclaration(variable) ||
    !ts.isIdentifier(variable.name) ||
    !ts.isVariableStatement(variable.parent.parent)
  )
    return false;
  const statement = variable.parent.parent;
  const isGlobal = ts.isSourceFile(statement.parent) && !ts.isExternalModule(statement.parent);
  const isNewList = !!variable.initializer && ts.isArrayLiteralExpression(bare(variable.initializer));
  const fills = ({ parent }: ts.Node): boolean => isNewList && isAccess(parent) && lastName(parent) === "push";
  return (
    !isGlobal &&
    !hasModifier(statement, ts.SyntaxKind.ExportKeyword) &&
    symbols.referencesTo(variable).every((use) => onlyLooks(use) || fills(use))
  );
}

/** Whether a constant has been awaited on every path to one of its uses, so that its promise is fulfilled. */
export function isAwaitedBefore(symbols: Symbols, use: ts.Expression): boolean {
  const variable = symbols.variableOf(use);
  const comesFirst = (earlier: ts.Node): boolean => {
    const { parent: awaiting } = dressed(earlier);
    if (!ts.isAwaitExpression(awaiting) || awaiting.end > use.pos) return false;
    const statement = ts.isVariableDeclaration(awaiting.parent) ? awaiting.parent.parent.parent : awaiting.parent;
    const isWhole = ts.isExpressionStatement(statement) || ts.isVariableStatement(statement);
    const isInBlock = ts.isBlock(statement.parent) && contains(statement.parent, use);
    return isWhole && isInBlock && enclosingUnit(statement) === enclosingUnit(use);
  };
  return !!variable && symbols.assignmentsTo(variable).length === 0 && symbols.referencesTo(variable).some(comesFirst);
}
