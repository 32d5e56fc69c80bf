// The catalogue against the installed packages: what it names is declared, and does what it says when it is called.
import { Result as Badrap } from "@badrap/result";
import { R as byethrow } from "@praha/byethrow";
import { Result as Sapphire } from "@sapphire/result";
import { Result as Better } from "better-result";
import { Effect, pipe as effectPipe, Result as EffectResult } from "effect";
import { Effect as Effect3, Either as EffectEither } from "effect3";
import E from "fp-ts/lib/Either.js";
import F from "fp-ts/lib/function.js";
import IOE from "fp-ts/lib/IOEither.js";
import O from "fp-ts/lib/Option.js";
import TE from "fp-ts/lib/TaskEither.js";
import TO from "fp-ts/lib/TaskOption.js";
import * as neverthrow from "neverthrow";
import * as oxide from "oxide.ts";
import * as purify from "purify-ts";
import * as mythResult from "true-myth/result";
import * as mythTask from "true-myth/task";
import * as tsResults from "ts-results-es";
import ts from "typescript";
import { Result as TypeScriptResult } from "typescript-result";
import { describe, expect, it } from "vitest";
import { ownerName } from "../../src/analysis/catalogue/names.ts";
import { COMBINATORS } from "../../src/analysis/catalogue/result-callbacks.ts";
import { entryIn, libraryEntry, RESULT_LIBRARIES } from "../../src/analysis/catalogue/result-libraries.ts";
import { Project } from "../../src/analysis/program/project.ts";
import { declaredName, walk } from "../../src/analysis/syntax/tree.ts";
import { programOf } from "../support/program.js";
import { fatesOf } from "./fate.js";

const same = (value) => value;
const entriesOf = (library, role) => [...RESULT_LIBRARIES.get(library)].filter(([, entry]) => entry.role === role);
const casesOf = (role) =>
  [...RESULT_LIBRARIES.keys()].flatMap((library) => entriesOf(library, role).map((each) => [library, ...each]));

describe("every entry is found for a declaration of its package", () => {
  const modules = [...RESULT_LIBRARIES.keys(), "effect3", "true-myth/task"];
  const program = programOf({ "main.ts": modules.map((name) => `import "${name}";`).join("\n") });
  const project = new Project(program);

  const combinatorOf = (_, node) => entryIn(COMBINATORS, project, node);
  const tables = [
    ...[...RESULT_LIBRARIES].map((each) => [...each, libraryEntry]),
    ...[...COMBINATORS].map((each) => [...each, combinatorOf]),
  ];

  it.each(tables)("%s", (library, entries, entryOf) => {
    const missing = new Map(entries);
    for (const file of program.getSourceFiles().filter((each) => project.originOf(each).packageName === library)) {
      const module = file.fileName.replace(/.*\/|\.d\.[cm]?ts$/g, "");
      walk(file, (node) => {
        const name = ts.isParameter(node) ? undefined : declaredName(node)?.replace(/_$|\$\d+$/, "");
        if (name === undefined) return true;
        for (const key of [name, `${module}.${name}`, `${ownerName(node)}.${name}`])
          if (missing.has(key) && entryOf(project, node) === missing.get(key)) missing.delete(key);
        return true;
      });
    }
    expect([...missing.keys()]).toEqual([]);
  });
});

/** How each package makes a success and a failure, and its free unwraps. The other unwraps are methods. */
const MAKERS = {
  neverthrow: { ok: neverthrow.ok, err: neverthrow.err },
  "ts-results-es": { ok: tsResults.Ok, err: tsResults.Err },
  "oxide.ts": { ok: oxide.Ok, err: oxide.Err },
  "@badrap/result": { ok: Badrap.ok, err: Badrap.err },
  "typescript-result": { ok: TypeScriptResult.ok, err: TypeScriptResult.error },
  "better-result": { ok: Better.ok, err: Better.err },
  "@praha/byethrow": { ok: byethrow.succeed, err: byethrow.fail, free: byethrow },
  "purify-ts": { ok: purify.Right, err: purify.Left },
  "@sapphire/result": { ok: Sapphire.ok, err: Sapphire.err },
  Either: { ok: EffectEither.right, err: EffectEither.left, free: EffectEither },
  Result: { ok: EffectResult.succeed, err: EffectResult.fail, free: EffectResult },
};

