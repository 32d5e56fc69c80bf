// What the parameters of a function hold for one call.
import type ts from "typescript";
import { Resolver } from "../resolve/resolver.js";
import type { Call } from "../syntax/expressions.js";
import { argumentFor, isFunctionNode, parametersOf, type FunctionNode } from "../syntax/functions.js";
import { Frame } from "./frame.js";
import { isBlank, joinAll, listOf, NOTHING, type FunctionValue, type Scope, type Value } from "./value.js";

/** A parameter, or a member of one, whose type has a contract raises that, whatever is passed for it. */
function withoutDeclared({ functions }: Resolver, parameter: ts.ParameterDeclaration, value: Value): Value | undefined {
  if (value.callables.length > 0 && functions.takesDeclared(parameter)) return undefined;
  const members = [...(value.members ?? [])].filter(([name]) => !functions.takesDeclared(parameter, name));
  return members.length === (value.members?.size ?? 0) ? value : { ...value, members: new Map(members) };
}

export function scopeFor(
  { resolver, policy }: Frame,
  callable: FunctionValue,
  body: FunctionNode,
  given: readonly Value[],
): Scope {
  if (given.length === 0) return callable.scope;
  const scope = new Map(callable.scope);
  for (const [index, parameter] of parametersOf(body).entries()) {
    const rest = parameter.dotDotDotToken && joinAll(given.slice(index));
    const value = rest ? { ...listOf(rest), level: rest.level } : given[index];
    scope.delete(parameter);
    if (!value || isBlank(value)) continue;
    const undeclared = policy.view === "contracts" ? withoutDeclared(resolver, parameter, value) : value;
    if (undeclared) scope.set(parameter, undeclared);
  }
  return scope;
}

/** The scope with an entry for each parameter that a call surely gives, so that its default does not run. */
export function withoutDefaults(
  { filter, types }: Resolver,
  scope: Scope,
  body: FunctionNode,
  call: Call | undefined,
): Scope {
  if (!call) return scope;
  const isGiven = (argument: ts.Expression | undefined): boolean =>
    argument !== undefined && (isFunctionNode(argument) || !types.mayBeUndefined(argument));
  const replaced = parametersOf(body).filter(
    (each) =>
      each.initializer && !scope.has(each) && filter.mayRaise(each.initializer) && isGiven(argumentFor(each, call)),
  );
  return replaced.length === 0 ? scope : new Map([...scope, ...replaced.map((each) => [each, NOTHING] as const)]);
}
