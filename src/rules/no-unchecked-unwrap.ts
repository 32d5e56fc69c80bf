import type ts from "typescript";
import { blindUnwrapsIn } from "../analysis/results/blind-unwraps.js";
import { ignoredResultsIn } from "../analysis/results/ignored-results.js";
import { calleeLabel } from "../analysis/syntax/functions.js";
import { createRule } from "../eslint/create-rule.js";
import { squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";

export default createRule({
  name: "no-unchecked-unwrap",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow taking the value of a Result that has not been tested",
      recommended: "recommended",
      requiresTypeChecking: true,
    },
    schema: [],
    messages: {
      unwrap:
        "`{{callee}}` throws if the Result holds {{failure}}, and nothing has tested it. Test it first, or give a fallback.",
      assertion:
        "This `!` assumes success, but the Result can hold {{failure}} and nothing has tested it. Test it first.",
      cast: "This cast assumes success, but the Result can hold {{failure}} and nothing has tested it. Test it first.",
      failure: "This assumes a failure, but the Result can be a success and nothing has tested it. Test it first.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context) =>
    onTypedFile(context, ({ analysis, file, isEnabled }) => {
      const isToldAlready = (declaration: ts.Node): boolean =>
        isEnabled("must-use-result") &&
        ignoredResultsIn(analysis, file).some(({ value }) => value.parent === declaration);
      for (const { kind, step, result, takesFailure, destructuring } of blindUnwrapsIn(analysis, file)) {
        if (destructuring && isToldAlready(destructuring)) continue;
        context.report({
          loc: squiggleOn(step),
          messageId: takesFailure ? "failure" : kind,
          data: { callee: calleeLabel(step), failure: analysis.results.describe(result) },
        });
      }
    }),
});
