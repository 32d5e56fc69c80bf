// The conditions that the flow can settle from what it knows of a value: that a callback was given, and that a value
// which is no promise cannot reject.
import ts from "typescript";
import { bare, isAccess, lastName } from "../syntax/expressions.js";
import { initializerOf, isInlineFunction } from "../syntax/functions.js";
import { partsOfGuard, passedIn, type Guard } from "../syntax/guards.js";
import type { Fork } from "../syntax/path-walker.js";
import { declaredName } from "../syntax/tree.js";
import type { Frame } from "./frame.js";
import { NONE } from "./raise.js";
import { withRaises, type Scope, type Value } from "./value.js";

/** What the caller gave for a parameter, or for a member of one. */
export function givenFor(frame: Frame, expression: ts.Expression): Value | undefined {
  const { names } = frame.resolver;
  const node = bare(expression);
  if (isAccess(node)) return givenFor(frame, node.expression)?.members?.get(lastName(node) ?? "");
  const variable = names.variableOf(node);
  if (!variable || !names.isFixed(variable)) return undefined;
  if (!ts.isBindingElement(variable)) return frame.scope.get(variable);
  return frame.scope.get(variable.parent.parent)?.members?.get((variable.propertyName ?? variable.name).getText());
}

/** The value of an argument, with the functions in it marked that are sure to be there. */
export function withPresence(frame: Frame, argument: ts.Expression, value: Value): Value {
  if (frame.recordsUnknown || (value.callables.length === 0 && !value.members)) return value;
  if (givenFor(frame, argument)) return value;
  const { names } = frame.resolver;
  const node = names.throughConstants(argument);
  const ofMember = (name: string, member: Value): Value => {
    const last = ts.isObjectLiteralExpression(node)
      ? node.properties.findLast((each) => ts.isSpreadAssignment(each) || declaredName(each) === name)
      : undefined;
    const initializer = last && initializerOf(last);
    return initializer
      ? withPresence(frame, initializer, member)
      : { ...member, isPresent: !!last && ts.isMethodDeclaration(last) };
  };
  if (value.members)
    return { ...value, members: new Map([...value.members].map(([name, member]) => [name, ofMember(name, member)])) };
  return {
    ...value,
    isPresent:
      isInlineFunction(node) ||
      (ts.isCallExpression(node) && lastName(node.expression) === "bind" && !ts.isOptionalChain(node)) ||
      !frame.resolver.types.mayBeAbsent(node),
  };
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
  return subject !== undefined && givenFor(frame, subject)?.isPresent === true;
}

/** What is put to `instanceof Promise`, or to a call that may be a type guard. */
function subjectOf(condition: ts.Expression): ts.Expression | undefined {
  if (ts.isCallExpression(condition)) return condition.arguments[0];
  const isInstance =
    ts.isBinaryExpression(condition) && condition.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
  return isInstance && lastName(condition.right) === "Promise" ? condition.left : undefined;
}

export function splitByValue(frame: Frame, condition: ts.Expression, state: Scope): Fork<Scope> | undefined {
  if (frame.recordsUnknown) return undefined;
  if (frame.scope.size > 0 && findsCallback(frame, condition, true)) return [state, undefined];
  if (frame.scope.size > 0 && findsCallback(frame, condition, false)) return [undefined, state];
  const subject = subjectOf(condition);
  const variable = subject && frame.resolver.names.variableOf(subject);
  const held = variable && (state.get(variable) ?? frame.constants.get(variable));
  if (!variable || !held?.rejections.length) return undefined;
  if (ts.isCallExpression(condition) && !frame.resolver.types.guardsPromise(condition)) return undefined;
  return [new Map(state).set(variable, held), new Map(state).set(variable, withRaises(held, "rejections", NONE))];
}
