import type { TSESLint } from "@typescript-eslint/utils";
import { analysisFor, forget } from "../analysis/analysis.js";
import { weakMemo } from "../analysis/caching/memo.js";
import { namesInTags } from "../analysis/findings/invalid-tags.js";
import type { Checked } from "../analysis/findings/precedence.js";
import { UNTRACED_ENTRY, untracedEntriesAt } from "../analysis/findings/untraced-entries.js";
import { readSettings } from "../analysis/settings/settings.js";
import { isStackOverflow } from "../analysis/stack-overflow.js";

/** What any rule may have to say in place of its own reports. The first rule that runs says it for all. */
export const SETUP_MESSAGES = {
  noTypes:
    "checked-errors needs type information, and this file has none. Use the typescript-eslint parser and set languageOptions.parserOptions.projectService to true: https://typescript-eslint.io/getting-started/typed-linting",
  untracedEntry: UNTRACED_ENTRY,
  tooDeep:
    "checked-errors did not check this file: it, or code that it calls, is nested too deeply to analyse. Split up the longest chain or the deepest block.",
};

type Context<MessageId extends string> = Readonly<
  TSESLint.RuleContext<MessageId | keyof typeof SETUP_MESSAGES, readonly unknown[]>
>;

/** What the rules share while one file is linted. */
const runs = new WeakMap<object, { rules: Set<string>; hasBegun: boolean; hasGivenUp: boolean }>();

const settingsOf = weakMemo((settings: TSESLint.SharedConfigurationSettings) =>
  readSettings(settings["checked-errors"]),
);

/** An import that only a tag uses is in use. */
function markNamesInTags({ sourceCode }: Context<never>, { analysis, file }: Checked): void {
  const names = new Set(namesInTags(analysis.project, file).map(({ name }) => name));
  for (const scope of names.size > 0 ? (sourceCode.scopeManager?.scopes ?? []) : []) {
    for (const name of names) if (scope.set.has(name)) sourceCode.markVariableAsUsed(name, scope.block);
  }
}

/** The listener of a rule that asks the analysis about a whole file. */
export function onTypedFile<MessageId extends string>(
  context: Context<MessageId>,
  check: (typed: Checked) => void,
): TSESLint.RuleListener {
  const { sourceCode } = context;
  const settings = settingsOf(context.settings);
  const previous = runs.get(sourceCode);
  const run =
    previous && !previous.hasBegun ? previous : { rules: new Set<string>(), hasBegun: false, hasGivenUp: false };
  runs.set(sourceCode, run);
  run.rules.add(context.id.replace(/.*\//, ""));

  const giveUp = (messageId?: keyof typeof SETUP_MESSAGES): void => {
    run.hasGivenUp = true;
    if (messageId) context.report({ loc: { line: 1, column: 0 }, messageId });
  };
  return {
    Program(node) {
      const isFirst = !run.hasBegun;
      run.hasBegun = true;
      if (run.hasGivenUp) return;
      const { program, esTreeNodeToTSNodeMap } = sourceCode.parserServices ?? {};
      const file = esTreeNodeToTSNodeMap?.get(node);
      // JavaScript outside the program, such as the ESLint config itself, is skipped.
      if (!program || !file) {
        giveUp(/\.[cm]?tsx?$/.test(context.physicalFilename) ? "noTypes" : undefined);
        return;
      }
      try {
        const typed = {
          analysis: analysisFor(program, settings),
          file,
          isEnabled: (rule: string) => run.rules.has(rule),
        };
        if (isFirst) {
          markNamesInTags(context, typed);
          const entries = untracedEntriesAt(typed.analysis, file).join(", ");
          if (entries) context.report({ loc: { line: 1, column: 0 }, messageId: "untracedEntry", data: { entries } });
        }
        check(typed);
      } catch (error) {
        if (!isStackOverflow(error)) throw error;
        forget(program);
        giveUp("tooDeep");
      }
    },
  };
}
