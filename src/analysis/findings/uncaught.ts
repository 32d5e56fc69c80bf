import ts from "typescript";
import type { Analysis } from "../analysis.js";
import type { Flow } from "../flow/frame.js";
import { siteOf, trailOf, type Raise } from "../flow/raise.js";
import { enclosingUnit, isAsync } from "../syntax/functions.js";
import { contains } from "../syntax/tree.js";
import { deadEndsIn, type Place } from "./dead-ends.js";
import { gather, type Escape, type Exit, type Leak } from "./escapes.js";
import { withRealWays } from "./real-failures.js";

export interface UncaughtOptions {
  readonly depth: number;
  readonly unknown: "ignore" | "report";
}

function lostAt(flow: Flow, { kind, node }: Place): Leak[] {
  const leak = (raise: Raise, exit: Exit): Leak[] => {
    const real = contains(node, raise.site) && withRealWays(flow.context.project.checker, raise);
    return real ? [{ raise: real, exit, unit: enclosingUnit(exit === "rejections" ? node : raise.site) }] : [];
  };
  if (kind === "voided") return flow.outcomeOfCalling(node).result.rejections.flatMap((raise) => leak(raise, "voided"));
  const { aside } = kind === "handed" ? flow.outcomeOfPart(node) : flow.outcomeOfDropping(node);
  // A wrapper, such as `debounce` makes, loses the errors once it is called.
  const wrapped =
    kind === "handed" && flow.outcomeOfPart(node).result.callables.length > 0 ? flow.outcomeOfCalling(node).aside : [];
  return [...aside, ...wrapped].flatMap((raise) => {
    if (kind === "returned") return raise.unawaited === node ? leak(raise, "rejections") : [];
    return raise.route === "floating" || raise.route === "deferred" ? leak(raise, raise.route) : [];
  });
}

/** One report is enough where what is missing is a proof, or one `await`. */
const firstOf = (leaks: readonly Leak[]): Leak[] =>
  leaks.filter(({ raise }) => siteOf(raise) === siteOf(leaks[0]?.raise ?? raise));

function leaksAt(analysis: Analysis, place: Place, { depth, unknown }: UncaughtOptions): Leak[] {
  const failures = lostAt(analysis.failures(depth), place);
  if (failures.length > 0) return place.kind === "returned" ? firstOf(failures) : failures;
  if (unknown === "ignore" && place.kind !== "returned") return [];
  // In a callback that gives no promise, a throw that is far down is still taken for an assertion.
  const counts = ({ raise, exit }: Leak): boolean => exit !== "deferred" || raise.basis === "unknown";
  const doubts = lostAt(analysis.safety(), place).filter(counts);
  const known = doubts.filter(({ raise }) => raise.basis !== "unknown");
  return firstOf(known.length > 0 ? known : doubts);
}

function uncaughtAt(analysis: Analysis, place: Place, options: UncaughtOptions): Leak[] {
  if (place.kind !== "voided") return leaksAt(analysis, place, options);
  // An async function has much to read, so its type comes first. Anything else seldom turns out to reject.
  const callback = ts.isMethodDeclaration(place.node) ? place.node : analysis.project.symbols.functionOf(place.node);
  if (callback && isAsync(callback)) return place.isVoid() ? leaksAt(analysis, place, options) : [];
  const leaks = leaksAt(analysis, place, options);
  return leaks.length > 0 && place.isVoid() ? leaks : [];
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
