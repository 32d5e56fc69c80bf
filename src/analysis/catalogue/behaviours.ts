import ts from "typescript";
import type { Call } from "../syntax/expressions.js";
import { declaredName } from "../syntax/tree.js";
import { LIST_METHODS, type ListRole } from "../syntax/list-methods.js";
import { calledAs, members } from "./names.js";

/** What a function of the language or the host does with the callbacks, promises and iterators that it is given. */
export type Behaviour =
  | ListRole
  /** Never calls a function that it is given. */
  | "ignore"
  /** Runs the callback at once, and gives what that returns. */
  | "call"
  /** Runs the callback, and takes whatever it throws or rejects with. */
  | "absorb"
  /** Takes a rejection of the callback, and rejects with what it throws. */
  | "expectRejection"
  /** Runs it later, from the event loop. */
  | "defer"
  /** Runs an iterator to its end, or one step. */
  | "drain"
  /** The same, and gives a list of the elements, or of what the callback makes of them. */
  | "collect"
  /** Gives a stream that fails, when it is read, with the errors of its source and its callbacks. */
  | "chain"
  /** Gives a promise that rejects with those errors. */
  | "consume"
  | "identity"
  | "then"
  | "catch"
  | "finally"
  | "all"
  | "any"
  | "settle"
  | "resolve"
  | "reject"
  | "attempt"
  | "resolvers"
  /** Runs it when the stack is disposed of. */
  | "dispose"
  | "disposeAsync"
  /** Disposes of its argument when the stack is disposed of. */
  | "own"
  | "executor";

/** Which arguments are called. */
export type Position = number | "last" | "every";

export interface Native {
  readonly does: Behaviour;
  readonly callback?: Position;
  /** The arguments from this position on are handed to the callback. */
  readonly passesFrom?: number;
  /** It is a method of an iterator, which it runs at once, or when the iterator that it gives is run. */
  readonly iterates?: "now" | "lazily";
  /** The methods of an object among the arguments that it calls too, and whether it catches what they throw. */
  readonly hooks?: ReadonlyMap<string, "caught" | "uncaught">;
  /** The members of its result that reject with the errors of the callback. */
  readonly promises?: readonly string[];
}

const native = (does: Behaviour, callback?: Position, more?: Partial<Native>): Native => ({ does, callback, ...more });
const IGNORES = native("ignore");
const CALLS_BACK = native("defer", "last");

const TYPED_ARRAYS = `Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float16Array
  Float32Array Float64Array BigInt64Array BigUint64Array`;

const LANGUAGE: [string, Native][] = [
  ...[...LIST_METHODS].flatMap(([name, { role, callback }]) =>
    members(`Array ${TYPED_ARRAYS}`, name, native(role, callback && 0)),
  ),
  ...members("Array Set", "values", native("select")),
  ...members("String", "replace replaceAll", native("visit", 1)),
  ...members("JSON", "parse stringify", native("visit", 1)),
  ...members("Map Object", "groupBy", native("drain", 1)),
  ...members("Map WeakMap", "getOrInsertComputed", native("call", 1)),
  ["Reflect.apply", native("call", 0)],
  ...members(`Array ${TYPED_ARRAYS}`, "from", native("collect", 1)),
  ["Set.constructor", native("collect")],
  ...members("Map WeakMap WeakSet", "constructor", native("drain")),
  ["Object.fromEntries", native("drain")],
  ...members("Generator AsyncGenerator Iterator AsyncIterator", "next", native("drain")),
  ["IteratorObject.toArray", native("select", undefined, { iterates: "now" })],
  ...members("IteratorObject", "forEach some every", native("visit", 0, { iterates: "now" })),
  ["IteratorObject.find", native("find", 0, { iterates: "now" })],
  ["IteratorObject.reduce", native("fold", 0, { iterates: "now" })],
  ["IteratorObject.map", native("map", 0, { iterates: "lazily" })],
  ["IteratorObject.flatMap", native("flatten", 0, { iterates: "lazily" })],
  ...members("IteratorObject", "filter take drop", native("select", 0, { iterates: "lazily" })),
  ["Iterator.from", native("identity")],
  ...members("Object", "assign freeze seal", native("identity")),
  ["Error.captureStackTrace", IGNORES],
  ...members("Promise PromiseLike", "then", native("then")),
  ["Promise.catch", native("catch")],
  ["Promise.finally", native("finally")],
  ...members("Promise", "all race", native("all")),
  ["Array.fromAsync", native("all", 1)],
  ["Promise.any", native("any")],
  ["Promise.allSettled", native("settle")],
  ["Promise.resolve", native("resolve")],
  ["Promise.reject", native("reject")],
  ["Promise.try", native("attempt", 0, { passesFrom: 1 })],
  ["Promise.withResolvers", native("resolvers")],
  ["Promise.constructor", native("executor")],
  ...members("DisposableStack", "defer adopt", native("dispose", "last")),
  ...members("AsyncDisposableStack", "defer adopt", native("disposeAsync", "last")),
  ...members("DisposableStack AsyncDisposableStack", "use", native("own")),
  ["FinalizationRegistry.constructor", CALLS_BACK],
];

