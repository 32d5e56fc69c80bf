import ts from "typescript";
import { bare, isAccess, mayBeCalled } from "../syntax/expressions.js";
import {
  enclosingUnit,
  heldFunction,
  initializerOf,
  isConstant,
  isFunctionNode,
  parametersOf,
  type FunctionNode,
} from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { contains, declaredName, hasModifier } from "../syntax/tree.js";
import { evaluate } from "./evaluate.js";
import type { Flow } from "./flow.js";
import { Frame } from "./frame.js";
import { handDown } from "./hand-downs.js";
import { byType, readBinding, writeMember } from "./members.js";
import { distinct, place } from "./raise.js";
import { calling, isBlank, listOf, NO_SCOPE, NOTHING, withRaises, type Scope, type Value } from "./value.js";

type Variable = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

const isVariable = (node: ts.Node): node is Variable =>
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
  frame.analysis.project.symbols.assignmentsTo(variable).length === 0;

/** The value as it is seen at `node`, where a variable or member that holds it is read. */
export function seenAt(value: Value, node: ts.Node): Value {
  if (isBlank(value)) return value;
  const moved = (raises: Value["errors"]): Value["errors"] => distinct(raises.map((raise) => place(raise, node)));
  return {
    ...value,
    callables: value.callables.map((callable) => (callable.handedAt ? callable : { ...callable, reference: node })),
    rejections: moved(value.rejections),
    iteration: moved(value.iteration),
    errors: value.caught ? value.errors : moved(value.errors),
    elements: value.elements && seenAt(value.elements, node),
  };
}

function heldNow(frame: Frame, variable: ts.Node): Value {
  const { flow, unit } = frame;
  const current = frame.state?.get(variable) ?? frame.constants.get(variable);
  if (!frame.declared.has(variable)) {
    return current ?? frame.scope.get(variable) ?? flow.valueOf(variable, scopeAt(frame, variable));
  }
  const assignments = frame.analysis.project.symbols.assignmentsTo(variable);
  const isShared = assignments.some((assignment) => enclosingUnit(assignment) !== unit);
  return flow.values.join(current ?? NOTHING, isShared ? flow.valueOf(variable, frame.scope) : NOTHING);
}

/** The value of a variable, a property or a default export, read at `node`. */
export function valueHeldBy(frame: Frame, declaration: ts.Node, node: ts.Expression): Value {
  const { contracts, project } = frame.analysis;
  const held = heldFunction(declaration);
  const isFixed = !isVariable(declaration) || project.symbols.assignmentsTo(declaration).length === 0;
  if (held !== declaration && isFixed) return closureOf(frame, held, node);
  const mayDeclare = mayBeCalled(node) && contracts.mayHold(declaration);
  if (mayDeclare && contracts.writtenOn(declaration)) {
    return calling({ kind: "function", declaration, reference: node, scope: NO_SCOPE, doubt: "no body" });
  }
  let value = seenAt(heldNow(frame, declaration), node);
  // Arrays and objects can be changed behind the analysis's back.
  if (frame.flow.seesBodies && (value.elements ?? value.members))
    value = frame.flow.values.join(value, frame.flow.unknown);
  const isAnnotated = "type" in declaration && declaration.type !== undefined;
  if (!mayDeclare || (value.callables.length > 0 && !isAnnotated)) return value;
  const typed = byType(frame, node, declaration).filter((callable) => contracts.of(callable.declaration));
  const isPublic = isAnnotated && !frame.flow.seesBodies && contracts.isBoundary(declaration);
  if (isPublic || (typed.length > 0 && !frame.flow.seesBodies)) value = { ...value, callables: [] };
  return frame.flow.values.join(value, calling(...typed));
}

export function read(frame: Frame, identifier: ts.Identifier): Value {
  if (identifier.text === "undefined") return NOTHING;
  const symbol = frame.analysis.project.symbols.of(identifier);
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
  } else if (value !== NOTHING || state.has(variable)) frame.state = new Map(state).set(variable, value);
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
    store(frame, variable, value);
    return;
  }
  const source = ts.isVariableDeclaration(variable) ? variable.initializer : undefined;
  const elements = ts.isArrayBindingPattern(name) && source ? frame.iterate(value, source) : frame.elementsOf(value);
  for (const element of name.elements) {
    if (ts.isOmittedExpression(element)) continue;
    // An array's elements are known only all together, which says too little about the promise at one position.
    const part = ts.isObjectBindingPattern(name)
      ? readBinding(frame, element, value)
      : element.dotDotDotToken
        ? listOf(elements)
        : frame.flow.unknown;
    bind(frame, element, withDefault(frame, element, part));
  }
}

function withDefault(frame: Frame, { initializer }: Variable, value: Value): Value {
  return initializer ? frame.flow.values.join(value, evaluate(frame, initializer)) : value;
}

export function bindParameters(frame: Frame, unit: FunctionNode): void {
  for (const [variable, value] of frame.scope)
    if (value.errors.length > 0 || value.caught) store(frame, variable, value);
  for (const parameter of parametersOf(unit)) {
    const given = frame.scope.get(parameter);
    // What is given may be `undefined`, so a proof runs the default all the same.
    const fallback = !given || frame.flow.seesBodies ? withDefault(frame, parameter, frame.flow.unknown) : NOTHING;
    bind(frame, parameter, given ?? fallback);
  }
}

export function assign(frame: Frame, target: ts.Expression, value: Value): void {
  const node = bare(target);
  const variable = frame.analysis.project.symbols.variableOf(node);
  if (variable) {
    if (frame.declared.has(variable)) store(frame, variable, value);
  } else if (isAccess(node)) writeMember(frame, node, value);
  else if (ts.isArrayLiteralExpression(node)) frame.raise(value.iteration, node);
}

const isResolved = (value: ts.Expression): boolean =>
  ts.isAwaitExpression(value) ||
  (ts.isNewExpression(value) && !/Promise$|Error$|Exception$/.test(value.expression.getText()));

/** Whatever a variable or property is declared with or assigned, for code that cannot tell which it holds now. */
export function heldByVariable(flow: Flow, declaration: ts.Node, scope: Scope): Value {
  const { symbols } = flow.analysis.project;
  const root = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  const initializer = initializerOf(root);
  // Reading the body that made such a value costs a proof much, and seldom tells it anything.
  if (flow.mode === "proof" && initializer && isResolved(bare(initializer))) return flow.unknown;
  const frame = Frame.around(flow, declaration, scope);
  let initial = initializer ? evaluate(frame, initializer) : (scope.get(root) ?? flow.unknown);
  if (root !== declaration && isVariable(root)) {
    bind(frame, root, initial);
    initial = frame.state?.get(declaration) ?? frame.constants.get(declaration) ?? NOTHING;
  }
  if (!isVariable(declaration)) {
    const isFixed = ts.isExportAssignment(declaration) || hasModifier(declaration, ts.SyntaxKind.ReadonlyKeyword);
    return isFixed ? initial : flow.values.join(initial, flow.unknown);
  }
  const assigned = symbols
    .assignmentsTo(declaration)
    .map(({ right }) => evaluate(Frame.around(flow, right, scope), right));
  const value = flow.values.joinAll([initial, ...assigned]);
  if (isConstant(declaration) || isFunctionNode(heldFunction(declaration))) return value;
  // One assignment may have handled what another rejects with, and there is no telling which came last.
  return flow.values.join(
    assigned.length > 1 || initializer ? { ...value, rejections: assigned.length > 0 ? [] : value.rejections } : value,
    flow.unknown,
  );
}
