import ts from "typescript";
import { signatureDeclarations } from "../analysis/contracts/inheritance.js";
import type { Escape, Exit } from "../analysis/findings/escapes.js";
import { labelOf } from "../analysis/findings/labels.js";
import type { Flow } from "../analysis/flow/frame.js";
import { siteOf, type Raise } from "../analysis/flow/raise.js";
import type { Project } from "../analysis/program/project.js";
import { armsOf, isUntypedOrVoid } from "../analysis/program/types.js";
import { bare } from "../analysis/syntax/expressions.js";
import { enclosingUnit, isFunctionNode, returnedExpressions } from "../analysis/syntax/functions.js";
import { statementsAround } from "../analysis/syntax/guards.js";
import { firstFrom } from "../analysis/syntax/positions.js";
import { declaredName, findAll, findOwn, hasModifier, isBound, type Span } from "../analysis/syntax/tree.js";
import { hasConsoleAt, isGlobalAt } from "./globals.js";
import { endWithComments, firstBoundComment, hasDirectiveAbove, isTypeScript, isUnderDirective } from "./layout.js";
import { isWrite } from "./side-effects.js";
import {
  endsLine,
  indentAt,
  indentStepOf,
  insertAt,
  lineEndAt,
  spanOf,
  startsLine,
  type TextEdit,
} from "./text-edit.js";

/** `mustEnd`: a new throw would be lost as the old one is. */
type Catch = Escape & { readonly mustEnd?: boolean };

const isAtDeadEnd = (exit: Exit): boolean => exit === "floating" || exit === "deferred" || exit === "voided";

