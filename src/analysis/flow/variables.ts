import ts from "typescript";
import { mayCapture } from "../syntax/captures.js";
import { argumentsOf, bare, callOf, isAccess, lastName } from "../syntax/expressions.js";
import { mayBeCalled } from "../syntax/fate.js";
import { enclosingUnit, heldFunction, initializerOf, isConstant, type Unit } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { contains, declaredName } from "../syntax/tree.js";
import { callingAll, functionAt } from "./callees.js";
import type { Frame } from "./frame.js";
import { handDown } from "./hand-downs.js";
import { distinct, NONE, place, type Raise } from "./raise.js";
import { bounded } from "./value-depth.js";
import {
  calling,
  holdsError,
  isBlank,
  join,
  listOf,
  NO_SCOPE,
  NOTHING,
  withRaises,
  type Scope,
  type Value,
} from "./value.js";

export type Variable = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

export const isVariable = (node: ts.Node): node is Variable =>
  ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isBindingElement(node);

/** The part of the frame's scope that code at `node` can see, and may use. */
function scopeAt(frame: Frame, node: ts.Node): Scope {
  if (frame.scope.size === 0) return NO_SCOPE;
  // A function that calls itself gets variables of its own.
  const isOutside = (unit: Unit): boolean => unit !== node && contains(unit, node);
  const visible = [...frame.scope].filter(
    ([variable]) => isOutside(enclosingUnit(variable)) && mayCapture(node, variable),
  );
  return visible.length === frame.scope.size ? frame.scope : new Map(visible);
}

/** A function or class as a value, with the parameters and caught errors that it can see. */
export function closureOf(frame: Frame, declaration: ts.Node, reference: ts.Node): Value {
  let scope = scopeAt(frame, declaration);
  for (const [variable, value] of frame.state ?? NO_SCOPE) {
    if (value.errors.length === 0 || !frame.resolver.names.isFixed(variable) || !contains(frame.unit, declaration))
      continue;
    const uses = outlineOf(variable.getSourceFile()).identifiersIn(declaration, declaredName(variable) ?? "");
    if (declaration !== frame.unit && uses.some((use) => contains(declaration, use))) {
      scope = new Map(scope).set(variable, handDown(value, declaration));
    }
  }
  return calling({ kind: "function", declaration, reference, scope });
}

/** The value as it is seen at `node`, where a variable or member that holds it is read. */
export function seenAt(value: Value, node: ts.Node): Value {
  if (isBlank(value)) return value;
  const stays = ({ isPinned, site }: Raise): boolean => !!isPinned && contains(enclosingUnit(node), site);
  const moved = (raises: Value["errors"]): Value["errors"] =>
    distinct(raises.map((raise) => (stays(raise) ? raise : place(raise, node))));
  return {
    ...value,
    callables: value.callables.map((callable) => (callable.handedAt ? callable : { ...callable, reference: node })),
    rejections: moved(value.rejections),
    iteration: moved(value.iteration),
    errors: value.caught ? value.errors : moved(value.errors),
    elements: value.elements && seenAt(value.elements, node),
  };
}

/** The promises that other functions, such as the callback of a `forEach`, push onto a list. */
function pushedElsewhere(frame: Frame, variable: ts.Node): Value {
  const { flow, resolver } = frame;
  const pushed = resolver.names.referencesTo(variable).flatMap((use) => {
    const call = isAccess(use.parent) && lastName(use.parent) === "push" ? callOf(use.parent) : undefined;
    return call && enclosingUnit(call) !== frame.unit ? argumentsOf(call) : [];
  });
  const rejections = pushed
    .filter((each) => resolver.filter.mayGivePromise(each))
    .flatMap((each) => flow.summaryOfPart(each).result.rejections);
  return listOf(withRaises(NOTHING, "rejections", distinct(rejections)));
}

function heldNow(frame: Frame, variable: ts.Node): Value {
  const { flow, unit } = frame;
  const current = frame.state?.get(variable) ?? frame.constants.get(variable);
  if (!frame.declared.has(variable)) {
    return current ?? frame.scope.get(variable) ?? flow.valueOf(variable, scopeAt(frame, variable));
  }
  const isShared = frame.resolver.names.writesTo(variable).some(({ node }) => enclosingUnit(node) !== unit);
  return join(current ?? NOTHING, isShared ? flow.valueOf(variable, frame.scope) : NOTHING);
}

/** A variable or member whose own tag or type has a contract is known by that. */
function withDeclaredType(frame: Frame, value: Value, declaration: ts.Node, node: ts.Expression): Value {
  const { functions } = frame.resolver;
  const isAnnotated = "type" in declaration && declaration.type !== undefined;
  if (value.callables.length > 0 && !isAnnotated) return value;
  const typed = functions.declaringByType(node, declaration);
  const hidesValue =
    frame.policy.view === "contracts" && (typed.length > 0 || (isAnnotated && functions.isBoundary(declaration)));
  return join(hidesValue ? { ...value, callables: [] } : value, callingAll(typed));
}

/** The value of a variable, a property or a default export, read at `node`. */
export function valueHeldBy(frame: Frame, declaration: ts.Node, node: ts.Expression): Value {
  const { names, functions, filter } = frame.resolver;
  const held = heldFunction(declaration);
  if (held !== declaration && (!isVariable(declaration) || names.isFixed(declaration)))
    return closureOf(frame, held, node);
  const mayDeclare = mayBeCalled(node) && filter.mayDeclare(declaration);
  if (mayDeclare && functions.hasOwnContract(declaration)) return calling(functionAt(declaration, node, "no body"));
  if (!frame.declared.has(declaration) && !frame.scope.has(declaration) && filter.holdsOnlyData(declaration, node))
    return frame.flow.unknown;
  const initializer = initializerOf(declaration);
  const isList = isVariable(declaration) && !!initializer && ts.isArrayLiteralExpression(bare(initializer));
  const isOwnList = isList && frame.policy.view === "this program" && enclosingUnit(declaration) === frame.unit;
  let value = seenAt(
    join(heldNow(frame, declaration), isOwnList ? pushedElsewhere(frame, declaration) : NOTHING),
    node,
  );
  if (value.rejections.length > 0 && names.isAwaitedBefore(node)) value = withRaises(value, "rejections", NONE);
  // Arrays and objects can be changed behind the analysis's back.
  if (isList || (value.elements ?? value.members)) value = join(value, frame.flow.unknown);
  return mayDeclare ? withDeclaredType(frame, value, declaration, node) : value;
}

export function read(frame: Frame, identifier: ts.Identifier): Value {
  if (identifier.text === "undefined") return NOTHING;
  const declaration = frame.resolver.names.valueDeclarationOf(identifier);
  if (!declaration) return frame.flow.unknown;
  if (ts.isFunctionLike(declaration) || ts.isClassLike(declaration)) return closureOf(frame, declaration, identifier);
  return isVariable(declaration) || ts.isExportAssignment(declaration)
    ? valueHeldBy(frame, declaration, identifier)
    : frame.flow.unknown;
}

export function store(frame: Frame, variable: ts.Node, value: Value): void {
  const { state } = frame;
  if (state === undefined) return;
  if (isConstant(variable) && !holdsError(value) && !state.has(variable)) {
    frame.constants.set(variable, value);
  } else if (value !== NOTHING || state.has(variable))
    frame.state = new Map(state).set(variable, bounded(value, frame.flow.unknown, variable));
}
