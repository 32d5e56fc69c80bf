import { invalidTagsIn, type InvalidTag } from "../analysis/findings/invalid-tags.js";
import { createRule } from "../eslint/create-rule.js";
import { offer } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";

type Options = [{ requireSpecific: boolean }];
type MessageId = InvalidTag["fault"] | "correct" | keyof typeof SETUP_MESSAGES;

export default createRule<Options, MessageId>({
  name: "valid-throws",
  meta: {
    type: "problem",
    docs: {
      description: "Require the names in tags to be error types",
      recommended: "recommended",
      requiresTypeChecking: true,
      strictOptions: { requireSpecific: true },
    },
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          requireSpecific: {
            type: "boolean",
            description: "Whether to report tags that are only prose, or that name `Error` itself.",
          },
        },
      },
    ],
    defaultOptions: [{ requireSpecific: false }],
    messages: {
      unknown:
        "`{{name}}` is not in scope and is no error type of this package, so the tag only says that some error is thrown. Correct the name.",
      foreign:
        "`{{name}}` belongs to another package and is not imported, so the tag only says that some error is thrown. Write {{correction}}.",
      notError: "`{{name}}` is not an error type. Name the class that is thrown.",
      vague: "`{{name}}` does not tell callers what to catch. Name a specific error class.",
      prose: "This tag names no error class, so callers cannot tell what to catch. Name one.",
      hidden:
        "`{{name}}` is part of a public contract, but no entry point exports it, so callers cannot test for it. Export it from an entry point.",
      unread:
        "This waives nothing, since only JSDoc comments are read. Write `/** @unchecked reason */` before the statement.",
      correct: "Change it to `{{correction}}`.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context, [options]) =>
    onTypedFile(context, ({ analysis, file, report }) => {
      for (const { fault, span, name, correction = "" } of invalidTagsIn(analysis, file)) {
        if (!options.requireSpecific && (fault === "vague" || fault === "prose")) continue;
        report({
          at: span,
          messageId: fault,
          data: { name, correction },
          suggest: offer("correct", correction === "" ? [] : [{ ...span, text: correction }], { correction }),
        });
      }
    }),
});
