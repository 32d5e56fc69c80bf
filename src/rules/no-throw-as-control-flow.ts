import { steeringIn } from "../analysis/findings/control-flow.js";
import { labelOf } from "../analysis/findings/labels.js";
import { createRule } from "../eslint/create-rule.js";
import { squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";

type Options = [{ allowStackless: boolean }];
type MessageId = "jump" | "endless" | "test" | keyof typeof SETUP_MESSAGES;

export default createRule<Options, MessageId>({
  name: "no-throw-as-control-flow",
  meta: {
    type: "suggestion",
    docs: {
      description: "Disallow steering a loop by throwing",
      recommended: "recommended",
      requiresTypeChecking: true,
    },
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          allowStackless: {
            type: "boolean",
            description: "Whether to allow throwing a value that is made once, or that has no stack.",
          },
        },
      },
    ],
    defaultOptions: [{ allowStackless: false }],
    messages: {
      jump: "This throw is caught by its own function, only to steer a loop. Use break, continue or return, or an array method such as some or find.",
      endless: "Only an error can end this loop, so its normal end looks like a failure. Give it a condition.",
      test: "`{{callee}}` is used as a test in a loop, by catching what it throws. Give it a twin that answers without throwing.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context, [options]) =>
    onTypedFile(context, ({ analysis, file, report }) => {
      for (const { kind, node } of steeringIn(analysis, file, options.allowStackless)) {
        report({ at: squiggleOn(node), messageId: kind, data: { callee: labelOf(node) } });
      }
    }),
});
