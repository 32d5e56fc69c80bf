// What the callback of a tee or a `mapErr` does with the failure.
import ts from "typescript";
import { isErrorType } from "../errors/error-types.js";
import type { Project } from "../program/project.js";
import { callSignaturesOf, isUntyped, presentArms } from "../program/types.js";
import { bare, callTaking, isAssignment } from "../syntax/expressions.js";
import { initializerOf, isFunctionNode, isInlineFunction, parametersOf } from "../syntax/functions.js";
import { contains, declaredName } from "../syntax/tree.js";
import { elementsOf } from "./patterns.js";
import { FAILURE_FLAGS, OBSERVERS } from "./vocabulary.js";

/** Whether what a function gives is the failure in another form: an error, or the language's own text for it. */
function restates(project: Project, signature: ts.Signature | undefined): boolean {
  if (!signature) return false;
  const returned = signature.getReturnType();
  const isOfLanguage = !!signature.declaration && project.originOf(signature.declaration).kind === "language";
  if (isOfLanguage && returned.flags & ts.TypeFlags.StringLike) return true;
  return presentArms(project.checker.getAwaitedType(returned) ?? returned).some((arm) => isErrorType(project, arm));
}

/** Whether a use of the failure, or of a part of it, takes it out of `callback`, other than as its new failure. */
function leaves(project: Project, callback: ts.Node, use: ts.Node, seen: Set<ts.Node>): boolean {
  let isHanded = false;
  for (let at = use; at !== callback; at = at.parent) {
    const { parent } = at;
    const call = callTaking(at);
    if (call && call === parent) {
      const isEffect = ts.isCallExpression(call) && ts.isExpressionStatement(call.parent);
      isHanded =
        ts.isCallExpression(call) && (isEffect || !restates(project, project.checker.getResolvedSignature(call)));
    }
    if (ts.isVariableDeclaration(parent)) return isHanded || isHandedOn(project, callback, parent, seen);
    if (isAssignment(parent) && parent.right === at) {
      const variable = project.symbols.variableOf(parent.left);
      return !variable || !contains(callback, variable) || isHandedOn(project, callback, variable, seen);
    }
    if (ts.isStatement(parent)) return isHanded && !ts.isIfStatement(parent);
  }
  return isHanded;
}

function isHandedOn(project: Project, callback: ts.Node, binding: ts.Node, seen: Set<ts.Node>): boolean {
  if (seen.has(binding)) return false;
  seen.add(binding);
  const isBinding = ts.isParameter(binding) || ts.isVariableDeclaration(binding) || ts.isBindingElement(binding);
  return isBinding && !ts.isIdentifier(binding.name)
    ? elementsOf(binding.name).some((element) => isHandedOn(project, callback, element, seen))
    : project.symbols.referencesTo(binding).some((use) => leaves(project, callback, use, seen));
}

function bodyHandsOn(project: Project, callback: ts.SignatureDeclaration | undefined): boolean {
  const [failure] = callback ? parametersOf(callback) : [];
  return !!callback && !!failure && isHandedOn(project, callback, failure, new Set());
}

function callbackHandsOn(project: Project, callback: ts.Node): boolean {
  if (isInlineFunction(callback) || isFunctionNode(callback)) return bodyHandsOn(project, callback);
  if (ts.isObjectLiteralExpression(callback))
    return callback.properties.some((member) => {
      const name = declaredName(member) ?? "";
      const value = initializerOf(member);
      return (FAILURE_FLAGS.has(name) || OBSERVERS.has(name)) && callbackHandsOn(project, value ? bare(value) : member);
    });
  if (!ts.isExpression(callback)) return false;
  // A function that is passed by name is itself the call that is handed the failure.
  const type = project.checker.getTypeAtLocation(callback);
  const takers = callSignaturesOf(type).filter(({ parameters }) => parameters.length > 0);
  if (isUntyped(type) || takers.some((signature) => !restates(project, signature))) return true;
  return bodyHandsOn(project, project.symbols.functionOf(callback));
}

/** Whether the callback of a step hands the failure to a call, whole or in part, without making an error of it. */
export const handsFailureToCall = (project: Project, step: ts.CallExpression): boolean =>
  step.arguments.some((argument) => callbackHandsOn(project, bare(argument)));
