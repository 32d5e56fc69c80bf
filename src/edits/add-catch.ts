import ts from "typescript";
import { signatureDeclarations } from "../analysis/contracts/inheritance.js";
import type { Escape, Exit } from "../analysis/findings/escapes.js";
import { labelOf } from "../analysis/findings/labels.js";
import type { Flow } from "../analysis/flow/frame.js";
import { siteOf, trailOf, type Raise } from "../analysis/flow/raise.js";
import type { Project } from "../analysis/program/project.js";
import { armsOf, isUntypedOrVoid } from "../analysis/program/types.js";
import { bare } from "../analysis/syntax/expressions.js";
import { enclosingUnit, isAsync, isFunctionNode, returnedExpressions } from "../analysis/syntax/functions.js";
import { statementsAround } from "../analysis/syntax/guards.js";
import { firstFrom } from "../analysis/syntax/positions.js";
import { findAll, hasModifier, type Span } from "../analysis/syntax/tree.js";
import { indentAt, indentStepOf, insertAt, lineEndAt, spanOf, type TextEdit } from "./text-edit.js";

export const isTypeScript = ({ fileName }: ts.SourceFile): boolean => /\.[cm]?tsx?$/.test(fileName);

/** `mustEnd`: a new throw would be lost as the old one is. */
type Catch = Escape & { readonly mustEnd?: boolean };

const isAtDeadEnd = (exit: Exit): boolean => exit === "floating" || exit === "deferred" || exit === "voided";

/** The statement that a new handler starts with. Where no caller is left to take an error, it logs. */
function handling({ checker }: Project, { site, exit, mustEnd }: Catch, mayComplete: boolean): string | undefined {
  const hasConsole = (): boolean => {
    const symbol = checker.resolveName("console", site, ts.SymbolFlags.Value, false);
    return symbol !== undefined && checker.getTypeOfSymbol(symbol).getProperty("error") !== undefined;
  };
  const quote = site.getSourceFile().statements.find(ts.isImportDeclaration)?.moduleSpecifier.getText()[0] ?? '"';
  const message = `${quote}${labelOf(site).replaceAll(/["'`\\]|\s+(?= )|[\r\n]/g, "")} failed${quote}`;
  if (mayComplete && isAtDeadEnd(exit) && hasConsole()) return `console.error(${message}, cause);`;
  if (mustEnd) return undefined;
  return checker.resolveName("ErrorOptions", site, ts.SymbolFlags.Type, false)
    ? `throw new Error(${message}, { cause });`
    : `throw Object.assign(new Error(${message}), { cause });`;
}

/** The text of a span, `levels` deeper. The lines of a template literal are its value, and stay. */
function indented(first: ts.Node, others: readonly ts.Node[], { pos, end }: Span, levels: number): string {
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

function block(node: ts.Node, lines: readonly (readonly [depth: number, text: string])[]): string {
  const file = node.getSourceFile();
  const newline = lineEndAt(file, node.getStart()) + indentAt(file, node.getStart());
  return lines.map(([depth, text]) => indentStepOf(file).repeat(depth) + text).join(newline);
}

/** A `try` around more is no help to anyone, and an edit that long for each report would cost their square. */
const MOST_WRAPPED = 100;

function wrapStatement(project: Project, escape: Catch, first: ts.Statement): TextEdit | undefined {
  // What a declaration names is used further down, so the rest of the block goes in too.
  const isDeclaration = ts.isVariableStatement(first);
  const around = isDeclaration ? statementsAround(first) : [first];
  const start = firstFrom(around, first.pos, ({ pos }) => pos);
  if (around.length - start > MOST_WRAPPED) return undefined;
  const wrapped = around.slice(start);
  const isHoisted = (each: ts.Statement): boolean =>
    ts.isFunctionDeclaration(each) ||
    ts.isClassDeclaration(each) ||
    ts.isTypeAliasDeclaration(each) ||
    ts.isInterfaceDeclaration(each);
  const isUsedEarlier = (each: ts.Statement): boolean =>
    ts.isVariableStatement(each) &&
    each.declarationList.declarations.some((variable) =>
      project.symbols.referencesTo(variable).some(({ end }) => end <= first.pos),
    );
  const isFixed = (each: ts.Statement): boolean =>
    isHoisted(each) ||
    isUsedEarlier(each) ||
    ts.isExportAssignment(each) ||
    hasModifier(each, ts.SyntaxKind.ExportKeyword) ||
    (ts.isExpressionStatement(each) && /^super\(/.test(each.getText()));
  const last = wrapped.at(-1);
  if (!last || (isDeclaration && !ts.isBlock(first.parent)) || wrapped.some(isFixed)) return undefined;
  const { text } = first.getSourceFile();
  const span = { pos: first.getStart(), end: ts.getTrailingCommentRanges(text, last.end)?.at(-1)?.end ?? last.end };
  const unit = enclosingUnit(first);
  // The rest of a function that gives no value can be left out.
  const isRestOfBody =
    isDeclaration && isFunctionNode(unit) && first.parent === unit.body && returnedExpressions(unit).length === 0;
  const mayComplete = isRestOfBody || (ts.isExpressionStatement(first) && !ts.isBinaryExpression(first.expression));
  const handler = handling(project, escape, mayComplete);
  if (handler === undefined) return undefined;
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

function appendCatch(project: Project, escape: Catch, promise: ts.Expression): TextEdit | undefined {
  const [, declared, deeper] = trailOf(escape.raises[0]).map(({ site }) => site);
  const isNative =
    !deeper &&
    declared &&
    ts.isFunctionLike(declared) &&
    (isAsync(declared) || declared.type?.getText().startsWith("Promise<"));
  if (!isNative && !project.symbols.written.orChecked(promise).getProperty("catch")) return undefined;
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
