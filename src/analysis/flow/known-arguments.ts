// The tests of a function that the types of one call's arguments settle: a key that its table has, and a value of the
// type that the signature asks for anyway.
import ts from "typescript";
import type { Project } from "../program/project.js";
import { armsOf, literalsOf, propertyType } from "../program/types.js";
import { bare, isAccess, isLogical, lastName, pathOf, receiverOf } from "../syntax/expressions.js";
import { argumentFor, initializerOf, parametersOf } from "../syntax/functions.js";
import { jumpsAway, saidToBeMissing, type Guard } from "../syntax/guards.js";
import { declaredName } from "../syntax/tree.js";
import { ABSENT, termOf, type Entry } from "./terms.js";

const TYPEOF: Readonly<Record<string, ts.TypeFlags>> = {
  string: ts.TypeFlags.StringLike,
  number: ts.TypeFlags.NumberLike,
  bigint: ts.TypeFlags.BigIntLike,
  boolean: ts.TypeFlags.BooleanLike,
};

const isFalsy = (value: ts.Node | undefined): boolean =>
  !value || /^(?:0|""|''|false|null|undefined)$/.test(value.getText());

/** The type that the caller gives to a parameter, or to a member of one. A cast is not taken at its word. */
function givenType(project: Project, expression: ts.Expression, entry: Entry, isOwner = false): ts.Type | undefined {
  const { checker, symbols } = project;
  const node = symbols.throughConstants(expression);
  if (isAccess(node)) {
    const owner = givenType(project, node.expression, entry, true);
    return owner && propertyType(checker, owner, lastName(node) ?? "");
  }
  const variable = symbols.variableOf(node);
  const isKept =
    variable &&
    ts.isParameter(variable) &&
    variable.parent === entry.callee &&
    symbols.assignmentsTo(variable).length === 0;
  const argument = isKept ? argumentFor(variable, entry.call) : undefined;
  if (!argument) return undefined;
  // A key may have been narrowed to those that the table has. For its owner, that is not worth the checker's time.
  const value = bare(argument);
  return isOwner && ts.isIdentifier(value) ? symbols.written.of(value) : symbols.written.orChecked(value);
}

function isAmong(project: Project, key: ts.Expression, keys: readonly ts.Node[], entry: Entry): boolean {
  const { checker } = project;
  const type = keys.length > 0 ? givenType(project, key, entry) : undefined;
  const given = type && literalsOf(checker, type);
  if (!given) return false;
  const known = keys.flatMap((each) =>
    ts.isExpression(each) ? (literalsOf(checker, checker.getTypeAtLocation(each)) ?? []) : (declaredName(each) ?? []),
  );
  return given.every((each) => known.includes(each));
}

/** The keys that a constant list, set, map or object is written with. */
function keysOfTable({ symbols }: Project, name: ts.Expression): readonly ts.Node[] {
  const variable = symbols.variableOf(name);
  const shrinks = ({ parent }: ts.Node): boolean =>
    isAccess(parent) &&
    (ts.isDeleteExpression(parent.parent) || /^(?:delete|clear|pop|shift|splice)$/.test(lastName(parent) ?? ""));
  if (!variable || !symbols.constantValue(name) || symbols.referencesTo(variable).some(shrinks)) return [];
  const table = symbols.throughConstants(name);
  if (ts.isObjectLiteralExpression(table)) return table.properties.filter((each) => !isFalsy(initializerOf(each)));
  const maker = ts.isNewExpression(table) ? pathOf(table.expression) : undefined;
  const list = ts.isNewExpression(table) && /^(?:Map|Set)$/.test(maker ?? "") ? table.arguments?.[0] : table;
  if (!list || !ts.isArrayLiteralExpression(list)) return [];
  if (maker !== "Map") return list.elements;
  return list.elements.flatMap((pair) =>
    ts.isArrayLiteralExpression(pair) && !isFalsy(pair.elements[1]) ? pair.elements.slice(0, 1) : [],
  );
}