function thrownBy(run) {
  try {
    run();
  } catch (thrown) {
    return { thrown };
  }
  return undefined;
}

describe("an unwrap throws what its entry says", () => {
  it.each(casesOf("unwrap"))("%s %s", (library, key, { throws, takesFailure, safeFrom }) => {
    const [name, owner = library] = key.split(".").reverse();
    const { ok, err, free } = MAKERS[owner];
    const needed = name.endsWith("With") ? [() => new Error("mapped")] : name.startsWith("expect") ? ["message"] : [];
    const unwrap = (result, rest = needed) => (free ? free[name](result, ...rest) : result[name](...rest));
    const [taken, refused] = takesFailure ? [err, ok] : [ok, err];
    const error = new Error("held");

    expect(unwrap(taken(error))).toBe(error);
    expect(thrownBy(() => unwrap(refused(error))).thrown === error).toBe(throws !== "own");
    expect(thrownBy(() => unwrap(refused("text"))).thrown === "text").toBe(throws === "failure");
    if (safeFrom) expect(thrownBy(() => unwrap(refused(error), Array(safeFrom).fill(same)))).toBeUndefined();
  });
});

/** Each wrapper, called on a task and run to its end. */
const WRAPPERS = {
  neverthrow: {
    fromThrowable: (task) => neverthrow.fromThrowable(task)(),
    "ResultAsync.fromThrowable": (task) => neverthrow.ResultAsync.fromThrowable(task)(),
    fromAsyncThrowable: (task) => neverthrow.fromAsyncThrowable(task)(),
    fromPromise: (task) => neverthrow.fromPromise(Promise.resolve().then(task), same),
  },
  "ts-results-es": { wrap: tsResults.Result.wrap, wrapAsync: tsResults.Result.wrapAsync },
  "oxide.ts": { safe: oxide.Result.safe },
  "true-myth": {
    "result.safe": (task) => mythResult.safe(task)(),
    "result.tryOr": (task) => mythResult.tryOr("failed", task),
    "result.tryOrElse": (task) => mythResult.tryOrElse(same, task),
    "task.safe": (task) => mythTask.safe(task)(),
    "task.safeNullable": (task) => mythTask.safeNullable(task)(),
    "task.fromPromise": (task) => mythTask.fromPromise(Promise.resolve().then(task)),
    "task.safelyTry": mythTask.safelyTry,
    "task.tryOr": (task) => mythTask.tryOr("failed", task),
    "task.safelyTryOr": (task) => mythTask.safelyTryOr("failed", task),
    "task.tryOrElse": (task) => mythTask.tryOrElse(same, task),
    "task.safelyTryOrElse": (task) => mythTask.safelyTryOrElse(same, task),
  },
  "fp-ts": {
    "Either.tryCatch": (task) => E.tryCatch(task, same),
    "Either.tryCatchK": (task) => E.tryCatchK(task, same)(),
    "IOEither.tryCatch": (task) => IOE.tryCatch(task, same)(),
    "IOEither.tryCatchK": (task) => IOE.tryCatchK(task, same)()(),
    "Option.tryCatch": O.tryCatch,
    "Option.tryCatchK": (task) => O.tryCatchK(task)(),
    "TaskEither.tryCatch": (task) => TE.tryCatch(task, same)(),
    "TaskEither.tryCatchK": (task) => TE.tryCatchK(task, same)()(),
    "TaskOption.tryCatch": (task) => TO.tryCatch(task)(),
    "TaskOption.tryCatchK": (task) => TO.tryCatchK(task)()(),
  },
  effect: {
    try: [EffectResult.try, EffectEither.try, (task) => Effect3.runSync(Effect3.either(Effect3.try(task)))],
    tryPromise: [
      (task) => Effect.runPromise(Effect.result(Effect.tryPromise(task))),
      (task) => Effect3.runPromise(Effect3.either(Effect3.tryPromise(task))),
    ],
  },
  "typescript-result": {
    try: TypeScriptResult.try,
    wrap: (task) => TypeScriptResult.wrap(task)(),
    fromAsyncCatching: (task) => TypeScriptResult.fromAsyncCatching(async () => await task()),
    genCatching: (task) =>
      TypeScriptResult.genCatching(async function* () {
        return yield* TypeScriptResult.ok(await task());
      }),
    allCatching: (task) => TypeScriptResult.allCatching(task),
    mapCatching: (task) => TypeScriptResult.ok(1).mapCatching(task),
    recoverCatching: (task) => TypeScriptResult.error("first").recoverCatching(task),
  },
  "better-result": { try: (task) => Better.try(task), tryPromise: (task) => Better.tryPromise(task) },
  "@praha/byethrow": {
    try: (task) => byethrow.try({ try: task, catch: same }),
    fn: (task) => byethrow.fn({ try: task, catch: same })(),
  },
  "purify-ts": {
    encase: purify.Either.encase,
    EitherAsync: purify.EitherAsync,
    "EitherAsyncTypeRef.fromPromise": purify.EitherAsync.fromPromise,
  },
  "@sapphire/result": { from: Sapphire.from, fromAsync: Sapphire.fromAsync },
};

