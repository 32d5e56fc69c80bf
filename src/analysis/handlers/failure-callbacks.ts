// What the callback of a tee or a `mapErr` does with the failure.
import ts from "typescript";
import { isErrorType } from "../errors/error-types.js";
import type { Project } from "../program/project.js";
import { callSignaturesOf, isUntyped, presentArms } from "../program/types.js";
import { FAILURE_FLAGS, OBSERVERS } from "../results/vocabulary.js";
import { bare, callTaking, isAssignment } from "../syntax/expressions.js";
import { isCondition, isDiscarded } from "../syntax/fate.js";
import { initializerOf, isFunctionNode, type FunctionNode } from "../syntax/functions.js";
import { contains, declaredName, findAll } from "../syntax/tree.js";
import type { Handlers } from "./handlers.js";

interface Context {
  readonly project: Project;
  readonly handlers: Handlers;
}

/** Whether what a function gives is the failure in another form: an error, or the language's own text for it. */
function restates(project: Project, signature: ts.Signature | undefined): boolean {
  if (!signature) return false;
  const returned = signature.getReturnType();
  const isOfLanguage = !!signature.declaration && project.originOf(signature.declaration).kind === "language";
  if (isOfLanguage && returned.flags & ts.TypeFlags.StringLike) return true;
  return presentArms(project.checker.getAwaitedType(returned) ?? returned).some((arm) => isErrorType(project, arm));
}

/** Whether a function takes its first argument, or a part of it, out of itself, other than as its new failure. */
function bodyHandsOn({ project, handlers }: Context, callback: FunctionNode | undefined): boolean {
  if (!callback) return false;
  const tracker = handlers.factories.trackerOf(callback, ["whole"]);
  const isTaken = (node: ts.Node): boolean => callTaking(node) !== undefined || isCondition(node);
  const isLast = (call: ts.Node): boolean =>
    !ts.findAncestor(call, (at) => (ts.isStatement(at) || at === callback ? "quit" : isTaken(at)));
  const handsOn = (call: ts.CallExpression): boolean =>
    tracker.ofArguments(call).some(Boolean) &&
    isLast(call) &&
    (isDiscarded(call) || !restates(project, project.checker.getResolvedSignature(call)));
  const storesOutside = ({ left, right }: ts.BinaryExpression): boolean =>
    tracker.of(right) !== undefined && !contains(callback, project.symbols.variableOf(left) ?? callback.parent);
  return findAll(callback, ts.isCallExpression).some(handsOn) || findAll(callback, isAssignment).some(storesOutside);
}

function callbackHandsOn(context: Context, callback: ts.Node): boolean {
  const { project } = context;
  if (isFunctionNode(callback)) return bodyHandsOn(context, callback);
  if (ts.isObjectLiteralExpression(callback))
    return callback.properties.some((member) => {
      const name = declaredName(member) ?? "";
      const value = initializerOf(member);
      return (FAILURE_FLAGS.has(name) || OBSERVERS.has(name)) && callbackHandsOn(context, value ? bare(value) : member);
    });
  if (!ts.isExpression(callback)) return false;
  // A function that is passed by name is itself the call that is handed the failure.
  const type = project.checker.getTypeAtLocation(callback);
  const takers = callSignaturesOf(type).filter(({ parameters }) => parameters.length > 0);
  if (isUntyped(type) || takers.some((signature) => !restates(project, signature))) return true;
  return bodyHandsOn(context, project.symbols.functionOf(callback));
}

/** Whether the callback of a step hands the failure to a call, whole or in part, without making an error of it. */
export const handsFailureToCall = (context: Context, step: ts.CallExpression): boolean =>
  step.arguments.some((argument) => callbackHandsOn(context, bare(argument)));
