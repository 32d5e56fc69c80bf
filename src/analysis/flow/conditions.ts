// A failure keeps the test of parameters that guards it, and a call that makes the test false drops it.
import ts from "typescript";
import { MOST_CONDITIONS } from "../limits/limits.js";
import type { Clause } from "../resolve/atoms.js";
import { conditionFrom, type Query } from "../resolve/atoms.js";
import type { Verdict } from "../resolve/conditions.js";
import { Resolver } from "../resolve/resolver.js";
import type { Policy } from "../settings/policies.js";
import type { Call } from "../syntax/expressions.js";
import { fateOf } from "../syntax/fate.js";
import { constructorUnit } from "../syntax/functions.js";
import { statementsAfter } from "../syntax/guards.js";
import { contains } from "../syntax/tree.js";
import { distinct, type Raise } from "./raise.js";
import type { Callable } from "./value.js";

/** What a frame knows, as far as conditions need it. */
interface Reader {
  readonly resolver: Resolver;
  readonly policy: Policy;
}

/** The rules that speak of what a function's own text throws take no conditions. */
const keepsConditions = ({ view, plainThrows }: Policy): boolean => view === "this program" || plainThrows === false;

/** By a convention for dead ends, it does not count there. Nor is it a failure. */
const excused = ({ view }: Policy, raise: Raise): Raise[] =>
  view === "this program" ? [] : [{ ...raise, isExcused: true }];

function withClauses(raise: Raise, clauses: readonly Clause[]): Raise {
  const condition = conditionFrom(clauses);
  return condition?.key === raise.condition?.key ? raise : { ...raise, condition };
}

export const unconditional = (raises: readonly Raise[]): readonly Raise[] =>
  raises.some(({ condition }) => condition) ? distinct(raises.map((raise) => withClauses(raise, []))) : raises;

/** Only such code can be an exhaustiveness check, and asking whether it is one costs types. */
function endsBranch(at: ts.Node): boolean {
  const statement = ts.isStatement(at) ? at : fateOf(at).by;
  return (
    ts.isThrowStatement(statement) ||
    (ts.isStatement(statement) && statementsAfter(statement).every(ts.isBreakStatement))
  );
}

/** The raises under the tests around `at`. Those that the compiler has ruled out there are gone. */
export function underGuards({ resolver, policy }: Reader, raises: readonly Raise[], at: ts.Node): readonly Raise[] {
  if (raises.length === 0 || !keepsConditions(policy)) return raises;
  const clauses = resolver.conditions.around(at);
  return raises.flatMap((raise) => {
    const { handedAt, condition, basis, site, via } = raise;
    if (
      basis === "thrown" &&
      (via.length === 0 || endsBranch(at)) &&
      policy.view === "this program" &&
      resolver.errors.isExhaustivenessCheck(site)
    )
      return [];
    // What a caller has handed down comes back to it unchanged, unless this code is written inside that very call.
    const isOwn = !handedAt || (!raise.slot && contains(handedAt, at));
    return clauses.length > 0 && isOwn ? withClauses(raise, [...(condition?.clauses ?? []), ...clauses]) : raise;
  });
}

export function duringStartUp({ resolver, policy }: Reader, raises: readonly Raise[], at: ts.Node): readonly Raise[] {
  if (raises.length === 0 || !keepsConditions(policy) || !resolver.conditions.isStartUp(at)) return raises;
  return raises.flatMap((raise) => (raise.handedAt ? raise : excused(policy, raise)));
}

/** What is left at `at` of a raise that has come out of `callee`. `call` has the arguments, where they are written. */
export function atCall(reader: Reader, raise: Raise, callee: Callable, at: ts.Node, call: Call | undefined): Raise[] {
  const { resolver, policy } = reader;
  const { condition, handedAt } = raise;
  const guard = callee.when ?? [];
  if (!condition && guard.length === 0) return [raise];
  const body = callee.kind === "function" ? bodyRunBy(resolver, callee.declaration) : undefined;
  const verdict: Verdict =
    condition && body ? resolver.conditions.atCall(condition, body, call) : (condition?.clauses ?? []);
  if (typeof verdict === "string") return verdict === "false" ? [] : excused(policy, withClauses(raise, []));
  const clauses = [...verdict, ...guard];
  return [withClauses(raise, inSightOf(clauses, handedAt ?? at))];
}

/** The parameters of a function that has returned mean nothing to its caller. */
const inSightOf = (clauses: readonly Clause[], place: ts.Node): Clause[] =>
  clauses.filter((clause) => clause.every(({ parameter }) => contains(parameter.parent, place)));

export const withoutEndedConditions = (raise: Raise, at: ts.Node): Raise =>
  raise.condition ? withClauses(raise, inSightOf(raise.condition.clauses, at)) : raise;

const bodyRunBy = (resolver: Resolver, declaration: ts.Node): ts.Node | undefined =>
  ts.isClassLike(declaration) ? constructorUnit(declaration) : resolver.functions.bodyOf(declaration);

/** Too many conditions at one call are widened to "always". */
export function widened(raises: readonly Raise[]): readonly Raise[] {
  const isFew =
    raises.length <= MOST_CONDITIONS || new Set(raises.map(({ condition }) => condition?.key)).size <= MOST_CONDITIONS;
  return isFew ? raises : unconditional(raises);
}

/** The callables, for a callee that is one of them only while `subject` passes a test. */
export function onlyWhen(
  { resolver, policy }: Reader,
  callables: readonly Callable[],
  subject: ts.Expression,
  query: Query,
): Callable[] {
  const verdict = keepsConditions(policy) && callables.length > 0 ? resolver.conditions.holding(subject, query) : [];
  if (verdict === "false") return [];
  return callables.map((each) =>
    verdict === "assumed false" || verdict.length === 0 ? each : { ...each, when: verdict },
  );
}
