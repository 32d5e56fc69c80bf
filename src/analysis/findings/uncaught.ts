import ts from "typescript";
import type { Analysis } from "../analysis.js";
import type { Flow } from "../flow/frame.js";
import { siteOf, trailOf, type Raise } from "../flow/raise.js";
import { enclosingUnit, isAsync } from "../syntax/functions.js";
import { contains } from "../syntax/tree.js";
import { deadEndsIn, type Place } from "./dead-ends.js";
import { gather, type Escape, type Exit, type EscapingRaise } from "./escapes.js";
import { withRealWays } from "./real-failures.js";

export interface UncaughtOptions {
  readonly depth: number;
  readonly unknown: "ignore" | "report";
}

function lostAt(flow: Flow, { kind, node }: Place): EscapingRaise[] {
  const escaped = (raise: Raise, exit: Exit): EscapingRaise[] => {
    const real = contains(node, raise.site) && withRealWays(flow.context.project.checker, raise);
    return real ? [{ raise: real, exit, unit: enclosingUnit(exit === "rejections" ? node : raise.site) }] : [];
  };
  if (kind === "voided")
    return flow.summaryOfCalling(node).result.rejections.flatMap((raise) => escaped(raise, "voided"));
  const { outOfBand } = kind === "handed" ? flow.summaryOfPart(node) : flow.summaryOfDropping(node);
  // A wrapper, such as `debounce` makes, loses the errors once it is called.
  const wrapped =
    kind === "handed" && flow.summaryOfPart(node).result.callables.length > 0
      ? flow.summaryOfCalling(node).outOfBand
      : [];
  return [...outOfBand, ...wrapped].flatMap((raise) => {
    if (kind === "returned") return raise.unawaited === node ? escaped(raise, "rejections") : [];
    return raise.route === "floating" || raise.route === "deferred" ? escaped(raise, raise.route) : [];
  });
}

/** One report is enough where what is missing is a proof, or one `await`. */
const firstOf = (escaping: readonly EscapingRaise[]): EscapingRaise[] =>
  escaping.filter(({ raise }) => siteOf(raise) === siteOf(escaping[0]?.raise ?? raise));

function escapingAt(analysis: Analysis, place: Place, { depth, unknown }: UncaughtOptions): EscapingRaise[] {
  const failures = lostAt(analysis.failures(depth), place);
  if (failures.length > 0) return place.kind === "returned" ? firstOf(failures) : failures;
  if (unknown === "ignore" && place.kind !== "returned") return [];
  // In a callback that gives no promise, a throw that is far down is still taken for an assertion.
  const counts = ({ raise, exit }: EscapingRaise): boolean => exit !== "deferred" || raise.basis === "unknown";
  const unproven = lostAt(analysis.failureProof(), place).filter(counts);
  const known = unproven.filter(({ raise }) => raise.basis !== "unknown");
  return firstOf(known.length > 0 ? known : unproven);
}

function uncaughtAt(analysis: Analysis, place: Place, options: UncaughtOptions): EscapingRaise[] {
  if (place.kind !== "voided") return escapingAt(analysis, place, options);
  // An async function has much to read, so its type comes first. Anything else seldom turns out to reject.
  const callback = ts.isMethodDeclaration(place.node) ? place.node : analysis.project.symbols.functionOf(place.node);
  if (callback && isAsync(callback)) return place.isVoid() ? escapingAt(analysis, place, options) : [];
  const escaping = escapingAt(analysis, place, options);
  return escaping.length > 0 && place.isVoid() ? escaping : [];
}

/** The failures of a file that reach a place where nothing can catch them, each with the code of that place. */
export function uncaughtIn(
  analysis: Analysis,
  file: ts.SourceFile,
  options: UncaughtOptions,
): (Escape & { place: Place })[] {
  const escapes = deadEndsIn(analysis, file).flatMap((place) =>
    gather(uncaughtAt(analysis, place, options)).map((escape) => ({ ...escape, place })),
  );
  const bySite = new Map(escapes.toReversed().map((escape) => [escape.site, escape]));
  // What a callback that runs later raises is reported inside it, and not again where it is named.
  const isReportedBelow = (raise: Raise): boolean =>
    trailOf(raise).some((step) => siteOf(step) !== siteOf(raise) && bySite.get(siteOf(step))?.exit === "deferred");
  return [...bySite.values()].filter(({ exit, raises }) => exit !== "deferred" || !raises.every(isReportedBelow));
}