const isFailure = (outcome) =>
  /^(?:Left|Failure|None)$/.test(outcome._tag ?? outcome.type) ||
  ["isErr", "isError", "isLeft"].some((guard) => outcome[guard] === true || (outcome[guard] && outcome[guard]()));

describe("a try-wrapper takes a throw, and a rejection only if its entry says so", () => {
  it.each(casesOf("wrapper"))("%s %s", async (library, key, { awaits }) => {
    const error = new Error("raised");
    const rejection = Promise.reject(error);
    rejection.catch(same);
    const throwing = () => {
      throw error;
    };
    for (const wrap of [WRAPPERS[library][key]].flat()) {
      expect(isFailure(await wrap(throwing))).toBe(true);
      expect(isFailure(await wrap(() => rejection))).toBe(awaits);
    }
  });

  it("oxide.ts takes the rejection of a promise that it is handed", async () => {
    expect(isFailure(await oxide.Result.safe(Promise.reject(new Error("raised"))))).toBe(true);
  });

  it("byethrow takes nothing with its opt-out", () => {
    const { optOut } = RESULT_LIBRARIES.get("@praha/byethrow").get("try");
    expect(() => byethrow.try({ [optOut]: true, try: () => JSON.parse("") })).toThrow(SyntaxError);
  });
});

/** What each kind says of a throw in the callback, and of a rejection. A promise that is held is awaited by nobody here. */
const FATES = {
  holds: ["throws", "uncaught"],
  drops: ["throws", "uncaught"],
  gives: ["throws", "rejects"],
  pipes: ["throws", "rejects"],
  pipesReceiver: ["throws", "rejects"],
  swallows: ["taken", "uncaught"],
  awaits: ["rejects", "rejects"],
  adopts: ["rejects", "rejects"],
  runs: ["rejects", "rejects"],
  absorbs: ["taken", "taken"],
  loses: ["uncaught", "uncaught"],
};

const pair = ({ ok, err }, lift = same) => [lift(ok(1)), lift(err(1))];

