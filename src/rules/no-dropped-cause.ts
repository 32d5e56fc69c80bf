import { droppedCausesIn, importedDroppersIn } from "../analysis/findings/dropped-causes.js";
import { labelOf } from "../analysis/findings/labels.js";
import { addCause } from "../edits/add-cause.js";
import { createRule } from "../eslint/create-rule.js";
import { offer, squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";

export default createRule({
  name: "no-dropped-cause",
  meta: {
    type: "problem",
    docs: {
      description: "Require an error that replaces a caught one to keep it as its cause",
      recommended: "recommended",
      requiresTypeChecking: true,
    },
    hasSuggestions: true,
    schema: [],
    messages: {
      dropped:
        "`{{maker}}` replaces the caught error without keeping it, so its stack and details are lost. Pass it as the cause{{instead}}.",
      partOnly:
        "`{{maker}}` keeps only a part of the caught error, so its stack and class are lost. Pass all of it as the cause{{instead}}.",
      forgotten:
        "`{{maker}}` is given the caught error, but does not keep it. Pass it as { cause }, to a constructor that hands its options to super{{instead}}.",
      imported:
        "`{{handler}}` replaces the caught error without keeping it, so its stack and details are lost. Have it pass the error as the cause.",
      addCause: "Pass the caught error as the cause.",
      replaceLog: "Pass the caught error as the cause, and remove the log.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context) =>
    onTypedFile(context, ({ analysis, file, placement, report }) => {
      for (const dropped of droppedCausesIn(analysis, file)) {
        const [log] = dropped.logs;
        const instead = log ? `, in place of the log on line ${placement.lineOf(log)}` : "";
        report({
          at: squiggleOn(dropped.maker),
          messageId: dropped.how,
          data: { maker: labelOf(dropped.maker), instead },
          suggest: offer(log ? "replaceLog" : "addCause", addCause(analysis, dropped)),
        });
      }
      for (const name of importedDroppersIn(analysis, file))
        report({ at: squiggleOn(name), messageId: "imported", data: { handler: labelOf(name) } });
    }),
});
