import type ts from "typescript";
import { Analysis } from "../analysis.js";
import { append } from "../caching/memo.js";
import type { Channel } from "../contracts/channels.js";
import { signatureDeclarations } from "../contracts/inheritance.js";
import { covers, essential, type ErrorType } from "../errors/error-type.js";
import type { Flow } from "../flow/frame.js";
import { isChecked, siteOf, trailOf, type DeadEnd, type Raise } from "../flow/raise.js";
import { leaving } from "../flow/summary.js";
import { returnTypesOf } from "../program/types.js";
import { isFunctionNode, isPartOf, type Unit } from "../syntax/functions.js";
import { contains } from "../syntax/tree.js";

/**
 * `closure`: from a function that is returned. `voided`: in the promise of a function whose taker ignores it.
 * `late`: in a promise that has no handler yet. `unheard`: as an `error` event.
 */
export type Exit = Channel | DeadEnd | "closure" | "voided" | "late" | "unheard";

/** Errors of one site that get out where nothing declares them. */
export interface Escape {
  readonly site: ts.Node;
  readonly exit: Exit;
  /** The function that they leave. */
  readonly unit: Unit;
  readonly raises: readonly [Raise, ...Raise[]];
  readonly types: readonly ErrorType[];
}

/** Whether the errors take a way that a tag can describe. */
export const isDeclarable = ({ exit }: Escape): boolean =>
  exit === "throws" || exit === "rejections" || exit === "iteration" || exit === "closure";

export interface EscapingRaise {
  readonly raise: Raise;
  readonly exit: Exit;
  readonly unit: Unit;
}

export function gather(escaping: readonly EscapingRaise[]): Escape[] {
  const bySite = new Map<ts.Node, EscapingRaise[]>();
  for (const escaped of escaping) append(bySite, siteOf(escaped.raise), escaped);
  return [...bySite].flatMap(([site, [first, ...others]]) => {
    if (!first) return [];
    const raises = [first.raise, ...others.map(({ raise }) => raise)] as const;
    return { site, exit: first.exit, unit: first.unit, raises, types: essential(raises.map(({ type }) => type)) };
  });
}

/** What leaves a function with a contract, and is not in it. */
export function beyondContract(
  { contracts }: Analysis,
  flow: Flow,
  unit: Unit,
  wanted: (raise: Raise) => boolean,
): EscapingRaise[] {
  const escaping = leaving(flow.summaryOf(unit)).filter(({ raise }) => wanted(raise) && isPartOf(unit, raise.site));
  if (escaping.length === 0) return [];
  const contract = contracts.of(unit);
  if (!contract && !contracts.isBoundary(unit)) return [];
  return escaping
    .filter(({ raise }) => !covers(contract?.types ?? [], raise.type))
    .map((escaped) => ({ ...escaped, unit }));
}

/** The escapes, less the errors that start at one of `unwraps`. */
export function withoutUnwraps(escapes: readonly Escape[], unwraps: readonly ts.Node[]): Escape[] {
  const isKept = (raise: Raise): boolean =>
    !isChecked(raise) || !trailOf(raise).some((step) => unwraps.includes(siteOf(step)));
  return gather(
    escapes.flatMap(({ raises, exit, unit }) => raises.filter(isKept).map((raise) => ({ raise, exit, unit }))),
  );
}

/** What leaves the functions that a unit returns, where their type does not declare it. */
export function fromReturnedClosures(
  { contracts, project }: Analysis,
  flow: Flow,
  unit: Unit,
  wanted: (raise: Raise) => boolean,
): EscapingRaise[] {
  return flow.summaryOf(unit).result.callables.flatMap((closure) => {
    const { declaration } = closure;
    if (closure.kind !== "function" || !isFunctionNode(declaration) || !contains(unit, declaration)) return [];
    const escaping = leaving(flow.summaryOf(declaration)).filter(({ raise }) => wanted(raise));
    if (escaping.length === 0 || contracts.of(declaration) || contracts.isBoundary(declaration)) return [];
    if (!contracts.isBoundary(unit) && !contracts.of(unit)) return [];
    const promised = returnTypesOf(project.checker, unit)
      .flatMap(signatureDeclarations)
      .flatMap((each) => contracts.of(each)?.types ?? []);
    return escaping
      .filter(({ raise }) => !covers(promised, raise.type))
      .map(({ raise }) => ({ raise, exit: "closure" as const, unit: declaration }));
  });
}
