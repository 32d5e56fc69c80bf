// What a test says of a term, and what a caller knows when it calls a method.
import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import { bare, callTaking, isAccess, isNullish, lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { enclosingUnit, isInlineFunction } from "../syntax/functions.js";
import { guardsOf, partsOfGuard, type Guard } from "../syntax/guards.js";
import { justMade, untouchedFields } from "./fresh-objects.js";
import { ABSENT, termOf, type Entry } from "./terms.js";

/** That a term is truthy, or that it is neither `null` nor `undefined`, or the opposite. */
export interface Claim {
  readonly term: string;
  readonly asks: "truthy" | "present";
  readonly holds: boolean;
}

export function claimOf(symbols: Symbols, { condition, outcome }: Guard, entry?: Entry): Claim | undefined {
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

export function contradicts(known: Claim, claim: Claim): boolean {
  if (known.term !== claim.term || known.holds === claim.holds) return false;
  return known.asks === claim.asks || (known.holds ? known : claim).asks === "truthy";
}

function ofEntry(symbols: Symbols, map: ts.Expression | undefined, key: ts.Node | undefined): Claim[] {
  const [owner, name] = [map, key].map((each) => (each && ts.isExpression(each) ? termOf(symbols, each) : undefined));
  if (typeof owner !== "string" || typeof name !== "string") return [];
  return ["has", "get"].map((method) => ({ term: `(${owner}.${method},${name})`, asks: "truthy", holds: true }));
}

/** A key that comes from going through a map is in that map. */
function ofIteratedKey(symbols: Symbols, call: Call): Claim[] {
  const round = ts.findAncestor(call, (at) => ts.isForOfStatement(at) || ts.isFunctionLike(at));
  if (round && isInlineFunction(round)) {
    const visit = callTaking(round);
    const isVisit = visit && lastName(visit.expression) === "forEach";
    return isVisit ? ofEntry(symbols, receiverOf(visit), round.parameters[1]?.name) : [];
  }
  if (!round || !ts.isForOfStatement(round) || !ts.isVariableDeclarationList(round.initializer)) return [];
  const name = round.initializer.declarations[0]?.name;
  const source = bare(round.expression);
  const method = ts.isCallExpression(source) ? lastName(source.expression) : undefined;
  const map = ts.isCallExpression(source) ? receiverOf(source) : source;
  if (method === "keys") return ofEntry(symbols, map, name);
  const first = name && ts.isArrayBindingPattern(name) && (method ?? "entries") === "entries" && name.elements[0];
  return first && ts.isBindingElement(first) ? ofEntry(symbols, map, first.name) : [];
}

function ofNewReceiver(symbols: Symbols, call: Call): Claim[] {
  const receiver = receiverOf(call);
  const made = receiver && justMade(symbols, receiver);
  const owner = receiver && made && termOf(symbols, receiver);
  if (!made || typeof owner !== "string") return [];
  return untouchedFields(symbols, made).flatMap(({ name, initializer, exclamationToken }): Claim[] => {
    const term = `${owner}.${name.getText()}`;
    const value = initializer?.getText();
    if (initializer ? isNullish(initializer) : !exclamationToken) return [{ term, asks: "present", holds: false }];
    if (value === "false" || value === "0") return [{ term, asks: "truthy", holds: false }];
    const count = value === "[]" ? "length" : /^new (?:Map|Set)\b.*\(\)$/.test(value ?? "") ? "size" : undefined;
    return count ? [{ term: `${term}.${count}`, asks: "truthy", holds: false }] : [];
  });
}

export function knownAt(symbols: Symbols, call: Call): Claim[] {
  const tested = guardsOf(call, enclosingUnit(call))
    .flatMap(partsOfGuard)
    .flatMap((guard) => {
      const { condition, outcome } = guard;
      return outcome && ts.isCallExpression(condition) && lastName(condition.expression) === "has"
        ? ofEntry(symbols, receiverOf(condition), condition.arguments[0])
        : (claimOf(symbols, guard) ?? []);
    });
  return [...tested, ...ofIteratedKey(symbols, call), ...ofNewReceiver(symbols, call)];
}
