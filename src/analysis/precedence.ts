// One cause gives one report: where two rules could speak of an escaping error, the more specific one does.
import type ts from "typescript";
import type { Analysis } from "./analysis.js";
import { undeclaredIn, withoutUnwraps, type Escape } from "./flow/escapes.js";
import { blindUnwrapsIn } from "./results/blind-unwraps.js";
import { thrownFromResultFunctions } from "./results/result-functions.js";

export interface Checked {
  readonly analysis: Analysis;
  readonly file: ts.SourceFile;
  /** Whether a rule of this plugin is on for the file. */
  readonly isEnabled: (rule: string) => boolean;
}

function outsideResultFunctions({ analysis, file, isEnabled }: Checked, escapes: readonly Escape[]): readonly Escape[] {
  if (escapes.length === 0 || !isEnabled("no-throw-in-result-function")) return escapes;
  const taken = new Set(thrownFromResultFunctions(analysis, file).map(({ site }) => site));
  return escapes.filter(({ site }) => !taken.has(site));
}

/** What `no-unhandled-errors` reports. */
export function unhandledToReport(checked: Checked): readonly Escape[] {
  const { analysis, file, isEnabled } = checked;
  const escapes = analysis.unhandledIn(file);
  const hasUnwraps = escapes.some(({ raises }) => raises.some(({ basis }) => basis === "unwrapped"));
  const blind =
    hasUnwraps && isEnabled("no-unchecked-unwrap") ? blindUnwrapsIn(analysis, file).map(({ node }) => node) : [];
  return outsideResultFunctions(checked, blind.length > 0 ? withoutUnwraps(escapes, blind) : escapes);
}

/** What `no-undeclared-throws` reports. */
export function undeclaredToReport(checked: Checked, functions: "annotated" | "exported"): readonly Escape[] {
  return outsideResultFunctions(checked, undeclaredIn(checked.analysis, checked.file, functions));
}
