import ts from "typescript";
import { absorb, type ErrorSet } from "../errors/error-set.js";
import { SOME_ERROR, type ErrorType } from "../errors/error-type.js";
import { Relatives } from "../errors/relatives.js";
import { MOST_WAYS } from "../limits/limits.js";
import type { Guarded } from "../resolve/atoms.js";
import type { UnknownCode } from "../resolve/functions.js";
import type { CatalogueGroup } from "../settings/settings.js";
import { callOf, isCall } from "../syntax/expressions.js";
import { contains, idOf } from "../syntax/tree.js";
import { Slot } from "./slot.js";

/**
 * `declared`: a checked error. `unwrapped`: the failure of a Result, checked too. `thrown`: a plain `throw` or
 * rejection. `assumed`: the rejection of a promise that nothing lists, and nobody owes a tag for. `unknown`: whatever
 * code that cannot be read may throw. `placeholder`: whatever the caller gives.
 */
export type Basis = "declared" | "unwrapped" | "thrown" | "assumed" | "unknown" | "placeholder";

/**
 * A way out that no `try` or tag is on. `floating`: a dropped promise. `deferred`: a timer or listener.
 * `callback`: an unknown callee. `uncaptured`: a rejection inside a synchronous try-wrapper.
 */
export type DeadEnd = "floating" | "deferred" | "callback" | "uncaptured";

/** Errors on their way out, and where they come from. */
export interface Raise extends ErrorSet {
  readonly basis: Basis;
  /** Where they are raised in the function that has to answer for them. */
  readonly site: ts.Node;
  /** The same errors one call further down. Empty where they start. */
  readonly via: readonly Raise[];
  /** The steps of the shortest way down. */
  readonly distance?: number;
  /** Set while they belong to a caller: the call at which that caller handed them down. */
  readonly handedAt?: ts.Node;
  /** Set once they have left the normal path: their dead end, the `new Promise` that they reject, or the argument of a callback that they are. */
  readonly route?: DeadEnd | ts.Node | Slot;
  /** What a placeholder stands for. Any other raise happens only if that holds an outside failure. */
  readonly slot?: Slot;
  /** The promise that was returned or dropped, where an `await` would have raised them. */
  readonly unawaited?: ts.Expression;
  readonly unknown?: UnknownCode;
  /** Set where it is the catalogue that declares them. */
  readonly group?: CatalogueGroup;
  /** How many more calls they are followed through; with none, any number. */
  readonly reach?: number;
  /** What has to be true of the parameters of the functions around `site`; with none, they happen always. */
  readonly condition?: Guarded;
  /** A convention leaves them out at dead ends. */
  readonly isExcused?: boolean;
  /** They stay at their site, the `reject` that made them, wherever their function reads the promise. */
  readonly isPinned?: boolean;
}

export const NONE: readonly Raise[] = [];

export const isChecked = ({ basis }: Raise): boolean => basis === "declared" || basis === "unwrapped";

/** Of a failure: it comes from outside the program, and so counts at any distance. */
export const isOutside = ({ basis, reach }: Raise): boolean => basis !== "unknown" && reach === undefined;

export function raiseOf(basis: Basis, type: ErrorType, site: ts.Node, exact = false): Raise {
  return { basis, type, except: [], exact, site, via: NONE };
}

export function unknownAt(site: ts.Node, unknown: UnknownCode): Raise {
  return { ...raiseOf("unknown", SOME_ERROR, site), unknown };
}

export const isAnything = (raise: Raise): boolean => raise.type === SOME_ERROR && raise.except.length === 0;

/** The raise as the code around `node` sees it. One that a caller handed down stays where that caller put it. */
export function place(raise: Raise, node: ts.Node, always = false): Raise {
  if (raise.handedAt || (!always && contains(node, raise.site))) return raise;
  return {
    ...raise,
    site: node,
    via: [raise],
    distance: distanceOf(raise) + 1,
    unawaited: undefined,
    isPinned: undefined,
  };
}

/** The steps from a raise down to where it starts, by the first way. */
export function trailOf(raise: Raise): Raise[] {
  const trail: Raise[] = [];
  for (let step: Raise | undefined = raise; step; step = step.via[0]) trail.push(step);
  return trail;
}

