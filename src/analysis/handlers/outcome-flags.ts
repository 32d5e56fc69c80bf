// Proofs that a `finally` block replaces no error, from a local variable that tells how its `try` went.
import ts from "typescript";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import type { Symbols } from "../program/symbols.js";
import type { Literal } from "../program/types.js";
import { argumentsOf, bare, isNullish, isUndefined } from "../syntax/expressions.js";
import { enclosingUnit, initializerOf, isLocal } from "../syntax/functions.js";
import { guardsOf, partsOfGuard, type Guard } from "../syntax/guards.js";
import { pathsAfter } from "../syntax/paths.js";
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

/** All that a variable can hold in the `finally` block with an error in flight; nothing unless each value is known. */
function valuesInFlight(symbols: Symbols, name: ts.Expression, statement: ts.TryStatement): Known[] | undefined {
  const { finallyBlock, catchClause } = statement;
  const variable = symbols.variableOf(name);
  if (!variable || !finallyBlock || !ts.isVariableDeclaration(variable) || !isLocal(variable)) return undefined;
  if (!(variable.parent.flags & ts.NodeFlags.Let) || !ts.isVariableStatement(variable.parent.parent)) return undefined;
  const stores = [{ node: variable, value: variable.initializer, replaces: true }, ...symbols.writesTo(variable)];
  const isFollowed = ({ node }: { node: ts.Node }): boolean =>
    enclosingUnit(node) === enclosingUnit(statement) &&
    !contains(finallyBlock, node) &&
    !ts.isIterationStatement(node, false);
  if (!stores.every(isFollowed)) return undefined;
  const caught = catchClause?.variableDeclaration;
  const until = stores.filter(({ replaces }) => replaces).map(({ node }) => node);
  const values = stores
    .filter(({ node }) => pathsAfter(node, { until }).bringsErrorTo(finallyBlock))
    .map(({ node, value }): Known | undefined => {
      if (!value) return node === variable ? { value: undefined } : undefined;
      return caught && symbols.variableOf(value) === caught && symbols.isFixed(caught)
        ? { value: CAUGHT }
        : literalAt(value);
    });
  return values.length > 0 && values.every((each) => each !== undefined) ? values : undefined;
}

/** Whether a guard, which has no parts, fails on every run that has an error in flight. */
function failsInFlight(symbols: Symbols, { condition, outcome }: Guard, statement: ts.TryStatement): boolean {
  if (!ts.isBinaryExpression(condition))
    return valuesInFlight(symbols, condition, statement)?.every(({ value }) => Boolean(value) !== outcome) ?? false;
  const operator = condition.operatorToken.getText();
  const [left, right] = [condition.left, condition.right].map((side) => {
    const literal = literalAt(side);
    return literal ? [literal] : valuesInFlight(symbols, side, statement);
  });
  if (!left || !right || !/^[=!]==?$/.test(operator)) return false;
  const isLoose = operator.length === 2;
  const fails = (...sides: Known[]): boolean => {
    const [a, b] = sides.map(({ value }) => (isLoose ? (value ?? undefined) : value));
    if (isLoose && a !== undefined && b !== undefined && typeof a !== typeof b) return false;
    return ((a === b) === operator.startsWith("=")) !== outcome;
  };
  return left.every((a) => right.every((b) => fails(a, b)));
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
    keptBy(project, node.expression).some((kept) =>
      valuesInFlight(symbols, kept, statement)?.every(({ value }) => value === CAUGHT),
    )
  );
}
