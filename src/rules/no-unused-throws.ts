import { unusedTagsIn } from "../analysis/findings/unused-tags.js";
import { removeTag } from "../edits/remove-tag.js";
import { createRule } from "../eslint/create-rule.js";
import { offer } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";
import { functionName } from "../eslint/wording.js";

export default createRule({
  name: "no-unused-throws",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow tags for errors that cannot get out of their function",
      recommended: "recommended",
      requiresTypeChecking: true,
    },
    hasSuggestions: true,
    schema: [],
    messages: {
      unused:
        "{{function}} declares {{error}}, but nothing in it can let that out, so its callers handle it for nothing. Remove it.",
      remove: "Remove {{error}} from the tags.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context) =>
    onTypedFile(context, ({ analysis, file, report }) => {
      for (const unused of unusedTagsIn(analysis, file)) {
        const {
          unit,
          tag: { text },
          name,
        } = unused;
        const data = { function: functionName(unit), error: name?.mention.name ?? "an error" };
        report({
          at: name?.mention ?? { pos: text.pos, end: text.pos + text.keyword.length + 1 },
          messageId: "unused",
          data,
          suggest: offer("remove", removeTag(analysis.project, unused), data),
        });
      }
    }),
});
