import ts from "typescript";
import { append } from "../caching/memo.js";
import type { Condition } from "../errors/error-tests.js";
import { splitOn, type Splitter } from "../errors/narrowing.js";
import { Errors } from "../resolve/errors.js";
import { isFunctionNode } from "../syntax/functions.js";
import type { Fork } from "../syntax/path-walker.js";
import { contains } from "../syntax/tree.js";
import type { Frame } from "./frame.js";
import { isAnything, isChecked, type Raise } from "./raise.js";
import { givenFor } from "./value-tests.js";
import { holdsErrors, Opacity, type Scope } from "./value.js";

/** The state without the catch variables that `place` cannot see, which every later test would narrow too. */
export function withoutEndedCatches(state: Scope, place: ts.Node): Scope {
  const live = [...state].filter(([{ parent }]) => !ts.isCatchClause(parent) || contains(parent, place));
  return live.length === state.size ? state : new Map(live);
}

function splitByTest(frame: Frame, state: Scope, { subject, test, node }: Condition & { kind: "test" }): Fork<Scope> {
  const tested = state.get(subject);
  if (!tested) return [state, state];
  if (test.kind === "type" && tested.caught && tested.opacity === Opacity.Known) frame.noteArrival(node, tested.errors);
  // Another variable that holds the same error, such as a copy kept for later, learns the same.
  const callers = new Map<ts.Node, Raise["handedAt"][]>();
  for (const { site, handedAt } of tested.errors) append(callers, site, handedAt);
  const isTested = ({ site, handedAt }: Raise): boolean => callers.get(site)?.includes(handedAt) ?? false;
  const narrow = (side: 0 | 1): Scope => {
    const narrowed = new Map(state);
    for (const [variable, value] of state) {
      if (!value.errors.some(isTested)) continue;
      const errors = value.errors.flatMap((raise) => (isTested(raise) ? frame.flow.split(raise, test)[side] : raise));
      narrowed.set(variable, { ...value, errors, caught: value.caught || value.errors.some(isChecked) });
    }
    return narrowed;
  };
  return [narrow(0), narrow(1)];
}

/** The question that a caller asks, by giving its own predicate or class for a parameter. */
function askedByCaller(frame: Frame, condition: Condition & { kind: "test" }): Condition | undefined {
  const { node, test } = condition;
  if (frame.scope.size === 0 || frame.recordsUnknown) return undefined;
  const open = test.kind === "other" && test.open?.property === undefined ? test.open : undefined;
  const classes = (open && frame.scope.get(open.parameter)?.callables) ?? [];
  const [type] = classes.flatMap(({ declaration }) => frame.resolver.errors.declaredBy(declaration) ?? []);
  if (type && classes.length === 1) return { ...condition, test: { kind: "type", types: [type], byGuard: false } };
  if (!ts.isCallExpression(node)) return undefined;
  const [only, other] = givenFor(frame, node.expression)?.callables ?? [];
  const helper = only?.kind === "function" && !other ? only.declaration : undefined;
  return helper && isFunctionNode(helper) ? frame.resolver.errors.tests.ofCallTo(helper, node) : undefined;
}

/** Narrows the errors that variables hold by a condition, which is read only if any variable holds one. */
export function splitVariables(frame: Frame, state: Scope, read: (tests: Errors["tests"]) => Condition): Fork<Scope> {
  // Unknown code in one branch of a handler ends the proof of what leaves it, but not of what reaches the next test.
  const isIrrelevant =
    frame.isSaturated && [...state.values()].every(({ errors }) => errors.length === 0 || errors.some(isAnything));
  if (isIrrelevant || !holdsErrors(state)) return [state, state];
  const plain: Splitter<Scope> = {
    test: (before, condition) => splitByTest(frame, before, condition),
    merge: (a, b) => frame.merge(a, b),
  };
  return splitOn(read(frame.resolver.errors.tests), state, {
    ...plain,
    test: (before, condition) => splitOn(askedByCaller(frame, condition) ?? condition, before, plain),
  });
}
