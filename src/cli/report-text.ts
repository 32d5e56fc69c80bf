import { append } from "../analysis/caching/memo.js";
import type { DeadEnd } from "../analyzer/dead-ends.js";
import type { Delivery } from "../analyzer/outgoing.js";
import type { Report, ReportedFunction } from "../analyzer/report.js";
import type { Unresolved } from "../analyzer/unresolved.js";
import { bold, counted, dim, link, printable, red, yellow } from "./terminal.js";

const LONGEST_LIST = 30;
const LONGEST_GROUP = 5;
const MOST_NAMES = 6;

export const DEAD_END_WORDS: Record<DeadEnd["kind"], string> = {
  floating: "in a promise that nothing awaits",
  deferred: "in a callback that runs later",
  voided: "in a function whose promise is ignored",
  unawaited: "in a promise returned past its catch",
  late: "in a promise that has no handler yet",
  unheard: "in an error event that nothing listens for",
};

export const DELIVERY_WORDS: Record<Delivery, string> = {
  thrown: "thrown",
  rejected: "rejected",
  iteration: "thrown while iterating",
  returned: "returned as a Result",
};

/** `save of typeorm` */
export const ofPackage = ({ label, package: owner }: { label: string; package?: string }): string =>
  owner === undefined ? label : `${label} of ${owner}`;

/** A list of classes, cut short. */
export function namesIn(all: readonly string[], most = MOST_NAMES): string {
  const names = [...new Set(all)].map(printable);
  return names.length > most
    ? `${names.slice(0, most - 1).join(", ")} and ${names.length - most + 1} more`
    : names.join(", ");
}

/** The largest group first. */
function grouped<Item>(items: readonly Item[], keyOf: (item: Item) => string): [Item, ...Item[]][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return [...groups.values()]
    .flatMap(([first, ...rest]): [Item, ...Item[]][] => (first ? [[first, ...rest]] : []))
    .sort((a, b) => b.length - a.length);
}

/** The place where a failure starts, and below it the dead ends that it reaches. */
function originLines(group: readonly [DeadEnd, ...DeadEnd[]], listsAll: boolean): string[] {
  const [first] = group;
  const { origin } = first;
  const failure = red(namesIn(group.flatMap(({ errors }) => errors.slice(0, 1))) || "unknown code");
  const head = `${link(origin)}  ${printable(ofPackage(origin))}: ${failure}`;
  if (group.length === 1 && link(first) === link(origin)) return [`${head}, lost ${DEAD_END_WORDS[first.kind]}`];
  const shown = listsAll || group.length <= LONGEST_GROUP + 1 ? group : group.slice(0, LONGEST_GROUP);
  return [
    `${head}, lost at ${counted(group.length, "dead end")}`,
    ...shown.map((each) => `  ${link(each)}  ${printable(each.callee)}, ${DEAD_END_WORDS[each.kind]}`),
    ...(shown.length < group.length ? [dim(`  … and ${group.length - shown.length} more`)] : []),
  ];
}

const unresolvedLine = ([first, ...others]: readonly [Unresolved, ...Unresolved[]]): string =>
  `${link(first)}  ${printable(first.module)}${others.length > 0 ? `, and ${counted(others.length, "more import")} of it` : ""}`;

const undeclaredIn = ({ errors }: ReportedFunction): number => errors.filter(({ declared }) => !declared).length;

function functionLine(each: ReportedFunction, listsAll: boolean): string {
  const errors = [false, true].flatMap((isDeclared) => {
    const names = each.errors.filter(({ declared }) => declared === isDeclared).map(({ name }) => name);
    return names.length > 0
      ? `${namesIn(names, listsAll ? Infinity : undefined)} (${isDeclared ? "declared" : "inferred"})`
      : [];
  });
  return `${link(each)}  ${printable(each.name)}: ${errors.join("; ")}${each.complete ? "" : `  ${yellow("incomplete")}`}`;
}

/** What matters most comes first, and a function with no known error is only counted. */
export function textOf({ deadEnds, functions, unmatched, unresolved }: Report, listsAll: boolean): string[] {
  const section = (title: string, entries: readonly (string | string[])[]): string[] => {
    const shown = listsAll ? entries : entries.slice(0, LONGEST_LIST);
    const rest = entries.length - shown.length;
    const more = rest > 0 ? [dim(`… and ${rest} more. Name a folder, or add --all.`)] : [];
    return entries.length > 0 ? [bold(title), ...[...shown.flat(), ...more].map((line) => `  ${line}`), ""] : [];
  };
  const lost = grouped(deadEnds, ({ origin }) => `${link(origin)} ${origin.label}`).sort(
    ([a], [b]) => Number(b.errors.length > 0) - Number(a.errors.length > 0),
  );
  const failing = functions
    .filter(({ errors }) => errors.length > 0)
    .sort((a, b) => Number(a.complete) - Number(b.complete) || undeclaredIn(b) - undeclaredIn(a));
  const declaring = failing.filter((each) => undeclaredIn(each) === 0).length;
  const opaque = functions.filter(({ errors, reachesUnknownCode }) => errors.length === 0 && reachesUnknownCode).length;
  return [
    ...section(
      "Failures that nothing can catch, by the place to mend or waive them",
      lost.map((group) => originLines(group, listsAll)),
    ),
    ...section(
      "Exported functions that can fail",
      failing.map((each) => functionLine(each, listsAll)),
    ),
    ...section(
      "Imports that did not resolve, so that their errors are out of sight",
      grouped(unresolved, ({ module }) => module).map(unresolvedLine),
    ),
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
