// Objects that the code has made a moment ago.
import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import { bare, callOf, isAccess, isAssignment, pathOf } from "../syntax/expressions.js";
import { isAsync, returnedExpressions } from "../syntax/functions.js";
import { guardsOf, partsOfGuard, saidToBeMissing, statementsAround } from "../syntax/guards.js";
import { findAll } from "../syntax/tree.js";

/** The `new` that a value is, or that the function which it calls returns without having called a method of it. */
function constructionOf(symbols: Symbols, value: ts.Expression): ts.NewExpression | undefined {
  if (ts.isNewExpression(value)) return value;
  const factory = ts.isCallExpression(value) ? symbols.functionOf(value.expression) : undefined;
  const [only, other] = factory && !isAsync(factory) ? returnedExpressions(factory) : [];
  const isLast = only && (only === factory?.body || only.parent.parent === factory?.body);
  if (!only || other || !isLast) return undefined;
  const variable = symbols.variableOf(only);
  const isTouched = variable && symbols.referencesTo(variable).some(({ parent }) => isAccess(parent));
  const made = symbols.throughConstants(only);
  return !isTouched && ts.isNewExpression(made) ? made : undefined;
}

function valueGivenBy(statement: ts.Statement, path: string): ts.Expression | undefined {
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.find(({ name }) => name.getText() === path)?.initializer;
  const assignment = ts.isExpressionStatement(statement) ? statement.expression : undefined;
  const isPlain = assignment && isAssignment(assignment) && assignment.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  return isPlain && pathOf(assignment.left) === path ? assignment.right : undefined;
}

/** The `new` that made `subject`, where nothing can have used it since. */
export function justMade(symbols: Symbols, subject: ts.Expression): ts.NewExpression | undefined {
  const node = bare(subject);
  const path = pathOf(node);
  if (path === undefined) return ts.isNewExpression(node) ? node : undefined;
  const statement = ts.findAncestor(node, (at) => (ts.isFunctionLike(at) ? "quit" : ts.isStatement(at)));
  const earlier = statement ? statementsAround(statement).filter(({ end }) => end <= statement.pos) : [];
  // Any call can reach a member, but only code that names a variable can reach that.
  const source = ts.isIdentifier(node) ? earlier.findLast((each) => each.getText().includes(path)) : earlier.at(-1);
  const value = source && valueGivenBy(source, path);
  return value && constructionOf(symbols, bare(value));
}

/** The fields that still hold their initializers when `made` returns. */
export function untouchedFields(symbols: Symbols, made: ts.NewExpression): ts.PropertyDeclaration[] {
  const owner = symbols.declarationOf(made.expression);
  if (!owner || !ts.isClassLike(owner)) return [];
  const uses = owner.members
    .filter(ts.isConstructorDeclaration)
    .flatMap((each) => findAll(each, ts.isPropertyAccessExpression))
    .filter(({ expression }) => expression.kind === ts.SyntaxKind.ThisKeyword);
  if (uses.some(callOf)) return [];
  const fields = owner.members.filter(ts.isPropertyDeclaration);
  return fields.filter((field) => !uses.some(({ name }) => name.text === field.name.getText()));
}

/** Whether `node` only runs if an object that has just been made is missing. */
export function doubtsNewObject(symbols: Symbols, node: ts.Node): boolean {
  return guardsOf(node)
    .slice(0, 1)
    .flatMap(partsOfGuard)
    .map(saidToBeMissing)
    .some((subject) => subject && justMade(symbols, subject));
}
