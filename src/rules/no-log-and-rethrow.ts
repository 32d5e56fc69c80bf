import { labelOf } from "../analysis/findings/labels.js";
import { importedRethrowersIn, loggedAndRethrownIn } from "../analysis/findings/logged-twice.js";
import { removeLog } from "../edits/remove-log.js";
import { createRule } from "../eslint/create-rule.js";
import { offer, squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";

type Options = [{ checkResults: boolean }];
type MessageId = "always" | "sometimes" | "helper" | "remove" | keyof typeof SETUP_MESSAGES;

export default createRule<Options, MessageId>({
  name: "no-log-and-rethrow",
  meta: {
    type: "suggestion",
    docs: {
      description: "Disallow logging an error and then passing it on",
      recommended: "recommended",
      requiresTypeChecking: true,
    },
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          checkResults: {
            type: "boolean",
            description: "Whether returning the error as a failure counts as passing it on.",
          },
        },
      },
    ],
    defaultOptions: [{ checkResults: true }],
    messages: {
      always:
        "`{{logger}}` logs an error that is then {{how}} on line {{line}}, so a caller that logs it too will repeat it. Remove the log, and put its context in a wrapping error.",
      sometimes:
        "`{{logger}}` logs an error that can then be {{how}} on line {{line}}, so a caller that logs it too will repeat it. Log only on the paths that handle it.",
      helper:
        "`{{logger}}` logs the error and then passes it on, so a caller that logs it too will repeat it. Have it do only one of the two.",
      remove: "Remove the log.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context, [options]) =>
    onTypedFile(context, ({ analysis, file, placement, report }) => {
      for (const {
        log,
        ending: { kind, node },
        isRedundant,
      } of loggedAndRethrownIn(analysis, file, options)) {
        const how =
          kind === "throws"
            ? "rethrown"
            : kind === "rejects"
              ? "passed to a rejected promise"
              : "returned as a failure";
        report({
          at: squiggleOn(log),
          messageId: log === node ? "helper" : isRedundant ? "always" : "sometimes",
          data: { logger: labelOf(log), how, line: placement.lineOf(node) },
          suggest: offer("remove", isRedundant ? removeLog(analysis.project, log) : []),
        });
      }
      for (const name of importedRethrowersIn(analysis, file, options))
        report({ at: squiggleOn(name), messageId: "helper", data: { logger: labelOf(name) } });
    }),
});
