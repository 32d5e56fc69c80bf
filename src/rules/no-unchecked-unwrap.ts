import { labelOf } from "../analysis/findings/labels.js";
import { blindUnwrapsToReport } from "../analysis/findings/precedence.js";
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
      offInTests: true,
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
    onTypedFile(context, (typed) => {
      const { analysis } = typed;
      for (const { kind, step, result, takesFailure } of blindUnwrapsToReport(typed)) {
        typed.report({
          at: squiggleOn(step),
          messageId: takesFailure ? "failure" : kind,
          data: { callee: labelOf(step), failure: analysis.results.describe(result) },
        });
      }
    }),
});
