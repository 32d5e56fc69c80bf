import type { TSESLint } from "@typescript-eslint/utils";
import { analysisFor, forget } from "../analysis/analysis.js";
import { weakMemo } from "../analysis/caching/memo.js";
import { namesInTags } from "../analysis/findings/invalid-tags.js";
import type { Checked } from "../analysis/findings/precedence.js";
import { UNTRACED_ENTRY, untracedEntriesAt } from "../analysis/findings/untraced-entries.js";
import { readSharedSettings } from "../analysis/settings/settings.js";
import { isStackOverflow } from "../analysis/stack-overflow.js";
import { Markup } from "./markup.js";
import { compiledFileOf, Placement } from "./placement.js";
import { placed, type Report } from "./reporting.js";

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

interface TypedFile<MessageId> extends Checked {
  readonly placement: Placement;
  readonly markup: Markup;
  readonly report: (report: Report<MessageId>) => void;
}

/** What the rules share while one file is linted. */
interface Run {
  readonly rules: Set<string>;
  hasBegun?: true;
  hasGivenUp?: true;
  placement?: Placement;
}

const runs = new WeakMap<object, Run>();

const COMPONENT = /\.(?:vue|svelte|astro|gts)$/;

const settingsOf = weakMemo((settings: TSESLint.SharedConfigurationSettings) => readSharedSettings(settings));

/** Types are turned off, as `disableTypeChecked` does it, or the code is a block that a processor took out of a file. */
function isUntypedOnPurpose({ languageOptions, filename, physicalFilename }: Context<never>): boolean {
  const { project, projectService } = languageOptions.parserOptions;
  const isOff = (project === false || project === null || projectService === false) && !project && !projectService;
  return isOff || filename !== physicalFilename;
}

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
  check: (typed: TypedFile<MessageId>) => void,
): TSESLint.RuleListener {
  const { sourceCode } = context;
  const settings = settingsOf(context.settings);
  const previous = runs.get(sourceCode);
  const run: Run = previous && !previous.hasBegun ? previous : { rules: new Set() };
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
      const program = sourceCode.parserServices?.program;
      const file = program && compiledFileOf(sourceCode);
      if (!program || !file) {
        // JavaScript outside the program, such as the ESLint config itself, is skipped. So is a component with no code.
        const hasCode = !program && node.body.length > 0;
        const name = context.physicalFilename;
        const needsTypes = /\.[cm]?tsx?$/.test(name) || (hasCode && COMPONENT.test(name));
        giveUp(needsTypes && !isUntypedOnPurpose(context) ? "noTypes" : undefined);
        return;
      }
      try {
        const placement = (run.placement ??= new Placement(sourceCode, file));
        const markup = new Markup(sourceCode, placement);
        const typed: TypedFile<MessageId> = {
          analysis: analysisFor(program, settings),
          file,
          isEnabled: (rule: string) => run.rules.has(rule),
          placement,
          markup,
          report(report) {
            const descriptor = placed(placement, markup, report);
            if (descriptor) context.report(descriptor);
          },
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
