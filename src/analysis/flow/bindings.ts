import ts from "typescript";
import { errorTypesOf } from "../errors/error-types.js";
import type { Project } from "../program/project.js";
import { isAbandoned } from "../program/promise-holders.js";
import { bare, isAccess, isAssignment, isNullish, pathOf, receiverOf } from "../syntax/expressions.js";
import {
  heldFunction,
  initializerOf,
  isConstant,
  isFunctionNode,
  isPrivate,
  parametersOf,
  type FunctionNode,
} from "../syntax/functions.js";
import { privateFieldAt } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, hasModifier, isBound } from "../syntax/tree.js";
import type { Flow, Frame } from "./frame.js";
import { listenAt, readBinding, writeMember } from "./members.js";
import { iterate } from "./protocols.js";
import { distinct } from "./raise.js";
import { join, joinAll, listOf, NO_SCOPE, NOTHING, withRaises, type Scope, type Value } from "./value.js";
import { isVariable, store, type Variable } from "./variables.js";

function hold(frame: Frame, variable: ts.Node, value: Value, source: ts.Expression | undefined): void {
  const isPromise = value.rejections.length > 0 || !!value.elements?.rejections.length;
  if (isPromise && source && isAbandoned(frame.context.project.symbols, variable)) frame.drop(value, source);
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
  for (const element of name.elements) {
    if (!isBound(element)) continue;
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
  return initializer ? join(value, frame.evaluate(initializer)) : value;
}

export function bindParameters(frame: Frame, unit: FunctionNode): void {
  for (const [variable, value] of frame.scope)
    if (value.errors.length > 0 || value.caught) store(frame, variable, value);
  for (const parameter of parametersOf(unit)) {
    const given = frame.scope.get(parameter);
    // What is given may be `undefined`, so a proof runs the default all the same.
    const fallback =
      !given || frame.flow.policy.tracksUnknown ? withDefault(frame, parameter, frame.flow.unknown) : NOTHING;
    bind(frame, parameter, given ?? fallback);
  }
}

export function assign(frame: Frame, target: ts.Expression, value: Value): void {
  const node = bare(target);
  const variable = frame.context.project.symbols.variableOf(node);
  if (variable) {
    if (frame.declared.has(variable))
      hold(frame, variable, value, isAssignment(target.parent) ? target.parent.right : undefined);
    else listenAt(frame, node, value);
  } else if (isAccess(node)) writeMember(frame, node, value);
  else if (ts.isArrayLiteralExpression(node)) frame.raise(value.iteration, node);
}

function isResolved(project: Project, value: ts.Expression): boolean {
  if (!ts.isNewExpression(value)) return ts.isAwaitExpression(value);
  return pathOf(value.expression) !== "Promise" && !errorTypesOf(project).constructedBy(value.expression)?.isError;
}

/** The promises that a class leaves in a private field. One that the same block goes on to replace is not left. */
function storedIn(flow: Flow, field: ts.PropertyDeclaration): Value {
  const uses = outlineOf(field.getSourceFile()).memberUses.get(declaredName(field) ?? "") ?? [];
  const writes = uses.flatMap((use) =>
    isAssignment(use.parent) && use.parent.left === use && privateFieldAt(use) === field ? [use.parent] : [],
  );
  const isReplaced = ({ parent, end }: ts.Node): boolean =>
    writes.some(
      (next) =>
        next.pos >= end && next.parent.parent === parent.parent && privateFieldAt(firstLinkOf(next.right)) === field,
    );
  const rejections = writes
    .filter((write) => !isReplaced(write) && mayBePromise(write.right))
    .flatMap(({ right }) => flow.frameAround(right, NO_SCOPE).evaluate(right).rejections);
  return withRaises(NOTHING, "rejections", distinct(rejections));
}

const mayBePromise = (value: ts.Expression): boolean =>
  !ts.isAwaitExpression(value) && value.kind > ts.SyntaxKind.LastLiteralToken;

/** `a.b` for `a.b.then(f).catch(g)`. */
function firstLinkOf(chain: ts.Expression): ts.Expression {
  const receiver = ts.isCallExpression(chain) ? receiverOf(chain) : undefined;
  return receiver ? firstLinkOf(receiver) : chain;
}

/** Whatever a variable or property is declared with or assigned, for code that cannot tell which it holds now. */
export function heldByVariable(flow: Flow, declaration: ts.Node, scope: Scope): Value {
  const { symbols } = flow.context.project;
  const root = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  const initializer = initializerOf(root);
  // Reading the body that made such a value costs a proof much, and seldom tells it anything.
  if (flow.policy.stopsAtUnknown && initializer && isResolved(flow.context.project, bare(initializer)))
    return flow.unknown;
  const frame = flow.frameAround(declaration, scope);
  let initial = initializer ? frame.evaluate(initializer) : (scope.get(root) ?? flow.unknown);
  if (root !== declaration && isVariable(root)) {
    bind(frame, root, initial);
    initial = frame.state?.get(declaration) ?? frame.constants.get(declaration) ?? NOTHING;
  }
  if (!isVariable(declaration)) {
    const isFixed = ts.isExportAssignment(declaration) || hasModifier(declaration, ts.SyntaxKind.ReadonlyKeyword);
    const stored =
      ts.isPropertyDeclaration(declaration) && isPrivate(declaration) ? storedIn(flow, declaration) : NOTHING;
    return joinAll([initial, stored, isFixed ? NOTHING : flow.unknown]);
  }
  const assigned = symbols
    .assignmentsTo(declaration)
    .map(({ right }) => flow.frameAround(right, scope).evaluate(right));
  const value = joinAll([initial, ...assigned]);
  if (isConstant(declaration) || isFunctionNode(heldFunction(declaration))) return value;
  // One assignment may have handled what another rejects with, and there is no telling which came last.
  const sources = [initializer, ...symbols.assignmentsTo(declaration).map(({ right }) => right)];
  const isReplaced = sources.filter((each) => each && !isNullish(bare(each))).length > 1;
  return join(isReplaced ? { ...value, rejections: [] } : value, flow.unknown);
}
