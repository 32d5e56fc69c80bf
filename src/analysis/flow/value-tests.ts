// The conditions that the flow can settle from what it knows of a value: that a callback was given, and that a value
// which is no promise cannot reject.
import ts from "typescript";
import { bare, isAccess, lastName } from "../syntax/expressions.js";
import { partsOfGuard, passedIn, type Guard } from "../syntax/guards.js";
import type { Fork } from "../syntax/path-walker.js";
import type { Frame } from "./frame.js";
import { NONE } from "./raise.js";
import { withRaises, type Scope, type Value } from "./value.js";

/** What the caller gave for a parameter, or for a member of one. */
export function givenFor(frame: Frame, expression: ts.Expression): Value | undefined {
  const { symbols } = frame.analysis.project;
  const node = bare(expression);
  if (isAccess(node)) return givenFor(frame, node.expression)?.members?.get(lastName(node) ?? "");
  const variable = symbols.variableOf(node);
  if (!variable || symbols.assignmentsTo(variable).length > 0) return undefined;
  if (!ts.isBindingElement(variable)) return frame.scope.get(variable);
  return frame.scope.get(variable.parent.parent)?.members?.get((variable.propertyName ?? variable.name).getText());
}

function foundToBeFunction({ condition, outcome }: Guard): ts.Expression | undefined {
  if (!ts.isBinaryExpression(condition) || !ts.isTypeOfExpression(condition.left)) return undefined;
  const isFunction = ts.isStringLiteralLike(condition.right) && condition.right.text === "function";
  return isFunction && condition.operatorToken.getText().startsWith(outcome ? "==" : "!=")
    ? condition.left.expression
    : undefined;
}

/** Whether a condition comes out this way only because a callback is there. */
function findsCallback(frame: Frame, condition: ts.Expression, outcome: boolean): boolean {
  const [only, other] = partsOfGuard({ condition, outcome });
  if (!only || other) return false;
  const subject = foundToBeFunction(only) ?? passedIn([only])[0];
  return subject !== undefined && (givenFor(frame, subject)?.callables.length ?? 0) > 0;
}

/** `value instanceof Promise` and `isPromise(value)`. */
function askedIfPromise(condition: ts.Expression): ts.Expression | undefined {
  if (ts.isCallExpression(condition))
    return /^is(?:Promise|Thenable)/.test(lastName(condition.expression) ?? "") ? condition.arguments[0] : undefined;
  const isInstance =
    ts.isBinaryExpression(condition) && condition.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
  return isInstance && lastName(condition.right) === "Promise" ? condition.left : undefined;
}

export function splitByValue(frame: Frame, condition: ts.Expression, state: Scope): Fork<Scope> | undefined {
  if (frame.flow.seesBodies) return undefined;
  if (frame.scope.size > 0 && findsCallback(frame, condition, true)) return [state, undefined];
  if (frame.scope.size > 0 && findsCallback(frame, condition, false)) return [undefined, state];
  const subject = askedIfPromise(condition);
  const variable = subject && frame.analysis.project.symbols.variableOf(subject);
  const held = variable && (state.get(variable) ?? frame.constants.get(variable));
  if (!variable || !held?.rejections.length) return undefined;
  return [new Map(state).set(variable, held), new Map(state).set(variable, withRaises(held, "rejections", NONE))];
}
