// One cause gives one report: where two rules could speak of an escaping error, the more specific one does.
import type ts from "typescript";
import type { Analysis } from "../analysis.js";
import { siteOf, trailOf, type Raise } from "../flow/raise.js";
import { contains } from "../syntax/tree.js";
import { blindUnwrapsIn, type BlindUnwrap } from "./blind-unwraps.js";
import { withoutUnwraps, type Escape } from "./escapes.js";
import { ignoredResultsIn } from "./ignored-results.js";
import { impossibleTestsIn, type ImpossibleTest } from "./impossible-tests.js";
import { perFile } from "./per-file.js";
import { thrownFromResultFunctions } from "./result-functions.js";
import { uncaughtIn, type UncaughtOptions } from "./uncaught.js";
import { undeclaredIn } from "./undeclared.js";
import { unhandledIn } from "./unhandled.js";

export interface Checked {
  readonly analysis: Analysis;
  readonly file: ts.SourceFile;
  /** Whether a rule of this plugin is on for the file. */
  readonly isEnabled: (rule: string) => boolean;
}

const blindUnwrapsOf = perFile(blindUnwrapsIn);

function outsideResultFunctions({ analysis, file, isEnabled }: Checked, escapes: readonly Escape[]): readonly Escape[] {
  if (escapes.length === 0 || !isEnabled("no-throw-in-result-function")) return escapes;
  const taken = new Set(thrownFromResultFunctions(analysis, file).map(({ site }) => site));
  const isTaken = (raise: Raise): boolean => trailOf(raise).some((step) => taken.has(siteOf(step)));
  return escapes.filter(({ raises }) => !raises.every(isTaken));
}

function outsideBlindUnwraps({ analysis, file, isEnabled }: Checked, escapes: readonly Escape[]): readonly Escape[] {
  const blind = escapes.length > 0 && isEnabled("no-unchecked-unwrap") ? blindUnwrapsOf(analysis, file) : [];
  return blind.length > 0
    ? withoutUnwraps(
        escapes,
        blind.map(({ node }) => node),
      )
    : escapes;
}

/** What `no-unhandled-errors` reports. */
export function unhandledToReport(checked: Checked): readonly Escape[] {
  return outsideResultFunctions(checked, outsideBlindUnwraps(checked, unhandledIn(checked.analysis, checked.file)));
}

/** What `no-throw-in-result-function` reports. */
export function thrownBesideResultToReport(checked: Checked): readonly Escape[] {
  return outsideBlindUnwraps(checked, thrownFromResultFunctions(checked.analysis, checked.file));
}

/** What `no-unchecked-unwrap` reports. */
export function blindUnwrapsToReport({ analysis, file, isEnabled }: Checked): readonly BlindUnwrap[] {
  const isTaken = (declaration: ts.Node): boolean =>
    isEnabled("must-use-result") && ignoredResultsIn(analysis, file).some(({ value }) => value.parent === declaration);
  return blindUnwrapsOf(analysis, file).filter(({ destructuring }) => !destructuring || !isTaken(destructuring));
}

/** What `no-impossible-catch` reports. A missing `await` is the cause, where it is reported. */
export function impossibleTestsToReport(checked: Checked): ImpossibleTest[] {
  const isTaken = (promise: ts.Node): boolean =>
    checked.isEnabled("no-unhandled-errors") &&
    unhandledToReport(checked).some(({ site }) => site === siteOf({ site: promise }));
  return impossibleTestsIn(checked.analysis, checked.file).filter(({ unawaited }) => !unawaited || !isTaken(unawaited));
}

/** What `no-undeclared-throws` reports. */
export function undeclaredToReport(checked: Checked, functions: "annotated" | "exported"): readonly Escape[] {
  return outsideResultFunctions(checked, undeclaredIn(checked.analysis, checked.file, functions));
}

/** What `no-uncaught-errors` reports. */
export function uncaughtToReport(checked: Checked, options: UncaughtOptions): Escape[] {
  const uncaught = uncaughtIn(checked.analysis, checked.file, options);
  const taken = uncaught.length > 0 && checked.isEnabled("no-unhandled-errors") ? unhandledToReport(checked) : [];
  // The errors of a deferring wrapper's callback are reported where the wrapper is called.
  const deferred = taken.filter(({ exit }) => exit === "deferred").flatMap(({ raises }) => raises.flatMap(trailOf));
  const sites = new Set([...taken.map(({ site }) => site), ...deferred.map(siteOf)]);
  // Without a proof, or without `await`, it is the whole place that is at fault.
  const isTaken = ({ site, place, raises }: (typeof uncaught)[number]): boolean =>
    sites.has(site) ||
    ((place.kind === "returned" || raises[0].basis === "unknown") &&
      taken.some((each) => contains(place.node, each.site)));
  return uncaught.filter((escape) => !isTaken(escape));
}
