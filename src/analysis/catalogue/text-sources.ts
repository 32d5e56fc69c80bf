import ts from "typescript";
import { isReachableFromOutside } from "../contracts/boundary.js";
import type { Symbols } from "../program/symbols.js";
import {
  alternativesOf,
  bareAwaited,
  callOf,
  callTaking,
  isAccess,
  isAssignment,
  lastName,
  pathOf,
  receiverOf,
} from "../syntax/expressions.js";
import {
  argumentFor,
  enclosingUnit,
  holderOf,
  isFunctionNode,
  isPrivate,
  returnedExpressions,
} from "../syntax/functions.js";
import { givesElementFirst } from "../syntax/list-methods.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, findAll, findOwn } from "../syntax/tree.js";

const RAW_INPUT = /^(?:arg[sv]?|body|cookies|form\w*|headers|input|\w*params|query|target)$/i;
const CALLED_RAW = /^(?:raw|unsafe|untrusted|user)[A-Z_]/;

/** Whether a name, or one on the way to it, says that the text is as somebody typed it. */
export const isRawInput = (node: ts.Expression): boolean =>
  (pathOf(node) ?? "").split(".").some((part) => RAW_INPUT.test(part)) || CALLED_RAW.test(lastName(node) ?? "");

/** A public field with a default is there to be replaced. One without is filled by its class. */
const isFilledByClass = (field: ts.PropertyDeclaration): boolean => isPrivate(field) || !field.initializer;

/** All that is ever put in a variable or a field; nothing for a value that comes from elsewhere. */
export function storedIn(symbols: Symbols, node: ts.Expression): ts.Expression[] | undefined {
  const declaration = symbols.declarationOf(node);
  if (declaration && ts.isPropertyDeclaration(declaration) && isFilledByClass(declaration)) {
    const values = declaration.initializer ? [declaration.initializer] : [];
    const isField = (target: ts.Expression): boolean =>
      isAccess(target) && lastName(target) === declaredName(declaration);
    for (const { left, right } of findAll(declaration.parent, isAssignment)) if (isField(left)) values.push(right);
    return values.length > 0 ? values : undefined;
  }
  const variable =
    declaration && ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  if (!declaration || !variable || !ts.isVariableDeclaration(variable) || !ts.isIdentifier(node)) return undefined;
  const values = [
    ...(variable.initializer ? [variable.initializer] : []),
    ...symbols.assignmentsTo(declaration).map(({ right }) => right),
  ];
  return values.length > 0 ? values : undefined;
}

/** All that is ever given for a parameter of a function that only its own file calls. */
export function passedFor(symbols: Symbols, node: ts.Expression): ts.Expression[] | undefined {
  const parameter = symbols.variableOf(node);
  if (!parameter || !ts.isParameter(parameter) || symbols.assignmentsTo(parameter).length > 0) return undefined;
  const callee = parameter.parent;
  const named = holderOf(callee) ?? callee;
  if (!isFunctionNode(callee) || isReachableFromOutside(symbols, callee)) return undefined;
  const uses = isPrivate(named)
    ? (outlineOf(callee.getSourceFile()).memberUses.get(declaredName(named) ?? "") ?? [])
    : ts.isFunctionDeclaration(named) || ts.isVariableDeclaration(named)
      ? symbols.referencesTo(named)
      : [];
  const given = uses.map(callOf).map((call) => call && argumentFor(parameter, call));
  return given.length > 0 && given.every((each) => each !== undefined) ? given : undefined;
}

/**
 * Whether a text is always what a call that passes `isWriter` wrote, through variables and project functions. Of a
 * function's `returns`, "some" is enough where an argument tells it which of several formats to write.
 */
export function isWrittenBy(
  symbols: Symbols,
  expression: ts.Expression,
  isWriter: (node: ts.Expression) => boolean,
  returns: "some" | "every" = "some",
  depth = 0,
): boolean {
  const isWritten = (each: ts.Expression): boolean => isWrittenBy(symbols, each, isWriter, returns, depth + 1);
  return alternativesOf(bareAwaited(expression)).every((node) => {
    if (isWriter(node)) return true;
    if (depth > 4) return false;
    const producer = ts.isCallExpression(node) ? symbols.functionOf(node.expression) : undefined;
    if (!producer) return storedIn(symbols, node)?.every(isWritten) ?? false;
    const returned = returnedExpressions(producer);
    return returned.length > 0 && returned[returns](isWritten);
  });
}

