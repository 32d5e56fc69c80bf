import { descendsFrom, isClassError, type ErrorType } from "./error-type.js";

/** The errors of one type, less some: "NetworkError except TimeoutError". */
export interface ErrorSet {
  readonly type: ErrorType;
  readonly except: readonly ErrorType[];
  /** Made by `new`, so of no subclass. */
  readonly exact: boolean;
  /** The type parameter or vague error that a test took this class out of, and that takes it back where branches meet. */
  readonly splitFrom?: ErrorType;
}

export const excludes = (set: ErrorSet, type: ErrorType): boolean =>
  set.except.some((each) => descendsFrom(type, each));

/** `excludes`, for asking about many types. */
function excluder({ except }: ErrorSet): (type: ErrorType) => boolean {
  const excepted = new Set(except);
  return (type) => excepted.has(type) || (isClassError(type) && [...type.lineage].some((each) => excepted.has(each)));
}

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
  if (outer.exact !== inner.exact || (outer.splitFrom && outer.splitFrom !== inner.splitFrom)) return undefined;
  if (inner.type !== outer.type) {
    if (outer.exact || !(inner.splitFrom === outer.type || descendsFrom(inner.type, outer.type))) return undefined;
    if (outer.except.some((each) => each !== inner.type && descendsFrom(inner.type, each))) return undefined;
  }
  if (outer.except.length === 0) return outer;
  const isLeftOut = excluder(inner);
  const isRestored = (type: ErrorType): boolean =>
    (inner.type === outer.type || descendsFrom(type, inner.type)) && !isLeftOut(type);
  const kept = outer.except.filter((type) => !isRestored(type));
  if (kept.length === outer.except.length) return outer;
  return { ...outer, except: [...new Set([...kept, ...inner.except.filter(excluder(outer))])] };
}

export function describeSet({ type, except }: ErrorSet): string {
  const classes = except.filter(isClassError);
  return classes.length === 0 ? type.name : `${type.name} except ${classes.map(({ name }) => name).join(", ")}`;
}
