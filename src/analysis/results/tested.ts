import ts from "typescript";
import { namesInRole } from "../catalogue/result-libraries.js";
import type { Symbols } from "../program/symbols.js";
import { callSignaturesOf } from "../program/types.js";
import {
  bareAwaited,
  callOf,
  callTaking,
  dressed,
  isAccess,
  isAssignment,
  isLogical,
  isNegation,
  lastName,
  pathOf,
  receiverOf,
} from "../syntax/expressions.js";
import { enclosingUnit, isInlineFunction } from "../syntax/functions.js";
import { iterates } from "../syntax/list-methods.js";
import { contains, walk } from "../syntax/tree.js";
import type { Shape } from "./shapes.js";
import { SUCCESS_MAKERS, SUCCESS_ONLY, TELLING, UNWRAP_METHODS } from "./vocabulary.js";

/** Whether the value of `node` decides a branch. */
export function isCondition(node: ts.Node): boolean {
  const outer = dressed(node);
  const { parent } = outer;
  if (isNegation(parent) || ts.isTypeOfExpression(parent) || ts.isSwitchStatement(parent)) return true;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent)) return true;
  if (ts.isConditionalExpression(parent)) return parent.condition === outer;
  if (!ts.isBinaryExpression(parent)) return false;
  const operator = parent.operatorToken.getText();
  if (operator === "&&" && parent.left === outer) return true;
  return isLogical(parent) ? isCondition(parent) : /^(?:[!=]==?|[<>]=?|in|instanceof)$/.test(operator);
}

const GUARDS = new Set([...TELLING, ...namesInRole("guard")]);
const UNWRAPS = new Set([...UNWRAP_METHODS, ...namesInRole("unwrap")]);
const CHECKER = /(?:^|\.)(?:is|assert|expect|ensure|check|invariant|require)/i;
const COMBINER = /^(?:combine|all|sequence|collect)/;

/** Whether `node` is given to a function that is there to test it. */
function isChecked(symbols: Symbols, node: ts.Node): boolean {
  const callee = callTaking(node)?.expression;
  if (!callee) return false;
  const isPredicate = (each: ts.Node): boolean =>
    ts.isFunctionLike(each) && !!each.type && ts.isTypePredicateNode(each.type);
  return CHECKER.test(pathOf(callee) ?? "") || (symbols.of(callee)?.declarations?.some(isPredicate) ?? false);
}

function mentionsGuard(root: ts.Node): boolean {
  let found = false;
  walk(root, (node) => !(found ||= ts.isIdentifier(node) && GUARDS.has(node.text)));
  return found;
}

/** Whether a value itself decides a branch, or is given to a test. */
export const isAsked = (symbols: Symbols, use: ts.Node): boolean => isCondition(use) || isChecked(symbols, use);

/** Whether one use of a Result, or of a list of them, asks how it came out. */
function asks(symbols: Symbols, use: ts.Node, shape: Shape): boolean {
  const { parent } = dressed(use);
  if (isAccess(parent)) {
    const name = lastName(parent) ?? "";
    if (iterates(name) && !SUCCESS_ONLY.has(name)) return mentionsGuard(parent.parent);
    if (name === "response" && isAccess(parent.parent) && /^(?:ok|status)$/.test(lastName(parent.parent) ?? ""))
      return true;
    return GUARDS.has(name) || (!UNWRAPS.has(name) && isAsked(symbols, callOf(parent) ?? parent));
  }
  if (ts.isVariableDeclaration(parent))
    return ts.isIdentifier(parent.name) ? isAskedLater(symbols, parent, shape) : mentionsGuard(parent.name);
  if (ts.isForOfStatement(parent)) return mentionsGuard(parent.statement);
  if (ts.isArrayLiteralExpression(parent) || ts.isAwaitExpression(parent)) return asks(symbols, parent, shape);
  const call = callTaking(use);
  if (!call) {
    // That an object is there says nothing of how it came out; that a value or an error is there does.
    const isTypeTest = ts.isBinaryExpression(parent) && /^in/.test(parent.operatorToken.getText());
    return (isTypeTest || shape.telling.size === 0) && isCondition(use);
  }
  const name = lastName(call.expression) ?? "";
  if (!COMBINER.test(name)) return !UNWRAPS.has(name) && (isCondition(call) || isChecked(symbols, use));
  return ts.isVariableDeclaration(call.parent) ? isAskedLater(symbols, call.parent, shape) : asks(symbols, call, shape);
}

