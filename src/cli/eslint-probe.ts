// ESLint applies a file's comments itself: stand-ins for the rules report everywhere, and it says what it suppresses.
import type { AST, Linter, Rule } from "eslint";

type Comment = AST.Program["comments"][number];

/** All that ESLint needs of a file to apply its comments, so that no parser has to read it again. */
export interface Commented {
  readonly text: string;
  readonly comments: Comment[];
}

export interface RuleState {
  readonly options: unknown;
  /** The offsets at which comments switch the rule off, on again, off again and so on. */
  readonly switches: readonly number[];
}

/** The rules that are on, by their names without a prefix. */
export type RuleStates = ReadonlyMap<string, RuleState>;

export const nameOfRule = (id: string): string => id.slice(id.lastIndexOf("/") + 1);

/** `entries` has every rule to ask about, those that are off too, since a comment can turn one on. */
export function probe(
  linter: Linter,
  entries: Linter.RulesRecord,
  noInlineConfig: boolean,
  { text, comments }: Commented,
): RuleStates {
  const options = new Map<string, unknown>();
  const lineStarts = Array.from(text.matchAll(/\r\n?|[\n\u2028\u2029]/g), ({ 0: end, index }) => index + end.length);
  const offsets = [...new Set([0, ...lineStarts, ...comments.flatMap(({ range }) => range?.[1] ?? [])])]
    .filter((offset) => offset < text.length)
    .sort((a, b) => a - b);
  const standIn: Rule.RuleModule = {
    meta: { schema: false },
    create(context) {
      options.set(context.id, context.options[0]);
      for (const offset of offsets)
        context.report({ loc: context.sourceCode.getLocFromIndex(offset), message: String(offset) });
      return {};
    },
  };
  const ids = Object.keys(entries);
  const rules = Object.fromEntries(ids.map((id) => [nameOfRule(id), standIn]));
  const start = { line: 1, column: 0 };
  const parse = (): AST.Program => ({
    type: "Program",
    sourceType: "module",
    body: [],
    tokens: [],
    comments,
    range: [0, 0],
    loc: { start, end: start },
  });
  const reports = linter.verify(text, {
    plugins: Object.fromEntries(ids.map((id) => [id.slice(0, id.lastIndexOf("/")), { rules }])),
    rules: entries,
    languageOptions: { parser: { parse } },
    linterOptions: { noInlineConfig },
  });
  const heard = new Set(reports.map(({ ruleId, message }) => `${ruleId ?? ""} ${message}`));
  return new Map(
    Array.from(options, ([id, given]) => {
      const isOn = (offset?: number): boolean => offset === undefined || heard.has(`${id} ${offset}`);
      const switches = offsets.filter((offset, index) => isOn(offset) !== isOn(offsets[index - 1]));
      return [nameOfRule(id), { options: given, switches }];
    }),
  );
}
