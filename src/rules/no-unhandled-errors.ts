import ts from "typescript";
import { isDeclarable, type Escape } from "../analysis/findings/escapes.js";
import { returnedPastCatch } from "../analysis/findings/past-catch.js";
import { unhandledToReport } from "../analysis/findings/precedence.js";
import { addAwait } from "../edits/add-await.js";
import { addCatch } from "../edits/add-catch.js";
import { createRule } from "../eslint/create-rule.js";
import { offer, squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";
import { declarationOf, declarersOf, fitted, wordsFor } from "../eslint/wording.js";

const CAN = "`{{callee}}` can {{verb}} {{errors}}{{origin}}";

const MESSAGES = {
  unhandled: `${CAN}, which is neither caught nor declared. Catch it, or add {{tags}} to {{declarers}}.`,
  undeclarable: `${CAN}, which {{function}} cannot declare. Catch it, or put /** @unchecked reason */ above it.`,
  pastCatch: `${CAN}, and the promise is returned without await, so the catch clause never sees it. Add await, or add {{tags}} to {{declarers}}.`,
  floating: `${CAN} in a promise that is dropped, where no try or tag reaches it. Await the promise, or catch the error.`,
  deferred: `${CAN} in a callback that runs later, where no outer try or tag reaches it. Catch it inside the callback.`,
  callback: `${CAN} in a callback whose callee is unknown. Catch it inside the callback.`,
  uncaptured: `${CAN}, which a synchronous try-wrapper does not take. Use the asynchronous wrapper.`,
  closure: `${CAN} in a returned function, whose callers are not told. Catch it, or add {{tags}} to that function or its type.`,
  addAwait: "Await the promise.",
  declare: "Declare it with {{tags}}.",
  catch: "Catch it.",
  ...SETUP_MESSAGES,
};

function messageFor(escape: Escape, canDeclare: boolean): keyof typeof MESSAGES {
  const { exit } = escape;
  if (exit === "voided" || exit === "late" || exit === "unheard") return "floating";
  if (exit !== "throws" && exit !== "rejections" && exit !== "iteration") return exit;
  if (returnedPastCatch(escape)) return "pastCatch";
  return canDeclare ? "unhandled" : "undeclarable";
}

export default createRule<[], keyof typeof MESSAGES>({
  name: "no-unhandled-errors",
  meta: {
    type: "problem",
    docs: {
      description: "Require checked errors to be caught or declared",
      recommended: "recommended",
      requiresTypeChecking: true,
      offInTests: true,
    },
    hasSuggestions: true,
    schema: [],
    messages: MESSAGES,
  },
  create: (context) =>
    onTypedFile<keyof typeof MESSAGES>(context, (typed) => {
      for (const escape of typed.markup.asWritten(unhandledToReport(typed))) {
        const { tags, edits } = isDeclarable(escape) ? declarationOf(typed.analysis, escape) : { tags: "", edits: [] };
        const words = wordsFor(typed.analysis.project, typed.placement, escape);
        const messageId = messageFor(escape, edits.length > 0);
        typed.report({
          at: squiggleOn(escape.site),
          messageId,
          data: fitted(MESSAGES[messageId], {
            ...words,
            tags,
            function: ts.isSourceFile(escape.unit) ? "the top level of a module" : words.function,
            declarers: declarersOf(typed.analysis, escape),
          }),
          suggest: [
            ...offer("addAwait", addAwait(escape)),
            ...offer("declare", edits, { tags }),
            ...offer("catch", addCatch(typed.analysis.project, typed.analysis.checkedFlow, escape)),
          ],
        });
      }
    }),
});
