import type ts from "typescript";
import type { Analysis } from "../analysis.js";
import { append } from "../caching/memo.js";
import type { Channel } from "../contracts/channels.js";
import type { Contract } from "../contracts/contracts.js";
import { signatureDeclarations } from "../contracts/inheritance.js";
import { covers, essential, isCustomClass, type ErrorType } from "../errors/error-type.js";
import type { Flow } from "../flow/flow.js";
import { leaving } from "../flow/outcome.js";
import { isChecked, siteOf, trailOf, type DeadEnd, type Raise } from "../flow/raise.js";
import { undeclaredRelevanceIn } from "../prefilter/relevance.js";
import { returnTypesOf } from "../program/types.js";
import { callName, holderOf, isFunctionNode, isPartOf, isWrittenInCall, type Unit } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { contains } from "../syntax/tree.js";

/** `closure`: from a function that is returned. */
export type Exit = Channel | DeadEnd | "closure";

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

interface Leak {
  readonly raise: Raise;
  readonly exit: Exit;
  readonly unit: Unit;
}

export function gather(leaks: readonly Leak[]): Escape[] {
  const bySite = new Map<ts.Node, Leak[]>();
  for (const leak of leaks) append(bySite, siteOf(leak.raise), leak);
  return [...bySite].flatMap(([site, [first, ...others]]) => {
    if (!first) return [];
    const raises = [first.raise, ...others.map(({ raise }) => raise)] as const;
    return { site, exit: first.exit, unit: first.unit, raises, types: essential(raises.map(({ type }) => type)) };
  });
}

/** What leaves a function with a contract, and is not in it. */
function beyondContract(flow: Flow, unit: Unit, wanted: (raise: Raise) => boolean): Leak[] {
  const { contracts } = flow.analysis;
  const leaks = leaving(flow.outcomeOf(unit)).filter(({ raise }) => wanted(raise) && isPartOf(unit, raise.site));
  if (leaks.length === 0) return [];
  const contract = contracts.of(unit);
  if (!contract && !contracts.isBoundary(unit)) return [];
  return leaks.filter(({ raise }) => !covers(contract?.types ?? [], raise.type)).map((leak) => ({ ...leak, unit }));
}

function fromReturnedClosures(analysis: Analysis, unit: Unit): Leak[] {
  const { checkedFlow: flow, contracts, project } = analysis;
  return flow.outcomeOf(unit).result.callables.flatMap((closure) => {
    const { declaration } = closure;
    if (closure.kind !== "function" || !isFunctionNode(declaration) || !contains(unit, declaration)) return [];
    const leaks = leaving(flow.outcomeOf(declaration)).filter(({ raise }) => isChecked(raise));
    if (leaks.length === 0 || contracts.of(declaration) || contracts.isBoundary(declaration)) return [];
    if (!contracts.isBoundary(unit) && !contracts.of(unit)) return [];
    const promised = returnTypesOf(project.checker, unit)
      .flatMap(signatureDeclarations)
      .flatMap((each) => contracts.of(each)?.types ?? []);
    return leaks
      .filter(({ raise }) => !covers(promised, raise.type))
      .map(({ raise }) => ({ raise, exit: "closure" as const, unit: declaration }));
  });
}

/** The checked errors of a file that are neither caught nor declared. */
export function unhandledIn(analysis: Analysis, file: ts.SourceFile): Escape[] {
  const leaks = outlineOf(file)
    .units.filter((unit) => analysis.isInFocus(unit, "calls") && analysis.relevanceIn(file)(unit))
    .flatMap((unit): Leak[] => {
      const lost = analysis.checkedFlow
        .outcomeOf(unit)
        .aside.flatMap((raise) =>
          typeof raise.route === "string" && isChecked(raise) && isPartOf(unit, raise.site)
            ? { raise, exit: raise.route, unit }
            : [],
        );
      return [
        ...lost,
        ...beyondContract(analysis.checkedFlow, unit, isChecked),
        ...fromReturnedClosures(analysis, unit),
      ];
    });
  return gather(leaks);
}

/** The custom error classes that functions of a file throw themselves and leave out of their contracts. */
export function undeclaredIn(analysis: Analysis, file: ts.SourceFile, functions: "annotated" | "exported"): Escape[] {
  const isCustom = ({ basis, type }: Raise): boolean => basis === "thrown" && isCustomClass(type) && type.isError;
  const { contracts } = analysis;
  const contractOf = (unit: ts.Node): Contract | undefined =>
    contracts.mayHold(holderOf(unit) ?? unit) || contracts.mayConcern(callName(unit)) ? contracts.of(unit) : undefined;
  // Whether a callback inherits a contract costs its contextual type, so that is asked only once it throws.
  const mayOweTags = (unit: ts.Node): boolean =>
    callName(unit) === undefined
      ? contracts.hasTaggedSignatures() ||
        contracts.writtenOn(unit) !== undefined ||
        (functions === "exported" && !isWrittenInCall(unit))
      : (contractOf(unit)?.types.every(({ kind }) => kind !== "some") ??
        (functions === "exported" && contracts.isBoundary(unit)));
  const owing = outlineOf(file)
    .units.filter((unit) => analysis.isInFocus(unit, "throws"))
    .filter(isFunctionNode)
    .filter(mayOweTags);
  const units = owing.length > 0 ? owing.filter(undeclaredRelevanceIn(analysis, file)) : [];
  const leaks = units.flatMap((unit) => beyondContract(analysis.flow, unit, isCustom));
  return gather(leaks.filter(({ unit }) => functions === "exported" || analysis.contracts.of(unit)));
}

/** The escapes, less the errors that start at one of `unwraps`. */
export function withoutUnwraps(escapes: readonly Escape[], unwraps: readonly ts.Node[]): Escape[] {
  const isKept = (raise: Raise): boolean =>
    !isChecked(raise) || !trailOf(raise).some((step) => unwraps.includes(siteOf(step)));
  return gather(
    escapes.flatMap(({ raises, exit, unit }) => raises.filter(isKept).map((raise) => ({ raise, exit, unit }))),
  );
}
