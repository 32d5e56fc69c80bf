import ts from "typescript";
import type { Project } from "../program/project.js";
import type { Symbols } from "../program/symbols.js";
import { callSignaturesOf, isThenable, propertyType } from "../program/types.js";
import { argumentsOf, callTaking, isAccess, lastName, type Call } from "../syntax/expressions.js";
import { heldFunction, holderOf, isInlineFunction, parametersOf } from "../syntax/functions.js";
import { usesAnswers } from "../syntax/list-methods.js";
import { ownMembersAt } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, findAll } from "../syntax/tree.js";

const usesCallbackValue = (name: string | undefined): boolean =>
  usesAnswers(name) || name === "then" || name === "catch";
const DROPS_CALLBACK_VALUE =
  /^(?:forEach|set(?:Timeout|Interval|Immediate)|queueMicrotask|nextTick|on|once|addEventListener|subscribe)$/;

/** Whether syntax leaves it open that a function is written where its value is not wanted. */
export function mayBeVoidCallback(symbols: Symbols, unit: ts.Node): boolean {
  if (ts.isMethodDeclaration(unit)) return ts.isObjectLiteralExpression(unit.parent);
  if (!isInlineFunction(unit) || (ts.isVariableDeclaration(unit.parent) && !unit.parent.type)) return false;
  const call = callTaking(unit);
  return !call || (!usesCallbackValue(lastName(call.expression)) && !isWrittenToUseValue(symbols, call, unit));
}

/** Whether the callee is a function or an own method whose parameter returns a type parameter. */
function isWrittenToUseValue(symbols: Symbols, call: Call, callback: ts.Node): boolean {
  const [callee, overload] =
    ownMembersAt(call.expression) ??
    (ts.isIdentifier(call.expression) ? symbols.of(call.expression)?.declarations : undefined) ??
    [];
  const position = argumentsOf(call).findIndex((argument) => argument === callback);
  const type = callee && !overload && ts.isFunctionLike(callee) ? parametersOf(callee)[position]?.type : undefined;
  return type !== undefined && ts.isFunctionTypeNode(type) && /^(?:Promise<)?[A-Z]>?$/.test(type.type.getText());
}

/** The arguments that may name a function whose Result the callee ignores. A member costs a type, so few are tried. */
export function namedCallbacksOf({ symbols }: Project, call: ts.CallExpression): ts.Expression[] {
  const name = lastName(call.expression) ?? "";
  if (DROPS_CALLBACK_VALUE.test(name)) {
    const callback = call.arguments[/^(?:on|add)/.test(name) ? 1 : 0];
    // A callback that is only handed on is for whoever wrote it to answer for.
    if (callback && ts.isParameter(symbols.variableOf(callback) ?? callback)) return [];
    return callback && (ts.isIdentifier(callback) || isAccess(callback)) ? [callback] : [];
  }
  // A listener that is being removed was reported where it was added.
  if (usesCallbackValue(name) || /^(?:off|remove|unsubscribe)/.test(name)) return [];
  return call.arguments.filter((argument) => {
    const mayBeFunction = ts.isIdentifier(argument) && outlineOf(call.getSourceFile()).functionNames.has(argument.text);
    const declaration = mayBeFunction ? symbols.variableOf(argument) : undefined;
    const held = declaration && heldFunction(declaration);
    return held !== undefined && ts.isFunctionLike(held);
  });
}

/** Whether a function is a member of an object literal, and the signatures of its name all want a value. */
export function isMemberThatAnswers({ members }: Project, unit: ts.Node): boolean {
  const member = holderOf(unit) ?? unit;
  if (!ts.isObjectLiteralExpression(member.parent)) return false;
  const returned = members
    .named(declaredName(member) ?? "")
    .filter(ts.isTypeElement)
    .flatMap((each): ts.SignatureDeclaration[] =>
      ts.isFunctionLike(each) ? [each] : findAll(each, ts.isFunctionTypeNode).slice(0, 1),
    )
    .map(({ type }) => type?.getText() ?? "void");
  return returned.length > 0 && !returned.some((text) => /void|^(?:\w+<)?[A-Z]>?$/i.test(text));
}

function expectedType(checker: ts.TypeChecker, callback: ts.Node): ts.Type | undefined {
  if (ts.isExpression(callback)) return checker.getContextualType(callback);
  const owner = ts.isObjectLiteralExpression(callback.parent) ? checker.getContextualType(callback.parent) : undefined;
  return owner && propertyType(checker, checker.getNonNullableType(owner), declaredName(callback) ?? "");
}

/** Whether whoever is given a callback has no use for what it returns. */
export function isVoidCallback(project: Project, callback: ts.Node): boolean {
  const { checker } = project;
  const expected = expectedType(checker, callback);
  const signatures = expected ? callSignaturesOf(expected) : [];
  // The DOM's listeners are declared to return `any`.
  const isListener = ({ declaration }: ts.Signature): boolean =>
    !!declaration &&
    project.originOf(declaration).kind === "host" &&
    /^\(this: [^)]*\bev: .*=> any$/.test(declaration.getText());
  if (signatures.length > 0 && signatures.every(isListener)) return true;
  const returned = signatures.map((signature) => signature.getReturnType());
  const isVoid = (type: ts.Type | undefined): boolean => type !== undefined && (type.flags & ts.TypeFlags.Void) !== 0;
  return (
    returned.length > 0 &&
    returned.every((type) => isVoid(isThenable(checker, type) ? checker.getAwaitedType(type) : type))
  );
}
