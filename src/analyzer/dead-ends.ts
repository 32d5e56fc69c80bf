import type ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { leadOf, type Escape } from "../analysis/findings/escapes.js";
import { unhandledToReport } from "../analysis/findings/precedence.js";
import { uncaughtIn } from "../analysis/findings/uncaught.js";
import { siteOf } from "../analysis/flow/raise.js";
import { calleeLabel } from "../analysis/syntax/functions.js";
import type { Demands } from "./demands.js";
import { locationOf, type Location } from "./location.js";

/** A failure that reaches a place where nothing can catch it. */
export interface DeadEnd extends Location {
  /**
   * `floating`: nothing awaits the promise. `deferred`: the callback runs later. `voided`: the function's taker ignores
   * its promise. `unawaited`: the promise is returned past a catch clause.
   */
  readonly kind: "floating" | "deferred" | "voided" | "unawaited";
  readonly callee: string;
  /** Empty where the fault is that nothing shows the code to be safe. */
  readonly errors: readonly string[];
  /** The call or `throw` where the failure starts, if that is somewhere else. */
  readonly start?: Location & { readonly label: string };
}

function deadEndOf(escape: Escape): DeadEnd {
  const { site, exit, types } = escape;
  const { raise, start } = leadOf(escape);
  return {
    ...locationOf(site),
    kind: exit === "floating" || exit === "deferred" || exit === "voided" ? exit : "unawaited",
    callee: calleeLabel(site),
    errors: raise.basis === "unknown" ? [] : [...new Set(types.map(({ name }) => name))],
    ...(start && { start: { label: calleeLabel(siteOf(start)), ...locationOf(siteOf(start)) } }),
  };
}

/** What `no-uncaught-errors` finds in a file, with the places that it leaves to `no-unhandled-errors`. */
export function deadEndsOf(analysis: Analysis, file: ts.SourceFile, demands: Demands): DeadEnd[] {
  if (!demands.isEnabled("no-uncaught-errors")) return [];
  const checked = { analysis, file, isEnabled: (rule: string) => demands.isEnabled(rule) };
  const ruleAt = (site: ts.Node): string =>
    demands.isEnabled("no-unhandled-errors") && unhandledToReport(checked).some((each) => each.site === site)
      ? "no-unhandled-errors"
      : "no-uncaught-errors";
  const isHeard = ({ site }: Escape): boolean =>
    (demands.isEnabled("no-uncaught-errors", site) && demands.isEnabled("no-unhandled-errors", site)) ||
    demands.isEnabled(ruleAt(site), site);
  return uncaughtIn(analysis, file, demands.uncaught).filter(isHeard).map(deadEndOf);
}
