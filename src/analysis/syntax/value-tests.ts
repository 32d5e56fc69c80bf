// What the guards around code ask of values, as clauses: all of them hold, and in each at least one test does.
import ts from "typescript";
import { MOST_ATOMS } from "../limits/limits.js";
import { bare, isNullish, isUndefined, pathOf } from "./expressions.js";
import { guardsOf, partsOfGuard, type Guard } from "./guards.js";
import { jumpsAway } from "./paths.js";

/** A question about one value. `against` is a constant, the name of a type, or a class. */
export type Question =
  | { readonly asks: "truthy" | "nullish" | "array"; readonly against?: undefined }
  | { readonly asks: "equal" | "typeof" | "instance" | "<" | "<=" | ">" | ">="; readonly against: ts.Expression };

export interface ValueTest {
  readonly subject: ts.Expression;
  readonly question: Question;
  readonly outcome: boolean;
}

const MIRRORED = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;

const isOrder = (operator: string): operator is keyof typeof MIRRORED => operator in MIRRORED;

function equalityTests(left: ts.Expression, right: ts.Expression, outcome: boolean, isLoose = false): ValueTest[] {
  return [[bare(left), bare(right)] as const, [bare(right), bare(left)] as const].flatMap(
    ([subject, against]): ValueTest[] => {
      if (ts.isTypeOfExpression(subject))
        return [{ subject: subject.expression, question: { asks: "typeof", against }, outcome }];
      if (pathOf(subject) === undefined || isUndefined(subject)) return [];
      if (!isLoose) return [{ subject, question: { asks: "equal", against }, outcome }];
      return isNullish(against) ? [{ subject, question: { asks: "nullish" }, outcome }] : [];
    },
  );
}

/** The ways to read a guard that has no parts: either side of a comparison can be its subject. */
export function readingsOf({ condition, outcome }: Guard): ValueTest[] {
  if (ts.isCallExpression(condition) && pathOf(condition.expression) === "Array.isArray")
    return condition.arguments.slice(0, 1).map((subject) => ({ subject, question: { asks: "array" }, outcome }));
  if (!ts.isBinaryExpression(condition)) return [{ subject: condition, question: { asks: "truthy" }, outcome }];
  const { left, right } = condition;
  const operator = ts.tokenToString(condition.operatorToken.kind) ?? "";
  if (operator === "instanceof") return [{ subject: left, question: { asks: "instance", against: right }, outcome }];
  if (/^[!=]==?$/.test(operator))
    return equalityTests(left, right, outcome === operator.startsWith("="), operator.length === 2);
  if (!isOrder(operator)) return [];
  return [
    { subject: left, question: { asks: operator, against: right }, outcome },
    { subject: right, question: { asks: MIRRORED[operator], against: left }, outcome },
  ];
}

/** One clause: its alternatives, each with its readings. */
export type WrittenClause = readonly (readonly ValueTest[])[];

export function clausesOf(guard: Guard): WrittenClause[] {
  return partsOfGuard(guard).flatMap(({ condition, outcome }): WrittenClause[] => {
    const alternatives = partsOfGuard({ condition, outcome: !outcome });
    if (alternatives.length === 1) return [[readingsOf({ condition, outcome })]];
    // `a || (b && c)` is `(a || b) && (a || c)`.
    return alternatives
      .map((each) => clausesOf({ ...each, outcome: !each.outcome }))
      .reduce((all, next) => all.flatMap((clause) => next.map((other) => [...clause, ...other])).slice(0, MOST_ATOMS));
  });
}

/** What the label of a `case`, and of those that fall into it, says. */
function clausesOfCase(clause: ts.CaseOrDefaultClause): WrittenClause[] {
  const { clauses, parent } = clause.parent;
  const above = clauses.slice(0, clauses.indexOf(clause) + 1);
  const last = above.findLastIndex((each) => each !== clause && each.statements.some(jumpsAway));
  const ways = above.slice(last + 1);
  const testsOf = ({ expression }: ts.CaseClause, outcome: boolean): ValueTest[] =>
    equalityTests(parent.expression, expression, outcome);
  if (ways.every(ts.isCaseClause)) return [ways.map((each) => testsOf(each, true))];
  return clauses.filter(ts.isCaseClause).flatMap((each) => (ways.includes(each) ? [] : [[testsOf(each, false)]]));
}

/** All that is settled whenever `node` runs, as far out as `root`. */
export function clausesAround(node: ts.Node, root?: ts.Node): WrittenClause[] {
  const cases: ts.CaseOrDefaultClause[] = [];
  for (let at = node; at !== root && !ts.isSourceFile(at); at = at.parent)
    if (ts.isCaseOrDefaultClause(at.parent) && ts.isStatement(at)) cases.push(at.parent);
  return [...cases.flatMap(clausesOfCase), ...guardsOf(node, root).flatMap(clausesOf)];
}
