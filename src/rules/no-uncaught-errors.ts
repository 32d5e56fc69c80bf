import ts from "typescript";
import type { Escape } from "../analysis/findings/escapes.js";
import { labelOf } from "../analysis/findings/labels.js";
import { lapseOf } from "../analysis/findings/late-handlers.js";
import { uncaughtToReport } from "../analysis/findings/precedence.js";
import type { UncaughtOptions } from "../analysis/findings/uncaught.js";
import { emitterAt } from "../analysis/findings/unheard-errors.js";
import { DEFAULT_DEPTH } from "../analysis/flow/reach.js";
import { isCall } from "../analysis/syntax/expressions.js";
import { isAsync } from "../analysis/syntax/functions.js";
import { addAwait } from "../edits/add-await.js";
import { addLastCatch } from "../edits/add-catch.js";
import { joinPromises } from "../edits/join-promises.js";
import { consequenceOf } from "../eslint/consequences.js";
import { createRule } from "../eslint/create-rule.js";
import { DEPTH_OPTION } from "../eslint/options.js";
import { offer, squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";
import { fitted, sentenceFor } from "../eslint/wording.js";

const MESSAGES = {
  floating:
    "{{failure}}, in a promise that nothing awaits or handles, so {{consequence}}. Await the promise, or catch the error.",
  deferred:
    "{{failure}}, in a callback that runs later, where no outer try reaches it, so {{consequence}}. Catch it inside the callback.",
  voided:
    "{{failure}}, in a function whose promise is ignored (its type there returns void), so {{consequence}}. Catch it inside the function.",
  pastCatch: "{{failure}}, and the promise is returned without await, so the catch clause never sees it. Add await.",
  pastSyncCatch:
    "{{failure}}, in a promise that is returned from the try, so the catch clause never sees it. Make the function async, and add await.",
  waits:
    "{{failure}}, in a promise that has no handler yet while the function waits at {{place}}. No try helps then: {{consequence}}. Await it first, or join the two with Promise.all.",
  leaves:
    "{{failure}}, in a promise that is never awaited on the path to {{place}}, so {{consequence}}. Start it later, or give it a handler at once.",
  rests:
    "{{failure}}, in a promise that has no handler until a later call takes it from its field, so {{consequence}}. Give it a handler in the constructor.",
  unheard:
    "Nothing listens for the `error` event of this {{noun}} (`{{name}}`), so the process ends when {{fails}}. Add a listener for `error`.",
  join: "Await them together with Promise.all.",
  addAwait: "Await the promise.",
  catch: "Catch it.",
  ...SETUP_MESSAGES,
};

function messageOf({ exit, unit }: Escape): Exclude<keyof typeof MESSAGES, keyof typeof SETUP_MESSAGES> {
  if (exit === "floating" || exit === "deferred" || exit === "voided" || exit === "unheard") return exit;
  if (exit === "late") return "floating";
  return isAsync(unit) ? "pastCatch" : "pastSyncCatch";
}

export default createRule<[UncaughtOptions], keyof typeof MESSAGES>({
  name: "no-uncaught-errors",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow failures that reach a place where nothing can catch them",
      recommended: "recommended",
      requiresTypeChecking: true,
      strictOptions: { unknown: "report" },
    },
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          depth: DEPTH_OPTION,
          unknown: {
            type: "string",
            enum: ["ignore", "report"],
            description: "Whether code that cannot be read counts as a failure.",
          },
        },
      },
    ],
    defaultOptions: [{ depth: DEFAULT_DEPTH, unknown: "ignore" }],
    messages: MESSAGES,
  },
  create: (context, [options]) =>
    onTypedFile(context, (typed) => {
      const { analysis } = typed;
      for (const escape of typed.markup.asWritten(uncaughtToReport(typed, options))) {
        const { exit, site } = escape;
        const lapse =
          exit === "late" && (isCall(site) || ts.isTaggedTemplateExpression(site))
            ? lapseOf(analysis, site)
            : undefined;
        const messageId = lapse?.kind ?? messageOf(escape);
        const line = lapse?.at && `line ${typed.placement.lineOf(lapse.at)}`;
        typed.report({
          at: squiggleOn(site),
          messageId,
          data: fitted(MESSAGES[messageId], {
            failure: sentenceFor(analysis.project, typed.placement, escape),
            consequence: consequenceOf(analysis.project, escape),
            place: line ?? "the end of the function",
            name: labelOf(site),
            ...(exit === "unheard" && emitterAt(analysis.project, site)),
          }),
          suggest: [
            ...offer("addAwait", addAwait(escape)),
            ...offer("join", lapse && joinPromises(site, lapse)),
            ...offer("catch", addLastCatch(analysis.project, analysis.failures(options.depth), escape)),
          ],
        });
      }
    }),
});
