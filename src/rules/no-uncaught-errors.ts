import { uncaughtToReport } from "../analysis/findings/precedence.js";
import type { UncaughtOptions } from "../analysis/findings/uncaught.js";
import { DEFAULT_DEPTH } from "../analysis/flow/reach.js";
import { addAwait } from "../edits/add-await.js";
import { addLastCatch } from "../edits/add-catch.js";
import { consequenceOf } from "../eslint/consequences.js";
import { createRule } from "../eslint/create-rule.js";
import { offer, squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";
import { fitted, sentenceFor } from "../eslint/wording.js";

const MESSAGES = {
  floating:
    "{{failure}}, in a promise that nothing awaits or handles, so {{consequence}}. Await the promise, or catch the error.",
  deferred:
    "{{failure}}, in a callback that runs later, where no outer try reaches it, so {{consequence}}. Catch it inside the callback.",
  voided:
    "{{failure}}, in a function whose promise is ignored (its type there returns void), so {{consequence}}. Catch it inside the function.",
  pastCatch: "{{failure}}, and the promise is returned without await, so the catch clause never sees it. Add await.",
  addAwait: "Await the promise.",
  catch: "Catch it.",
  ...SETUP_MESSAGES,
};

export default createRule<[UncaughtOptions], keyof typeof MESSAGES>({
  name: "no-uncaught-errors",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow failures that reach a place where nothing can catch them",
      recommended: "recommended",
      requiresTypeChecking: true,
      strictOptions: { unknown: "report" },
    },
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          depth: {
            type: "integer",
            minimum: 0,
            description: "How many calls away a plain throw still counts as a failure, and not as an assertion.",
          },
          unknown: {
            type: "string",
            enum: ["ignore", "report"],
            description: "Whether code that cannot be read counts as a failure.",
          },
        },
      },
    ],
    defaultOptions: [{ depth: DEFAULT_DEPTH, unknown: "ignore" }],
    messages: MESSAGES,
  },
  create: (context, [options]) =>
    onTypedFile(context, (typed) => {
      const { analysis } = typed;
      for (const escape of typed.markup.asWritten(uncaughtToReport(typed, options))) {
        const { exit } = escape;
        const messageId = exit === "floating" || exit === "deferred" || exit === "voided" ? exit : "pastCatch";
        typed.report({
          at: squiggleOn(escape.site),
          messageId,
          data: fitted(MESSAGES[messageId], {
            failure: sentenceFor(analysis.project, typed.placement, escape),
            consequence: consequenceOf(analysis.project, escape),
          }),
          suggest: [
            ...offer("addAwait", addAwait(escape)),
            ...offer("catch", addLastCatch(analysis.project, analysis.failures(options.depth), escape)),
          ],
        });
      }
    }),
});
