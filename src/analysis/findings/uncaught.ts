import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { errorTypesOf } from "../errors/error-types.js";
import type { Flow } from "../flow/frame.js";
import { place as placeRaise, raiseOf, siteOf, trailOf, type Raise } from "../flow/raise.js";
import { enclosingUnit, isAsync } from "../syntax/functions.js";
import { contains } from "../syntax/tree.js";
import { deadEndsIn, type Place } from "./dead-ends.js";
import { gather, type Escape, type EscapingRaise, type Exit } from "./escapes.js";
import { unheardIn } from "./unheard-errors.js";
import { isDeclaredVoid } from "./voided-callbacks.js";

export interface UncaughtOptions {
  readonly depth: number;
  readonly unknown: "ignore" | "report";
}

/** The raises that are lost at a place, each with its way out. */
function waysOutOf(flow: Flow, at: Place): (readonly [Raise, Exit])[] {
  const outOfBand = (raises: readonly Raise[]): (readonly [Raise, Exit])[] =>
    raises.flatMap((raise) => (raise.route === "floating" || raise.route === "deferred" ? [[raise, raise.route]] : []));
  switch (at.kind) {
    case "voided":
      return flow.summaryOfCalling(at.node).result.rejections.map((raise) => [raise, "voided"]);
    case "hook": {
      const { throws, result } = flow.summaryOfCalling(at.node);
      return [...(at.catchesThrows ? [] : throws), ...result.rejections].map((raise) => [raise, "deferred"]);
    }
    case "handed": {
      const { result, outOfBand: lost } = flow.summaryOfPart(at.node);
      // A wrapper, such as `debounce` makes, loses the errors once it is called.
      const wrapper = result.callables.length > 0 && ts.isExpression(at.node) ? at.node : undefined;
      return outOfBand([...lost, ...(wrapper ? flow.summaryOfCalling(wrapper).outOfBand : [])]);
    }
    case "dropped":
      return outOfBand(flow.summaryOfDropping(at.node).outOfBand);
    case "returned":
      return flow
        .summaryOfDropping(at.node)
        .outOfBand.flatMap((raise) => (raise.unawaited === at.node ? [[raise, "rejections"]] : []));
    case "late":
      // The fault is with the promise as a whole, wherever in its making the failure starts.
      return flow
        .summaryOfDropping(at.node)
        .outOfBand.filter(({ route, unawaited = at.node }) => route === "floating" && unawaited === at.node)
        .map((raise) => [siteOf(raise) === at.node ? raise : placeRaise(raise, at.node, true), "late"]);
  }
}

function lostAt(flow: Flow, at: Place): EscapingRaise[] {
  return waysOutOf(flow, at).flatMap(([raise, exit]) => {
    return contains(at.node, raise.site)
      ? [{ raise, exit, unit: enclosingUnit(exit === "rejections" ? at.node : raise.site) }]
      : [];
  });
}

function unheardAt({ project, contracts }: Analysis, node: ts.Expression): EscapingRaise[] {
  const raise = raiseOf("assumed", errorTypesOf(project).named("Error"), node);
  const isWaived = contracts.waivers.waivesAt(node, raise.type);
  return isWaived ? [] : [{ raise, exit: "unheard", unit: enclosingUnit(node) }];
}

/** One report is enough where what is missing is a proof, or one `await`. */
const firstOf = (escaping: readonly EscapingRaise[]): EscapingRaise[] =>
  escaping.filter(({ raise }) => siteOf(raise) === siteOf(escaping[0]?.raise ?? raise));

function escapingAt(analysis: Analysis, place: Place, { depth, unknown }: UncaughtOptions): EscapingRaise[] {
  const failures = lostAt(analysis.failures(depth), place);
  if (failures.length > 0) return place.kind === "returned" ? firstOf(failures) : failures;
  // Where a function cannot await, its catch clause may well be for what is thrown at once.
  const needsProof = unknown === "report" || (place.kind === "returned" && isAsync(enclosingUnit(place.node)));
  if (!needsProof || (place.kind === "voided" && isDeclaredVoid(analysis.project, place))) return [];
  // In a callback that gives no promise, a throw that is far down is still taken for an assertion.
  const counts = ({ raise, exit }: EscapingRaise): boolean => exit !== "deferred" || raise.basis === "unknown";
  const unproven = lostAt(analysis.failureProof(), place).filter(counts);
  const known = unproven.filter(({ raise }) => raise.basis !== "unknown");
  return firstOf(known.length > 0 ? known : unproven);
}

function uncaughtAt(analysis: Analysis, place: Place, options: UncaughtOptions): EscapingRaise[] {
  if (place.kind !== "voided") return escapingAt(analysis, place, options);
  // An async function has much to read, as may what made a value, so the type comes first. A plain function seldom rejects.
  const callback = ts.isMethodDeclaration(place.node) ? place.node : analysis.project.symbols.functionOf(place.node);
  if (!callback || isAsync(callback)) return place.isVoid() ? escapingAt(analysis, place, options) : [];
  const escaping = escapingAt(analysis, place, options);
  return escaping.length > 0 && place.isVoid() ? escaping : [];
}

/** The failures of a file that reach a place where nothing can catch them, each with the code of that place. */
export function uncaughtIn(
  analysis: Analysis,
  file: ts.SourceFile,
  options: UncaughtOptions,
): (Escape & { place: Place })[] {
  const withPlace = (place: Place, escaping: readonly EscapingRaise[]): (Escape & { place: Place })[] =>
    gather(escaping).map((escape) => ({ ...escape, place }));
  const escapes = [
    ...deadEndsIn(analysis, file).flatMap((place) => withPlace(place, uncaughtAt(analysis, place, options))),
    ...unheardIn(analysis, file).flatMap((node) => withPlace({ kind: "handed", node }, unheardAt(analysis, node))),
  ];
  const bySite = new Map(escapes.toReversed().map((escape) => [escape.site, escape]));
  // What a callback that runs later raises is reported inside it, and not again where it is named.
  const isReportedBelow = (raise: Raise): boolean =>
    trailOf(raise).some((step) => siteOf(step) !== siteOf(raise) && bySite.get(siteOf(step))?.exit === "deferred");
  return [...bySite.values()].filter(({ exit, raises }) => exit !== "deferred" || !raises.every(isReportedBelow));
}
