import { blanketsIn } from "../analysis/findings/blankets.js";
import { labelOf } from "../analysis/findings/labels.js";
import { createRule } from "../eslint/create-rule.js";
import { squiggleOnHandler } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";
import { listed } from "../eslint/wording.js";

export default createRule({
  name: "no-blanket-catch",
  meta: {
    type: "suggestion",
    docs: {
      description: "Disallow a fallback that hides every error of several calls",
      recommended: "strict",
      requiresTypeChecking: true,
    },
    schema: [],
    messages: {
      blanket:
        "This fallback never looks at the error, so it hides every failure of {{calls}}, bugs included. Cover only the call that is expected to fail, or test the error and rethrow the rest.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context) =>
    onTypedFile(context, ({ analysis, file, report }) => {
      for (const { handler, calls } of blanketsIn(analysis, file)) {
        const names = [...new Set(calls.map((call) => `\`${labelOf(call)}\``))];
        report({
          at: squiggleOnHandler(handler),
          messageId: "blanket",
          data: { calls: listed(names.length > 4 ? [...names.slice(0, 3), "more"] : names, "and") },
        });
      }
    }),
});
