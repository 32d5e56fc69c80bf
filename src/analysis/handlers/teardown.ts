// Handlers around clean-up, where a failure leaves nothing to do.
import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { FAILURE_FLAGS, SUCCESS_FLAGS } from "../results/vocabulary.js";
import {
  alternativesOf,
  bareAwaited,
  isAccess,
  lastName,
  pathOf,
  receiverOf,
  type Call,
} from "../syntax/expressions.js";
import { enclosingUnit, isInlineFunction, returnedExpressions } from "../syntax/functions.js";
import { guardsOf, partsOfGuard, statementsAfter, type Guard } from "../syntax/guards.js";
import { declaredName, findOwn } from "../syntax/tree.js";
import { failureIn } from "./failures.js";
import type { Handler } from "./handler.js";

const RELEASES = /^(?:abort|close|destroy|disconnect|dispose|kill|releaseLock|return)$/;
/** These are also what is done to an order or a contract, so the receiver has to be a resource. */
const MAY_RELEASE = /^(?:cancel|end|terminate|unsubscribe)$/;
const RESOURCE = /(?:body|client|conn|connection|pool|port|proc|process|reader|socket|stream|timer|worker|writer|ws)$/i;

/** To close what has just been written to is the last step of the write, and can lose it. */
function endsWrite(call: ts.CallExpression, owner: string | undefined): boolean {
  if (owner === undefined || !/^(?:close|end)$/.test(lastName(call.expression) ?? "")) return false;
  const writes = (earlier: ts.CallExpression): boolean =>
    earlier.end <= call.pos && (pathOf(earlier.expression)?.startsWith(`${owner}.write`) ?? false);
  const isUndoing = (at: ts.Node): boolean =>
    ts.isCatchClause(at) || (ts.isBlock(at) && ts.isTryStatement(at.parent) && at.parent.finallyBlock === at);
  return !ts.findAncestor(call, isUndoing) && findOwn(enclosingUnit(call), ts.isCallExpression).some(writes);
}

/** `tickets.close(id)` and `User.destroy({ where })` change stored data. */
const namesRecord = (argument: ts.Expression): boolean =>
  /^(?:id|\w+Id)$/.test(lastName(argument) ?? "") ||
  (ts.isObjectLiteralExpression(argument) &&
    argument.properties.some((each) => /^(?:id|where)$/.test(declaredName(each) ?? "")));

function releases(call: ts.CallExpression): boolean {
  const [receiver, method = ""] = [receiverOf(call), lastName(call.expression)];
  if (!receiver || call.arguments.some(namesRecord) || endsWrite(call, pathOf(receiver))) return false;
  return RELEASES.test(method) || (MAY_RELEASE.test(method) && RESOURCE.test(lastName(receiver) ?? ""));
}

function isRelease(node: ts.Node): boolean {
  if (ts.isBlock(node)) return node.statements.length > 0 && node.statements.every(isRelease);
  if (ts.isIfStatement(node)) return !node.elseStatement && isRelease(node.thenStatement);
  if (ts.isExpressionStatement(node)) return isRelease(node.expression);
  const call = ts.isExpression(node) ? bareAwaited(node) : node;
  if (ts.isBinaryExpression(call))
    return call.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken && isRelease(call.right);
  return ts.isCallExpression(call) && releases(call);
}

/** Whether all that a handler guards is the giving up of something, as in `socket.close()`. */
export function guardsRelease(handler: Handler): boolean {
  if (handler.kind === "catch") return isRelease(handler.node.parent.tryBlock);
  const promise = handler.kind === "rejection" ? receiverOf(handler.call) : undefined;
  return promise !== undefined && isRelease(promise);
}

function precedesThrow(node: ts.Node): boolean {
  const unit = enclosingUnit(node);
  const last = ts.findAncestor(node, (at) =>
    at === unit || ts.isIterationStatement(at, false) ? "quit" : statementsAfter(at).length > 0,
  );
  // A catch clause may have several things to undo first.
  const isUndoing = last !== undefined && ts.isBlock(last.parent) && ts.isCatchClause(last.parent.parent);
  const next = last && statementsAfter(last).at(isUndoing ? -1 : 0);
  return next !== undefined && ts.isThrowStatement(next);
}

const TAKES_BACK = /^(?:un(?:enroll|register|link|lock|subscribe)|clean[uU]p|discard)(?:[A-Z]|$)/;

/** A release or the removal of leftovers, made by the call or by the last step of its chain. */
function tidiesUp(call: ts.Expression): boolean {
  if (!ts.isCallExpression(call)) return false;
  const [name = "", step] = [lastName(call.expression), call.arguments[0]];
  if (name !== "then" || !step || !isInlineFunction(step)) return releases(call) || TAKES_BACK.test(name);
  const calls = returnedExpressions(step).flatMap(alternativesOf).map(bareAwaited).filter(ts.isCallExpression);
  return calls.length > 0 && calls.every(tidiesUp);
}

/** Clean-up, just before the failure that matters is thrown or returned. */
export function releasesOnFailure(analysis: Analysis, call: Call): boolean {
  const statement = ts.findAncestor(call, ts.isStatement);
  if (!statement || !tidiesUp(call)) return false;
  const [next] = statementsAfter(statement);
  if (!next) return false;
  const value = ts.isReturnStatement(next) ? next.expression : undefined;
  if (!value) return ts.isThrowStatement(next);
  const isFoundFailed = ({ condition, outcome }: Guard): boolean => {
    const flag = ts.isCallExpression(condition) ? condition.expression : condition;
    const flags = outcome ? FAILURE_FLAGS : SUCCESS_FLAGS;
    return isAccess(flag) && flags.has(lastName(flag) ?? "") && flag.expression.getText() === value.getText();
  };
  return failureIn(analysis, value) !== undefined || guardsOf(next).flatMap(partsOfGuard).some(isFoundFailed);
}

/** Clean-up before a `throw` has to keep quiet, or its error would take the place of the one that matters. */
export function cleansUpBeforeThrow(handler: Handler): boolean {
  if (handler.kind !== "catch") return handler.kind === "rejection" && precedesThrow(handler.call);
  const statement = handler.node.parent;
  return ts.findAncestor(statement.parent, ts.isCatchClause) !== undefined && precedesThrow(statement);
}
