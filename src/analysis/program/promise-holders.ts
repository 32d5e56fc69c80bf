import ts from "typescript";
import { bare, dressed, isAccess, lastName, type Call } from "../syntax/expressions.js";
import { fateOf, isDiscarded, isOnlyLookedAt } from "../syntax/fate.js";
import { heldFunction, isAsync } from "../syntax/functions.js";
import { bodyAround, pathsThrough } from "../syntax/paths.js";
import { contains, hasModifier } from "../syntax/tree.js";
import type { Project } from "./project.js";
import type { Symbols } from "./symbols.js";

/** Whether the new promise of an async function is tested in place of its value, as in `if (!exists(path))`. */
export function isTestedUnawaited({ members, symbols }: Project, call: Call): boolean {
  if (!isOnlyLookedAt(call)) return false;
  const namesakes = isAccess(call.expression) ? members.named(lastName(call.expression) ?? "") : undefined;
  const callee = namesakes?.map(heldFunction).some(isAsync) === false ? undefined : symbols.functionOf(call.expression);
  return callee !== undefined && isAsync(callee);
}

/** Whether a use of a variable only asks what it is, and so does nothing with a promise in it. */
export function onlyLooks(use: ts.Node): boolean {
  const fate = fateOf(use);
  if (fate.kind === "member") return lastName(fate.by) === "length";
  return fate.kind === "unread" || isOnlyLookedAt(use) || isDiscarded(use);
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
  if (!variable || !symbols.isFixed(variable)) return false;
  const body = bodyAround(use);
  const until = symbols
    .referencesTo(variable)
    .map((each) => dressed(each).parent)
    .filter((each) => ts.isAwaitExpression(each) && !contains(each, use));
  return until.length > 0 && !pathsThrough(body, { until }).reaches(use);
}
