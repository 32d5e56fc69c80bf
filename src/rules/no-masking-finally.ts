import { labelOf } from "../analysis/findings/labels.js";
import { maskingIn } from "../analysis/findings/masking.js";
import { createRule } from "../eslint/create-rule.js";
import { squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";
import { namesOf } from "../eslint/wording.js";

export default createRule<
  [{ catchClauses: boolean }],
  "call" | "cleanUp" | "throw" | "jump" | keyof typeof SETUP_MESSAGES
>({
  name: "no-masking-finally",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow clean-up that can replace the error in flight",
      recommended: "recommended",
      requiresTypeChecking: true,
      recommendedOptions: { catchClauses: false },
      strictOptions: { catchClauses: true },
    },
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          catchClauses: {
            type: "boolean",
            description: "Whether to report a call in a catch clause that can fail before the error is used.",
          },
        },
      },
    ],
    defaultOptions: [{ catchClauses: true }],
    messages: {
      call: "`{{callee}}` can fail with {{raised}} inside finally, which would replace {{masked}} already in flight. Catch and log it there.",
      cleanUp:
        "`{{callee}}` can fail with {{raised}} before this catch clause has used its error, which would then be lost. Catch and log it there, or use the error first.",
      throw: "This throw in a finally block would replace {{masked}} in flight. Move it after the try statement.",
      jump: "Leaving a finally block with `{{keyword}}` discards {{masked}} in flight. Move it after the try statement.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context, [{ catchClauses }]) =>
    onTypedFile(context, ({ analysis, file, report }) => {
      for (const { kind, node, raised, masked } of maskingIn(analysis, file, catchClauses)) {
        report({
          at: squiggleOn(node),
          messageId: kind,
          data: {
            callee: labelOf(node),
            keyword: node.getFirstToken()?.getText(),
            raised: namesOf(raised),
            masked: masked.length > 0 ? namesOf(masked) : "any error",
          },
        });
      }
    }),
});
