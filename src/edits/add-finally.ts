import ts from "typescript";
import type { SkippedCleanup } from "../analysis/findings/skipped-cleanup.js";
import type { Project } from "../analysis/program/project.js";
import { isAssignment, isCall, pathOf } from "../analysis/syntax/expressions.js";
import { fateOf } from "../analysis/syntax/fate.js";
import { statementsAfter } from "../analysis/syntax/guards.js";
import { jumpsOutOf } from "../analysis/syntax/paths.js";
import { contains, findAll, findOwn, type Span } from "../analysis/syntax/tree.js";
import { block, indented } from "./add-catch.js";
import { endWithComments } from "./layout.js";
import { startsLine, type TextEdit } from "./text-edit.js";

/** The statement that does nothing but run a node, or keep its value. */
function statementOf(node: ts.Node): ts.Statement | undefined {
  const { kind, by } = fateOf(node, { awaits: true });
  if (kind === "stored" && isAssignment(by)) return statementOf(by);
  const statement = kind === "stored" ? by.parent.parent : by;
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.length === 1 ? statement : undefined;
  return ts.isExpressionStatement(statement) ? statement : undefined;
}

const isDeclaredName = (node: ts.Node): node is ts.Node => ts.isVariableDeclaration(node) || ts.isBindingElement(node);

/** Puts what stands between the taking and the release in a `try`, and the release in its `finally`. */
export function addFinally({ symbols }: Project, { hold, release, site }: SkippedCleanup): TextEdit[] | undefined {
  const [first, last] = [statementOf(hold.start), statementOf(release)];
  if (!first || !last || first.parent !== last.parent || !ts.isBlock(last.parent)) return undefined;
  const between = statementsAfter(first).filter(({ end }) => end <= last.pos);
  const [head] = between;
  const holdsAny = (nodes: readonly ts.Node[]): boolean =>
    between.some((each) => nodes.some((node) => contains(each, node)));
  const isHoisted = (each: ts.Statement): boolean => ts.isDeclarationStatement(each) && !ts.isVariableStatement(each);
  // A jump that was to keep it held, or that has its own release, must not go through the `finally`.
  const isFailure = (jump: ts.Node): boolean => contains(jump, site);
  if (!head || between.some(isHoisted) || holdsAny(hold.releases) || !between.flatMap(jumpsOutOf).every(isFailure))
    return undefined;
  const outside = between
    .flatMap((each) => findOwn(each, isDeclaredName))
    .flatMap((variable) => symbols.referencesTo(variable))
    .filter((use) => !holdsAny([use]));
  // A last `return` that only reads names can come before the release.
  const [next] = statementsAfter(last);
  const isPlain =
    next &&
    ts.isReturnStatement(next) &&
    findAll(next, isCall).length + findAll(next, ts.isAwaitExpression).length === 0;
  const moved =
    outside.length > 0 && isPlain && !findAll(next, ts.isExpression).some((each) => pathOf(each) === hold.noun)
      ? [next]
      : [];
  if (!outside.every((use) => moved.some((each) => contains(each, use)))) return undefined;
  const file = last.getSourceFile();
  const isLaidOut = [head, last, ...moved].every((each) => startsLine(file, each.getStart()));
  if (!isLaidOut) return undefined;
  const withComments = (from: ts.Node, to: ts.Node, others: readonly ts.Node[]): string =>
    indented(from, others, spanWithComments(from, to), 1);
  const text = block(head, [
    [0, "try {"],
    [1, withComments(head, between.at(-1) ?? head, between)],
    ...moved.map((each) => [1, withComments(each, each, [])] as const),
    [0, "} finally {"],
    [1, withComments(last, last, [])],
    [0, "}"],
  ]);
  return [{ ...spanWithComments(head, moved[0] ?? last), text }];
}

/** From the comments above one statement to those at the end of another's line. */
function spanWithComments(from: ts.Node, to: ts.Node): Span {
  const { text } = from.getSourceFile();
  return {
    pos: ts.getLeadingCommentRanges(text, from.pos)?.[0]?.pos ?? from.getStart(),
    end: endWithComments(to),
  };
}
