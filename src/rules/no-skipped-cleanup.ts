import { clipped } from "../analysis/findings/labels.js";
import { skippedCleanupsIn } from "../analysis/findings/skipped-cleanup.js";
import { DEFAULT_DEPTH } from "../analysis/flow/reach.js";
import { addFinally } from "../edits/add-finally.js";
import { createRule } from "../eslint/create-rule.js";
import { DEPTH_OPTION } from "../eslint/options.js";
import { offer, squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";
import { fitted, sentenceFor } from "../eslint/wording.js";

const MESSAGES = {
  resource:
    "{{failure}}, which skips `{{release}}` on line {{line}}, so the {{noun}} is never given back. Release it in a finally block.",
  flag: "{{failure}}, which skips `{{release}}` on line {{line}}, so `{{noun}}` keeps every later run out. Clear it in a finally block.",
  state:
    "{{failure}}, which skips `{{release}}` on line {{line}}, so the state stays true. Set it back in a finally block.",
  addFinally: "Move `{{release}}` into a finally block.",
  ...SETUP_MESSAGES,
};

export default createRule<[{ depth: number }], keyof typeof MESSAGES>({
  name: "no-skipped-cleanup",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow failures that get past the release of a resource, a flag or a state",
      recommended: "recommended",
      requiresTypeChecking: true,
      recommendedOptions: { depth: 0 },
      strictOptions: { depth: DEFAULT_DEPTH },
    },
    hasSuggestions: true,
    schema: [{ type: "object", additionalProperties: false, properties: { depth: DEPTH_OPTION } }],
    defaultOptions: [{ depth: DEFAULT_DEPTH }],
    messages: MESSAGES,
  },
  create: (context, [{ depth }]) =>
    onTypedFile(context, ({ analysis, file, placement, report }) => {
      for (const skipped of skippedCleanupsIn(analysis, file, depth)) {
        const { hold, site, failure } = skipped;
        const release = clipped(skipped.release.getText(), 60);
        report({
          at: squiggleOn(site),
          messageId: hold.kind,
          data: fitted(MESSAGES[hold.kind], {
            failure: failure ? sentenceFor(analysis.project, placement, failure) : "This returns on a failure",
            release,
            line: String(placement.lineOf(skipped.release)),
            noun: hold.noun,
          }),
          suggest: offer("addFinally", addFinally(analysis.project, skipped), { release }),
        });
      }
    }),
});
