import ts from "typescript";
import { armsOf } from "../program/types.js";
import { isCall, type Call } from "../syntax/expressions.js";
import { argumentFor, isFunctionNode, parametersOf, type Unit } from "../syntax/functions.js";
import { findAll } from "../syntax/tree.js";
import type { Frame } from "./frame.js";
import { NOTHING, type Scope } from "./value.js";

/** Whether the default of a parameter can raise something, or be a function that does. */
function mayRaise({ context, flow }: Frame, value: ts.Expression): boolean {
  if (flow.policy.onlyChecked) return context.relevanceIn(value.getSourceFile())(value);
  return isCall(value) || isFunctionNode(value) || findAll(value, isCall).length > 0;
}

/** The scope with an entry for each parameter that a call surely gives, so that its default does not run. */
export function withoutDefaults(frame: Frame, scope: Scope, body: Unit, call: Call | undefined): Scope {
  if (!call || !isFunctionNode(body)) return scope;
  const { written } = frame.context.project.symbols;
  const isGiven = (argument: ts.Expression | undefined): boolean =>
    argument !== undefined &&
    (isFunctionNode(argument) ||
      armsOf(written.orChecked(argument)).every(({ flags }) => !(flags & ts.TypeFlags.Undefined)));
  const replaced = parametersOf(body).filter(
    (each) =>
      each.initializer && !scope.has(each) && mayRaise(frame, each.initializer) && isGiven(argumentFor(each, call)),
  );
  return replaced.length === 0 ? scope : new Map([...scope, ...replaced.map((each) => [each, NOTHING] as const)]);
}
