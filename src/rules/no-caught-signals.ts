import type { Signal } from "../analysis/catalogue/signals.js";
import { caughtSignalsIn } from "../analysis/findings/caught-signals.js";
import { labelOf } from "../analysis/findings/labels.js";
import { retriedAbortsIn } from "../analysis/findings/retried-aborts.js";
import { createRule } from "../eslint/create-rule.js";
import { squiggleOn } from "../eslint/reporting.js";
import { onTypedFile, SETUP_MESSAGES } from "../eslint/typed-file.js";
import { placeOf } from "../eslint/wording.js";

function adviceFor({ rethrower, guards: [guard], instanceOf }: Signal): string {
  if (rethrower !== undefined) return `call \`${rethrower}(error)\` first in the handler`;
  if (guard !== undefined) return `rethrow the error if \`${guard}(error)\``;
  return instanceOf === undefined
    ? "rethrow what the handler does not expect"
    : `rethrow the error if it is a \`${instanceOf}\``;
}

export default createRule({
  name: "no-caught-signals",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow handlers that take a redirect, another signal of a framework, or an abort for a failure",
      recommended: "recommended",
      requiresTypeChecking: true,
      offInTests: true,
    },
    schema: [],
    messages: {
      caught:
        "{{subject}} steers by throwing, and the handler {{place}} takes that for a failure, so the framework never sees it. Move the call out of the handler's reach, or {{advice}}.",
      retried:
        "`{{callee}}` fails once `{{signal}}` is aborted, and this loop takes the abort for a failure and tries again. Leave the loop if `{{signal}}.aborted`.",
      ...SETUP_MESSAGES,
    },
  },
  create: (context) =>
    onTypedFile(context, ({ analysis, file, placement, report }) => {
      for (const { site, start, signal, handler } of caughtSignalsIn(analysis, file)) {
        const source = `\`${labelOf(start)}\``;
        const subject =
          site === start
            ? source
            : `\`${labelOf(site)}\` can reach ${source} (${placeOf(placement, start, site)}), which`;
        const place = `at ${placeOf(placement, handler, site)}`;
        report({ at: squiggleOn(site), messageId: "caught", data: { subject, place, advice: adviceFor(signal) } });
      }
      for (const { site, signal } of retriedAbortsIn(analysis, file))
        report({
          at: squiggleOn(site),
          messageId: "retried",
          data: { callee: labelOf(site), signal: labelOf(signal) },
        });
    }),
});
