import { descendsFrom, isClassError, type ErrorType } from "./error-type.js";

/** The errors of one type, less some: "NetworkError except TimeoutError". */
export interface ErrorSet {
  readonly type: ErrorType;
  readonly except: readonly ErrorType[];
  /** Made by `new`, so of no subclass. */
  readonly exact: boolean;
}

export const excludes = (set: ErrorSet, type: ErrorType): boolean =>
  set.except.some((each) => descendsFrom(type, each));

const isWithin = (type: ErrorType, outer: ErrorType): boolean =>
  descendsFrom(type, outer) || (outer.kind === "some" && type.kind !== "some");

/** Whether an instance of `type` can be in the set. */
export function mayHold(set: ErrorSet, type: ErrorType): boolean {
  if (descendsFrom(set.type, type)) return true;
  if (excludes(set, type)) return false;
  if (set.type.kind === "builtin") return isClassError(type) && type.builtin;
  return !set.exact && (set.type.kind === "parameter" || isWithin(type, set.type));
}

/** `outer` widened to hold `inner` too, if one set can hold both. It is `outer` itself when nothing is added. */
export function absorb<Set extends ErrorSet>(outer: Set, inner: ErrorSet): Set | undefined {
  if (outer.exact !== inner.exact) return undefined;
  if (inner.type !== outer.type) {
    if (outer.exact || !descendsFrom(inner.type, outer.type)) return undefined;
    if (outer.except.some((each) => each !== inner.type && descendsFrom(inner.type, each))) return undefined;
  }
  const isRestored = (type: ErrorType): boolean =>
    (inner.type === outer.type || descendsFrom(type, inner.type)) && !excludes(inner, type);
  const kept = outer.except.filter((type) => !isRestored(type));
  if (kept.length === outer.except.length) return outer;
  const shared = inner.except.filter((type) => excludes(outer, type) && !kept.includes(type));
  return { ...outer, except: [...kept, ...shared] };
}

export function describeSet({ type, except }: ErrorSet): string {
  const classes = except.filter(isClassError);
  return classes.length === 0 ? type.name : `${type.name} except ${classes.map(({ name }) => name).join(", ")}`;
}
