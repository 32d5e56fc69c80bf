import ts from "typescript";
import type { Project } from "../analysis/program/project.js";
import { literalOf, presentArms, propertyType } from "../analysis/program/types.js";
import type { IgnoredResult } from "../analysis/results/ignored-results.js";
import {
  enclosingUnit,
  isAsync,
  isFunctionNode,
  isGenerator,
  returnedExpressions,
} from "../analysis/syntax/functions.js";
import { statementsAround } from "../analysis/syntax/guards.js";
import { prefix } from "./add-await.js";
import { indentAt, insertAt, lineEndAt, type TextEdit } from "./text-edit.js";

export function discardResult({ neglect, value }: IgnoredResult): TextEdit[] | undefined {
  const isWhole = neglect === "dropped" || (neglect === "voidCallback" && ts.isArrowFunction(value.parent));
  return isWhole ? prefix("void", value) : undefined;
}

/** The type that the function around `node` says it returns, or resolves to. */
function promisedType({ checker }: Project, node: ts.Node): ts.Type | undefined {
  const unit = enclosingUnit(node);
  const written =
    isFunctionNode(unit) && !isGenerator(unit) && unit.type ? checker.getTypeFromTypeNode(unit.type) : undefined;
  return written && isAsync(unit) ? checker.getAwaitedType(written) : written;
}

/** Returns a dropped Result that is the last thing in its block. */
export function returnResult(project: Project, { neglect, value }: IgnoredResult): TextEdit[] | undefined {
  const { checker } = project;
  const [statement, unit] = [value.parent, enclosingUnit(value)];
  if (neglect !== "dropped" || statementsAround(statement).some(({ pos }) => pos >= statement.end)) return undefined;
  const isRepeated = ts.findAncestor(statement, (at) =>
    at === unit ? "quit" : ts.isIterationStatement(at, false) || ts.isTryStatement(at),
  );
  const promised = promisedType(project, value);
  const type = checker.getTypeAtLocation(value);
  const isFree =
    (ts.isFunctionDeclaration(unit) || ts.isMethodDeclaration(unit)) &&
    !unit.type &&
    !unit.asteriskToken &&
    statement.parent === unit.body &&
    returnedExpressions(unit).length === 0;
  const fits =
    promised &&
    !isRepeated &&
    checker.isTypeAssignableTo((isAsync(unit) ? checker.getAwaitedType(type) : undefined) ?? type, promised);
  return isFree || fits ? [insertAt(statement.getStart(), "return ")] : undefined;
}

/** Keeps a dropped Result, and returns it if it is a failure. */
export function returnFailure(project: Project, { neglect, value }: IgnoredResult): TextEdit[] | undefined {
  const { checker } = project;
  const statement = value.parent;
  const promised =
    neglect === "dropped" && statementsAround(statement).some(({ pos }) => pos >= statement.end)
      ? promisedType(project, value)
      : undefined;
  const name = ["result", "outcome"].find((each) => !new RegExp(`\\b${each}\\b`).test(enclosingUnit(value).getText()));
  if (!promised || name === undefined) return undefined;
  const type = checker.getTypeAtLocation(value);
  const arms = presentArms(type);
  const flag = ["ok", "success"].find((key) =>
    arms.every((arm) => typeof literalOf(checker, propertyType(checker, arm, key) ?? arm) === "boolean"),
  );
  const guard = ["isErr", "isError", "isFailure", "isLeft"].find((key) =>
    arms.every((arm) => propertyType(checker, arm, key)?.getCallSignatures().length),
  );
  const failing =
    flag === undefined
      ? arms
      : arms.filter((arm) => literalOf(checker, propertyType(checker, arm, flag) ?? arm) === false);
  if (
    (flag ?? guard) === undefined ||
    checker.getNonNullableType(type) !== type ||
    !failing.every((arm) => checker.isTypeAssignableTo(arm, promised))
  )
    return undefined;
  const file = value.getSourceFile();
  const test = flag === undefined ? `${name}.${guard ?? ""}()` : `!${name}.${flag}`;
  const end = ts.getTrailingCommentRanges(file.text, statement.end)?.at(-1)?.end ?? statement.end;
  const newline = lineEndAt(file, end) + indentAt(file, statement.getStart());
  return [insertAt(statement.getStart(), `const ${name} = `), insertAt(end, `${newline}if (${test}) return ${name};`)];
}
