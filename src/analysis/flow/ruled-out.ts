// The throws of a function that one call of it cannot reach: the argument that they test is not given or is sure to
// pass, or the caller of a method knows the state that they test.
import ts from "typescript";
import type { Analysis } from "../analysis.js";
import type { Contract } from "../contracts/contracts.js";
import { covers, type ErrorType } from "../errors/error-type.js";
import { lazy, memo, weakMemo } from "../memo.js";
import type { Project } from "../program/project.js";
import type { Symbols } from "../program/symbols.js";
import { isNever } from "../program/types.js";
import { argumentsOf, isAccess, isUndefined, type Call } from "../syntax/expressions.js";
import { isFunctionNode, parametersOf, type FunctionNode, type Unit } from "../syntax/functions.js";
import { guardsOf, partsOfGuard, type Guard } from "../syntax/guards.js";
import { turnsThrowingOff } from "../syntax/options.js";
import { contains, findAll, findOwn } from "../syntax/tree.js";
import { claimOf, contradicts, knownAt, type Claim } from "./claims.js";
import { followsItsTest, isAbout, isTestedByCaller, omitsItsSignal, subjectOf } from "./conditions.js";
import { leaving } from "./escapes.js";
import type { Outcome } from "./flow.js";
import { onlyAnswers, onlyAssertsField, onlyMakesError } from "./idle-tags.js";
import { isRefutedByArguments, skipsDefault } from "./known-arguments.js";
import type { Raise } from "./raise.js";
import { ABSENT, DEFAULTED, FALSE, termOf, type Entry } from "./terms.js";
import { withRaises } from "./value.js";

interface GuardedThrow {
  readonly statement: ts.ThrowStatement;
  readonly guards: readonly Guard[];
  readonly fallback: ts.DefaultClause | undefined;
}

const guardedThrowsOf = weakMemo(({ body }: FunctionNode): GuardedThrow[] =>
  findOwn(body, ts.isThrowStatement)
    .map((statement) => ({
      statement,
      guards: guardsOf(statement, body),
      fallback: ts.findAncestor(statement, (at): at is ts.DefaultClause => at.pos > body.pos && ts.isDefaultClause(at)),
    }))
    .filter(({ guards, fallback }) => guards.length > 0 || fallback),
);

function cannotHold(guard: Guard, isRefuted: (part: Guard) => boolean): boolean {
  return partsOfGuard(guard).some(({ condition, outcome }) => {
    const other = outcome ? ts.SyntaxKind.BarBarToken : ts.SyntaxKind.AmpersandAmpersandToken;
    if (ts.isBinaryExpression(condition) && condition.operatorToken.kind === other)
      return [condition.left, condition.right].every((side) => cannotHold({ condition: side, outcome }, isRefuted));
    return isRefuted({ condition, outcome });
  });
}

function isRefutedByCaller(symbols: Symbols, guard: Guard, entry: Entry, known: () => readonly Claim[]): boolean {
  const claim = claimOf(symbols, guard, entry);
  if (!claim || claim.term === DEFAULTED) return false;
  if (claim.term === FALSE) return claim.holds === (claim.asks === "truthy");
  return claim.term === ABSENT ? claim.holds : known().some((each) => contradicts(each, claim));
}

/** A function that began by rejecting its own defaults could never be called without arguments. */
function testsOnlyDefaults(symbols: Symbols, statement: ts.Node, [guard]: readonly Guard[], entry: Entry): boolean {
  const test = guard?.condition.parent;
  const { body } = entry.callee;
  if (!guard || !test || test.parent !== body || statement.end > test.end) return false;
  const isVariable = (node: ts.Node): node is ts.Expression =>
    node.kind === ts.SyntaxKind.ThisKeyword ||
    (ts.isIdentifier(node) &&
      !(ts.isPropertyAccessExpression(node.parent) && node.parent.name === node) &&
      !/^(?:[A-Z][A-Z\d_]+|Object|Array|Number|undefined)$/.test(node.text));
  const variables = findAll(test, isVariable).filter(({ end }) => end <= guard.condition.end);
  return (
    variables.length > 0 &&
    variables.every((each) => termOf(symbols, each, entry) === DEFAULTED) &&
    findOwn(body, ts.isReturnStatement).every(({ pos }) => pos >= test.end)
  );
}

function throwsRuledOut(project: Project, callee: FunctionNode, call: Call): GuardedThrow[] {
  const { symbols } = project;
  const given = argumentsOf(call);
  const mayOmit =
    given.length < parametersOf(callee).length ||
    given.some(
      (each) => isUndefined(each) || each.kind === ts.SyntaxKind.FalseKeyword || ts.isObjectLiteralExpression(each),
    );
  const entry = { call, callee };
  const known = lazy(() => (ts.isMethodDeclaration(callee) ? knownAt(symbols, call) : []));
  const mayKnow = mayOmit || known().length > 0;
  const isRefuted = (part: Guard): boolean =>
    (mayKnow && isRefutedByCaller(symbols, part, entry, known)) || isRefutedByArguments(project, part, entry);
  // Each test guards every throw after it.
  const cannotBe = memo((outcome: boolean) =>
    memo((condition: ts.Expression) => cannotHold({ condition, outcome }, isRefuted)),
  );
  return guardedThrowsOf(callee).filter(
    ({ statement, guards, fallback }) =>
      guards.some(({ condition, outcome }) => cannotBe(outcome)(condition)) ||
      (fallback && skipsDefault(project, fallback, entry)) ||
      (mayKnow && testsOnlyDefaults(symbols, statement, guards, entry)),
  );
}

