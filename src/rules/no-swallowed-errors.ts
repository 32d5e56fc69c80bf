import { bareLoggersIn } from "../analysis/findings/bare-loggers.js";
import { swallowedIn } from "../analysis/findings/swallowed.js";
import { keepRest, logError } from "../edits/keep-error.js";
import { createRule } from "../eslint/create-rule.js";
import { offer, squiggleOn, squiggleOnHandler } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";
import { namesOf } from "../eslint/wording.js";

type Options = [{ allowCommented: boolean; allowLogOnly: boolean }];
type MessageId =
  | "empty"
  | "blankLog"
  | "json"
  | "fallsOff"
  | "logOnly"
  | "rethrow"
  | "logRest"
  | "logError"
  | keyof typeof SETUP_MESSAGES;

export default createRule<Options, MessageId>({
  name: "no-swallowed-errors",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow handlers that lose the error",
      recommended: "recommended",
      requiresTypeChecking: true,
    },
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          allowCommented: { type: "boolean", description: "Whether a comment, other than a TODO, excuses a handler." },
          allowLogOnly: { type: "boolean", description: "Whether logging the error is enough." },
        },
      },
    ],
    defaultOptions: [{ allowCommented: true, allowLogOnly: true }],
    messages: {
      empty:
        "This handler loses {{lost}} without a trace. Handle it, pass it on, or say in a comment why it does not matter.",
      blankLog: "This handler loses {{lost}}, which its log line leaves out. Add the error to the log.",
      json: "This handler loses {{lost}}: as JSON, an Error is `{}`. Give the error itself to the log.",
      fallsOff: "What no test picks out falls off the end of this handler, which loses {{lost}}. {{advice}}",
      logOnly:
        "This handler only logs {{lost}}, and the code goes on as if it had succeeded. Give a fallback, or pass it on in place of the log.",
      rethrow: "Rethrow the rest.",
      logRest: "Log the rest.",
      logError: "Add the error to the log.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context, [options]) =>
    onTypedFile(context, ({ analysis, file, report }) => {
      for (const swallowed of swallowedIn(analysis, file, options)) {
        const { handler, how, lost, argument } = swallowed;
        const unknown = how === "fallsOff" ? "every other error" : "the error";
        const isListener = handler.kind === "listener";
        const advice = isListener ? "Log the rest, or pass it on." : "Rethrow the rest.";
        const suggest = () =>
          how === "fallsOff"
            ? offer(
                isListener ? "logRest" : "rethrow",
                isListener && !options.allowLogOnly ? [] : keepRest(analysis.project, swallowed),
              )
            : offer("logError", options.allowLogOnly ? logError(analysis.project, swallowed) : []);
        report({
          at: argument ? squiggleOn(argument) : squiggleOnHandler(handler),
          messageId: how,
          data: { lost: lost.length > 0 ? namesOf(lost, "and") : unknown, advice },
          suggest: argument ? [] : suggest(),
        });
      }
      for (const logger of options.allowLogOnly ? [] : bareLoggersIn(analysis, file, options.allowCommented))
        report({ at: squiggleOn(logger), messageId: "logOnly", data: { lost: "the error" } });
    }),
});
