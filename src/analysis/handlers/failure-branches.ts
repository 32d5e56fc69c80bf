// The branch in which a Result has failed, as after `if (result.isErr())`.
import ts from "typescript";
import { truthOf } from "../errors/answers.js";
import { errorTypesOf, isErrorType } from "../errors/error-types.js";
import type { Symbols } from "../program/symbols.js";
import { presentArms } from "../program/types.js";
import { isOfResultLibrary } from "../results/makers.js";
import { keyOf } from "../results/patterns.js";
import { canFail, type Result } from "../results/results.js";
import { FAILURE_FLAGS, FAILURE_KEYS, FAILURE_TAGS, SUCCESS_FLAGS, SUCCESS_TAGS } from "../results/vocabulary.js";
import { bare, isAccess, lastName, pathOf } from "../syntax/expressions.js";
import { enclosingUnit } from "../syntax/functions.js";
import { guardsOf, partsOfGuard, statementsAfter, type Guard } from "../syntax/guards.js";
import { jumpsAway } from "../syntax/paths.js";
import { contains, findAll } from "../syntax/tree.js";
import type { ResultContext } from "./context.js";
import type { Holding } from "./holding.js";

/** What a test has found to be a failure. */
interface Failed {
  readonly result: Result;
  /** The variable or member that holds the Result or, with `isError`, its error. */
  readonly holder: ts.Expression;
  readonly isError: boolean;
}

export interface BranchHandler extends Failed {
  readonly kind: "branch";
  readonly node: ts.IfStatement | ts.ConditionalExpression;
  readonly body: ts.Statement | ts.Expression;
  /** Where success has left the block, the statements of it that follow. */
  readonly rest?: readonly ts.Statement[];
  readonly variable?: undefined;
}

/** Where the libraries keep the error of a failure. */
const HOLDS_ERROR: Holding = { keys: [...FAILURE_KEYS, "val", "value"] };

/** Whether a member that is truthy, or that is not, means a failure. */
const meansFailure = (name: string, isTruthy: boolean): boolean =>
  isTruthy ? FAILURE_FLAGS.has(name) || FAILURE_KEYS.has(name) : SUCCESS_FLAGS.has(name);

function failedResult({ results }: ResultContext, holder: ts.Expression | undefined): Failed | undefined {
  const result = holder && pathOf(holder) !== undefined ? results.ofValue(holder) : undefined;
  if (!holder || !result || result.isWrapped || !canFail(result)) return undefined;
  return { result, holder: bare(holder), isError: result.telling.size === 0 };
}

/** `error` or `ok`, after `const { ok, error } = result`. */
function failedPart({ project, results }: ResultContext, name: ts.Expression, isTruthy: boolean): Failed | undefined {
  const element = project.symbols.variableOf(name);
  const source = element && ts.isBindingElement(element) ? element.parent.parent.initializer : undefined;
  const result = source && results.ofValue(source);
  if (!element || !ts.isBindingElement(element) || !result || !result.telling.has(keyOf(element) ?? ""))
    return undefined;
  if (ts.isArrayBindingPattern(element.parent)) {
    const isError =
      isTruthy && presentArms(project.checker.getTypeAtLocation(name)).every((arm) => isErrorType(project, arm));
    return isError ? { result, holder: name, isError } : undefined;
  }
  const holder = element.parent.elements.find((each) => FAILURE_KEYS.has(keyOf(each) ?? ""))?.name;
  const isFailed = holder && ts.isIdentifier(holder) && meansFailure(keyOf(element) ?? "", isTruthy);
  return isFailed ? { result, holder, isError: true } : undefined;
}

function failedByComparison(context: ResultContext, test: ts.BinaryExpression, outcome: boolean): Failed | undefined {
  const { kind } = test.operatorToken;
  if (kind === ts.SyntaxKind.InstanceOfKeyword) {
    const failed = outcome ? failedResult(context, test.left) : undefined;
    return failed?.isError && errorTypesOf(context.project).constructedBy(test.right)?.isError ? failed : undefined;
  }
  const operator = ts.tokenToString(kind) ?? "";
  if (!/^[!=]==?$/.test(operator)) return undefined;
  const isEqual = operator.startsWith("=") === outcome;
  const [left, right] = [bare(test.left), bare(test.right)];
  const [asked, answer] = ts.isLiteralExpression(left) || truthOf(left) !== undefined ? [right, left] : [left, right];
  const tag = ts.isStringLiteralLike(answer) ? answer.text : isAccess(answer) ? lastName(answer) : undefined;
  if (tag !== undefined)
    return isAccess(asked) && (isEqual ? FAILURE_TAGS : SUCCESS_TAGS).has(tag.toLowerCase())
      ? failedResult(context, asked.expression)
      : undefined;
  const truth = truthOf(answer);
  return truth === undefined ? undefined : failedBy(context, { condition: asked, outcome: truth === isEqual });
}