/** The `throw`, or the call of what declares the errors; nothing for a declaration that no call has raised. */
export const startOf = (raise: Raise): Raise | undefined =>
  trailOf(raise).at(raise.basis === "declared" || raise.basis === "assumed" ? -2 : -1);

const sharesOrigin = (a: Raise, b: Raise): boolean =>
  a.site === b.site &&
  a.basis === b.basis &&
  a.handedAt === b.handedAt &&
  a.route === b.route &&
  a.slot === b.slot &&
  a.group === b.group &&
  a.condition?.key === b.condition?.key &&
  a.isExcused === b.isExcused &&
  a.reach === b.reach;

const distanceOf = ({ distance = 0 }: Raise): number => distance;

/** The shortest way first. Position breaks a tie, so that the order in which they were found does not. */
function byDistance(a: Raise, b: Raise): number {
  const [here, there] = [a.site.getSourceFile().fileName, b.site.getSourceFile().fileName];
  return distanceOf(a) - distanceOf(b) || (here === there ? a.site.pos - b.site.pos : here < there ? -1 : 1);
}

function combine(kept: Raise, added: Raise): Raise | undefined {
  if (kept === added) return kept;
  const wider = absorb(kept, added) ?? absorb(added, kept);
  if (!wider) return undefined;
  if (kept.via === added.via) return wider;
  const ways = [...kept.via, ...added.via].sort(byDistance);
  const via = ways
    .filter((way, index) => ways.findIndex(({ site }) => site === way.site) === index)
    .slice(0, MOST_WAYS);
  const isSame = via.length === wider.via.length && via.every((way, index) => way === wider.via[index]);
  return isSame ? wider : { ...wider, via, distance: via[0] ? distanceOf(via[0]) + 1 : 0 };
}

/** Both lists, without repeats. It is `a` itself when `b` adds nothing. */
export function union(a: readonly Raise[], b: readonly Raise[]): readonly Raise[] {
  if (b.length === 0 || a === b) return a;
  if (a.length === 0 && b.length === 1) return b;
  // Two branches mostly carry the very same raises.
  const shared = new Set(a);
  const added = b.filter((raise) => !shared.has(raise));
  if (added.length === 0) return a;
  const merged = [...a];
  const bySite = new Map<ts.Node, Relatives>();
  const register = ({ site, type }: Raise, index: number): void => {
    const relatives = bySite.get(site) ?? new Relatives();
    relatives.add(type, index);
    bySite.set(site, relatives);
  };
  merged.forEach(register);
  let changed = false;
  for (const raise of added) {
    const isMerged = bySite
      .get(raise.site)
      ?.of(raise.type)
      .some((index) => {
        const kept = merged[index];
        const combined = kept && sharesOrigin(kept, raise) && combine(kept, raise);
        if (!combined) return false;
        changed ||= combined !== kept;
        merged[index] = combined;
        if (combined.type !== kept.type) register(combined, index);
        return true;
      });
    if (isMerged) continue;
    register(raise, merged.push(raise) - 1);
    changed = true;
  }
  return changed ? merged : a;
}

export const distinct = (raises: readonly Raise[]): readonly Raise[] => union(NONE, raises);

const optionalId = (node: object | string | undefined): string | number =>
  typeof node === "object" ? idOf(node) : (node ?? "");

export function keyOfRaises(raises: readonly Raise[]): string {
  const keyOf = ({
    site,
    type,
    basis,
    exact,
    handedAt,
    route,
    slot,
    except,
    group,
    reach,
    condition,
    isExcused,
  }: Raise): string =>
    [
      idOf(site),
      idOf(type),
      basis,
      exact,
      group,
      reach,
      condition?.key,
      isExcused,
      optionalId(handedAt),
      optionalId(route),
      optionalId(slot),
      except.map(idOf).sort().join("-"),
    ].join(".");
  return [...new Set(raises.map(keyOf))].sort().join();
}

/** The call, where a raise stands on its callee. */
export function siteOf({ site }: Pick<Raise, "site">): ts.Node {
  const { parent } = site;
  if (!ts.isSourceFile(site) && ts.isTaggedTemplateExpression(parent) && parent.tag === site) return parent;
  return isCall(site) ? site : (callOf(site) ?? site);
}
