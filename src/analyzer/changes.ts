// Compares two reports. Nothing is matched by its line, so that code can move within its file.
import { append } from "../analysis/caching/memo.js";
import type { DeadEnd } from "./dead-ends.js";
import type { ReportedError, ReportedFunction } from "./report.js";

/** What every release has written of a dead end, and what only later ones have. */
export type ComparedDeadEnd = Pick<DeadEnd, "file" | "line" | "column" | "callee" | "errors"> &
  Partial<Pick<DeadEnd, "function" | "sources">> & {
    readonly kind: string;
    readonly start?: { readonly label: string; readonly file: string };
  };

export interface ComparedFunction extends Pick<
  ReportedFunction,
  "file" | "line" | "column" | "name" | "reachesUnknownCode"
> {
  readonly api?: boolean;
  readonly errors: readonly (Pick<ReportedError, "name" | "from"> & {
    readonly delivery: string;
    readonly implicit?: boolean;
  })[];
}

export interface Compared {
  readonly deadEnds: readonly ComparedDeadEnd[];
  readonly functions: readonly ComparedFunction[];
}

/** `new` has the positions of today, and `gone` those of the earlier report. A function has only the errors that differ. */
export type Changes = Record<"new" | "gone", Compared>;

const sourceOf = ({ start, callee, file }: ComparedDeadEnd): { label: string; file: string } =>
  start ?? { label: callee, file };

function hasSourceOf(deadEnd: ComparedDeadEnd, other: ComparedDeadEnd): boolean {
  const { label, file } = sourceOf(other);
  return [sourceOf(deadEnd), ...(deadEnd.sources ?? [])].some((each) => each.label === label && each.file === file);
}

/**
 * Today's likeliest failure has to be one that was known there. So mending one of several is no news, and a likelier
 * one is. A report without `sources` has named a single one, and not always the likeliest.
 */
const isKnown = (now: ComparedDeadEnd, earlier: ComparedDeadEnd): boolean =>
  (earlier.function ?? now.function) === now.function &&
  (earlier.sources ? hasSourceOf(earlier, now) : hasSourceOf(now, earlier));

/** Each earlier dead end accounts for one of today's, so a second one like it is new. */
function deadEndChanges(earlier: Compared, now: Compared): Record<keyof Changes, ComparedDeadEnd[]> {
  const [gone, added] = [new Set(earlier.deadEnds), new Set(now.deadEnds)];
  const byFile = new Map<string, ComparedDeadEnd[]>();
  for (const each of earlier.deadEnds) append(byFile, each.file, each);
  const pairOff = (fits: (a: ComparedDeadEnd, b: ComparedDeadEnd) => boolean): void => {
    for (const each of added) {
      const match = byFile.get(each.file)?.find((old) => gone.has(old) && isKnown(each, old) && fits(each, old));
      if (!match) continue;
      gone.delete(match);
      added.delete(each);
    }
  };
  pairOff((a, b) => a.callee === b.callee && sourceOf(a).label === sourceOf(b).label);
  pairOff((a, b) => a.callee === b.callee);
  pairOff(() => true);
  return { new: [...added], gone: [...gone] };
}

/** The errors of `report` that the same function does not have in `other`. */
function errorsBeyond(report: Compared, other: Compared, onlyApi: boolean): ComparedFunction[] {
  const keyOf = ({ file, name }: ComparedFunction, error: ComparedFunction["errors"][number]): string =>
    [file, name, error.name, error.delivery].join("\0");
  const isCompared = ({ api = true }: ComparedFunction): boolean => api || !onlyApi;
  const known = new Set(other.functions.flatMap((each) => each.errors.map((error) => keyOf(each, error))));
  return report.functions
    .filter(isCompared)
    .map((each) => ({ ...each, errors: each.errors.filter((error) => !known.has(keyOf(each, error))) }))
    .filter(({ errors }) => errors.length > 0);
}

/** A report without `api` is of a release that listed no implicit errors, and counted them as unknown code. */
function comparableWith(earlier: Compared, now: Compared): Compared {
  const keyOf = ({ file, name }: ComparedFunction): string => `${file}\0${name}`;
  const blind = new Set(
    earlier.functions.filter((each) => each.api === undefined && each.reachesUnknownCode).map(keyOf),
  );
  const functions = now.functions.map((each) =>
    blind.has(keyOf(each)) ? { ...each, errors: each.errors.filter(({ implicit }) => !implicit) } : each,
  );
  return { ...now, functions };
}

export function changesSince(earlier: Compared, now: Compared, onlyApi: boolean): Changes {
  const deadEnds = deadEndChanges(earlier, now);
  // A function that has just become part of the API brings all its errors as news.
  const published = { ...earlier, functions: earlier.functions.filter(({ api = true }) => api || !onlyApi) };
  return {
    new: { deadEnds: deadEnds.new, functions: errorsBeyond(comparableWith(earlier, now), published, onlyApi) },
    gone: { deadEnds: deadEnds.gone, functions: errorsBeyond(earlier, now, onlyApi) },
  };
}
