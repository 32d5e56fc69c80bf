import type { Condition, ErrorTests } from "../errors/error-tests.js";
import { splitOn } from "../errors/narrowing.js";
import type { Fork } from "../syntax/path-walker.js";
import type { Frame } from "./frame.js";
import { isChecked, type Raise } from "./raise.js";
import { Opacity, type Scope } from "./value.js";

export function holdsErrors(state: Scope | undefined): boolean {
  for (const { errors, caught } of state?.values() ?? []) if (caught || errors.length > 0) return true;
  return false;
}

function splitByTest(frame: Frame, state: Scope, { subject, test, node }: Condition & { kind: "test" }): Fork<Scope> {
  const tested = state.get(subject);
  if (!tested) return [state, state];
  if (test.kind === "type" && tested.caught && tested.opacity === Opacity.Known) frame.noteArrival(node, tested.errors);
  // Another variable that holds the same error, such as a copy kept for later, learns the same.
  const isTested = (raise: Raise): boolean =>
    tested.errors.some(({ site, loan }) => site === raise.site && loan === raise.loan);
  const narrow = (side: 0 | 1): Scope => {
    const narrowed = new Map(state);
    for (const [variable, value] of state) {
      if (!value.errors.some(isTested)) continue;
      const errors = value.errors.flatMap((raise) =>
        isTested(raise) ? frame.flow.narrower.split(raise, test)[side] : raise,
      );
      narrowed.set(variable, { ...value, errors, caught: value.caught || value.errors.some(isChecked) });
    }
    return narrowed;
  };
  return [narrow(0), narrow(1)];
}

/** Narrows the errors that variables hold by a condition, which is read only if any variable holds one. */
export function splitVariables(frame: Frame, state: Scope, read: (tests: ErrorTests) => Condition): Fork<Scope> {
  if (frame.isSaturated || !holdsErrors(state)) return [state, state];
  return splitOn(read(frame.analysis.errorTests), state, {
    test: (before, condition) => splitByTest(frame, before, condition),
    merge: (a, b) => frame.merge(a, b),
  });
}
