import type { Settings } from "../analysis/settings/settings.js";

/** What the user's config asks of one file. */
export interface Demands {
  readonly settings: Settings;
  readonly functions: "annotated" | "exported";
  /** `valid-throws` would report a tag that only says `Error`. */
  readonly requireSpecific: boolean;
  /** Whether a rule is on for the file, and not switched off by a comment at `position`. */
  isEnabled(rule: string, position?: number): boolean;
}

/** What the `recommended` preset asks. */
export function defaultDemands(settings: Settings): Demands {
  return {
    settings,
    functions: "annotated",
    requireSpecific: false,
    isEnabled: (rule) => rule !== "no-throw-in-result-function",
  };
}
