import ts from "typescript";
import { bare, callOf, callTaking, isAccess, isAssignment, isCall, isLogical } from "../syntax/expressions.js";
import { fateOf } from "../syntax/fate.js";
import { isAsync, isInlineFunction, isStatic } from "../syntax/functions.js";
import { baseOf } from "../syntax/members.js";
import { declaredName } from "../syntax/tree.js";
import { assign } from "./bindings.js";
import { evaluateCall } from "./calls.js";
import type { Frame } from "./frame.js";
import { invoke } from "./invoke.js";
import { evaluateElement } from "./jsx.js";
import { readMember } from "./members.js";
import { iterate } from "./protocols.js";
import { folded } from "./value-depth.js";
import { isBlank, join, joinAll, listOf, NOTHING, trimmed, type Value } from "./value.js";
import { closureOf, read } from "./variables.js";

const isStep = (node: ts.Node): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression =>
  (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
  (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken);

/** A call with no errors of its own can still give a function that takes some, as in `.catch(rethrowAs(Failure))`. */
const mayMakeHandler = (call: ts.Node): boolean =>
  (callTaking(call) ?? callOf(call)) !== undefined || ts.isVariableDeclaration(call.parent);

export function evaluate(frame: Frame, expression: ts.Expression): Value {
  if (frame.state === undefined) return NOTHING;
  const node = bare(expression);
  if (ts.isIdentifier(node)) return read(frame, node);
  if (isAccess(node)) return readMember(frame, node);
  if (isCall(node) && !mayMakeHandler(node) && frame.isIrrelevant(node)) return frame.flow.unknown;
  if (isCall(node) || ts.isTaggedTemplateExpression(node)) return evaluateCall(frame, node);
  if (node.kind === ts.SyntaxKind.ThisKeyword) return frame.flow.unknown;
  if (node.kind <= ts.SyntaxKind.LastToken) return NOTHING;
  if (isInlineFunction(node)) return closureOf(frame, node, node);
  if (ts.isAwaitExpression(node)) return frame.await(evaluate(frame, node.expression), node.expression);
  if (ts.isBinaryExpression(node)) return evaluateBinary(frame, node);
  if (ts.isObjectLiteralExpression(node)) return evaluateObject(frame, node);
  if (ts.isConditionalExpression(node)) {
    const arms: Value[] = [];
    const run = (arm: ts.Expression) => (): void => void arms.push(evaluate(frame, arm));
    frame.either(frame.branch(node.condition), run(node.whenTrue), run(node.whenFalse));
    return joinAll(arms);
  }
  if (ts.isArrayLiteralExpression(node)) return evaluateList(frame, node);
  if (ts.isSpreadElement(node)) return iterate(frame, evaluate(frame, node.expression), node.expression);
  if (ts.isYieldExpression(node)) {
    const { expression: operand, asteriskToken } = node;
    const value = operand ? evaluate(frame, operand) : NOTHING;
    if (operand && asteriskToken) iterate(frame, value, operand);
    else if (operand && isAsync(frame.unit)) frame.await(value, operand);
    // Whoever runs a generator can throw into it.
    if (ts.findAncestor(node, ts.isTryStatement)) frame.raise(frame.flow.unknownAt(node, "unknown value"), node);
    return frame.flow.unknown;
  }
  if (isStep(node) && isAccess(bare(node.operand))) {
    evaluate(frame, node.operand);
    assign(frame, node.operand, NOTHING);
    return NOTHING;
  }
  if (ts.isClassExpression(node)) return evaluateClass(frame, node);
  if (ts.isVoidExpression(node)) frame.discard(node.expression);
  else if (ts.isJsxOpeningLikeElement(node)) evaluateElement(frame, node);
  else evaluateParts(frame, node);
  return ts.isMetaProperty(node) ? frame.flow.unknown : NOTHING;
}

function evaluateParts(frame: Frame, node: ts.Node): void {
  ts.forEachChild(node, (child) => {
    if (child.kind <= ts.SyntaxKind.LastToken || ts.isTypeNode(child) || frame.maySkip(child)) return;
    if (ts.isExpression(child) || ts.isJsxOpeningLikeElement(child)) evaluate(frame, child);
    else evaluateParts(frame, child);
  });
}

/** A list that is to be taken apart again keeps each element under its position too. */
function evaluateList(frame: Frame, node: ts.ArrayLiteralExpression): Value {
  const elements = node.elements.map((element) => frame.withTypeOf(evaluate(frame, element), element));
  const list = listOf(joinAll(elements));
  const isTuple =
    elements.length > 1 && !node.elements.some(ts.isSpreadElement) && /^(?:stored|returned)$/.test(fateOf(node).kind);
  return isTuple ? trimmed({ ...list, members: new Map(elements.map((each, index) => [String(index), each])) }) : list;
}

function evaluateBinary(frame: Frame, node: ts.BinaryExpression): Value {
  const { left, right, operatorToken } = node;
  if (isAssignment(node)) {
    const value = evaluate(frame, right);
    assign(frame, left, operatorToken.kind === ts.SyntaxKind.EqualsToken ? value : join(evaluate(frame, left), value));
    // A promise that has been stored is not dropped.
    return ts.isExpressionStatement(node.parent)
      ? NOTHING
      : { ...value, rejections: ts.isArrowFunction(node.parent) ? [] : value.rejections };
  }
  if (operatorToken.kind === ts.SyntaxKind.CommaToken) {
    frame.discard(left);
    return evaluate(frame, right);
  }
  if (!isLogical(node)) {
    evaluateParts(frame, node);
    return NOTHING;
  }
  const first = evaluate(frame, left);
  if (frame.state === undefined) return NOTHING;
  let second = NOTHING;
  const runRight = (): void => void (second = evaluate(frame, right));
  const isAnd = operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
  const fork = frame.split(left, frame.state);
  if (isAnd) frame.either(fork, runRight);
  else frame.either(fork, undefined, runRight);
  return isAnd ? second : join(first, second);
}

function evaluateObject(frame: Frame, node: ts.ObjectLiteralExpression): Value {
  const { names, functions } = frame.resolver;
  const members = new Map<string, Value>();
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      for (const [name, member] of evaluate(frame, property.expression).members ?? []) members.set(name, member);
      continue;
    }
    if (ts.isComputedPropertyName(property.name)) evaluate(frame, property.name.expression);
    let value = NOTHING;
    if (ts.isMethodDeclaration(property)) value = closureOf(frame, property, property);
    else if (ts.isPropertyAssignment(property)) value = evaluate(frame, property.initializer);
    else if (ts.isShorthandPropertyAssignment(property)) value = read(frame, property.name);
    const key = ts.isComputedPropertyName(property.name) && !isBlank(value) ? property.name.expression : undefined;
    const name = declaredName(property) ?? (key && (names.keyOf(key) ?? `[${key.pos}]`));
    // A member with a tag of its own is known by its declaration.
    const isTagged =
      ts.isPropertyAssignment(property) && !isInlineFunction(bare(property.initializer)) && functions.hasTag(property);
    if (name === undefined || isTagged) continue;
    if (isBlank(value)) members.delete(name);
    else members.set(name, folded(value, name));
  }
  return members.size === 0 ? frame.flow.unknown : { ...NOTHING, members };
}

/** Runs the parts of a class that run where it is defined. */
export function evaluateClass(frame: Frame, node: ts.ClassLikeDeclaration): Value {
  const base = baseOf(node);
  if (base) evaluate(frame, base);
  const parameters = node.members.flatMap((member) => (ts.isFunctionLike(member) ? [...member.parameters] : []));
  for (const decorated of [node, ...node.members, ...parameters]) {
    for (const { expression } of (ts.canHaveDecorators(decorated) ? ts.getDecorators(decorated) : undefined) ?? [])
      if (!frame.isIrrelevant(expression))
        frame.raise(invoke(frame, evaluate(frame, expression), [], expression).throws, expression);
  }
  for (const member of node.members) {
    if (member.name && ts.isComputedPropertyName(member.name) && isCall(member.name.expression))
      evaluate(frame, member.name.expression);
    if (ts.isClassStaticBlockDeclaration(member)) frame.visit(member.body);
    else if (ts.isPropertyDeclaration(member) && member.initializer && isStatic(member))
      evaluate(frame, member.initializer);
  }
  return closureOf(frame, node, node);
}
