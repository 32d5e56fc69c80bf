// The conditions that the flow can settle from what it knows of a value: that a callback was given, and that a value
// which is no promise cannot reject.
import ts from "typescript";
import type { Project } from "../program/project.js";
import { signatureOf } from "../program/signatures.js";
import { armsOf, isAbsent, isThenable, isUntyped } from "../program/types.js";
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
  const { symbols } = frame.context.project;
  const node = bare(expression);
  if (isAccess(node)) return givenFor(frame, node.expression)?.members?.get(lastName(node) ?? "");
  const variable = symbols.variableOf(node);
  if (!variable || symbols.assignmentsTo(variable).length > 0) return undefined;
  if (!ts.isBindingElement(variable)) return frame.scope.get(variable);
  return frame.scope.get(variable.parent.parent)?.members?.get((variable.propertyName ?? variable.name).getText());
}

/** The value of an argument, with the functions in it marked that are sure to be there. */
export function withPresence(frame: Frame, argument: ts.Expression, value: Value): Value {
  if (frame.flow.policy.tracksUnknown || (value.callables.length === 0 && !value.members)) return value;
  if (givenFor(frame, argument)) return value;
  const { symbols } = frame.context.project;
  const node = symbols.throughConstants(argument);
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
      !armsOf(symbols.written.orChecked(node)).some((arm) => isAbsent(arm) || isUntyped(arm)),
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

function guardsPromise(project: Project, call: ts.CallExpression): boolean {
  const signature = signatureOf(project, call);
  const type = signature && project.checker.getTypePredicateOfSignature(signature)?.type;
  return type !== undefined && isThenable(project.checker, type);
}

export function splitByValue(frame: Frame, condition: ts.Expression, state: Scope): Fork<Scope> | undefined {
  if (frame.flow.policy.tracksUnknown) return undefined;
  if (frame.scope.size > 0 && findsCallback(frame, condition, true)) return [state, undefined];
  if (frame.scope.size > 0 && findsCallback(frame, condition, false)) return [undefined, state];
  const subject = subjectOf(condition);
  const variable = subject && frame.context.project.symbols.variableOf(subject);
  const held = variable && (state.get(variable) ?? frame.constants.get(variable));
  if (!variable || !held?.rejections.length) return undefined;
  if (ts.isCallExpression(condition) && !guardsPromise(frame.context.project, condition)) return undefined;
  return [new Map(state).set(variable, held), new Map(state).set(variable, withRaises(held, "rejections", NONE))];
}
