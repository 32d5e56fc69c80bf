// Spells an expression so that the same thing reads the same in a caller and in the function that it calls.
import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import { argumentsOf, bare, isAccess, isNullish, lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { argumentFor, initializerOf, soleExpression, type FunctionNode } from "../syntax/functions.js";
import { declaredName, idOf } from "../syntax/tree.js";

/** A spelling, or an object literal, whose members are there to be read. */
export type Term = string | ts.ObjectLiteralExpression | undefined;
export const ABSENT = "absent";
export const FALSE = "false";
/** The default of a parameter that was given no argument. */
export const DEFAULTED = "default";

/** The call through which a function's `this` and parameters are read. */
export interface Entry {
  readonly call: Call;
  readonly callee: FunctionNode;
}

function memberOf(symbols: Symbols, owner: Term, name: string | undefined): Term {
  if (owner === undefined || owner === DEFAULTED || name === undefined) return undefined;
  if (typeof owner === "string") return owner === ABSENT ? ABSENT : `${owner}.${name}`;
  if (owner.properties.some((each) => declaredName(each) === undefined)) return undefined;
  const member = owner.properties.find((each) => declaredName(each) === name);
  const value = member && initializerOf(member);
  return member ? value && termOf(symbols, value) : ABSENT;
}

function withDefault(given: Term, initializer: ts.Expression | undefined): Term {
  if (given !== ABSENT || !initializer) return given;
  const value = bare(initializer);
  if (ts.isObjectLiteralExpression(value)) return value.properties.length === 0 ? value : undefined;
  if (value.kind === ts.SyntaxKind.FalseKeyword) return FALSE;
  return ts.isCallOrNewExpression(value) ? undefined : DEFAULTED;
}

function ofParameter(symbols: Symbols, parameter: ts.ParameterDeclaration, { call }: Entry): Term {
  if (parameter.dotDotDotToken || argumentsOf(call).some(ts.isSpreadElement)) return undefined;
  const argument = argumentFor(parameter, call);
  return withDefault(argument ? termOf(symbols, argument) : ABSENT, parameter.initializer);
}

/** A parameter that is left out, and that the body starts by filling in: `radix = radix || 10`. */
function ofFilledIn(symbols: Symbols, variable: ts.Node, entry: Entry): Term {
  const [only, other] = symbols.assignmentsTo(variable);
  if (!only || other || !ts.isParameter(variable) || only.parent.parent !== entry.callee.body) return undefined;
  const isRepeat = ts.isBinaryExpression(only.right) && symbols.variableOf(only.right.left) === variable;
  const { operatorToken, right } = isRepeat ? only.right : only;
  const isFallback = /^(?:\|\||\?\?)/.test(operatorToken.getText()) && ts.isLiteralExpression(right);
  const isFirst = symbols.referencesTo(variable).every(({ pos }) => pos >= only.pos);
  return isFallback && isFirst && ofParameter(symbols, variable, entry) === ABSENT ? DEFAULTED : undefined;
}

function ofVariable(symbols: Symbols, variable: ts.Node, entry: Entry | undefined, depth: number): Term {
  const own = `#${idOf(variable)}`;
  if (symbols.assignmentsTo(variable).length > 0) return entry ? ofFilledIn(symbols, variable, entry) : own;
  if (ts.isParameter(variable)) return variable.parent === entry?.callee ? ofParameter(symbols, variable, entry) : own;
  if (ts.isBindingElement(variable) && ts.isObjectBindingPattern(variable.parent) && !variable.dotDotDotToken) {
    const owner = ofVariable(symbols, variable.parent.parent, entry, depth + 1);
    const key = (variable.propertyName ?? variable.name).getText();
    return withDefault(memberOf(symbols, owner, key), variable.initializer) ?? own;
  }
  const value = ts.isVariableDeclaration(variable) ? variable.initializer : undefined;
  // An object in a variable may have gained members since it was written.
  const term =
    value && !ts.isObjectLiteralExpression(bare(value)) ? termOf(symbols, value, entry, depth + 1) : undefined;
  return term ?? own;
}

function ofCall(symbols: Symbols, call: ts.CallExpression, entry: Entry | undefined, depth: number): Term {
  const parts = [call.expression, ...call.arguments].map((part) => termOf(symbols, part, entry, depth + 1));
  if (!parts.every((part) => typeof part === "string") || parts.includes(DEFAULTED)) return undefined;
  // A method that only returns a field is that field.
  const receiver =
    call.arguments.length === 0 && /^get|^is|^has/.test(lastName(call.expression) ?? "") && receiverOf(call);
  const method = receiver ? symbols.functionOf(call.expression) : undefined;
  const field = method && soleExpression(method);
  return receiver && field && isAccess(field) && field.expression.kind === ts.SyntaxKind.ThisKeyword
    ? memberOf(symbols, termOf(symbols, receiver, entry, depth + 1), lastName(field))
    : `(${parts.join()})`;
}

/** `entry` is given for an expression in the callee, and left out for one in the caller. */
export function termOf(symbols: Symbols, expression: ts.Expression, entry?: Entry, depth = 0): Term {
  const node = bare(expression);
  if (depth > 8) return undefined;
  if (isNullish(node)) return node.kind === ts.SyntaxKind.NullKeyword ? "null" : ABSENT;
  if (node.kind === ts.SyntaxKind.FalseKeyword) return FALSE;
  if (ts.isLiteralExpression(node)) return JSON.stringify(node.text);
  if (ts.isObjectLiteralExpression(node)) return entry ? undefined : node;
  if (node.kind === ts.SyntaxKind.ThisKeyword) {
    const receiver = entry && ts.isCallExpression(entry.call) ? receiverOf(entry.call) : undefined;
    return entry ? receiver && termOf(symbols, receiver) : "this";
  }
  if (isAccess(node)) return memberOf(symbols, termOf(symbols, node.expression, entry, depth + 1), lastName(node));
  if (ts.isCallExpression(node)) return ofCall(symbols, node, entry, depth);
  const variable = symbols.variableOf(node);
  return variable && ofVariable(symbols, variable, entry, depth);
}
