import { ESLintUtils } from "@typescript-eslint/utils";

export interface RuleDocs {
  /** The lowest preset that turns the rule on. */
  readonly recommended: "recommended" | "strict";
  readonly requiresTypeChecking: true;
  /** The options that `strict` gives it. */
  readonly strictOptions?: object;
}

// The pages ship in the package, so a link always matches the installed version.
export const createRule = ESLintUtils.RuleCreator<RuleDocs>(
  (name) => new URL(`../../docs/rules/${name}.md`, import.meta.url).href,
);
