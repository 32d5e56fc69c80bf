import ts from "typescript";
import { isAwaitedBefore } from "../program/promise-holders.js";
import { argumentsOf, bare, callOf, isAccess, lastName, mayBeCalled } from "../syntax/expressions.js";
import { enclosingUnit, heldFunction, initializerOf, isConstant } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { contains, declaredName } from "../syntax/tree.js";
import type { Frame } from "./frame.js";
import { handDown } from "./hand-downs.js";
import { distinct, NONE, place, type Raise } from "./raise.js";
import { byType } from "./typed-functions.js";
import { calling, isBlank, join, listOf, NO_SCOPE, NOTHING, withRaises, type Scope, type Value } from "./value.js";

export type Variable = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

export const isVariable = (node: ts.Node): node is Variable =>
  ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isBindingElement(node);

/** The part of the frame's scope that code at `node` can see. */
function scopeAt(frame: Frame, node: ts.Node): Scope {
  if (frame.scope.size === 0) return NO_SCOPE;
  const visible = [...frame.scope].filter(([variable]) => contains(enclosingUnit(variable), node));
  return visible.length === frame.scope.size ? frame.scope : new Map(visible);
}

/** A function or class as a value, with the parameters and caught errors that it can see. */
export function closureOf(frame: Frame, declaration: ts.Node, reference: ts.Node): Value {
  let scope = scopeAt(frame, declaration);
  for (const [variable, value] of frame.state ?? NO_SCOPE) {
    if (value.errors.length === 0 || !isConstantEnough(frame, variable) || !contains(frame.unit, declaration)) continue;
    const uses = outlineOf(variable.getSourceFile()).identifiersIn(declaration, declaredName(variable) ?? "");
    if (declaration !== frame.unit && uses.some((use) => contains(declaration, use))) {
      scope = new Map(scope).set(variable, handDown(value, declaration));
    }
  }
  return calling({ kind: "function", declaration, reference, scope });
}

const isConstantEnough = (frame: Frame, variable: ts.Node): boolean =>
  frame.context.project.symbols.assignmentsTo(variable).length === 0;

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
  const { flow, context } = frame;
  const pushed = context.project.symbols.referencesTo(variable).flatMap((use) => {
    const call = isAccess(use.parent) && lastName(use.parent) === "push" ? callOf(use.parent) : undefined;
    return call && enclosingUnit(call) !== frame.unit ? argumentsOf(call) : [];
  });
  const rejections = pushed
    .filter((each) => context.promises.mayGive(each))
    .flatMap((each) => flow.summaryOfPart(each).result.rejections);
  return listOf(withRaises(NOTHING, "rejections", distinct(rejections)));
}

function heldNow(frame: Frame, variable: ts.Node): Value {
  const { flow, unit } = frame;
  const current = frame.state?.get(variable) ?? frame.constants.get(variable);
  if (!frame.declared.has(variable)) {
    return current ?? frame.scope.get(variable) ?? flow.valueOf(variable, scopeAt(frame, variable));
  }
  const assignments = frame.context.project.symbols.assignmentsTo(variable);
  const isShared = assignments.some((assignment) => enclosingUnit(assignment) !== unit);
  return join(current ?? NOTHING, isShared ? flow.valueOf(variable, frame.scope) : NOTHING);
}

/** The value of a variable, a property or a default export, read at `node`. */
export function valueHeldBy(frame: Frame, declaration: ts.Node, node: ts.Expression): Value {
  const { contracts, project } = frame.context;
  const held = heldFunction(declaration);
  const isFixed = !isVariable(declaration) || project.symbols.assignmentsTo(declaration).length === 0;
  if (held !== declaration && isFixed) return closureOf(frame, held, node);
  const mayDeclare = mayBeCalled(node) && frame.context.holders.mayHold(declaration);
  if (mayDeclare && contracts.writtenOn(declaration)) {
    return calling({ kind: "function", declaration, reference: node, scope: NO_SCOPE, unknownTarget: "no body" });
  }
  const initializer = initializerOf(declaration);
  const isList = isVariable(declaration) && !!initializer && ts.isArrayLiteralExpression(bare(initializer));
  const isOwnList = isList && frame.flow.policy.findsFailures && enclosingUnit(declaration) === frame.unit;
  const pushed = isOwnList ? pushedElsewhere(frame, declaration) : NOTHING;
  let value = seenAt(join(heldNow(frame, declaration), pushed), node);
  if (value.rejections.length > 0 && isAwaitedBefore(project.symbols, node))
    value = withRaises(value, "rejections", NONE);
  // Arrays and objects can be changed behind the analysis's back.
  if (frame.flow.policy.tracksUnknown && (isList || (value.elements ?? value.members)))
    value = join(value, frame.flow.unknown);
  const isAnnotated = "type" in declaration && declaration.type !== undefined;
  if (!mayDeclare || (value.callables.length > 0 && !isAnnotated)) return value;
  const typed = byType(frame, node, declaration).filter((callable) => contracts.at(callable));
  const isPublic = isAnnotated && !frame.flow.policy.seesBodies && contracts.isBoundary(declaration);
  if (isPublic || (typed.length > 0 && !frame.flow.policy.seesBodies)) value = { ...value, callables: [] };
  return join(value, calling(...typed));
}

export function read(frame: Frame, identifier: ts.Identifier): Value {
  if (identifier.text === "undefined") return NOTHING;
  const symbol = frame.context.project.symbols.of(identifier);
  const declaration = symbol?.valueDeclaration;
  if (!declaration) return frame.flow.unknown;
  if (ts.isFunctionLike(declaration) || ts.isClassLike(declaration)) return closureOf(frame, declaration, identifier);
  return isVariable(declaration) || ts.isExportAssignment(declaration)
    ? valueHeldBy(frame, declaration, identifier)
    : frame.flow.unknown;
}

export function store(frame: Frame, variable: ts.Node, value: Value): void {
  const { state } = frame;
  if (state === undefined) return;
  if (isConstant(variable) && value.errors.length === 0 && !value.caught && !state.has(variable)) {
    frame.constants.set(variable, value);
  } else if (value !== NOTHING || state.has(variable))
    frame.state = new Map(state).set(variable, frame.flow.bounded(value, variable));
}
