// What a variable or a field can hold, for code that cannot tell which write came last.
import ts from "typescript";
import { bare, isAssignment, pathOf, receiverOf } from "../syntax/expressions.js";
import {
  enclosingUnit,
  heldFunction,
  initializerOf,
  isConstant,
  isFunctionNode,
  isLocal,
  isPrivate,
} from "../syntax/functions.js";
import { hasModifier } from "../syntax/tree.js";
import type { Write } from "../syntax/writes.js";
import { bind } from "./bindings.js";
import { unconditional } from "./conditions.js";
import { constructorScope } from "./constructor-arguments.js";
import type { Flow } from "./frame.js";
import { NONE } from "./raise.js";
import { join, joinAll, mapValue, NOTHING, withRaises, type Scope, type Value } from "./value.js";
import { isVariable } from "./variables.js";

/** `a.b` for `a.b.then(f).catch(g)`. */
function firstLinkOf(chain: ts.Expression): ts.Expression {
  const receiver = ts.isCallExpression(chain) ? receiverOf(chain) : undefined;
  return receiver ? firstLinkOf(receiver) : chain;
}

/** Whether the block of a write goes on to replace its promise with one made from it, as in `p = p.catch(log)`. */
function isChainedOn(statement: ts.Node | undefined, writes: readonly Write[]): boolean {
  return writes.some(
    ({ node, target, value }) =>
      !!statement &&
      !!value &&
      node.pos >= statement.end &&
      node.parent.parent === statement.parent &&
      ts.isExpression(target) &&
      value !== firstLinkOf(value) &&
      pathOf(firstLinkOf(value)) === pathOf(target),
  );
}

function writtenBy(flow: Flow, declaration: ts.Node, { node, target, value, sources }: Write, scope: Scope): Value {
  const frame = flow.frameAround(node, isVariable(declaration) ? scope : constructorScope(flow, enclosingUnit(node)));
  if (value) return frame.evaluate(value);
  if (!isAssignment(node) || !ts.isIdentifier(target))
    return joinAll([flow.unknown, ...sources.map((each) => frame.elementsOf(frame.evaluate(each)))]);
  frame.declared.add(declaration);
  frame.evaluate(node);
  return frame.state?.get(declaration) ?? NOTHING;
}

function declaredWith(flow: Flow, declaration: ts.Node, scope: Scope): Value {
  const root = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  const initializer = initializerOf(root);
  const frame = flow.frameAround(declaration, scope);
  const initial = initializer ? frame.evaluate(initializer) : (scope.get(root) ?? flow.unknown);
  if (root === declaration || !isVariable(root)) return initial;
  bind(frame, root, initial);
  return frame.state?.get(declaration) ?? frame.constants.get(declaration) ?? NOTHING;
}

/** Reading the body that made such a value costs a proof much, and seldom tells it anything. */
function isResolved({ resolver }: Flow, value: ts.Expression): boolean {
  if (!ts.isNewExpression(value)) return ts.isAwaitExpression(value);
  return pathOf(value.expression) !== "Promise" && !resolver.errors.constructedBy(value.expression)?.isError;
}

/** Whatever a variable or a field is declared with or assigned. */
export function heldBy(flow: Flow, declaration: ts.Node, scope: Scope): Value {
  const { resolver, policy, unknown } = flow;
  const initializer = initializerOf(
    ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration,
  );
  if (policy.unknownCode === "decisive" && initializer && isResolved(flow, bare(initializer))) return unknown;
  const isField = ts.isPropertyDeclaration(declaration);
  // Under contracts, a field that others can see is known by its type.
  const isFollowed = isField ? isPrivate(declaration) || policy.view === "this program" : isVariable(declaration);
  const writes = isFollowed ? resolver.names.writesTo(declaration) : [];
  const mayCarry = ({ value }: Write): boolean =>
    !isField ||
    (!!value &&
      (resolver.filter.mayBeFunction(declaration) ||
        resolver.filter.mayGivePromise(value) ||
        resolver.filter.isReadForPromise(declaration)));
  const left = (value: Value, statement: ts.Node | undefined): Value =>
    isChainedOn(statement, writes) ? withRaises(value, "rejections", NONE) : value;
  const value = joinAll([
    left(declaredWith(flow, declaration, scope), ts.findAncestor(declaration, ts.isVariableStatement)),
    ...writes.filter(mayCarry).map((write) => left(writtenBy(flow, declaration, write, scope), write.node.parent)),
  ]);
  const isFixed = isVariable(declaration)
    ? isConstant(declaration) || isFunctionNode(heldFunction(declaration))
    : ts.isExportAssignment(declaration) || hasModifier(declaration, ts.SyntaxKind.ReadonlyKeyword);
  // Another run of the function may have put it there, with other arguments.
  const lasting = isLocal(declaration) ? value : mapValue(value, unconditional, (each) => each);
  return isFixed ? lasting : join(lasting, unknown);
}
