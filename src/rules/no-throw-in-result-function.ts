import { thrownBesideResultToReport } from "../analysis/findings/precedence.js";
import { createRule } from "../eslint/create-rule.js";
import { squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";
import { isThrownOnTheSpot, wordsFor } from "../eslint/wording.js";

export default createRule({
  name: "no-throw-in-result-function",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow throwing from a function that returns a Result",
      recommended: "strict",
      requiresTypeChecking: true,
      offInTests: true,
    },
    schema: [],
    messages: {
      thrown:
        "This throws {{errors}}, but {{function}} returns a Result and its callers do not expect a throw. Return a failure instead.",
      escapes:
        "`{{callee}}` can {{verb}} {{errors}}{{origin}}, but {{function}} returns a Result and its callers do not expect a throw. Catch it and return a failure.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context) =>
    onTypedFile(context, (typed) => {
      for (const escape of typed.markup.asWritten(thrownBesideResultToReport(typed))) {
        typed.report({
          at: squiggleOn(escape.site),
          messageId: isThrownOnTheSpot(escape) ? "thrown" : "escapes",
          data: wordsFor(typed.analysis.project, typed.placement, escape),
        });
      }
    }),
});
