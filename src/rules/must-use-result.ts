import ts from "typescript";
import { ignoredResultsIn } from "../analysis/findings/ignored-results.js";
import { labelOf } from "../analysis/findings/labels.js";
import { bareAwaited, isAccess, lastName, pathOf } from "../analysis/syntax/expressions.js";
import { enclosingUnit } from "../analysis/syntax/functions.js";
import { endOfLine } from "../analysis/syntax/tree.js";
import { discardResult, returnFailure, returnResult } from "../edits/use-result.js";
import { createRule } from "../eslint/create-rule.js";
import { offer } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";

/** `db.from().delete().eq`: the last name of a chain alone says little. */
function chainLabel(source: ts.Expression): string {
  const callee = ts.isCallExpression(source) ? bareAwaited(source.expression) : source;
  const before = isAccess(callee) && pathOf(callee) === undefined ? bareAwaited(callee.expression) : undefined;
  return before && ts.isCallExpression(before) ? `${chainLabel(before)}().${lastName(callee) ?? "…"}` : labelOf(source);
}

export default createRule({
  name: "must-use-result",
  meta: {
    type: "problem",
    docs: {
      description: "Require the failure of a Result to be looked at or passed on",
      recommended: "recommended",
      requiresTypeChecking: true,
    },
    hasSuggestions: true,
    schema: [],
    messages: {
      dropped:
        "The Result of `{{callee}}` is dropped, so {{failure}} goes unnoticed. Test it, return it, or discard it with void.",
      unread: "The Result of `{{callee}}` is never read, so {{failure}} goes unnoticed. Test it or pass it on.",
      overwritten:
        "The Result of `{{callee}}` is overwritten before it is read, so {{failure}} goes unnoticed. Test it first.",
      voidCallback:
        "The Result of `{{callee}}` is returned to a caller that ignores it, so {{failure}} goes unnoticed. Test it inside the callback.",
      destructured:
        "The value of `{{callee}}` is taken without its error, so {{failure}} goes unnoticed. Take the error too, and test it.",
      uncalled:
        "A method of the Result of `{{callee}}` is named and never called, so {{failure}} goes unnoticed. Call it.",
      unanswered:
        "The Result of `{{callee}}` is tested and the answer is dropped, so {{failure}} goes unnoticed. Act on the answer.",
      alwaysTruthy:
        "The Result of `{{callee}}` is truthy even when it is a failure, so {{failure}} goes unnoticed. Test how it came out.",
      return: "Return the Result.",
      returnFailure: "Return the Result if it is a failure.",
      discard: "Discard it with void.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context) =>
    onTypedFile(context, ({ analysis, file, placement, markup, report }) => {
      for (const ignored of ignoredResultsIn(analysis, file)) {
        const { source } = ignored;
        if (markup.takes(source, ignored.neglect === "destructured" ? ignored.result.telling : undefined)) continue;
        const canReturn = !placement.isGenerated(enclosingUnit(source));
        const pos = source.getStart();
        report({
          at: { pos, end: Math.min(source.end, endOfLine(file, pos)) },
          messageId: ignored.neglect,
          data: { callee: chainLabel(source), failure: analysis.results.describe(ignored.result) },
          suggest: [
            ...offer("return", canReturn ? returnResult(analysis.project, ignored) : []),
            ...offer("returnFailure", canReturn ? returnFailure(analysis.project, ignored) : []),
            ...offer("discard", discardResult(ignored)),
          ],
        });
      }
    }),
});