/** The labels of a `switch` that lead to a clause which passes `check`. */
function labelsOf({ clauses }: ts.CaseBlock, check: (last: ts.Statement) => boolean): ts.Expression[] {
  return clauses.flatMap((clause, at) => {
    const run = clauses.slice(at).find((each) => each.statements.length > 0);
    const last = run && ts.isCaseClause(run) ? run.statements.at(-1) : undefined;
    return ts.isCaseClause(clause) && last && check(last) ? clause.expression : [];
  });
}

/** The keys that a function has an answer for, where it is a table written as a `switch`. */
function keysOfLookUp({ symbols }: Project, name: ts.Expression): ts.Expression[] {
  const lookUp = ts.isIdentifier(name) ? symbols.functionOf(name) : undefined;
  const first = lookUp && ts.isBlock(lookUp.body) ? lookUp.body.statements[0] : undefined;
  if (!lookUp || !first || !ts.isSwitchStatement(first)) return [];
  const answers = (last: ts.Statement): boolean =>
    ts.isReturnStatement(last) && !isFalsy(last.expression) && ts.isLiteralExpression(last.expression ?? last);
  return pathOf(first.expression) === parametersOf(lookUp)[0]?.name.getText() ? labelsOf(first.caseBlock, answers) : [];
}

function isFound(project: Project, expression: ts.Expression, entry: Entry): boolean {
  const node = project.symbols.throughConstants(expression);
  if (ts.isElementAccessExpression(node))
    return isAmong(project, node.argumentExpression, keysOfTable(project, node.expression), entry);
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    if (kind === ts.SyntaxKind.InKeyword) return isAmong(project, node.left, keysOfTable(project, node.right), entry);
    const isFallback = isLogical(node) && kind !== ts.SyntaxKind.AmpersandAmpersandToken;
    return isFallback && termOf(project.symbols, node.left, entry) === ABSENT && isFound(project, node.right, entry);
  }
  const key = ts.isCallExpression(node) ? node.arguments[0] : undefined;
  if (!key || !ts.isCallExpression(node)) return false;
  const table = /^(?:get|has|includes)$/.test(lastName(node.expression) ?? "") ? receiverOf(node) : undefined;
  return isAmong(project, key, table ? keysOfTable(project, table) : keysOfLookUp(project, node.expression), entry);
}

/** Whether a parameter passes a test both as it is declared and as it is given: the test is for untyped callers. */
function isOfType(project: Project, name: ts.Expression, test: (arm: ts.Type) => boolean, entry: Entry): boolean {
  const parameter = project.symbols.variableOf(name);
  const passes = (type: ts.Type | undefined): boolean => type !== undefined && armsOf(type).every(test);
  if (!parameter || !ts.isParameter(parameter) || !parameter.type) return false;
  return passes(project.checker.getTypeFromTypeNode(parameter.type)) && passes(givenType(project, name, entry));
}

/** Whether a guard says that a key is unknown, or a value of the wrong type, and the arguments say otherwise. */
export function isRefutedByArguments(project: Project, guard: Guard, entry: Entry): boolean {
  const { condition, outcome } = guard;
  if (ts.isBinaryExpression(condition) && ts.isTypeOfExpression(condition.left)) {
    const flags = ts.isStringLiteralLike(condition.right) ? TYPEOF[condition.right.text] : undefined;
    if (!flags || outcome !== condition.operatorToken.getText().startsWith("!")) return false;
    return isOfType(project, condition.left.expression, (arm) => (arm.flags & flags) !== 0, entry);
  }
  const subject = saidToBeMissing(guard);
  const isListTest = subject && ts.isCallExpression(subject) && pathOf(subject.expression) === "Array.isArray";
  const list = isListTest ? subject.arguments[0] : undefined;
  if (!list) return subject !== undefined && isFound(project, subject, entry);
  return isOfType(project, list, (arm) => project.checker.isArrayType(arm) || project.checker.isTupleType(arm), entry);
}

/** Whether every value that the call can give has a case of its own. */
export function skipsDefault(project: Project, { parent }: ts.DefaultClause, entry: Entry): boolean {
  return isAmong(project, parent.parent.expression, labelsOf(parent, jumpsAway), entry);
}
