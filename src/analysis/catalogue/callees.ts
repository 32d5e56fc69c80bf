// What the functions of popular packages do with their callbacks, and which of their promises have no rejection of their
// own (`throws: []`). An entry has the form of one of the `overrides` setting. Of those that fit a call, the first wins.
import type { Callbacks, Override } from "../settings/settings.js";

/** The ways of a callee that a user can name, and three more. */
export type Treatment =
  | Callbacks
  /** What a callback throws is passed on or caught, and its promise is dropped, whatever the types say. */
  | "unawaited"
  /** The callee gives a function that fails as its first argument does. */
  | "wrapped"
  | "ignored";

export type Condition =
  /** The call, or the one that made its object, may be given one of these options. */
  | { readonly options: readonly string[] }
  | { readonly givenPromise: true }
  /** The call is of this method, or comes after it in a chain. */
  | { readonly chainedWith: string }
  /** Somewhere, the program calls this method of the package, with this text first if one is named. */
  | { readonly calls: string; readonly with?: string }
  | { readonly imports: string }
  /** The package that runs, whose types may be those of another version. */
  | { readonly installed: string; readonly major: number };

export interface CalleeEntry extends Omit<Override, "callbacks"> {
  readonly callbacks?: Treatment;
  readonly when?: Condition;
  readonly unless?: Condition;
  /** Why the entry could only be taken from the package's docs, and is not tried against the real thing. */
  readonly fromDocs?: string;
}

type Details = Omit<CalleeEntry, "package" | "name">;

/** The entries of one package, each as the names of its calls and what holds for them. */
const of = (packages: CalleeEntry["package"], ...rows: [names: string, ...Details[]][]): CalleeEntry[] =>
  rows.map(([names, ...details]) =>
    details.reduce<CalleeEntry>((entry, each) => ({ ...entry, ...each }), {
      package: packages,
      name: names.split(/\s+/),
    }),
  );

const SAFE: Details = { throws: [] };
/** The call fails only as its task does. */
const RUNS_TASK: Details = { callbacks: "now", throws: [] };
const LATER: Details = { callbacks: "later" };
const CAUGHT: Details = { callbacks: "caught" };
const UNAWAITED: Details = { callbacks: "unawaited" };
const WRAPS: Details = { callbacks: "wrapped" };
const IGNORES: Details = { callbacks: "ignored" };

const unlessGiven = (...options: string[]): Details => ({ unless: { options } });

const ROUTES = "use all get post put patch delete options head";

