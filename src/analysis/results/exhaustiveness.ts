import ts from "typescript";
import { weakMemo } from "../caching/memo.js";
import { armsOf, isNever, literalsOf } from "../program/types.js";
import { bare, callOf, isLogical } from "../syntax/expressions.js";
import { enclosingUnit } from "../syntax/functions.js";
import { statementsBefore } from "../syntax/guards.js";
import { jumpsAway, pathsFrom } from "../syntax/paths.js";
import { findAll } from "../syntax/tree.js";

const isBranch = (node: ts.Node): node is ts.Node =>
  ts.isIfStatement(node) || ts.isSwitchStatement(node) || ts.isConditionalExpression(node);

const firstBranchIn = weakMemo((unit: ts.Node): number => findAll(unit, isBranch)[0]?.pos ?? Infinity);

/** Only a variable that is declared so, or that a test has narrowed, can have the type `never`. A type costs far more. */
function mayBeNever(checker: ts.TypeChecker, name: ts.Identifier): boolean {
  const isMember = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name;
  const declaration = isMember
    ? undefined
    : checker.resolveName(name.text, name, ts.SymbolFlags.Variable, false)?.valueDeclaration;
  if (!isMember && (!declaration || declaration.getSourceFile() !== name.getSourceFile())) return false;
  const { type }: ts.Node & { readonly type?: ts.Node } = declaration ?? name;
  return type?.kind === ts.SyntaxKind.NeverKeyword || firstBranchIn(enclosingUnit(declaration ?? name)) < name.pos;
}

/** Whether code that always runs with `node` reads a value that the compiler has narrowed to nothing. */
function readsNever(checker: ts.TypeChecker, node: ts.Node): boolean {
  if (ts.isIdentifier(node)) return mayBeNever(checker, node) && isNever(checker.getTypeAtLocation(node));
  if (ts.isVariableDeclaration(node)) return !!node.initializer && readsNever(checker, node.initializer);
  if (ts.isFunctionLike(node) || ts.isTypeNode(node)) return false;
  if (ts.isConditionalExpression(node)) return readsNever(checker, node.condition);
  if (ts.isBinaryExpression(node) && isLogical(node)) return readsNever(checker, node.left);
  return ts.forEachChild(node, (child) => readsNever(checker, child)) ?? false;
}

/** Whether `labels` hold every value that `subject` can have. */
function coversAll(checker: ts.TypeChecker, subject: ts.Expression, labels: readonly ts.Expression[]): boolean {
  const values = literalsOf(checker, checker.getTypeAtLocation(subject));
  const listed = labels
    .map((label) => checker.getTypeAtLocation(label))
    .flatMap((type) => (armsOf(type).length === 1 ? (literalsOf(checker, type) ?? []) : []));
  return values?.every((value) => listed.includes(value)) ?? false;
}

function hasEveryCase(checker: ts.TypeChecker, { expression, caseBlock }: ts.SwitchStatement): boolean {
  const labels = caseBlock.clauses.filter(ts.isCaseClause).map((clause) => clause.expression);
  return coversAll(checker, expression, labels);
}

/** Whether a test compares with the one value that the tests before it have left. */
function cannotBeFalse(checker: ts.TypeChecker, { expression }: ts.IfStatement): boolean {
  const test = bare(expression);
  const isEquality = ts.isBinaryExpression(test) && /^===?$/.test(test.operatorToken.getText());
  return isEquality && coversAll(checker, test.left, [test.right]);
}

/** Whether every well-typed value leaves the function, or the loop, inside `statement`. */
function letsNothingPast(checker: ts.TypeChecker, statement: ts.Statement): boolean {
  if (ts.isIfStatement(statement)) {
    const { thenStatement, elseStatement } = statement;
    if (!jumpsAway(thenStatement)) return false;
    return elseStatement ? letsNothingPast(checker, elseStatement) : cannotBeFalse(checker, statement);
  }
  if (!ts.isSwitchStatement(statement)) return false;
  const leaves = (clause: ts.Node): boolean => !pathsFrom(clause, { within: statement }).exits.has("end");
  return statement.caseBlock.clauses.every(leaves) && hasEveryCase(checker, statement);
}

/** Whether the compiler has shown that the statement of `site` cannot be reached with a well-typed value. */
export function isExhaustivenessCheck(checker: ts.TypeChecker, site: ts.Node): boolean {
  const statement = ts.findAncestor(site, (at): at is ts.Statement => ts.isStatement(at) || ts.isBlock(at));
  if (!statement) return false;
  const before = statementsBefore(statement);
  const isProof = (each: ts.Statement): boolean =>
    ts.isVariableStatement(each) || ts.isExpressionStatement(each)
      ? readsNever(checker, each)
      : letsNothingPast(checker, each);
  if (readsNever(checker, callOf(site) ?? site) || before.some(isProof)) return true;
  const branch = ts.isBlock(statement.parent) ? statement.parent : statement;
  const { parent } = branch;
  if (ts.isDefaultClause(parent)) {
    const { clauses } = parent.parent;
    const above = clauses[clauses.indexOf(parent) - 1];
    return (!above || jumpsAway(above.statements.at(-1))) && hasEveryCase(checker, parent.parent.parent);
  }
  return ts.isIfStatement(parent) && parent.elseStatement === branch && cannotBeFalse(checker, parent);
}
