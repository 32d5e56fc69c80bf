import { impossibleTestsToReport } from "../analysis/findings/precedence.js";
import { createRule } from "../eslint/create-rule.js";
import { squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";

export default createRule({
  name: "no-impossible-catch",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow tests for an error class that cannot arrive at them",
      recommended: "recommended",
      requiresTypeChecking: true,
    },
    schema: [],
    messages: {
      impossible:
        "Nothing that this handler covers can throw {{error}}, so the test is never true. Remove it, or test for the class that is thrown.",
      shadowed:
        "An earlier test has already taken every {{error}}, so this one is never true. Put the subclass first, or remove the test.",
      unawaited:
        "The promise that rejects with {{error}} is not awaited inside the try, so the test is never true. Await the promise.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context) =>
    onTypedFile(context, (typed) => {
      for (const { node, type, isShadowed, unawaited } of impossibleTestsToReport(typed)) {
        typed.report({
          at: squiggleOn(node),
          messageId: isShadowed ? "shadowed" : unawaited ? "unawaited" : "impossible",
          data: { error: type.name },
        });
      }
    }),
});
