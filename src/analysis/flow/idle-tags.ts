// Functions whose tag, where it names no class, describes nothing that a caller could handle.
import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { isErrorType } from "../results/shapes.js";
import { bare, isMadeOfFixedText, isOwnField, lastName, pathOf, receiverOf } from "../syntax/expressions.js";
import { initializerOf, isAsync, parametersOf, soleExpression, type FunctionNode } from "../syntax/functions.js";
import { partsOfGuard, saidToBeMissing } from "../syntax/guards.js";
import { declaredName } from "../syntax/tree.js";
import { leaving } from "./escapes.js";

/** A type guard answers `false`. Where it is only a chain of tests, a tag in prose is left over from an assertion. */
export function onlyAnswers({ flow }: Analysis, callee: FunctionNode): boolean {
  const isGuard = callee.type && ts.isTypePredicateNode(callee.type) && !callee.type.assertsModifier;
  const answer = isGuard ? soleExpression(callee) : undefined;
  return answer !== undefined && ts.isBinaryExpression(bare(answer)) && leaving(flow.outcomeOf(callee)).length === 0;
}

/** A tag that gives no condition, on a factory of errors, speaks of the error that it returns. */
export function onlyMakesError({ project }: Analysis, declaration: ts.Node): boolean {
  const type = ts.isFunctionLike(declaration) ? declaration.type : undefined;
  if (!type || !ts.isTypeReferenceNode(type) || !/(?:Error|Exception)$/.test(type.typeName.getText())) return false;
  return (
    project.tags.conditionsOf(declaration).every((condition) => condition === undefined) &&
    isErrorType(project, project.checker.getTypeFromTypeNode(type))
  );
}

function isOwnState(value: ts.Expression): boolean {
  const node = bare(value);
  if (!ts.isCallExpression(node)) return isOwnField(node);
  const isRead = node.arguments.length === 0 && /^get[A-Z]/.test(lastName(node.expression) ?? "");
  return isRead && receiverOf(node)?.kind === ts.SyntaxKind.ThisKeyword;
}

function throwsFixedText(branch: ts.Statement): boolean {
  const only = ts.isBlock(branch) ? branch.statements[0] : branch;
  const made = only && ts.isThrowStatement(only) ? only.expression : undefined;
  return !!made && isMadeOfFixedText(made) && pathOf(made.expression) === "Error";
}

/** A method that returns a field, or throws a plain `Error` if it is not set, is a `!` that is checked. */
export function onlyAssertsField(callee: FunctionNode): boolean {
  if (!ts.isBlock(callee.body) || isAsync(callee) || parametersOf(callee).length > 0) return false;
  const { statements } = callee.body;
  const [last, test, first] = [statements.at(-1), statements.at(-2), statements.at(-3)];
  if (
    statements.length > 3 ||
    !last ||
    !test ||
    !ts.isReturnStatement(last) ||
    !last.expression ||
    !ts.isIfStatement(test)
  )
    return false;
  const name = pathOf(last.expression);
  const [variable] = first && ts.isVariableStatement(first) ? first.declarationList.declarations : [];
  const value = first ? variable && declaredName(variable) === name && initializerOf(variable) : last.expression;
  const missing = partsOfGuard({ condition: test.expression, outcome: true }).map(saidToBeMissing);
  return (
    !!value &&
    isOwnState(value) &&
    missing.every((each) => each && pathOf(each) === name) &&
    throwsFixedText(test.thenStatement)
  );
}
