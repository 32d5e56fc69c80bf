import type { DeadEnd } from "../analyzer/dead-ends.js";
import type { Report, ReportedFunction } from "../analyzer/report.js";
import { bold, counted, dim, link, printable, red, yellow } from "./terminal.js";

const LONGEST_LIST = 30;

const DEAD_END_WORDS: Record<DeadEnd["kind"], string> = {
  floating: "in a promise that nothing awaits",
  deferred: "in a callback that runs later",
  voided: "in a function whose promise is ignored",
  unawaited: "in a promise returned past its catch",
};

function deadEndLine(each: DeadEnd): string {
  const { kind, callee, errors, start } = each;
  const failure = red(printable(errors.join(", ") || "unknown code"));
  const origin = start ? dim(` (from ${printable(start.label)}, ${link(start)})`) : "";
  return `${link(each)}  ${printable(callee)}: ${failure}, ${DEAD_END_WORDS[kind]}${origin}`;
}

const undeclaredIn = ({ errors }: ReportedFunction): number => errors.filter(({ declared }) => !declared).length;

function functionLine(each: ReportedFunction): string {
  const names = (isDeclared: boolean): string[] => [
    ...new Set(each.errors.filter(({ declared }) => declared === isDeclared).map(({ name }) => printable(name))),
  ];
  const errors = [
    ...(names(false).length > 0 ? [`${names(false).join(", ")} (inferred)`] : []),
    ...(names(true).length > 0 ? [`${names(true).join(", ")} (declared)`] : []),
  ];
  return `${link(each)}  ${printable(each.name)}: ${errors.join("; ")}${each.complete ? "" : `  ${yellow("incomplete")}`}`;
}

/** What matters most comes first, and a function with no known error is only counted. */
export function textOf({ deadEnds, functions, unmatched }: Report, listsAll: boolean): string[] {
  const section = (title: string, lines: readonly string[]): string[] => {
    const shown = listsAll ? lines : lines.slice(0, LONGEST_LIST);
    const rest = lines.length - shown.length;
    const more = rest > 0 ? [dim(`… and ${rest} more. Name a folder, or add --all.`)] : [];
    return lines.length > 0 ? [bold(title), ...[...shown, ...more].map((line) => `  ${line}`), ""] : [];
  };
  const lost = deadEnds.toSorted((a, b) => Number(b.errors.length > 0) - Number(a.errors.length > 0));
  const failing = functions
    .filter(({ errors }) => errors.length > 0)
    .sort((a, b) => Number(a.complete) - Number(b.complete) || undeclaredIn(b) - undeclaredIn(a));
  const declaring = failing.filter((each) => undeclaredIn(each) === 0).length;
  const opaque = functions.filter(({ errors, reachesUnknownCode }) => errors.length === 0 && reachesUnknownCode).length;
  return [
    ...section("Dead ends, where nothing can catch an error", lost.map(deadEndLine)),
    ...section("Exported functions that can fail", failing.map(functionLine)),
    ...unmatched.map(({ setting, kind, value }) =>
      yellow(`The ${kind} "${printable(value)}" in ${setting} matches nothing.`),
    ),
    [
      `${counted(deadEnds.length, "dead end")}.`,
      `${failing.length} of ${counted(functions.length, "exported function")} can fail${failing.length > 0 ? `, ${declaring} of them with every error declared` : ""}.`,
      ...(opaque > 0 ? [`${opaque} more ${opaque === 1 ? "reaches" : "reach"} code that cannot be read.`] : []),
    ].join(" "),
  ];
}
