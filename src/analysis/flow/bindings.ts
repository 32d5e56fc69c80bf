import ts from "typescript";
import { bare, isAccess, isAssignment } from "../syntax/expressions.js";
import { initializerOf, parametersOf, type FunctionNode } from "../syntax/functions.js";
import { declaredName, isBound } from "../syntax/tree.js";
import type { Frame } from "./frame.js";
import { keepOutOfSight } from "./invoke.js";
import { listenAt, readBinding, writeMember } from "./members.js";
import { iterate } from "./protocols.js";
import { join, listOf, NOTHING, withRaises, type Value } from "./value.js";
import { store, type Variable } from "./variables.js";

function hold(frame: Frame, variable: ts.Node, value: Value, source: ts.Expression | undefined): void {
  const isPromise = value.rejections.length > 0 || !!value.elements?.rejections.length;
  if (isPromise && source && frame.resolver.names.isAbandoned(variable)) frame.drop(value, source);
  store(frame, variable, value);
}

/** Runs a declaration: gives its name, or the names of its pattern, their values. */
export function bind(frame: Frame, variable: Variable, given: Value): void {
  const { name } = variable;
  const value = withRaises(
    withRaises(given, "rejections", frame.unwaived(given.rejections, variable)),
    "iteration",
    frame.unwaived(given.iteration, variable),
  );
  if (ts.isIdentifier(name)) {
    frame.declared.add(variable);
    hold(frame, variable, value, initializerOf(variable));
    return;
  }
  const source = ts.isVariableDeclaration(variable) ? variable.initializer : undefined;
  const elements = ts.isArrayBindingPattern(name) && source ? iterate(frame, value, source) : frame.elementsOf(value);
  for (const [index, element] of name.elements.entries()) {
    if (!isBound(element)) continue;
    const part = ts.isObjectBindingPattern(name)
      ? readBinding(frame, element, value)
      : element.dotDotDotToken
        ? listOf(elements)
        : elementAt(frame, value, index);
    bind(frame, element, withDefault(frame, element, part));
  }
}

/** Only a list that is written out tells its elements apart. */
function elementAt(frame: Frame, list: Value, index: number): Value {
  return join((list.members ? list.members.get(String(index)) : list.elements) ?? NOTHING, frame.flow.unknown);
}

function withDefault(frame: Frame, { initializer }: Variable, value: Value): Value {
  return initializer ? join(value, frame.evaluate(initializer)) : value;
}

export function bindParameters(frame: Frame, unit: FunctionNode): void {
  for (const [variable, value] of frame.scope)
    if (value.errors.length > 0 || value.caught) store(frame, variable, value);
  for (const parameter of parametersOf(unit)) {
    const given = frame.scope.get(parameter);
    // What is given may be `undefined`, so a proof runs the default all the same.
    const fallback =
      !given || frame.policy.view === "any code" ? withDefault(frame, parameter, frame.flow.unknown) : NOTHING;
    bind(frame, parameter, given ?? fallback);
  }
}

/** Gives the targets of a pattern such as `[a, b] = …` or `({ a } = …)` their values. */
function assignParts(
  frame: Frame,
  pattern: ts.ArrayLiteralExpression | ts.ObjectLiteralExpression,
  value: Value,
): void {
  const assignPart = (target: ts.Expression, part: Value): void => {
    if (isAssignment(target)) assign(frame, target.left, join(part, frame.evaluate(target.right)));
    else assign(frame, target, part);
  };
  if (ts.isArrayLiteralExpression(pattern)) {
    frame.raise(value.iteration, pattern);
    for (const [index, target] of pattern.elements.entries())
      if (ts.isSpreadElement(target)) assign(frame, target.expression, listOf(frame.elementsOf(value)));
      else assignPart(target, elementAt(frame, value, index));
    return;
  }
  for (const property of pattern.properties) {
    const target = initializerOf(property);
    if (target)
      assignPart(target, join(value.members?.get(declaredName(property) ?? "") ?? NOTHING, frame.flow.unknown));
  }
}

export function assign(frame: Frame, target: ts.Expression, value: Value): void {
  const node = bare(target);
  const variable = frame.resolver.names.variableOf(node);
  if (variable && frame.declared.has(variable))
    hold(frame, variable, value, isAssignment(target.parent) ? target.parent.right : undefined);
  else if (variable && !listenAt(frame, node, value)) keepOutOfSight(frame, value, node);
  else if (isAccess(node)) writeMember(frame, node, value);
  else if (ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node)) assignParts(frame, node, value);
}