/** By the name under which people know the package. */
export const CALLEES: Readonly<Record<string, readonly CalleeEntry[]>> = {
  React: of(
    "react",
    ["useCallback cache", WRAPS],
    ["useMemo", RUNS_TASK],
    ["Dispatch ActionDispatch preventDefault stopPropagation", SAFE],
  ),
  "React Router": of("react-router", [
    "NavigateFunction SubmitFunction FetcherSubmitFunction load revalidate Router.navigate",
    SAFE,
  ]),
  "TanStack Router": of("@tanstack/router-core", ["NavigateFn UseNavigateResult InvalidateFn PreloadRouteFn", SAFE]),
  "TanStack Query": of(
    "@tanstack/query-core",
    ["cancelQueries prefetchQuery prefetchInfiniteQuery resumePausedMutations", SAFE],
    [
      "invalidateQueries refetchQueries resetQueries refetch fetchNextPage fetchPreviousPage",
      SAFE,
      unlessGiven("throwOnError"),
    ],
  ),
  SWR: of(
    "swr",
    ["KeyedMutator ScopedMutator SWRInfiniteKeyedMutator", RUNS_TASK, { unless: { givenPromise: true } }],
    ["setSize", SAFE],
  ),
  "AI SDK": of("ai", [
    "sendMessage regenerate resumeStream AbstractChat.stop ChatAddToolApproveResponseFunction ChatAddToolOutputFunction",
    SAFE,
    unlessGiven("messageId"),
  ]),
  Supabase: [
    ...of("@supabase/postgrest-js", ["*", SAFE, { unless: { chainedWith: "throwOnError" } }]),
    ...of("@supabase/auth-js", [
      "getUser getSession refreshSession signInWithPassword signInWithOtp signUp signOut",
      SAFE,
    ]),
    ...of("@supabase/functions-js", ["invoke", SAFE]),
  ],
  "Redux Toolkit": [{ package: "@reduxjs/toolkit", returns: "SafePromise", throws: [] }],
  "Redux Thunk": of("redux-thunk", ["ThunkDispatch", RUNS_TASK]),
  "React Hook Form": of("react-hook-form", ["UseFormHandleSubmit handleSubmit", WRAPS], ["UseFormTrigger", SAFE]),
  Formik: of("formik", ["setFieldValue setFieldTouched setValues setTouched setValue validateForm", SAFE]),
  Vue: of(
    ["@vue/runtime-core", "@vue/reactivity"],
    ["nextTick", RUNS_TASK],
    ["Ref.value", SAFE],
    ["watch watchEffect watchPostEffect watchSyncEffect CreateHook onActivated onDeactivated", CAUGHT],
  ),
  VueUse: of("@vueuse/shared", ["useDebounceFn useThrottleFn", WRAPS], ["useTimeoutFn useIntervalFn", LATER]),
  Svelte: of("svelte", ["tick", SAFE]),
  MobX: of("mobx", ["runInAction", RUNS_TASK]),
  i18next: of("i18next", ["init changeLanguage loadNamespaces loadLanguages reloadResources", SAFE]),
  Electron: of("electron", ["App.whenReady", SAFE, { fromDocs: "its binary has to be downloaded" }]),
  RxJS: of("rxjs", ["subscribe", LATER]),

  Express: of(
    "express-serve-static-core",
    [ROUTES, CAUGHT, { when: { imports: "express-async-errors" } }],
    [ROUTES, UNAWAITED, { when: { installed: "express", major: 4 } }],
    [ROUTES, CAUGHT, { when: { installed: "express", major: 5 } }],
  ),
  Fastify: of(
    "fastify",
    ["register after addHook route RouteShorthandMethod setErrorHandler setNotFoundHandler", CAUGHT],
    ["FastifyReply.*", SAFE],
  ),
  Koa: of("koa", ["use", CAUGHT]),
  ws: of("ws", ["onopen onmessage onerror onclose addEventListener", LATER]),
  "Socket.IO": of(["socket.io", "@socket.io/component-emitter"], ["on once", LATER], ["off removeListener", IGNORES]),
  // `emitAsync` gives the rejections of the listeners to its caller.
  EventEmitter2: of(
    "eventemitter2",
    ["on once addListener", CAUGHT, { when: { calls: "emitAsync" } }],
    ["on once addListener", LATER],
    ["off removeListener", IGNORES],
  ),
  EventEmitter3: of("eventemitter3", ["on once addListener", LATER], ["off removeListener", IGNORES]),
  mitt: of("mitt", ["on", LATER], ["off", IGNORES]),
  Sentry: of("@sentry/core", ["startSpan withScope withIsolationScope", RUNS_TASK], ["flush close", SAFE]),
  OpenTelemetry: of("@opentelemetry/api", ["startActiveSpan ContextAPI.with", RUNS_TASK]),

  commander: of(
    "commander",
    ["action hook", CAUGHT, { when: { calls: "parseAsync" } }],
    ["action hook", UNAWAITED, { when: { calls: "parse" } }],
  ),
  Mocha: of("mocha", ["TestFunction ExclusiveTestFunction HookFunction", CAUGHT]),
  "node-cron": of("node-cron", ["schedule", CAUGHT]),
  "node-schedule": of(
    "node-schedule",
    ["scheduleJob", CAUGHT, { when: { calls: "on", with: "error" } }],
    ["scheduleJob", LATER],
  ),
  croner: of("croner", ["Cron Cron.schedule", CAUGHT, { when: { options: ["catch"] } }], ["Cron Cron.schedule", LATER]),
  cron: of(
    "cron",
    ["CronJob CronJob.from", CAUGHT, { when: { installed: "cron", major: 4 } }],
    ["CronJob CronJob.from", LATER, { when: { installed: "cron", major: 2 } }],
  ),

  lodash: of(
    "lodash",
    ["debounce throttle defer delay", LATER],
    ["once memoize", WRAPS],
    ["DebouncedFunc DebouncedFuncLeading flush", SAFE],
  ),
  "es-toolkit": of(
    "es-toolkit",
    ["debounce throttle", LATER],
    ["once memoize", WRAPS],
    ["delay", SAFE, unlessGiven("signal")],
  ),
  debounce: of("debounce", ["debounce", LATER], ["DebouncedFunction", SAFE]),
  "use-debounce": of("use-debounce", ["useDebouncedCallback useThrottledCallback", LATER], ["DebouncedState", SAFE]),
  "usehooks-ts": of("usehooks-ts", ["CopyFn DebouncedState", SAFE], ["useDebounceCallback useTimeout", LATER]),
  delay: of("delay", ["delay", SAFE, unlessGiven("signal")]),
  "p-limit": of(
    "p-limit",
    ["LimitFunction Limit map", RUNS_TASK, unlessGiven("rejectOnClear")],
    ["LimitFunction map", { callbacks: "now" }],
    ["limitFunction", WRAPS],
  ),
  "p-retry": of(
    "p-retry",
    ["pRetry", RUNS_TASK, unlessGiven("signal")],
    ["pRetry", { callbacks: "now" }],
    ["makeRetriable", WRAPS],
  ),
  "p-map": of("p-map", ["pMap", RUNS_TASK, unlessGiven("signal")], ["pMap", { callbacks: "now" }]),
  "p-queue": of(
    "p-queue",
    ["add", RUNS_TASK, unlessGiven("signal", "timeout")],
    ["add", { callbacks: "now" }],
    ["onIdle onEmpty onSizeLessThan", SAFE],
  ),
  "async-mutex": of(
    "async-mutex",
    ["Mutex.runExclusive Semaphore.runExclusive", RUNS_TASK, { unless: { calls: "cancel" } }],
    ["runExclusive", { callbacks: "now" }],
    ["Mutex.acquire Semaphore.acquire", SAFE, { unless: { calls: "cancel" } }],
    ["Mutex.waitForUnlock Semaphore.waitForUnlock", SAFE],
  ),
};

/** The names of the callees that give back a function which fails as their argument does. */
export const WRAPPER_NAMES: ReadonlySet<string | undefined> = new Set(
  Object.values(CALLEES)
    .flat()
    .flatMap(({ callbacks, name }) => (callbacks === "wrapped" ? name : undefined) ?? []),
);
