// Which functions a call can reach.
import ts from "typescript";
import { MOST_EXACT_TARGETS } from "../limits/limits.js";
import type { Target, UnknownCode } from "../resolve/functions.js";
import { callOf } from "../syntax/expressions.js";
import { holderOf } from "../syntax/functions.js";
import { onlyWhen } from "./conditions.js";
import { Frame } from "./frame.js";
import { calling, join, joinAll, NO_SCOPE, NOTHING, type Callable, type FunctionValue, type Value } from "./value.js";

export const functionFrom = (target: Target): FunctionValue => ({
  reference: target.declaration,
  ...target,
  kind: "function",
  scope: NO_SCOPE,
});

export const functionAt = (declaration: ts.Node, reference: ts.Node, unknownTarget?: UnknownCode): FunctionValue =>
  functionFrom({ declaration, reference, unknownTarget });

export const callingAll = (targets: readonly Target[]): Value => calling(...targets.map(functionFrom));

/** The functions of the project that may run for a member: those that implement or override it. */
export function implementationsAt(frame: Frame, member: ts.Node, receiver: ts.Expression, reference: ts.Node): Value {
  const { resolver, policy } = frame;
  if (policy.view !== "this program" || receiver.kind === ts.SyntaxKind.SuperKeyword) return NOTHING;
  const all = resolver.members.implementationsOf(member, receiver);
  const isForReceiver = (target: ts.Node): Callable[] => {
    const { parent } = holderOf(target) ?? target;
    const callable = functionAt(target, reference);
    const isAsked =
      ts.isClassDeclaration(parent) && receiver !== reference && receiver.kind !== ts.SyntaxKind.ThisKeyword;
    return isAsked ? onlyWhen(frame, [callable], receiver, { asks: "instance", value: parent }) : [callable];
  };
  const isMade = all.length > MOST_EXACT_TARGETS && ts.isNewExpression(resolver.names.throughConstants(receiver));
  if (all.length > MOST_EXACT_TARGETS && !isMade)
    return calling({ kind: "dispatch", declaration: member, reference, targets: all });
  const callables = all.flatMap(isForReceiver);
  // The condition is on the parameters of this function, so it holds only for a call here.
  return calling(...(callOf(reference) ? callables : callables.map((each) => ({ ...each, when: undefined }))));
}

/** The implementations of a member of an interface that was taken out of its object, as in `({ send }: Transport)`. */
function behindDestructured(frame: Frame, callee: ts.Expression, signatures: readonly Target[]): Value {
  const variable = frame.resolver.names.variableOf(callee);
  if (!variable || !ts.isBindingElement(variable)) return NOTHING;
  const members = signatures
    .map(({ declaration }) => (ts.isFunctionTypeNode(declaration) ? declaration.parent : declaration))
    .filter(ts.isTypeElement);
  return joinAll(members.map((member) => implementationsAt(frame, member, callee, callee)));
}

/** What a callee is that the flow has not followed, going by its type. */
export function calleeByType(frame: Frame, callee: ts.Expression): Value {
  const { flow, resolver, policy } = frame;
  if (callee.kind === ts.SyntaxKind.ImportKeyword) return flow.unknown;
  const typed = resolver.functions.byType(callee, resolver.names.declarationOf(callee));
  const isCertain = callee.kind === ts.SyntaxKind.SuperKeyword;
  const declared = callingAll(isCertain ? typed.map((each) => ({ ...each, unknownTarget: undefined })) : typed);
  if (typed.length > 0) return join(declared, behindDestructured(frame, callee, typed));
  if (frame.recordsUnknown && !(policy.view === "this program" && resolver.functions.isLogger(callee)))
    frame.raise(flow.unknownAt(callee, "untyped value"), callee);
  return NOTHING;
}
