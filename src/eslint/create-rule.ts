import { RuleCreator } from "@typescript-eslint/utils/eslint-utils";
import { pageOfRule } from "../package/manifest.js";

export interface RuleDocs {
  /** The lowest preset that turns the rule on. */
  readonly recommended: "recommended" | "strict";
  readonly requiresTypeChecking: true;
  /** The options that `recommended` gives it, where those are not its defaults. */
  readonly recommendedOptions?: object;
  /** The options that `strict` gives it. */
  readonly strictOptions?: object;
  /** The `tests` config turns it off. */
  readonly offInTests?: true;
}

export const createRule = RuleCreator<RuleDocs>(pageOfRule);
