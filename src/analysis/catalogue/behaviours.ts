import { LIST_METHODS, type ListRole } from "../syntax/list-methods.js";
import { members } from "./names.js";

/** What a function of the language or the host does with the callbacks, promises and iterators that it is given. */
export type Behaviour =
  | ListRole
  /** Runs them later, from the event loop. */
  | "defer"
  /** Runs an iterator to its end, or one step. */
  | "drain"
  /** Returns an iterator that runs the callbacks and the receiver when it is run itself. */
  | "chain"
  | "identity"
  | "then"
  | "catch"
  | "finally"
  | "all"
  | "settle"
  | "resolve"
  | "reject"
  | "attempt"
  | "resolvers"
  /** Runs them when the stack is disposed of. */
  | "dispose"
  | "disposeAsync"
  | "executor";

const TYPED_ARRAYS = `Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float16Array
  Float32Array Float64Array BigInt64Array BigUint64Array`;
const TIMERS = "setTimeout setInterval setImmediate queueMicrotask requestAnimationFrame requestIdleCallback";

const BEHAVIOURS: ReadonlyMap<string, Behaviour> = new Map<string, Behaviour>([
  ...[...LIST_METHODS].flatMap(([name, { role }]) => members(`Array ${TYPED_ARRAYS}`, name, role)),
  ...members("String", "replace replaceAll", "visit"),
  ...members("JSON", "parse stringify", "visit"),
  ...members("Map Object", "groupBy", "drain"),
  ...members("Map WeakMap", "getOrInsertComputed", "fold"),
  ["Reflect.apply", "fold"],
  ...members("AsyncLocalStorage", "run exit", "fold"),
  ...members(`Array ${TYPED_ARRAYS}`, "from", "drain"),
  ...members("Map Set WeakMap WeakSet", "constructor", "drain"),
  ["Object.fromEntries", "drain"],
  ...members("Generator AsyncGenerator Iterator AsyncIterator", "next", "drain"),
  ...members("IteratorObject", "toArray forEach reduce some every find", "drain"),
  ...members("IteratorObject", "map filter flatMap take drop", "chain"),
  ...members("Object", "assign freeze seal", "identity"),
  ...members("Promise PromiseLike", "then", "then"),
  ["Promise.catch", "catch"],
  ["Promise.finally", "finally"],
  ...members("Promise", "all race", "all"),
  ["Array.fromAsync", "all"],
  ...members("Promise", "allSettled any", "settle"),
  ["Promise.resolve", "resolve"],
  ["Promise.reject", "reject"],
  ["Promise.try", "attempt"],
  ["Promise.withResolvers", "resolvers"],
  ...members("DisposableStack", "defer adopt", "dispose"),
  ...members("AsyncDisposableStack", "defer adopt", "disposeAsync"),
  ["Promise.constructor", "executor"],
  ...members("", TIMERS, "defer"),
  ...members("timers Window WindowOrWorkerGlobalScope AnimationFrameProvider", TIMERS, "defer"),
  ["Process.nextTick", "defer"],
  ...members(
    "MutationObserver ResizeObserver IntersectionObserver PerformanceObserver FinalizationRegistry",
    "constructor",
    "defer",
  ),
]);

/** For methods that many host types share. */
const BY_METHOD: ReadonlyMap<string, Behaviour> = new Map<string, Behaviour>([
  ["forEach", "visit"],
  ...members("", "addEventListener on once addListener prependListener prependOnceListener", "defer"),
]);

/** Node modules and classes whose every callback runs from the event loop. */
const CALLS_BACK_LATER =
  /^(?:fs|child_process|crypto|dns|zlib|http|https|http2|net|tls|dgram|stream|internal|readline|Server|Socket|Writable|WritableBase|Interface)\./;

export const BEHAVIOUR_NAMES = [...BEHAVIOURS.keys()].map((name) =>
  name.replace(/\.constructor$/, "").replace(/.*\./, ""),
);

export function behaviourOf(name: string): Behaviour | undefined {
  const method = name.slice(name.lastIndexOf(".") + 1);
  return BEHAVIOURS.get(name) ?? BY_METHOD.get(method) ?? (CALLS_BACK_LATER.test(name) ? "defer" : undefined);
}

const RUNS_FOREIGN_CODE =
  /^(?:eval$|Function|CallableFunction|Reflect\.|Proxy|(?:Async)?(?:Generator|Iterator|DisposableStack))/;
const SELF_CONTAINED_HOST =
  /^(?:(?:Console|URL|URLSearchParams|TextEncoder|TextDecoder|Buffer|PlatformPath|Performance|StatsBase|Dirent|os)\.|AbortSignal\.(?:any|timeout)$|Process\.(?:cwd|uptime)$|(?:set|clear)(?:Timeout|Interval|Immediate)$|atob$|btoa$)/;

/** Whether a function can throw nothing but built-in errors and what its arguments throw. */
export function isSelfContained(name: string, ofLanguage: boolean): boolean {
  return ofLanguage ? !RUNS_FOREIGN_CODE.test(name) : SELF_CONTAINED_HOST.test(name);
}

/** The promises of the host that always fulfil, or whose failure the host reports itself. */
const NEVER_REJECT = new Map([
  ...members("timers/promises Scheduler", "setTimeout setImmediate wait yield", true),
  ...members("setTimeout setImmediate", "__promisify__", true),
  ...members("test it describe suite TestContext", "test it describe suite only skip todo", true),
  ...members("Worker", "terminate", true),
  ...members("Interface", "question", true),
]);

export const neverRejects = (name: string): boolean => NEVER_REJECT.has(name);

export const addsListener = (method: string): boolean => BY_METHOD.get(method) === "defer";