/** Whether a variable that has been given the Result, or a combination with it, is asked. */
function isAskedLater(symbols: Symbols, variable: ts.VariableDeclaration, shape: Shape): boolean {
  return symbols.referencesTo(variable).some((use) => use.pos >= variable.end && asks(symbols, use, shape));
}

/** What a Result was taken from: the Result that it maps, the one that it is a name for, or its list. */
function sourceOf(symbols: Symbols, node: ts.Expression): ts.Expression | undefined {
  if (ts.isCallExpression(node))
    return SUCCESS_ONLY.has(lastName(node.expression) ?? "") ? receiverOf(node) : undefined;
  if (ts.isElementAccessExpression(node)) return node.expression;
  const named = symbols.variableOf(node);
  const root = named && ts.isBindingElement(named) ? ts.walkUpBindingElementsAndPatterns(named) : undefined;
  const variable = root && ts.isParameter(root) ? root : named;
  if (variable && ts.isParameter(variable) && isInlineFunction(variable.parent)) {
    const call = callTaking(variable.parent);
    return call && receiverOf(call);
  }
  const loop = variable && ts.isVariableDeclaration(variable) ? variable.parent.parent : undefined;
  return loop && ts.isForOfStatement(loop) ? loop.expression : symbols.constantValue(node);
}

/** The uses of a variable, or of a path such as `this.price`, that come before `site`. */
function usesBefore(symbols: Symbols, node: ts.Expression, site: ts.Node): readonly ts.Node[] {
  const variable = symbols.variableOf(node);
  if (variable) return symbols.referencesTo(variable).filter(({ end }) => end <= site.pos);
  const path = pathOf(node);
  if (path === undefined) return [];
  let scope = enclosingUnit(site);
  while (isInlineFunction(scope) && callTaking(scope)) scope = enclosingUnit(scope);
  const uses: ts.Node[] = [];
  walk(scope, (use) => {
    if (use.end <= site.pos && isAccess(use) && pathOf(use) === path) uses.push(use);
    return use.pos < site.pos;
  });
  return uses;
}

const isMadeAsSuccess = (node: ts.Expression): boolean =>
  ts.isCallOrNewExpression(node) && SUCCESS_MAKERS.has(lastName(node.expression) ?? "");

/** `results.find(isOk)`, and not `users.find(id)`. */
function isPickedByTest(symbols: Symbols, node: ts.Expression): boolean {
  if (!ts.isCallExpression(node) || !/^(?:filter|find)$/.test(lastName(node.expression) ?? "")) return false;
  return node.arguments.some(
    (each) => isInlineFunction(each) || callSignaturesOf(symbols.written.orChecked(each)).length > 0,
  );
}

/** Whether an assignment puts in a Result that nothing is known of. A loop's condition tests what each round assigns. */
function needsNewTest(assignment: ts.BinaryExpression, tests: readonly ts.Node[], site: ts.Node): boolean {
  const isTestedBy = (loop: ts.Node): boolean =>
    ts.isWhileStatement(loop) && !contains(loop, site) && tests.some((test) => contains(loop.expression, test));
  return !isMadeAsSuccess(bareAwaited(assignment.right)) && !ts.findAncestor(assignment, isTestedBy);
}

/** Whether anything before `site` has asked how the Result came out, since it was last assigned. */
export function isTestedBefore(symbols: Symbols, result: ts.Expression, shape: Shape, site: ts.Node): boolean {
  const seen = new Set<ts.Node>();
  for (let at: ts.Expression | undefined = result; at && !seen.has(at); at = sourceOf(symbols, bareAwaited(at))) {
    seen.add(at);
    const node = bareAwaited(at);
    // Inside the Result's own class, `this` is tested through its private state.
    if (node.kind === ts.SyntaxKind.ThisKeyword) return true;
    if (at === result && isMadeAsSuccess(node)) return true;
    if (isPickedByTest(symbols, node)) return true;
    const uses = usesBefore(symbols, node, site);
    const tests = uses.filter((use) => asks(symbols, use, shape));
    const replaces = ({ parent, pos }: ts.Node): boolean =>
      isAssignment(parent) && parent.pos === pos && parent.end <= site.pos && needsNewTest(parent, tests, site);
    const since = uses.findLast(replaces)?.parent.end ?? 0;
    if (tests.some(({ pos }) => pos >= since)) return true;
  }
  return false;
}
