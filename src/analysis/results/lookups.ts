// An error that is taken from a collection of errors is an answer, and no failure.
import { isTypeReference } from "ts-api-utils";
import ts from "typescript";
import { isErrorType } from "../errors/error-types.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { callSignaturesOf, presentArms } from "../program/types.js";
import { alternativesOf, isNullish, lastName, receiverOf } from "../syntax/expressions.js";
import { isFunctionNode, returnedExpressions } from "../syntax/functions.js";
import { roleOfListMethod } from "../syntax/list-methods.js";
import { parentOf } from "../syntax/tree.js";

const holdsError = (project: Project, type: ts.Type | undefined): boolean =>
  type !== undefined && presentArms(type).some((arm) => isErrorType(project, arm));

/** Whether a type can be indexed or iterated for errors, or has a list's way to add one. */
function isCollection(project: Project, type: ts.Type): boolean {
  const { checker } = project;
  if (holdsError(project, type.getNumberIndexType() ?? type.getStringIndexType())) return true;
  return type.getProperties().some((member) => {
    const isIterator = member.name.startsWith("__@iterator");
    if (!isIterator && roleOfListMethod(member.name) !== "push") return false;
    return callSignaturesOf(checker.getTypeOfSymbol(member)).some((signature) => {
      if (!isIterator) return holdsError(project, signature.getTypeParameterAtPosition(0));
      const iterator = signature.getReturnType();
      return isTypeReference(iterator) && holdsError(project, checker.getTypeArguments(iterator)[0]);
    });
  });
}

function isElement(project: Project, expression: ts.Expression): boolean {
  const node = project.symbols.throughConstants(expression);
  const variable = project.symbols.variableOf(node);
  if (variable && ts.isVariableDeclaration(variable)) return ts.isForOfStatement(variable.parent.parent);
  if (!ts.isCallExpression(node) || !receiverOf(node)) return ts.isElementAccessExpression(node);
  const name = lastName(node.expression);
  const role = roleOfListMethod(name);
  const method =
    role === "take" || role === "find" || name === "get" ? project.symbols.declarationOf(node.expression) : undefined;
  return method !== undefined && isPlatform(project.originOf(method));
}

/** Whether a function that gives an error or nothing looks that error up. A body is read; else the types around tell. */
export function looksUpError(project: Project, signature: ts.Signature): boolean {
  const { checker } = project;
  const { declaration } = signature;
  // A getter is no call.
  if (!declaration || ts.isGetAccessor(declaration)) return declaration !== undefined;
  if (!presentArms(signature.getReturnType()).every((arm) => isErrorType(project, arm))) return false;
  if (isFunctionNode(declaration)) {
    const given = returnedExpressions(declaration)
      .flatMap(alternativesOf)
      .filter((each) => !isNullish(each));
    return given.length > 0 && given.every((each) => isElement(project, each));
  }
  const parent = parentOf(declaration);
  const owner = ts.isClassLike(parent) || ts.isInterfaceDeclaration(parent) ? [checker.getTypeAtLocation(parent)] : [];
  // An error is the collection of its causes.
  if (owner.some((type) => isErrorType(project, type))) return true;
  const sources = [...owner, ...signature.parameters.map((each) => checker.getTypeOfSymbol(each))];
  return sources.some((type) => isCollection(project, type));
}
