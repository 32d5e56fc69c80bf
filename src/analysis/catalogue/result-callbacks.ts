import { members } from "./names.js";

/** What a function of a Result library does with the errors of its callbacks, or of the promises that it is given. */
export type Combinator =
  /** A throw gets out. A promise is put in the Result as it is. */
  | "holds"
  /** A throw gets out. It gives what the callback returns, or a promise of that. */
  | "gives"
  /** A throw gets out. A promise is dropped. */
  | "drops"
  /** A throw is taken. A promise is dropped. */
  | "swallows"
  /** A throw or a rejection rejects its promise. */
  | "awaits"
  /** A throw or a rejection is taken. */
  | "absorbs"
  /** A throw is an unhandled rejection, and its own promise never settles. */
  | "loses"
  /** It rejects when a promise that it is given does. */
  | "adopts"
  /** It throws, or rejects if it gives a promise, with what its callbacks or its generator raise. */
  | "runs"
  /** It hands its first argument, or its receiver, from each callback to the next. */
  | "pipes"
  | "pipesReceiver";

const library = (...entries: [string, Combinator][][]): ReadonlyMap<string, Combinator> => new Map(entries.flat());

/** By package, and named as in `RESULT_LIBRARIES`. */
export const COMBINATORS: ReadonlyMap<string, ReadonlyMap<string, Combinator>> = new Map(
  Object.entries({
    neverthrow: library(
      members("", "map mapErr andThrough", "holds"),
      members("", "andThen orElse match asyncMap asyncAndThen asyncAndThrough", "gives"),
      members("", "andTee orTee", "swallows"),
      members("ResultAsync", "map mapErr andThen andThrough orElse match", "awaits"),
      members("ResultAsync", "andTee orTee", "absorbs"),
      members("", "ResultAsync fromSafePromise", "adopts"),
      members("ResultAsync", "combine combineWithAllErrors unwrapOr", "adopts"),
      members("", "safeTry", "runs"),
    ),
    "ts-results-es": library(
      members("result", "map mapErr", "holds"),
      members("result", "andThen orElse mapOr mapOrElse unwrapOrElse", "gives"),
      members("AsyncResult", "map mapErr andThen orElse", "awaits"),
      members("", "AsyncResult", "adopts"),
    ),
    "oxide.ts": library(
      members("", "map mapErr", "holds"),
      members("", "andThen orElse mapOr mapOrElse unwrapOrElse", "gives"),
      members("", "filter", "drops"),
    ),
    "true-myth": library(
      members("result", "map mapErr", "holds"),
      members("result", "andThen orElse match mapOr mapOrElse unwrapOrElse", "gives"),
      members("result", "inspect inspectErr", "drops"),
      members("task", "map mapRejected andThen orElse inspect inspectRejected", "loses"),
      members("task", "match", "awaits"),
    ),
    "fp-ts": library(
      members("Either", "map mapLeft bimap", "holds"),
      members("Either", "chain chainW flatMap orElse orElseW getOrElse getOrElseW fold foldW match matchW", "gives"),
      members("function", "pipe", "pipes"),
    ),
    effect: library(
      members("Either Result", "map mapBoth", "holds"),
      members("", "Either.mapLeft Result.mapError", "holds"),
      members("Either Result", "flatMap orElse getOrElse match", "gives"),
      members("Function", "pipe", "pipes"),
      members("Pipeable", "pipe", "pipesReceiver"),
    ),
    "@badrap/result": library(members("", "map", "holds"), members("", "chain", "gives")),
    "typescript-result": library(
      members("", "mapError", "holds"),
      members("", "map recover fold getOrElse", "gives"),
      members("", "onSuccess onFailure", "drops"),
      members("AsyncResult", "map mapError recover fold getOrElse onSuccess onFailure", "awaits"),
      members("", "gen fromAsync", "runs"),
    ),
    // What gets out of a callback is the cause of a `Panic`.
    "better-result": library(
      members("", "map mapError", "holds"),
      members("", "andThen tryRecover match", "gives"),
      members("", "tap tapError tapBoth", "drops"),
      members("", "andThenAsync tryRecoverAsync tapAsync tapErrorAsync tapBothAsync", "awaits"),
      members("", "gen", "runs"),
    ),
    "@praha/byethrow": library(
      members("", "map mapError andThen andThrough orElse orThrough inspect inspectError", "gives"),
      members("", "pipe", "runs"),
    ),
    "purify-ts": library(
      members("Either", "map mapLeft bimap extend", "holds"),
      members("Either", "chain chainLeft caseOf altLazy orDefaultLazy leftOrDefaultLazy", "gives"),
      members("Either", "ifLeft ifRight", "drops"),
      members("EitherAsync", "map mapLeft bimap extend chain chainLeft", "absorbs"),
      members("EitherAsync", "ifLeft ifRight", "swallows"),
      members("EitherAsync", "caseOf", "awaits"),
    ),
    "@sapphire/result": library(
      members("", "map mapErr", "holds"),
      members("", "andThen orElse match mapInto mapErrInto mapOr mapOrElse unwrapOrElse isOkAnd isErrAnd", "gives"),
      members("", "inspect inspectErr", "drops"),
      members("", "inspectAsync inspectErrAsync", "awaits"),
    ),
  }),
);

export const COMBINATOR_NAMES = [...COMBINATORS.values()].flatMap((entries) =>
  [...entries.keys()].map((name) => name.replace(/.*\./, "")),
);
