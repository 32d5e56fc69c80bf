import ts from "typescript";
import { undeclaredToReport } from "../analysis/findings/precedence.js";
import { createRule } from "../eslint/create-rule.js";
import { offer, squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";
import { declarationOf, isThrownOnTheSpot, wordsFor } from "../eslint/wording.js";

type Options = [{ functions: "annotated" | "exported" }];
type MessageId = "thrown" | "fromHelper" | "declare" | keyof typeof SETUP_MESSAGES;

export default createRule<Options, MessageId>({
  name: "no-undeclared-throws",
  meta: {
    type: "problem",
    docs: {
      description: "Require a contract to list the custom errors that its function throws",
      recommended: "recommended",
      requiresTypeChecking: true,
      offInTests: true,
      strictOptions: { functions: "exported" },
    },
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          functions: {
            type: "string",
            enum: ["annotated", "exported"],
            description: "Whether only functions with tags have to be complete, or all that another module can call.",
          },
        },
      },
    ],
    defaultOptions: [{ functions: "annotated" }],
    messages: {
      thrown: "{{function}} can throw {{errors}} here, but does not declare it. Add {{tags}}.",
      fromHelper:
        "`{{callee}}` can {{verb}} {{errors}}{{origin}}, which {{function}} does not declare. Catch it, or add {{tags}}.",
      declare: "Declare it with {{tags}}.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context, [options]) =>
    onTypedFile(context, (typed) => {
      const { analysis } = typed;
      for (const escape of typed.markup.asWritten(undeclaredToReport(typed, options.functions))) {
        // The top level of a component, which its parser has wrapped in a function.
        if (ts.isSourceFile(escape.unit)) continue;
        const { tags, edits } = declarationOf(analysis, escape);
        typed.report({
          at: squiggleOn(escape.site),
          messageId: isThrownOnTheSpot(escape) ? "thrown" : "fromHelper",
          data: { ...wordsFor(typed.analysis.project, typed.placement, escape), tags },
          suggest: offer("declare", edits, { tags }),
        });
      }
    }),
});
