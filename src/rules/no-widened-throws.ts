import ts from "typescript";
import { tagsOf } from "../analysis/contracts/tags.js";
import { labelOf } from "../analysis/findings/labels.js";
import { wideningsIn } from "../analysis/findings/widened.js";
import { qualifiedName } from "../analysis/syntax/functions.js";
import { createRule } from "../eslint/create-rule.js";
import { squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";
import { functionName, namesOf } from "../eslint/wording.js";

export default createRule({
  name: "no-widened-throws",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow implementations that add errors to the contract they stand behind",
      recommended: "recommended",
      requiresTypeChecking: true,
    },
    schema: [],
    messages: {
      widened:
        "{{function}} {{verb}} {{errors}}, which callers of {{base}} cannot see. Declare it there too, or catch it here.",
      erased:
        "`{{callee}}` can throw {{errors}}, which is lost to callers of {{base}}. Add a tag to that type, or wrap the function in one that catches.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context) =>
    onTypedFile(context, ({ analysis, file, report }) => {
      for (const { node, base, added } of wideningsIn(analysis, file)) {
        const names = tagsOf(analysis.project)
          .throwsOf(node)
          .flatMap((tag) => tag.names);
        const named = names.find(({ types }) => types.some((type) => added.includes(type)));
        const vague = named ? undefined : names.find(({ types }) => types.some(({ kind }) => kind === "some"));
        const baseName = qualifiedName(base);
        report({
          at: (named ?? vague)?.mention ?? squiggleOn(node),
          messageId: ts.isExpression(node) && !ts.isFunctionLike(node) ? "erased" : "widened",
          data: {
            verb: vague ? "lets out" : "declares",
            function: functionName(node),
            callee: labelOf(node),
            errors: namesOf(added, "and"),
            base: baseName === undefined ? "its type" : `\`${baseName}\``,
          },
        });
      }
    }),
});
