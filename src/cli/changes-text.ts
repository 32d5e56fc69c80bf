import type { Changes, Compared, ComparedDeadEnd, ComparedFunction } from "../analyzer/changes.js";
import { DEAD_END_WORDS, DELIVERY_WORDS, namesIn } from "./report-text.js";
import { bold, counted, link, printable, relative } from "./terminal.js";

/** Names from the user's code stay text, whatever Markdown is in them. */
const code = (text: string): string => `\`${printable(text).replaceAll("`", "'")}\``;

/** An earlier report can have a kind that this release does not know. */
const wordsFor = (words: Readonly<Record<string, string>>, key: string): string =>
  new Map(Object.entries(words)).get(key) ?? printable(key);

function deadEndLine(each: ComparedDeadEnd): string {
  const { callee, errors, kind, start } = each;
  const owner = each.function ? ` in ${code(each.function)}` : "";
  const origin = start ? ` (from ${code(start.label)}, ${printable(relative(start.file))})` : "";
  const failure = errors.length > 0 ? `can fail with ${namesIn(errors)}` : "is not shown to be safe";
  return `- ${link(each)}${owner}: ${code(callee)} ${failure}${origin}, ${wordsFor(DEAD_END_WORDS, kind)}`;
}

const errorLines = (each: ComparedFunction): string[] =>
  each.errors.map(({ name, delivery, from }) => {
    const sources =
      from.length > 0
        ? `, from ${namesIn(
            from.map((source) => code(source.name)),
            3,
          )}`
        : "";
    return `- ${link(each)} ${code(each.name)}: ${code(name)}, ${wordsFor(DELIVERY_WORDS, delivery)}${sources}`;
  });

const amountOf = ({ deadEnds, functions }: Compared): string =>
  `${counted(deadEnds.length, "dead end")} and ${counted(functions.flatMap(({ errors }) => errors).length, "error")} of exported functions`;

export const isEmpty = ({ deadEnds, functions }: Compared): boolean => deadEnds.length + functions.length === 0;

/** Markdown that also reads as plain text, with the verdict first. */
export function changesText(changes: Changes, earlierName: string): string[] {
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? ["", bold(`### ${title}`), "", ...lines] : [];
  const since = `since ${printable(earlierName)}`;
  const verdict = isEmpty(changes.new) ? `Nothing is new ${since}.` : `New ${since}: ${amountOf(changes.new)}.`;
  return [
    isEmpty(changes.gone) ? verdict : `${verdict} Gone: ${amountOf(changes.gone)}.`,
    ...section("New dead ends", changes.new.deadEnds.map(deadEndLine)),
    ...section("New errors of exported functions", changes.new.functions.flatMap(errorLines)),
    ...section("Dead ends that are gone", changes.gone.deadEnds.map(deadEndLine)),
    ...section("Errors of exported functions that are gone", changes.gone.functions.flatMap(errorLines)),
  ];
}