/** Whether a site is in a `try` whose handler can only rethrow by statements that the call does not reach. */
function isKeptIn(callee: FunctionNode, site: ts.Node, unreached: readonly GuardedThrow[]): boolean {
  return findOwn(callee.body, ts.isTryStatement).some(({ tryBlock, catchClause }) => {
    const rethrows = catchClause && contains(tryBlock, site) ? findOwn(catchClause, ts.isThrowStatement) : [];
    return rethrows.length > 0 && rethrows.every((each) => unreached.some(({ statement }) => statement === each));
  });
}

/** What a local function does at one call, less the errors that it would rethrow only for other arguments. */
export function withoutRethrown(project: Project, outcome: Outcome, callee: Unit, call: Call | undefined): Outcome {
  const { throws, result } = outcome;
  if (!call || !isFunctionNode(callee) || throws.length + result.rejections.length === 0) return outcome;
  const rethrows = guardedThrowsOf(callee).some(({ statement }) => ts.findAncestor(statement, ts.isCatchClause));
  const unreached = rethrows ? throwsRuledOut(project, callee, call) : [];
  if (unreached.length === 0) return outcome;
  const getsOut = ({ site }: Raise): boolean => !isKeptIn(callee, site, unreached);
  return {
    ...outcome,
    throws: throws.filter(getsOut),
    result: withRaises(result, "rejections", result.rejections.filter(getsOut)),
  };
}

/** Whether a throw quotes a parameter for which the tests before it have left no type. */
function followsEveryCase({ project: { checker, symbols } }: Analysis, statement: ts.ThrowStatement): boolean {
  const isSpent = (name: ts.Identifier): boolean =>
    !isAccess(name.parent) &&
    ts.isParameter(symbols.variableOf(name) ?? name) &&
    isNever(checker.getTypeAtLocation(name));
  return findOwn(statement, ts.isIdentifier).some(isSpent);
}

/** Whether the body or the tag shows where a declared error comes from, and the call can reach none of those places. */
function isUnreachable(analysis: Analysis, type: ErrorType, callee: FunctionNode, call: Call): boolean {
  const { project } = analysis;
  const guarded = guardedThrowsOf(callee);
  if (guarded.length === 0)
    return type.kind === "some" && (onlyAnswers(analysis, callee) || onlyMakesError(analysis, callee));
  if (type.kind === "some" && onlyAssertsField(callee)) return true;
  const subject = subjectOf(analysis, type, callee);
  if (subject !== undefined && isTestedByCaller(subject, callee, call)) return true;
  const unreached = throwsRuledOut(project, callee, call);
  if (unreached.length === 0) return false;
  const described = guarded.filter(
    ({ guards: [own] }) => subject && own && isAbout(project.symbols, own.condition, subject),
  );
  if (described.length > 0) return described.every((each) => unreached.includes(each));
  const isUnreached = (site: ts.Node): boolean => {
    const own = guarded.find(({ statement }) => contains(statement, site));
    if (!own) return isKeptIn(callee, site, unreached);
    return unreached.includes(own) || followsEveryCase(analysis, own.statement);
  };
  if (type.kind === "some" && !guarded.every(({ statement }) => isUnreached(statement))) return false;
  const sources = leaving(analysis.flow.outcomeOf(callee)).filter(({ raise }) => covers([type], raise.type));
  return sources.length > 0 && sources.every(({ raise }) => isUnreached(raise.site));
}

function isRuledOutBySignature(analysis: Analysis, type: ErrorType, contract: Contract, call: Call): boolean {
  const { declaration, types } = contract;
  return (
    turnsThrowingOff(call) ||
    (types.length === 1 && omitsItsSignal(analysis, declaration, call)) ||
    (type.kind === "some" && onlyMakesError(analysis, declaration))
  );
}

/** Whether a call cannot raise one error of a contract: by its own form, or by what the callee's body shows. */
export function isRuledOut(
  analysis: Analysis,
  type: ErrorType,
  contract: Contract,
  body: ts.Node | undefined,
  call: Call,
): boolean {
  const isTag = contract.source === "tag";
  if (isTag && contract.types.length === 1 && followsItsTest(call)) return true;
  if (!body) return isTag && isRuledOutBySignature(analysis, type, contract, call);
  const isExempt = isFunctionNode(body) && isUnreachable(analysis, type, body, call);
  if (isExempt) analysis.exemptCalls.add(call);
  return isExempt;
}