function schedules(names: string, passesFrom?: number): [string, Native][] {
  const timer = native("defer", 0, { passesFrom });
  return [
    ...members("", names, timer),
    ...members("timers Window WindowOrWorkerGlobalScope AnimationFrameProvider", names, timer),
  ];
}

const TIMERS: [string, Native][] = [
  ...schedules("setTimeout setInterval", 2),
  ...schedules("setImmediate", 1),
  ...schedules("queueMicrotask requestAnimationFrame requestIdleCallback"),
  ["Process.nextTick", native("defer", 0, { passesFrom: 1 })],
];

/** A stream fails with what some of its hooks throw. It awaits none of them. */
export const STREAM_HOOKS: ReadonlyMap<string, "caught" | "uncaught"> = new Map([
  ...members("", "construct read final flush destroy", "caught"),
  ...members("", "write writev transform", "uncaught"),
]);

/** The owner of the module's functions, in one version of `@types/node` or another. */
export const STREAM_MODULE = "stream Stream internal";

const NODE: [string, Native][] = [
  ["AsyncLocalStorage.run", native("call", 1, { passesFrom: 2 })],
  ["AsyncLocalStorage.exit", native("call", 0, { passesFrom: 1 })],
  ["AsyncResource.runInAsyncScope", native("call", 0, { passesFrom: 2 })],
  ["Channel.runStores", native("call", 1, { passesFrom: 3 })],
  ...members("TracingChannel", "traceSync tracePromise", native("call", 0, { passesFrom: 3 })),
  ...members("AsyncLocalStorage AsyncResource", "bind", native("identity")),
  ["util.deprecate", native("identity")],
  ...members("util", "promisify callbackify inherits", IGNORES),
  ["fs.unwatchFile", IGNORES],
  ...members("diagnostics_channel Channel", "unsubscribe", IGNORES),
  ...members("diagnostics_channel Channel", "subscribe", CALLS_BACK),
  ["EventEmitter.addAbortListener", CALLS_BACK],
  ...members("Process", "send setUncaughtExceptionCaptureCallback", native("defer", "every")),
  ...members("WritableStream", "write end", CALLS_BACK),

  ...members("Readable", "map filter flatMap take drop", native("chain", 0)),
  ...members(`Readable ${STREAM_MODULE}`, "compose", native("chain", "every")),
  ...members("Readable Duplex", "from", native("chain", 0)),
  ...members("Readable", "forEach some every find reduce toArray", native("consume", 0)),
  ...members("stream/promises", "pipeline finished", native("consume", "every")),
  ...members("pipeline finished", "__promisify__", native("consume", "every")),
  ...members("stream/consumers", "arrayBuffer blob buffer json text", native("consume", 0)),
  // The errors of the stages go to the callback.
  ...members(STREAM_MODULE, "pipeline finished", CALLS_BACK),
  ...members(
    "Readable Writable Duplex Transform PassThrough",
    "constructor",
    native("defer", undefined, { hooks: STREAM_HOOKS }),
  ),

  ...members("assert", "throws doesNotThrow", native("absorb", 0)),
  ...members("assert", "rejects doesNotReject", native("expectRejection", 0)),
  ...members(
    "test it describe suite TestContext",
    "test it describe suite only skip todo before after beforeEach afterEach",
    native("absorb", "every"),
  ),
];

const BROWSER: [string, Native][] = [
  ...members(
    "MutationObserver ResizeObserver IntersectionObserver PerformanceObserver ReportingObserver",
    "constructor",
    native("defer", 0),
  ),
  ...members(
    "",
    `Geolocation.getCurrentPosition Geolocation.watchPosition HTMLCanvasElement.toBlob DataTransferItem.getAsString
    HTMLVideoElement.requestVideoFrameCallback MediaSession.setActionHandler BaseAudioContext.decodeAudioData
    Notification.requestPermission RemotePlayback.watchAvailability FileSystemEntry.getParent FileSystemFileEntry.file
    FileSystemDirectoryEntry.getFile FileSystemDirectoryEntry.getDirectory FileSystemDirectoryReader.readEntries`,
    native("defer", "every"),
  ),
  ...members(
    "AudioDecoder AudioEncoder VideoDecoder VideoEncoder",
    "constructor",
    native("defer", undefined, { hooks: new Map(members("", "output error", "uncaught")) }),
  ),
  [
    "Document.startViewTransition",
    native("defer", 0, {
      hooks: new Map([["update", "uncaught"]]),
      promises: ["updateCallbackDone", "ready", "finished"],
    }),
  ],
  ["LockManager.request", native("attempt", "last")],
  ["Scheduler.postTask", native("attempt", 0)],
];