/** The statement that a new handler starts with. Where no caller is left to take an error, it logs. */
function handling(project: Project, { site, exit, mustEnd }: Catch, mayComplete: boolean): string | undefined {
  const quote = site.getSourceFile().statements.find(ts.isImportDeclaration)?.moduleSpecifier.getText()[0] ?? '"';
  const message = `${quote}${labelOf(site).replaceAll(/["'`\\]/g, "")} failed${quote}`;
  if (mayComplete && isAtDeadEnd(exit) && hasConsoleAt(project, site)) return `console.error(${message}, cause);`;
  if (mustEnd || !isGlobalAt(project, site, "Error")) return undefined;
  if (isGlobalAt(project, site, "ErrorOptions", ts.SymbolFlags.Type)) return `throw new Error(${message}, { cause });`;
  return isGlobalAt(project, site, "Object") ? `throw Object.assign(new Error(${message}), { cause });` : undefined;
}

/** The text of a span, `levels` deeper. The lines of a template literal are its value, and stay. */
export function indented(first: ts.Node, others: readonly ts.Node[], { pos, end }: Span, levels: number): string {
  const file = first.getSourceFile();
  const isLiteral = (node: ts.Node): node is ts.Node => ts.isTemplateLiteralToken(node) || ts.isStringLiteral(node);
  const literals = [first, ...others]
    .flatMap((root) => (isLiteral(root) ? root : findAll(root, isLiteral)))
    .map(spanOf);
  return file.text
    .slice(pos, end)
    .replaceAll(/\n(?![\r\n])/g, (lineEnd: string, at: number) =>
      literals.some((literal) => literal.pos <= pos + at && pos + at < literal.end)
        ? lineEnd
        : lineEnd + indentStepOf(file).repeat(levels),
    );
}

export function block(node: ts.Node, lines: readonly (readonly [depth: number, text: string])[]): string {
  const file = node.getSourceFile();
  const newline = lineEndAt(file, node.getStart()) + indentAt(file, node.getStart());
  return lines.map(([depth, text]) => indentStepOf(file).repeat(depth) + text).join(newline);
}

/** A `try` around more is no help to anyone, and an edit that long for each report would cost their square. */
const MOST_WRAPPED = 100;

/** Whether a statement would mean something else inside a `try` block that starts at `first`. */
function isFixed({ symbols }: Project, statement: ts.Statement, first: ts.Statement): boolean {
  if (hasModifier(statement, ts.SyntaxKind.ExportKeyword)) return true;
  if (ts.isVariableStatement(statement)) {
    const variables = [...statement.declarationList.declarations, ...findOwn(statement, isBound)];
    return variables.some((variable) => symbols.referencesTo(variable).some(({ end }) => end <= first.pos));
  }
  if (ts.isExpressionStatement(statement))
    return (
      ts.isCallExpression(statement.expression) && statement.expression.expression.kind === ts.SyntaxKind.SuperKeyword
    );
  return ts.isExportAssignment(statement) || declaredName(statement) !== undefined;
}

/** What a declaration names is used further down, so the rest of its block goes in too. */
function statementsToWrap(project: Project, first: ts.Statement): readonly ts.Statement[] {
  const isDeclaration = ts.isVariableStatement(first);
  const around = isDeclaration ? statementsAround(first) : [first];
  const start = firstFrom(around, first.pos, ({ pos }) => pos);
  if (around.length - start > MOST_WRAPPED || (isDeclaration && !ts.isBlock(first.parent))) return [];
  const wrapped = around.slice(start);
  return wrapped.some((each) => isFixed(project, each, first)) ? [] : wrapped;
}

/** Whether the code after a call counts on it, since it returns only if something holds, or never. */
function isGuard({ checker }: Project, call: ts.CallExpression): boolean {
  const signature = checker.getResolvedSignature(call);
  if (!signature) return false;
  const kind = checker.getTypePredicateOfSignature(signature)?.kind;
  const returned = signature.getReturnType();
  return (
    kind === ts.TypePredicateKind.AssertsIdentifier ||
    kind === ts.TypePredicateKind.AssertsThis ||
    ((checker.getAwaitedType(returned) ?? returned).flags & ts.TypeFlags.Never) !== 0
  );
}

/** Whether the code after the `try` still holds if a handler only logs. */
function mayCarryOn(project: Project, first: ts.Statement): boolean {
  if (ts.isExpressionStatement(first)) {
    const isCountedOn = (node: ts.Node): node is ts.Node =>
      isWrite(node) || (ts.isCallExpression(node) && isGuard(project, node));
    return !ts.isBinaryExpression(first.expression) && findOwn(first, isCountedOn).length === 0;
  }
  // The rest of a function that gives no value can be left out.
  const unit = enclosingUnit(first);
  const isRestOfBody = ts.isVariableStatement(first) && isFunctionNode(unit) && first.parent === unit.body;
  return isRestOfBody && returnedExpressions(unit).length === 0 && mayGiveNothing(project, unit);
}

/** Where the text to wrap starts: at the comments that speak of the statement, if they can be moved with it. */
function startOfWrapped(first: ts.Statement): number | undefined {
  const file = first.getSourceFile();
  const comment = firstBoundComment(first);
  const start = comment?.pos ?? first.getStart();
  const isHeader = comment !== undefined && first.pos === 0;
  return isHeader || hasDirectiveAbove(file, start) || (!startsLine(file, start) && isUnderDirective(file, start))
    ? undefined
    : start;
}

function wrapStatement(project: Project, escape: Catch, first: ts.Statement): TextEdit | undefined {
  const wrapped = statementsToWrap(project, first);
  const [pos, last] = [startOfWrapped(first), wrapped.at(-1)];
  if (pos === undefined || !last) return undefined;
  const file = first.getSourceFile();
  const span = { pos, end: endWithComments(last) };
  const handler = handling(project, escape, mayCarryOn(project, first));
  if (handler === undefined || (!endsLine(file, span.end) && isUnderDirective(file, span.end))) return undefined;
  const lines = [
    [0, "try {"],
    [1, indented(first, wrapped.slice(1), span, 1)],
    [0, "} catch (cause) {"],
    [1, handler],
    [0, "}"],
  ] as const;
  return { ...span, text: block(first, lines) };
}

/** Whether whoever is given a callback has no use for its value, by the declared type. */
function mayGiveNothing({ checker }: Project, callback: ts.Node): boolean {
  const expected = ts.isArrowFunction(callback) ? checker.getContextualType(callback) : undefined;
  const returned = [callback, ...(expected ? signatureDeclarations(expected) : [])].flatMap((each) =>
    ts.isFunctionLike(each) && each.type ? checker.getTypeAtLocation(each.type) : [],
  );
  return returned.every((type) => armsOf(checker.getAwaitedType(type) ?? type).some(isUntypedOrVoid));
}

function wrapBody(project: Project, escape: Catch, body: ts.Expression): TextEdit | undefined {
  const span = { pos: body.getStart(), end: body.end };
  const file = body.getSourceFile();
  if (firstBoundComment(body) || isUnderDirective(file, span.pos) || isUnderDirective(file, span.end)) return undefined;
  const isDropped =
    (escape.exit === "deferred" || escape.exit === "voided") &&
    (ts.isCallExpression(body) || ts.isVoidExpression(body) || ts.isAwaitExpression(body)) &&
    mayGiveNothing(project, body.parent);
  const handler = handling(project, escape, isDropped);
  if (handler === undefined) return undefined;
  const lines = [
    [0, "{"],
    [1, "try {"],
    [2, `${isDropped ? "" : "return "}${indented(body, [], span, 2)};`],
    [1, "} catch (cause) {"],
    [2, handler],
    [1, "}"],
    [0, "}"],
  ] as const;
  return { ...span, text: block(body, lines) };
}

/** Whether `.catch` can follow a promise, and gives all that the code around it wants of the promise. */
function takesCatch({ symbols }: Project, promise: ts.Expression): boolean {
  const { parent } = promise;
  const type = symbols.written.orChecked(promise);
  const isOnlySettled = ts.isExpressionStatement(parent) || ts.isVoidExpression(parent) || ts.isAwaitExpression(parent);
  const isChainable = ts.isLeftHandSideExpression(promise) && !(ts.isNewExpression(promise) && !promise.arguments);
  const present = ts.isOptionalChain(promise) ? type.getNonNullableType() : type;
  return isChainable && !!present.getProperty("catch") && (isOnlySettled || present.getSymbol()?.name === "Promise");
}

function appendCatch(project: Project, escape: Catch, promise: ts.Expression): TextEdit | undefined {
  if (!takesCatch(project, promise) || isUnderDirective(promise.getSourceFile(), promise.end)) return undefined;
  const parameter = isTypeScript(promise.getSourceFile()) ? "cause: unknown" : "cause";
  const { parent } = promise;
  const isCallbackBody = ts.isArrowFunction(parent) && escape.exit !== "floating" && mayGiveNothing(project, parent);
  const mayComplete = ts.isExpressionStatement(parent) || ts.isVoidExpression(parent) || isCallbackBody;
  const handler = handling(project, escape, mayComplete);
  if (handler === undefined) return undefined;
  return insertAt(
    promise.end,
    block(promise, [
      [0, `.catch((${parameter}) => {`],
      [1, handler],
      [0, "})"],
    ]),
  );
}

/** Catches the errors of a site where they are raised, and keeps them as the cause of an unchecked one. */
export function addCatch(project: Project, flow: Flow, escape: Catch): TextEdit[] | undefined {
  const { site, types } = escape;
  const isOnlyPromised = escape.raises.every(({ unawaited }) => unawaited === site);
  if (isOnlyPromised && ts.isExpression(site)) return [appendCatch(project, escape, site) ?? []].flat();
  const holdsAll = (raises: readonly Raise[]): boolean =>
    types.every((type) => raises.some((raise) => raise.type === type && siteOf(raise) === site));
  const isBody = (at: ts.Node): boolean => ts.isArrowFunction(at.parent) && at.parent.body === at;
  const part = ts.findAncestor(site, (at) =>
    ts.isParameter(at) || ts.isClassElement(at) || ts.isSourceFile(at)
      ? "quit"
      : (ts.isStatement(at) && !ts.isLabeledStatement(at.parent)) || isBody(at),
  );
  let edit: TextEdit | undefined;
  if (part && (ts.isStatement(part) || ts.isExpression(part)) && holdsAll(flow.summaryOfPart(part).throws)) {
    edit = ts.isStatement(part) ? wrapStatement(project, escape, part) : wrapBody(project, escape, part);
  } else if (ts.isExpression(site) && bare(site) === site && holdsAll(flow.summaryOfPart(site).result.rejections)) {
    edit = appendCatch(project, escape, site);
  }
  return edit && [edit];
}

/** The same at a dead end, where the handler has to be the last one. */
export function addLastCatch(project: Project, flow: Flow, escape: Escape): TextEdit[] | undefined {
  const isOwnThrow = ts.findAncestor(escape.site, (at) => ts.isThrowStatement(at) || (ts.isFunctionLike(at) && "quit"));
  return isAtDeadEnd(escape.exit) && !isOwnThrow ? addCatch(project, flow, { ...escape, mustEnd: true }) : undefined;
}
