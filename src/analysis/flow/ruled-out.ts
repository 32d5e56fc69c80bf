// The throws of a function that one call of it cannot reach: the argument that they test is not given, or the caller
// of a method has just made the same test.
import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { covers, type ErrorType } from "../errors/error-type.js";
import { lazy, weakMemo } from "../memo.js";
import type { Symbols } from "../program/symbols.js";
import { argumentsOf, bare, isAccess, isNullish, isUndefined, lastName, type Call } from "../syntax/expressions.js";
import { enclosingUnit, parametersOf, type FunctionNode } from "../syntax/functions.js";
import { guardsOf, partsOfGuard, type Guard } from "../syntax/guards.js";
import { contains, findAll, findOwn } from "../syntax/tree.js";
import { isTestedByCaller, mentions, subjectOf } from "./conditions.js";
import { leaving } from "./escapes.js";
import { ABSENT, DEFAULTED, termOf, type Entry } from "./terms.js";

/** That a term is truthy, or that it is neither `null` nor `undefined`, or the opposite. */
interface Claim {
  readonly term: string;
  readonly asks: "truthy" | "present";
  readonly holds: boolean;
}

interface GuardedThrow {
  readonly statement: ts.ThrowStatement;
  readonly guards: readonly Guard[];
}

const guardedThrowsOf = weakMemo(({ body }: FunctionNode): GuardedThrow[] =>
  findOwn(body, ts.isThrowStatement)
    .map((statement) => ({ statement, guards: guardsOf(statement, body) }))
    .filter(({ guards }) => guards.length > 0),
);

function claimOf(symbols: Symbols, { condition, outcome }: Guard, entry?: Entry): Claim | undefined {
  const about = (subject: ts.Expression, asks: Claim["asks"], holds: boolean): Claim | undefined => {
    const term = termOf(symbols, subject, entry);
    return typeof term === "string" ? { term, asks, holds } : undefined;
  };
  const kept = symbols.throughConstants(condition);
  if (!ts.isBinaryExpression(kept) || /^(?:&&|\|\||\?\?)$/.test(kept.operatorToken.getText()))
    return about(condition, "truthy", outcome);
  const [left, right, operator] = [bare(kept.left), bare(kept.right), kept.operatorToken.getText()];
  const differs = outcome !== operator.startsWith("=");
  if (right.getText() === "0" && /^(?:[!=]==?|>)$/.test(operator) && /^(?:length|size)$/.test(lastName(left) ?? ""))
    return about(left, "truthy", differs);
  if (!/^[!=]==?$/.test(operator)) return undefined;
  if (isNullish(right))
    return operator.length === 2 || ts.isIdentifier(right) ? about(left, "present", differs) : undefined;
  const [state, value] = isAccess(left) ? [left, right].map((side) => termOf(symbols, side, entry)) : [];
  return typeof state === "string" && typeof value === "string" && state !== ABSENT
    ? { term: `${state}=${value}`, asks: "truthy", holds: !differs }
    : undefined;
}

function contradicts(known: Claim, claim: Claim): boolean {
  if (known.term !== claim.term || known.holds === claim.holds) return false;
  return known.asks === claim.asks || (known.holds ? known : claim).asks === "truthy";
}

function cannotHold(symbols: Symbols, guard: Guard, entry: Entry, known: () => readonly Claim[]): boolean {
  return partsOfGuard(guard).some(({ condition, outcome }) => {
    const other = outcome ? ts.SyntaxKind.BarBarToken : ts.SyntaxKind.AmpersandAmpersandToken;
    if (ts.isBinaryExpression(condition) && condition.operatorToken.kind === other)
      return [condition.left, condition.right].every((side) =>
        cannotHold(symbols, { condition: side, outcome }, entry, known),
      );
    const claim = claimOf(symbols, { condition, outcome }, entry);
    if (!claim || claim.term === DEFAULTED) return false;
    return claim.term === ABSENT ? claim.holds : known().some((each) => contradicts(each, claim));
  });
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

function throwsRuledOut(symbols: Symbols, callee: FunctionNode, call: Call): GuardedThrow[] {
  const given = argumentsOf(call);
  const mayOmit =
    given.length < parametersOf(callee).length ||
    given.some((each) => isUndefined(each) || ts.isObjectLiteralExpression(each));
  const isMethod = ts.isMethodDeclaration(callee);
  if (!mayOmit && !isMethod) return [];
  const entry = { call, callee };
  const known = lazy(() =>
    (isMethod ? guardsOf(call, enclosingUnit(call)) : [])
      .flatMap(partsOfGuard)
      .flatMap((guard) => claimOf(symbols, guard) ?? []),
  );
  const candidates = guardedThrowsOf(callee);
  return (mayOmit || (candidates.length > 0 && known().length > 0) ? candidates : []).filter(
    ({ statement, guards }) =>
      guards.some((guard) => cannotHold(symbols, guard, entry, known)) ||
      testsOnlyDefaults(symbols, statement, guards, entry),
  );
}

/** Whether the body or the tag shows where a declared error comes from, and the call can reach none of those places. */
export function isRuledOut(analysis: Analysis, type: ErrorType, callee: FunctionNode, call: Call): boolean {
  const guarded = guardedThrowsOf(callee);
  if (guarded.length === 0) return false;
  const subject = subjectOf(analysis, type, callee);
  if (subject !== undefined && isTestedByCaller(subject, callee, call)) return true;
  const unreached = throwsRuledOut(analysis.project.symbols, callee, call);
  if (unreached.length === 0) return false;
  const described = guarded.filter(({ guards: [own] }) => subject && own && mentions(own.condition, subject));
  if (described.length > 0) return described.every((each) => unreached.includes(each));
  const sources = leaving(analysis.flow.outcomeOf(callee)).filter(({ raise }) => covers([type], raise.type));
  const isUnreached = (site: ts.Node): boolean => unreached.some(({ statement }) => contains(statement, site));
  return sources.length > 0 && sources.every(({ raise }) => isUnreached(raise.site));
}
