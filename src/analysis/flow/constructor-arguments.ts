import ts from "typescript";
import type { Unit } from "../syntax/functions.js";
import type { Flow } from "./frame.js";
import { calling, isBlank, join, joinAll, NO_SCOPE, type Scope, type Value } from "./value.js";
/** What the parameters of a constructor hold, over all the places that call it. */
export function constructorScope(flow: Flow, unit: Unit): Scope {
  if (!ts.isConstructorDeclaration(unit)) return NO_SCOPE;
  const given = unit.parameters.map((parameter) => [parameter, flow.givenToConstructor(parameter)] as const);
  return new Map(
    given.filter(([, value]) => !isBlank(value)).map(([parameter, value]) => [parameter, join(value, flow.unknown)]),
  );
}

export function functionsGivenFor(flow: Flow, parameter: ts.ParameterDeclaration): Value {
  const { names } = flow.resolver;
  const given = names
    .argumentsFor(parameter)
    .map((argument) => flow.frameAround(argument, NO_SCOPE).evaluate(argument));
  return calling(...joinAll(given).callables);
}
