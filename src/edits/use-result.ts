import ts from "typescript";
import type { Project } from "../analysis/program/project.js";
import { literalOf, presentArms, propertyType } from "../analysis/program/types.js";
import type { IgnoredResult } from "../analysis/findings/ignored-results.js";
import {
  enclosingUnit,
  isAsync,
  isFunctionNode,
  isGenerator,
  returnedExpressions,
} from "../analysis/syntax/functions.js";
import { statementsAround } from "../analysis/syntax/guards.js";
import { prefix } from "./add-await.js";
import { usesName } from "./bind-error.js";
import { endsInSemicolon, endWithComments, isUnderDirective, opensWithCast } from "./layout.js";
import { endsLine, indentAt, insertAt, lineEndAt, type TextEdit } from "./text-edit.js";

const isWholeStatement = ({ neglect, value }: IgnoredResult): boolean =>
  neglect === "dropped" && ts.isExpressionStatement(value.parent);

/** Whether its function does nothing more after a statement. */
function endsFunction(statement: ts.Node): boolean {
  const { parent } = statement;
  if (ts.isBlock(parent)) return parent.statements.at(-1) === statement && endsFunction(parent);
  return ts.isIfStatement(parent) ? endsFunction(parent) : isFunctionNode(parent);
}

export function discardResult(ignored: IgnoredResult): TextEdit[] | undefined {
  const { neglect, value } = ignored;
  const isWholeBody = neglect === "voidCallback" && ts.isArrowFunction(value.parent) && !value.parent.type;
  return isWholeStatement(ignored) || isWholeBody ? prefix("void", value) : undefined;
}

/** The type that the function around `node` says it returns, or resolves to. */
function promisedType({ checker }: Project, node: ts.Node): ts.Type | undefined {
  const unit = enclosingUnit(node);
  const written =
    isFunctionNode(unit) && !isGenerator(unit) && unit.type ? checker.getTypeFromTypeNode(unit.type) : undefined;
  return written && isAsync(unit) ? checker.getAwaitedType(written) : written;
}

/** Whether a function that returns nothing can start to: nothing in its file holds it to its present type. */
function isFreeToReturn({ symbols }: Project, unit: ts.Node): boolean {
  if (!isFunctionNode(unit) || unit.type || isGenerator(unit) || returnedExpressions(unit).length > 0) return false;
  return ts.isFunctionDeclaration(unit) && symbols.referencesTo(unit).length === 0;
}

/** Returns a dropped Result that is the last thing that its function does. */
export function returnResult(project: Project, ignored: IgnoredResult): TextEdit[] | undefined {
  const { checker } = project;
  const { value } = ignored;
  const [statement, unit] = [value.parent, enclosingUnit(value)];
  if (!isWholeStatement(ignored) || !endsFunction(statement) || opensWithCast(statement)) return undefined;
  const edits = [insertAt(statement.getStart(), "return ")];
  if (statement.parent.parent === unit && isFreeToReturn(project, unit)) return edits;
  const promised = promisedType(project, value);
  const type = checker.getTypeAtLocation(value);
  const returned = (isAsync(unit) ? checker.getAwaitedType(type) : undefined) ?? type;
  return promised && checker.isTypeAssignableTo(returned, promised) ? edits : undefined;
}

/** How to ask a Result whether it has failed, and the types that it can have if so. */
function failureTest(checker: ts.TypeChecker, type: ts.Type, name: string): [string, ts.Type[]] | undefined {
  const arms = presentArms(type);
  const valueIn = (arm: ts.Type, key: string): unknown => literalOf(checker, propertyType(checker, arm, key) ?? arm);
  const flag = ["ok", "success", "isOk"].find((key) => arms.every((arm) => typeof valueIn(arm, key) === "boolean"));
  if (flag !== undefined) return [`!${name}.${flag}`, arms.filter((arm) => valueIn(arm, flag) === false)];
  const guard = ["isErr", "isError", "isFailure", "isLeft"].find((key) =>
    arms.every((arm) => propertyType(checker, arm, key)?.getCallSignatures().length),
  );
  if (guard === undefined) return undefined;
  const narrowed = arms.map((arm) => {
    const [signature] = propertyType(checker, arm, guard)?.getCallSignatures() ?? [];
    return signature && checker.getTypePredicateOfSignature(signature)?.type;
  });
  const failing = arms.filter((arm) => narrowed.includes(arm));
  return [`${name}.${guard}()`, failing.length > 0 ? failing : arms];
}

/** Keeps a dropped Result, and returns it if it is a failure. */
export function returnFailure(project: Project, ignored: IgnoredResult): TextEdit[] | undefined {
  const { checker } = project;
  const { value } = ignored;
  const statement = value.parent;
  const hasRoom = statementsAround(statement).length > 0 && !opensWithCast(statement) && !endsFunction(statement);
  const promised = isWholeStatement(ignored) && hasRoom ? promisedType(project, value) : undefined;
  if (!promised || ts.isBinaryExpression(value)) return undefined;
  const unit = enclosingUnit(value);
  const name = ["result", "outcome"].find((each) => !usesName(unit, each));
  const type = checker.getTypeAtLocation(value);
  if (name === undefined || checker.getNonNullableType(type) !== type) return undefined;
  const [test, failing] = failureTest(checker, type, name) ?? [];
  if (test === undefined || !failing?.every((arm) => checker.isTypeAssignableTo(arm, promised))) return undefined;
  const file = value.getSourceFile();
  const end = endWithComments(statement);
  if (!endsLine(file, end) && isUnderDirective(file, end)) return undefined;
  const newline = lineEndAt(file, end) + indentAt(file, statement.getStart());
  const check = `if (${test}) return ${name}${endsInSemicolon(statement) ? ";" : ""}`;
  return [insertAt(statement.getStart(), `const ${name} = `), insertAt(end, newline + check)];
}
