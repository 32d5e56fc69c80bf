// Proofs that a `finally` block replaces no error, from a local variable that tells how its `try` went.
import ts from "typescript";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import type { Symbols } from "../program/symbols.js";
import type { Literal } from "../program/types.js";
import { argumentsOf, bare, isAccess, isAssignment, isCall, isNullish, isUndefined } from "../syntax/expressions.js";
import { enclosingUnit, initializerOf, isLocal } from "../syntax/functions.js";
import { guardsOf, partsOfGuard, type Guard } from "../syntax/guards.js";
import { loopAround } from "../syntax/loops.js";
import { contains, declaredName, findOwn } from "../syntax/tree.js";

/** Stands for the caught error, which is truthy and equals no literal. */
const CAUGHT = Symbol("the caught error");

interface Known {
  readonly value: Literal | null | undefined | typeof CAUGHT;
}

function literalAt(expression: ts.Expression): Known | undefined {
  const node = bare(expression);
  if (isNullish(node)) return { value: isUndefined(node) ? undefined : null };
  if (ts.isStringLiteralLike(node)) return { value: node.text };
  if (ts.isNumericLiteral(node)) return { value: Number(node.text) };
  const isTrue = node.kind === ts.SyntaxKind.TrueKeyword;
  return isTrue || node.kind === ts.SyntaxKind.FalseKeyword ? { value: isTrue } : undefined;
}

/** Whether a statement only moves literals and variables about. */
function cannotThrow(statement: ts.Statement): boolean {
  const isPlain = (node: ts.Expression): boolean =>
    ts.isIdentifier(node) ||
    literalAt(node) !== undefined ||
    (isAssignment(node) && isPlain(node.left) && isPlain(node.right));
  if (!ts.isExpressionStatement(statement) && !ts.isReturnStatement(statement))
    return ts.isBreakOrContinueStatement(statement);
  return !statement.expression || isPlain(bare(statement.expression));
}

/** Whether a use may change its variable: by an assignment, through a pattern, by counting, or as the item of a loop. */
function mayWrite(use: ts.Node): boolean {
  const { parent } = use;
  if (isAssignment(parent)) return parent.left === use;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === use;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent))
    return parent.operator === ts.SyntaxKind.PlusPlusToken || parent.operator === ts.SyntaxKind.MinusMinusToken;
  return !ts.isStatement(parent) && !isAccess(parent) && !isCall(parent) && mayWrite(parent);
}

/** What a variable holds in the `finally` block on every run that has an error in flight. */
function valueInFlight(symbols: Symbols, name: ts.Expression, statement: ts.TryStatement): Known | undefined {
  const { tryBlock, catchClause } = statement;
  const [variable, unit] = [symbols.variableOf(name), enclosingUnit(statement)];
  if (!variable || !ts.isVariableDeclaration(variable) || enclosingUnit(variable) !== unit) return undefined;
  if (!isLocal(variable) || !(variable.parent.flags & ts.NodeFlags.Let)) return undefined;
  const writes = symbols.referencesTo(variable).filter(mayWrite);
  if (writes.some((write) => enclosingUnit(write) !== unit)) return undefined;

  // A catch clause that sets it first of all: whatever is in flight has come through there.
  const opening = catchClause?.block.statements ?? [];
  const lateWrites = writes.filter((write) => write.pos >= tryBlock.end && write.end <= statement.end);
  const [{ parent: setting } = statement, other] = lateWrites;
  if (lateWrites.length > 0) {
    const position = opening.findIndex((each) => each === setting.parent);
    if (other || position < 0 || !opening.slice(0, position + 1).every(cannotThrow)) return undefined;
    if (!isAssignment(setting) || setting.operatorToken.kind !== ts.SyntaxKind.EqualsToken) return undefined;
    const caught = catchClause?.variableDeclaration;
    const isCaught =
      caught && symbols.variableOf(setting.right) === caught && symbols.assignmentsTo(caught).length === 0;
    return isCaught ? { value: CAUGHT } : literalAt(setting.right);
  }

  // A `try` that sets it last of all: after a failure it has its first value, if each round declares it anew.
  const closing = tryBlock.statements.slice(tryBlock.statements.findLastIndex((each) => !cannotThrow(each)) + 1);
  const isSetLast = writes.every(
    (write) => write.pos >= statement.end || closing.some((each) => contains(each, write)),
  );
  const loop = loopAround(statement);
  const isFresh = !loop || contains(ts.isIterationStatement(loop, false) ? loop.statement : loop, variable);
  // A `using` is disposed of, and can fail, after the last statement.
  const disposes = tryBlock.statements.some(
    (each) => ts.isVariableStatement(each) && (each.declarationList.flags & ts.NodeFlags.Using) !== 0,
  );
  if (!isSetLast || !isFresh || disposes || !ts.isVariableStatement(variable.parent.parent)) return undefined;
  return variable.initializer ? literalAt(variable.initializer) : { value: undefined };
}

/** Whether a guard, which has no parts, fails on every run that has an error in flight. */
function failsInFlight(symbols: Symbols, { condition, outcome }: Guard, statement: ts.TryStatement): boolean {
  if (!ts.isBinaryExpression(condition)) {
    const known = valueInFlight(symbols, condition, statement);
    return known !== undefined && Boolean(known.value) !== outcome;
  }
  const operator = condition.operatorToken.getText();
  const [left, right] = [condition.left, condition.right].map(
    (side) => literalAt(side) ?? valueInFlight(symbols, side, statement),
  );
  if (!left || !right || !/^[=!]==?$/.test(operator)) return false;
  const isLoose = operator.length === 2;
  const [a, b] = [left.value, right.value].map((value) => (isLoose ? (value ?? undefined) : value));
  if (isLoose && a !== undefined && b !== undefined && typeof a !== typeof b) return false;
  return ((a === b) === operator.startsWith("=")) !== outcome;
}

/** The value itself, and what one of the platform's errors is made to keep: its `cause`, or its list of errors. */
function keptBy(project: Project, thrown: ts.Expression): ts.Expression[] {
  const node = bare(thrown);
  const maker = ts.isNewExpression(node) ? project.symbols.declarationOf(node.expression) : undefined;
  if (!maker || !ts.isNewExpression(node) || !isPlatform(project.originOf(maker))) return [node];
  return argumentsOf(node).flatMap((argument) => {
    if (ts.isArrayLiteralExpression(argument)) return declaredName(maker) === "AggregateError" ? argument.elements : [];
    const cause = ts.isObjectLiteralExpression(argument)
      ? argument.properties.find((each) => declaredName(each) === "cause")
      : undefined;
    return (cause && initializerOf(cause)) ?? [];
  });
}

/** Whether `node`, in a `finally` block, runs only with no error in flight, or throws an error that keeps that one. */
export function cannotMask(project: Project, node: ts.Node, statement: ts.TryStatement): boolean {
  const { symbols } = project;
  const { catchClause, finallyBlock } = statement;
  const guards = guardsOf(node, finallyBlock).flatMap(partsOfGuard);
  if (guards.some((guard) => failsInFlight(symbols, guard, statement))) return true;
  if (!ts.isThrowStatement(node) || !catchClause) return false;
  const isRethrow = ({ expression }: ts.ThrowStatement): boolean =>
    symbols.variableOf(expression)?.parent === catchClause;
  return (
    findOwn(catchClause, ts.isThrowStatement).every(isRethrow) &&
    keptBy(project, node.expression).some((kept) => valueInFlight(symbols, kept, statement)?.value === CAUGHT)
  );
}
