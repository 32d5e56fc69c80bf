import ts from "typescript";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { argumentsOf, bareAwaited, isCall, receiverOf, type Call } from "../syntax/expressions.js";
import { findOwn } from "../syntax/tree.js";
import type { ErrorTracker } from "./error-tracker.js";
import { isIntact } from "./holding.js";

/** Whether nothing is known of the callee: it has no body, and is not the platform's. */
export function isUnknownFunction(project: Project, callee: ts.Expression): boolean {
  const declaration = project.symbols.declarationOf(callee);
  return !project.symbols.functionOf(callee) && !(declaration && isPlatform(project.originOf(declaration)));
}

/** Whether the making of a value hands the error to code that cannot be read, other than to test it. */
export function handsToUnknownCode(project: Project, tracker: ErrorTracker, expression: ts.Expression): boolean {
  return findOwn(expression, ts.isCallExpression).some(
    (call) =>
      call.arguments.some((argument) => isIntact(tracker.of(argument))) &&
      isUnknownFunction(project, call.expression) &&
      !(project.checker.getTypeAtLocation(call).flags & ts.TypeFlags.BooleanLike),
  );
}

/** What a chain of calls starts from: `a` for `a.b().c()`. */
export function rootOfChain(call: Call): ts.Expression | undefined {
  const receiver = receiverOf(call);
  return receiver && ts.isCallExpression(receiver) ? rootOfChain(receiver) : receiver;
}

/** The arguments of a call and of the calls that it is chained to: `a` and `b` for `report(a).then(b)`. */
export function argumentsAlong(call: Call): ts.Expression[] {
  const earlier = bareAwaited(receiverOf(call) ?? call.expression);
  return [...(isCall(earlier) ? argumentsAlong(earlier) : []), ...argumentsOf(call)];
}
