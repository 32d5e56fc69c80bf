import type ts from "typescript";
import type { UncaughtOptions } from "../analysis/findings/uncaught.js";
import { DEFAULT_DEPTH } from "../analysis/flow/reach.js";
import type { Settings } from "../analysis/settings/settings.js";

/** What the user's config asks of one file. */
export interface Demands {
  readonly settings: Settings;
  readonly functions: "annotated" | "exported";
  /** `valid-throws` would report a tag that only says `Error`. */
  readonly requireSpecific: boolean;
  readonly uncaught: UncaughtOptions;
  /** Whether a rule is on for the file, and no comment switches off its report on `site`. */
  isEnabled(rule: string, site?: ts.Node): boolean;
}

/** What the `recommended` preset asks. */
export function defaultDemands(settings: Settings): Demands {
  return {
    settings,
    functions: "annotated",
    requireSpecific: false,
    uncaught: { depth: DEFAULT_DEPTH, unknown: "ignore" },
    isEnabled: (rule) => rule !== "no-throw-in-result-function",
  };
}
