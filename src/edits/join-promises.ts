import ts from "typescript";
import type { Lapse } from "../analysis/findings/late-handlers.js";
import { bare } from "../analysis/syntax/expressions.js";
import { fateOf } from "../analysis/syntax/fate.js";
import { isConstant } from "../analysis/syntax/functions.js";
import { statementsAfter, statementsAround } from "../analysis/syntax/guards.js";
import { declaredName, findOwn } from "../analysis/syntax/tree.js";
import { endOf, endsInSemicolon, firstBoundComment, hasDirectiveAbove } from "./layout.js";
import { indentAt, insertAt, lineEndAt, startsLine, type TextEdit } from "./text-edit.js";

/** The promises that an expression awaits, if it does nothing else. */
function onlyAwaited(expression: ts.Expression | undefined): ts.Expression[] | undefined {
  const node = expression && bare(expression);
  if (!node) return undefined;
  if (ts.isAwaitExpression(node)) return [node.expression];
  const parts = ts.isArrayLiteralExpression(node)
    ? node.elements
    : ts.isObjectLiteralExpression(node)
      ? node.properties.map((each) => (ts.isPropertyAssignment(each) ? each.initializer : undefined))
      : [undefined];
  const awaited = parts.map(onlyAwaited);
  return awaited.every((each) => each !== undefined) ? awaited.flat() : undefined;
}

function soleDeclarationOf(statement: ts.Node | undefined): ts.VariableDeclaration | undefined {
  const [only, other] = statement && ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
  return other ? undefined : only;
}

const awaitedBy = (statement: ts.Node): ts.Expression[] | undefined =>
  onlyAwaited(
    ts.isExpressionStatement(statement) || ts.isReturnStatement(statement)
      ? statement.expression
      : soleDeclarationOf(statement)?.initializer,
  );

/** Before statements that await variables one after the other, awaits them all at once. */
function awaitAllFirst(first: ts.Statement, name: string): TextEdit[] | undefined {
  const [file, start] = [first.getSourceFile(), first.getStart()];
  const names = new Set<string>();
  for (const statement of [first, ...statementsAfter(first)]) {
    const awaited = awaitedBy(statement);
    if (!awaited?.every(ts.isIdentifier)) break;
    for (const { text } of awaited) names.add(text);
    if (names.has(name) || ts.isReturnStatement(statement)) break;
  }
  // A variable that one of these statements declares does not exist before them.
  const isTooEarly = [first, ...statementsAfter(first)].some((each) =>
    names.has(declaredName(soleDeclarationOf(each) ?? each) ?? ""),
  );
  if (
    !names.has(name) ||
    isTooEarly ||
    !startsLine(file, start) ||
    hasDirectiveAbove(file, start) ||
    firstBoundComment(first)
  )
    return undefined;
  const line = `await Promise.all([${[...names].join(", ")}])${endsInSemicolon(first) ? ";" : ""}`;
  return [insertAt(start, line + lineEndAt(file, start) + indentAt(file, start))];
}

/** Makes one statement of `const a = await other(); const b = await name;`. */
function merge(first: ts.Statement, name: string): TextEdit[] | undefined {
  const [second] = statementsAfter(first);
  const [a, b] = [first, second].map(soleDeclarationOf);
  if (!second || !a || !b || [a, b].some((each) => each.type ?? !isConstant(each))) return undefined;
  const [other, own] = [a, b].map(({ initializer }) =>
    initializer && ts.isAwaitExpression(initializer) ? initializer.expression : undefined,
  );
  const text = first.getSourceFile().text.slice(first.getStart(), second.end);
  const isPlain = text.startsWith("const ") && second.getText().startsWith("const ") && !/\/[/*]/.test(text);
  if (!other || own?.getText() !== name || !isPlain || findOwn(other, ts.isAwaitExpression).length > 0)
    return undefined;
  const joined = `const [${a.name.getText()}, ${b.name.getText()}] = await Promise.all([${other.getText()}, ${name}])`;
  return [{ pos: first.getStart(), end: endOf(second), text: joined + (endsInSemicolon(second) ? ";" : "") }];
}

/** Awaits a promise together with what is awaited right before it. */
export function joinPromises(promise: ts.Node, lapse: Lapse): TextEdit[] | undefined {
  const fate = fateOf(promise);
  const name = fate.kind === "stored" && isConstant(fate.by) ? declaredName(fate.by) : undefined;
  const statement = lapse.kind === "waits" ? ts.findAncestor(lapse.at, ts.isStatement) : undefined;
  if (name === undefined || !statement || statementsAround(statement).length === 0) return undefined;
  return awaitAllFirst(statement, name) ?? merge(statement, name);
}
