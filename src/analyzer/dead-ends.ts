import ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { uniqueBy } from "../analysis/caching/memo.js";
import type { Escape } from "../analysis/findings/escapes.js";
import { labelOf } from "../analysis/findings/labels.js";
import { unhandledToReport } from "../analysis/findings/precedence.js";
import { isDeclaration, likeliestOf, packageOf, storiesOf, waysFrom } from "../analysis/findings/stories.js";
import { uncaughtIn } from "../analysis/findings/uncaught.js";
import { siteOf, type Raise } from "../analysis/flow/raise.js";
import type { Project } from "../analysis/program/project.js";
import { isFunctionNode, qualifiedName } from "../analysis/syntax/functions.js";
import { reportStartOf } from "../analysis/syntax/report-start.js";
import { contains, lineOf } from "../analysis/syntax/tree.js";
import type { Demands } from "./demands.js";
import { absoluteNameOf, compareText, locationOf, type Location } from "./location.js";

/** A failure that reaches a place where nothing can catch it. */
export interface DeadEnd extends Location {
  /**
   * `floating`: nothing awaits the promise. `deferred`: the callback runs later. `voided`: the function's taker ignores
   * its promise. `unawaited`: the promise is returned past a catch clause. `late`: the promise has no handler yet.
   * `unheard`: nothing listens for the `error` event of an emitter.
   */
  readonly kind: "floating" | "deferred" | "voided" | "unawaited" | "late" | "unheard";
  /** The nearest named function around it; empty at the top level of a module. */
  readonly function: string;
  readonly callee: string;
  /** Empty where the fault is that nothing shows the code to be safe. */
  readonly errors: readonly string[];
  /** The call or `throw` where the likeliest failure starts, if that is somewhere else. */
  readonly start?: Location & { readonly label: string };
  /** The one place at which to mend or waive that failure: its start, or the function of the project that declares it. */
  readonly origin: Location & { readonly label: string; readonly package?: string };
  /** Where any of its failures starts, without positions. */
  readonly sources: readonly { readonly label: string; readonly file: string }[];
}

export const kindOf = ({ exit }: Escape): DeadEnd["kind"] =>
  exit === "floating" || exit === "deferred" || exit === "voided" || exit === "late" || exit === "unheard"
    ? exit
    : "unawaited";

function sourcesOf(raises: readonly Raise[]): DeadEnd["sources"] {
  const steps = new Set(raises);
  for (const { via } of steps) for (const way of via) steps.add(way);
  const sources = [...steps]
    .filter((step) => !isDeclaration(step) && (waysFrom(step).length === 0 || step.via.some(isDeclaration)))
    .map((step) => ({ label: labelOf(siteOf(step)), file: absoluteNameOf(step.site.getSourceFile()) }));
  return uniqueBy(sources, ({ label, file }) => `${file}\0${label}`).sort(
    (a, b) => compareText(a.file, b.file) || compareText(a.label, b.label),
  );
}

function deadEndOf(project: Project, escape: Escape): DeadEnd {
  const { site, raises } = escape;
  const story = likeliestOf(raises);
  const { declaration } = story;
  const start = { label: labelOf(story.start), ...locationOf(story.start) };
  const owner = packageOf(project, story);
  const named = ts.findAncestor(site.parent, (at) => isFunctionNode(at) && qualifiedName(at) !== undefined);
  const known = storiesOf(raises).filter(({ raise }) => raise.basis !== "unknown");
  return {
    ...locationOf(site),
    kind: kindOf(escape),
    function: (named && qualifiedName(named)) ?? "",
    callee: labelOf(site),
    errors: [...new Set(known.map(({ raise }) => raise.type.name))],
    ...(!contains(site, story.start) && { start }),
    origin:
      declaration && project.owns(declaration)
        ? { label: qualifiedName(declaration) ?? start.label, ...locationOf(declaration) }
        : { ...start, ...(owner !== undefined && { package: owner }) },
    sources: sourcesOf(raises),
  };
}

/** What `no-uncaught-errors` finds in a file, with the places that it leaves to `no-unhandled-errors`. */
function reportedIn(analysis: Analysis, file: ts.SourceFile, demands: Demands): Escape[] {
  if (!demands.isEnabled("no-uncaught-errors")) return [];
  const checked = { analysis, file, isEnabled: (rule: string) => demands.isEnabled(rule) };
  const ruleAt = (site: ts.Node): string =>
    demands.isEnabled("no-unhandled-errors") && unhandledToReport(checked).some((each) => each.site === site)
      ? "no-unhandled-errors"
      : "no-uncaught-errors";
  const isHeard = ({ site }: Escape): boolean =>
    (demands.isEnabled("no-uncaught-errors", site) && demands.isEnabled("no-unhandled-errors", site)) ||
    demands.isEnabled(ruleAt(site), site);
  return uncaughtIn(analysis, file, demands.uncaught).filter(isHeard);
}

export const deadEndsOf = (analysis: Analysis, file: ts.SourceFile, demands: Demands): DeadEnd[] =>
  reportedIn(analysis, file, demands).map((escape) => deadEndOf(analysis.project, escape));

/** In a chain of several lines, ESLint gives the line of the method, and `report` that of the chain's start. */
export const deadEndsAtLine = (analysis: Analysis, file: ts.SourceFile, demands: Demands, line: number): Escape[] =>
  reportedIn(analysis, file, demands).filter(({ site }) =>
    [site.getStart(), reportStartOf(site)].some((position) => lineOf(file, position) === line),
  );