/** The list that a loop variable, or the parameter of an array method's callback, is an element of. */
export function listBehind(variable: ts.Node | undefined): ts.Expression | undefined {
  if (!variable || ts.isSourceFile(variable) || ts.isSourceFile(variable.parent)) return undefined;
  const loop = variable.parent.parent;
  if (ts.isVariableDeclaration(variable)) return ts.isForOfStatement(loop) ? loop.expression : undefined;
  const call =
    ts.isParameter(variable) && variable.parent.parameters[0] === variable ? callTaking(variable.parent) : undefined;
  return call && givesElementFirst(lastName(call.expression)) ? receiverOf(call) : undefined;
}

function ingredientsOf(symbols: Symbols, node: ts.Expression): readonly ts.Expression[] | undefined {
  if (ts.isLiteralExpression(node)) return [];
  if (ts.isTemplateExpression(node)) return node.templateSpans.map(({ expression }) => expression);
  if (ts.isTaggedTemplateExpression(node) && pathOf(node.tag) === "String.raw") return [node.template];
  if (ts.isBinaryExpression(node)) return [node.left, node.right];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (ts.isElementAccessExpression(node) || ts.isSpreadElement(node)) return [node.expression];
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  const entries = ts.isObjectLiteralExpression(node) ? [...node.properties] : [];
  if (entries.length > 0 && entries.every(ts.isPropertyAssignment))
    return entries.map(({ initializer }) => initializer);
  const reader = ts.isCallExpression(node) ? pathOf(node.expression) : undefined;
  if (ts.isCallExpression(node) && reader === "Object.values") return node.arguments;
  const [table] = ts.isCallExpression(node) && reader === "Object.keys" ? node.arguments : [];
  const keyed = table && symbols.throughConstants(table);
  if (keyed && ts.isObjectLiteralExpression(keyed) && keyed.properties.length > 0)
    return keyed.properties.every(({ name }) => name && ts.isIdentifier(name)) ? [] : undefined;
  const list = listBehind(symbols.variableOf(node));
  if (list) return [list];
  const receiver =
    ts.isCallExpression(node) &&
    /^(?:join|slice|substring|split|trim\w*|replace(?:All)?|pad\w+|repeat|to(?:Lower|Upper)Case)$/.test(
      lastName(node.expression) ?? "",
    )
      ? receiverOf(node)
      : undefined;
  return receiver ? [receiver] : storedIn(symbols, node);
}

/** The expressions that a text is cut and joined from, and of those the `raw` ones, which are not followed further. */
export function derivationOf(symbols: Symbols, text: ts.Expression): { all: ts.Expression[]; raw: ts.Expression[] } {
  const all = new Set([bareAwaited(text)]);
  const raw: ts.Expression[] = [];
  for (const node of all) {
    const ingredients = ingredientsOf(symbols, node);
    if (!ingredients) raw.push(node);
    for (const each of ingredients ?? []) all.add(bareAwaited(each));
  }
  return { all: [...all], raw };
}

const MATCHES = /^(?:test|exec|match|matchAll)$/;

/** Whether one of `texts` is a match of a pattern, or has been put to one earlier in the function. */
export function isMatched(texts: readonly ts.Expression[], site: ts.Node): boolean {
  const isMatch = (node: ts.Node): boolean =>
    ts.isCallExpression(node) && MATCHES.test(lastName(node.expression) ?? "");
  const paths = new Set(texts.flatMap((text) => pathOf(text) ?? []));
  const unit = enclosingUnit(site);
  const calls = findOwn("body" in unit ? unit.body : unit, ts.isCallExpression).filter(({ end }) => end <= site.pos);
  const checks = calls.filter(
    (call) => isMatch(call) || /^(?:is|assert)\w*(?:Hex|Int|Numeric|Digit)/.test(lastName(call.expression) ?? ""),
  );
  return (
    texts.some(isMatch) ||
    checks.some((call) => [receiverOf(call), ...call.arguments].some((each) => each && paths.has(pathOf(each) ?? "")))
  );
}