export const NATIVES: ReadonlyMap<string, Native> = new Map([...LANGUAGE, ...TIMERS, ...NODE, ...BROWSER]);

export const ADDS_LISTENER = ["on", "once", "addListener", "prependListener", "prependOnceListener"];

const EMITTER_METHODS: ReadonlyMap<string, Native> = new Map([
  ...members("", ADDS_LISTENER.join(" "), CALLS_BACK),
  ["addEventListener", native("defer", 1, { hooks: new Map([["handleEvent", "uncaught"]]) })],
  ...members("", "off removeListener removeEventListener listenerCount", IGNORES),
]);

/** For methods that many host types share. */
const BY_METHOD: ReadonlyMap<string, Native> = new Map([["forEach", native("visit", 0)], ...EMITTER_METHODS]);

/** Node's modules and classes in which a function that comes last is called from the event loop. */
const CALLING_BACK = new Set(
  `fs realpath Dir ReadStream WriteStream child_process ChildProcess Cluster Worker crypto dns zlib Zlib ZlibParams
  net tls dgram Server Socket TLSSocket http https OutgoingMessage IncomingMessage ClientRequest ServerResponse
  http2 Http2Session Http2Stream ServerHttp2Stream HTTP2ServerCommon Http2ServerRequest Http2ServerResponse
  readline Interface REPLServer Session Writable WritableBase Duplex`.split(/\s+/),
);

export const BEHAVIOUR_NAMES = [...NATIVES, ...[...EMITTER_METHODS].filter(([, { hooks }]) => hooks)]
  .filter(([, { does }]) => does !== "ignore")
  .map(([name]) => calledAs(name));

/** The last names of the functions that do one of these. The callbacks of Node's modules go by any name. */
export function namesThatDo(...behaviours: Behaviour[]): Set<string | undefined> {
  const entries = [...NATIVES, ...BY_METHOD].filter(([, { does }]) => behaviours.includes(does));
  return new Set(entries.map(([name]) => calledAs(name)));
}

export function nativeOf(name: string): Native | undefined {
  const dot = name.lastIndexOf(".");
  const method = name.slice(dot + 1);
  // What `emit` is given goes to the listeners.
  const callsBack = dot > 0 && CALLING_BACK.has(name.slice(0, dot)) && method !== "emit";
  return NATIVES.get(name) ?? BY_METHOD.get(method) ?? (callsBack ? CALLS_BACK : undefined);
}

export const isEmitterMethod = (method: string): boolean => EMITTER_METHODS.has(method);

const RUNS_FOREIGN_CODE =
  /^(?:eval$|Function|CallableFunction|Reflect\.|Proxy|(?:Async)?(?:Generator|Iterator|DisposableStack))/;
const SELF_CONTAINED_HOST =
  /^(?:(?:Console|URL|URLSearchParams|TextEncoder|TextDecoder|Buffer|PlatformPath|Performance|StatsBase|Dirent|os)\.|AbortSignal\.(?:any|timeout)$|Process\.(?:cwd|uptime)$|(?:set|clear)(?:Timeout|Interval|Immediate)$|atob$|btoa$)/;

/** Whether a function can throw nothing but built-in errors and what its arguments throw. */
export function isSelfContained(name: string, ofLanguage: boolean): boolean {
  return ofLanguage ? !RUNS_FOREIGN_CODE.test(name) : SELF_CONTAINED_HOST.test(name);
}

/**
 * The promises of the host that always fulfil, or whose failure the host reports itself. `options` is the position at
 * which one can be given a signal, and so be made to reject after all.
 */
export const NEVER_REJECT: ReadonlyMap<string, { readonly options?: number }> = new Map([
  ...members("", "timers/promises.setTimeout setTimeout.__promisify__", { options: 2 }),
  ...members("", "timers/promises.setImmediate setImmediate.__promisify__", { options: 1 }),
  // It rejects only for a track that it is given.
  ["RTCPeerConnection.getStats", { options: 0 }],
  ...members("", "Scheduler.wait Interface.question", { options: 1 }),
  ...members("test it describe suite TestContext", "test it describe suite only skip todo", {}),
  ...members("", "bun.sleep Scheduler.yield Worker.terminate util.aborted Readline.commit", {}),
  ...members(
    "",
    "CustomElementRegistry.whenDefined Notification.requestPermission ServiceWorkerGlobalScope.skipWaiting",
    {},
  ),
]);

export function neverRejects(name: string, call: Call | undefined): boolean {
  const entry = NEVER_REJECT.get(name);
  const options = entry?.options === undefined ? undefined : call?.arguments?.[entry.options];
  if (!options) return entry !== undefined;
  return (
    ts.isObjectLiteralExpression(options) &&
    options.properties.every((each) => (declaredName(each) ?? "signal") !== "signal")
  );
}