/** What a guard, which has no parts, finds to have failed. */
function failedBy(context: ResultContext, { condition, outcome }: Guard): Failed | undefined {
  const { project } = context;
  if (ts.isBinaryExpression(condition)) return failedByComparison(context, condition, outcome);
  if (ts.isIdentifier(condition)) {
    const kept = project.symbols.constantValue(condition);
    if (!kept || kept.end > condition.pos || kept.getSourceFile() !== condition.getSourceFile())
      return failedPart(context, condition, outcome);
    const failed = failedUnder(context, { condition: kept, outcome });
    // After `const error = result.error`, it is that constant which the branch uses.
    const isError = isAccess(kept) && FAILURE_KEYS.has(lastName(kept) ?? "");
    return failed && isError ? { ...failed, holder: condition, isError } : failed;
  }
  const member = ts.isCallExpression(condition) ? bare(condition.expression) : condition;
  if (!meansFailure(lastName(member) ?? "", outcome)) return undefined;
  const [given] = ts.isCallExpression(condition) ? condition.arguments : [];
  if (!given) return isAccess(member) ? failedResult(context, member.expression) : undefined;
  return isOfResultLibrary(project, project.symbols.declarationOf(member)) ? failedResult(context, given) : undefined;
}

const failedUnder = (context: ResultContext, guard: Guard): Failed | undefined =>
  partsOfGuard(guard)
    .map((part) => failedBy(context, part))
    .find(Boolean);

function branchesOf(node: BranchHandler["node"]): (Pick<BranchHandler, "body" | "rest"> | undefined)[] {
  if (!ts.isIfStatement(node)) return [{ body: node.whenTrue }, { body: node.whenFalse }];
  const { thenStatement, elseStatement, parent } = node;
  const isLeft = !elseStatement && ts.isBlock(parent) && jumpsAway(thenStatement);
  const other = elseStatement
    ? { body: elseStatement }
    : isLeft
      ? { body: parent, rest: statementsAfter(node) }
      : undefined;
  return [{ body: thenStatement }, other];
}

/** The branches of one `if` or `?:` that run only for a failure. */
export function failureBranchesAt(context: ResultContext, node: BranchHandler["node"]): BranchHandler[] {
  const condition = ts.isIfStatement(node) ? node.expression : node.condition;
  return [true, false].flatMap((outcome): BranchHandler[] => {
    const failed = failedUnder(context, { condition, outcome });
    const branch = failed && branchesOf(node)[outcome ? 0 : 1];
    return branch ? [{ kind: "branch", node, ...branch, ...failed }] : [];
  });
}

export function failureBranchesIn(context: ResultContext, file: ts.SourceFile): BranchHandler[] {
  const isFork = (node: ts.Node): node is BranchHandler["node"] =>
    ts.isIfStatement(node) || ts.isConditionalExpression(node);
  return findAll(file, isFork).flatMap((node) => failureBranchesAt(context, node));
}

/** Whether a node is part of a branch. */
export const isInBranch = ({ body, rest }: Pick<BranchHandler, "body" | "rest">, node: ts.Node): boolean =>
  (rest ?? [body]).some((part) => contains(part, node));

/** What an expression in the branch holds of the error. */
export function heldInBranch(symbols: Symbols, { holder, isError }: Failed, node: ts.Node): Holding {
  if (node.kind !== holder.kind || !ts.isExpression(node)) return undefined;
  if (pathOf(node) !== pathOf(holder) || symbols.variableOf(node) !== symbols.variableOf(holder)) return undefined;
  return isError ? "whole" : HOLDS_ERROR;
}

/** Whether a node runs only once a Result has failed. */
export function isInFailureBranch(context: ResultContext, node: ts.Node): boolean {
  return guardsOf(node, enclosingUnit(node)).some((guard) => failedUnder(context, guard) !== undefined);
}