/** A success and a failure, by package and owner. */
const RECEIVERS = {
  ...Object.fromEntries(Object.entries(MAKERS).map(([name, makers]) => [name, () => pair(makers)])),
  "neverthrow ResultAsync": () => [neverthrow.okAsync(1), neverthrow.errAsync(1)],
  "ts-results-es AsyncResult": () => pair(MAKERS["ts-results-es"], (result) => result.toAsyncResult()),
  "true-myth": () => pair(mythResult),
  "true-myth task": () => [mythTask.resolve(1), mythTask.reject(1)],
  "fp-ts": () => [E.right(1), E.left(1)],
  "effect Either": () => pair(MAKERS.Either),
  effect: () => pair(MAKERS.Result),
  "typescript-result AsyncResult": () =>
    pair(MAKERS["typescript-result"], (result) => TypeScriptResult.fromAsync(Promise.resolve(result))),
  "purify-ts EitherAsync": () => pair(MAKERS["purify-ts"], purify.EitherAsync.liftEither),
};
const FREE = { "fp-ts": E, "effect Either": EffectEither, effect: EffectResult, "@praha/byethrow": byethrow };
const ARMS = "ok err Ok Err Left Right Resolved Rejected onLeft onRight onSuccess onFailure".split(" ");

const later = async (callback) => callback();
const stepping = (callback) =>
  async function* () {
    yield await callback();
  };
const unsafe = (callback) => neverthrow.fromSafePromise(later(callback));

/** The entries that are not called on a Result with a callback. */
const OTHER_USES = {
  "neverthrow ResultAsync": (f) => new neverthrow.ResultAsync(later(f)),
  "neverthrow fromSafePromise": unsafe,
  "neverthrow ResultAsync.combine": (f) => neverthrow.ResultAsync.combine([unsafe(f)]),
  "neverthrow ResultAsync.combineWithAllErrors": (f) => neverthrow.ResultAsync.combineWithAllErrors([unsafe(f)]),
  "neverthrow ResultAsync.unwrapOr": (f) => unsafe(f).unwrapOr(0),
  "neverthrow safeTry": (f) => neverthrow.safeTry(stepping(f)),
  "ts-results-es AsyncResult": (f) => new tsResults.AsyncResult(later(f)),
  "fp-ts function.pipe": (f) => F.pipe(1, f),
  "effect Function.pipe": (f) => effectPipe(1, f),
  "effect Pipeable.pipe": (f) => EffectResult.succeed(1).pipe(f),
  "typescript-result gen": (f) => TypeScriptResult.gen(stepping(f)),
  "typescript-result fromAsync": (f) => TypeScriptResult.fromAsync(later(f)),
  "better-result gen": (f) => Better.gen(stepping(f)),
  "@praha/byethrow pipe": (f) => byethrow.pipe(Promise.resolve(byethrow.succeed(1)), byethrow.map(f)),
};

/** Their types let the callback give no promise, or one that is not awaited, so only a throw is tried. */
const TAKES_NO_PROMISE =
  /^neverthrow (?:andThrough|asyncAndThrough)$|^true-myth task\.(?!match)|^typescript-result AsyncResult\.mapError$/;

function usesOf(library, key) {
  const other = OTHER_USES[`${library} ${key}`];
  if (other) return [other];
  const [name, owner] = key.split(".").reverse();
  const [receivers, free] = [RECEIVERS, FREE].map((table) => table[`${library} ${owner}`] ?? table[library]);
  const takesArms = /^(?:caseOf|mapBoth|tapBoth)/.test(name) || (name === "match" && !/neverthrow|fp-ts/.test(library));
  return [0, 1].map((side) => (f) => {
    const arms = Object.fromEntries(ARMS.map((arm) => [arm, f]));
    const given = takesArms ? [arms] : /^(?:bimap|fold|match|mapOr)/.test(name) ? [f, f] : [f];
    const result = receivers()[side];
    return free ? free[name](...given)(result) : result[name](...given);
  });
}

describe("the errors of a callback go where its entry says", () => {
  const cases = [...COMBINATORS].flatMap(([library, entries]) => [...entries].map((each) => [library, ...each]));

  it.each(cases)("%s %s %s", async (library, key, combinator) => {
    const seen = [];
    for (const use of usesOf(library, key)) seen.push(await fatesOf(use));
    const length = TAKES_NO_PROMISE.test(`${library} ${key}`) ? 1 : 2;
    const called = seen.filter(([fate]) => fate !== "never called").map((fates) => fates.slice(0, length).join());
    expect([...new Set(called)]).toEqual([FATES[combinator].slice(0, length).join()]);
  });
});
