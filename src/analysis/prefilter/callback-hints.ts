// Rules out, from names and written types, that the value of a function is ignored by whoever it is given to.
import ts from "typescript";
import { weakMemo } from "../caching/memo.js";
import { namesThatDo } from "../catalogue/behaviours.js";
import type { Project } from "../program/project.js";
import { annotationsFor } from "../program/signatures.js";
import { armsOf, callSignaturesOf, isAbsent } from "../program/types.js";
import { TEES } from "../results/vocabulary.js";
import { argumentsOf, callTaking, isAccess, lastName, type Call } from "../syntax/expressions.js";
import { heldFunction, holderOf, initializerOf, isInlineFunction, parametersOf } from "../syntax/functions.js";
import { usesAnswers } from "../syntax/list-methods.js";
import { ownMembersAt } from "../syntax/members.js";
import { declaredName, findAll, findOwn } from "../syntax/tree.js";

const RUNS_CALLBACKS = namesThatDo("defer", "dispose", "disposeAsync", "executor", "finally").add("forEach");

const isVoid = (node: ts.Node): node is ts.Node => node.kind === ts.SyntaxKind.VoidKeyword;

const mentionsVoid = (type: ts.TypeNode): boolean => findOwn(type, isVoid).length > 0;

const takesVoidCallback = weakMemo((declaration: ts.Node): boolean => {
  const callee = heldFunction(declaration);
  const written = ts.isFunctionLike(callee) ? callee.parameters : ts.isPropertySignature(callee) ? [callee] : [];
  return written.some((each) => findAll(each, ts.isFunctionTypeNode).some(({ type }) => mentionsVoid(type)));
});

function declarationsOf({ members, symbols }: Project, expression: ts.Expression): readonly ts.Node[] {
  if (!isAccess(expression)) return symbols.of(expression)?.declarations ?? [];
  const namesakes = ownMembersAt(expression) ?? members.named(lastName(expression) ?? "");
  return (namesakes.length > 1 ? symbols.written.declaredAt(expression)?.declarations : undefined) ?? namesakes;
}

/** Whether a method has the name of one of the platform's that use the value, and no namesake does otherwise. */
function isNamedToUseValue(project: Project, { expression }: Call): boolean {
  const name = lastName(expression);
  const uses = usesAnswers(name) || name === "then" || name === "catch";
  return uses && !declarationsOf(project, expression).some(takesVoidCallback);
}

function isTypeParameter({ symbols }: Project, type: ts.TypeNode): boolean {
  if (!ts.isTypeReferenceNode(type)) return false;
  return ((symbols.ofTypeName(type.typeName)?.flags ?? 0) & ts.SymbolFlags.TypeParameter) !== 0;
}

const settled = (type: ts.TypeNode): ts.TypeNode =>
  (ts.isTypeReferenceNode(type) && type.typeName.getText() === "Promise" ? type.typeArguments?.[0] : undefined) ?? type;

/** Whether the callee is a function or an own method that infers a type parameter from what the callback returns. */
function isWrittenToUseValue(project: Project, call: Call, callback: ts.Node): boolean {
  const isKnown = !isAccess(call.expression) || ownMembersAt(call.expression);
  const [callee, overload] = isKnown && !call.typeArguments ? declarationsOf(project, call.expression) : [];
  if (!callee || overload || !ts.isFunctionLike(callee) || !callee.typeParameters) return false;
  const type = parametersOf(callee)[argumentsOf(call).findIndex((argument) => argument === callback)]?.type;
  const returned = type && ts.isFunctionTypeNode(type) ? settled(type.type).getText() : undefined;
  return callee.typeParameters.some(({ name }) => name.text === returned);
}

/** Whether a function is a member of an object literal, and the signatures of its name all want a value. */
function isMemberThatAnswers(project: Project, unit: ts.Node): boolean {
  const member = holderOf(unit) ?? unit;
  if (!ts.isObjectLiteralExpression(member.parent)) return false;
  const signatures = project.members.named(declaredName(member) ?? "").filter(ts.isTypeElement);
  const answers = (signature: ts.TypeElement): boolean => {
    const { type } = (ts.isFunctionLike(signature) ? signature : findAll(signature, ts.isFunctionTypeNode)[0]) ?? {};
    if (!type || mentionsVoid(type) || isTypeParameter(project, settled(type))) return false;
    return !ts.isTypeReferenceNode(type) || !isAbsent(project.checker.getTypeFromTypeNode(settled(type)));
  };
  return signatures.length > 0 && signatures.every(answers);
}

function isWrittenAsFunction(declaration: ts.Node): boolean {
  const { type }: ts.Node & { readonly type?: ts.TypeNode } = declaration;
  return ts.isFunctionLike(heldFunction(declaration)) || (type !== undefined && ts.isFunctionTypeNode(type));
}

function isWrittenAsData(declaration: ts.Node): boolean {
  const { type }: ts.Node & { readonly type?: ts.TypeNode } = declaration;
  const value = initializerOf(declaration);
  if (ts.isFunctionLike(declaration)) return false;
  if (type) return type.kind <= ts.SyntaxKind.LastKeyword || ts.isArrayTypeNode(type) || ts.isLiteralTypeNode(type);
  return (
    !!value &&
    (ts.isLiteralExpression(value) ||
      ts.isObjectLiteralExpression(value) ||
      ts.isArrayLiteralExpression(value) ||
      ts.isTemplateExpression(value))
  );
}

function isNoFunction({ checker }: Project, annotation: ts.TypeNode): boolean {
  const isOpen = (arm: ts.Type): boolean => (arm.flags & ts.TypeFlags.Instantiable) !== 0 || arm.isIntersection();
  const type = checker.getTypeFromTypeNode(annotation);
  return !armsOf(type).some(isOpen) && callSignaturesOf(type).length === 0;
}

/** `callback` is a function, or an argument that may name one. */
export function mayBeVoidCallback(project: Project, callback: ts.Node): boolean {
  const call = callTaking(callback);
  if (call && isNamedToUseValue(project, call)) return false;
  if (call && (ts.isIdentifier(callback) || isAccess(callback))) {
    const named = declarationsOf(project, callback);
    if (named.length > 0 && named.every(isWrittenAsData)) return false;
    const mayTakeIt =
      RUNS_CALLBACKS.has(lastName(call.expression)) ||
      TEES.has(lastName(call.expression) ?? "") ||
      named.some(isWrittenAsFunction) ||
      declarationsOf(project, call.expression).some(takesVoidCallback);
    return mayTakeIt && !annotationsFor(project, callback)?.every((type) => isNoFunction(project, type));
  }
  if (call) return !isWrittenToUseValue(project, call, callback);
  if (!ts.isMethodDeclaration(callback) && !isInlineFunction(callback)) return false;
  const { parent } = callback;
  if (ts.isClassLike(parent) || (ts.isVariableDeclaration(parent) && !parent.type)) return false;
  return !isMemberThatAnswers(project, callback);
}
