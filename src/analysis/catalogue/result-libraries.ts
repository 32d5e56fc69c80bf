import path from "node:path";
import ts from "typescript";
import type { Project } from "../program/project.js";
import { callName } from "../syntax/functions.js";
import { parentOf } from "../syntax/tree.js";
import { members, ownerName } from "./names.js";

/** A function that runs a task, or awaits a promise, and turns its failure into a Result. */
export interface TryWrapper {
  readonly role: "wrapper";
  /** A synchronous wrapper does not see a rejection. */
  readonly awaits: boolean;
  /** The position of the task, or of an object with `try` and `catch`. */
  readonly task: number;
  /** The position of the callback that is given the failure. */
  readonly handler?: number;
  /** It returns a function that does the wrapping. */
  readonly lifts?: boolean;
  /** Every argument is a task. */
  readonly isVariadic?: boolean;
  /** The option with which it catches nothing. */
  readonly optOut?: string;
}

/** A function or method that gives one side of a Result, and throws on the other. */
export interface UnwrapEntry {
  readonly role: "unwrap";
  /** The failure itself, the failure only where that is an Error, or an error of its own. */
  readonly throws: "failure" | "errors" | "own";
  /** It gives the failure, and throws on a success. */
  readonly takesFailure?: boolean;
  /** With this many arguments beside the Result it has a fallback, and does not throw. */
  readonly safeFrom?: number;
}

export type LibraryEntry =
  | TryWrapper
  | UnwrapEntry
  /** A member or a free function that tells a success from a failure. */
  | { readonly role: "guard" }
  /** A free function whose callback at this position is given the failure. */
  | { readonly role: "handler"; readonly handler: number };

const wraps = (options: Partial<TryWrapper> = {}): TryWrapper => ({
  role: "wrapper",
  awaits: false,
  task: 0,
  handler: 1,
  ...options,
});
const awaits = (options: Partial<TryWrapper> = {}): TryWrapper => wraps({ awaits: true, ...options });
const unwraps = (throws: UnwrapEntry["throws"], safeFrom?: number): UnwrapEntry => ({
  role: "unwrap",
  throws,
  safeFrom,
});
const UNWRAPS_FAILURE: UnwrapEntry = { role: "unwrap", throws: "own", takesFailure: true };
const GUARD: LibraryEntry = { role: "guard" };
const HANDLER: LibraryEntry = { role: "handler", handler: 0 };

const library = (...entries: [string, LibraryEntry][][]): ReadonlyMap<string, LibraryEntry> => new Map(entries.flat());
const named = (names: string, entry: LibraryEntry): [string, LibraryEntry][] => members("", names, entry);

/** By package. A name is plain, or follows that of its class, namespace or file where it has to. */
export const RESULT_LIBRARIES: ReadonlyMap<string, ReadonlyMap<string, LibraryEntry>> = new Map(
  Object.entries({
    neverthrow: library(
      named("fromThrowable", wraps({ lifts: true })),
      named("ResultAsync.fromThrowable fromAsyncThrowable", awaits({ lifts: true })),
      named("fromPromise", awaits()),
      named("_unsafeUnwrap", unwraps("own")),
      named("_unsafeUnwrapErr", UNWRAPS_FAILURE),
      named("isOk isErr", GUARD),
    ),
    "ts-results-es": library(
      named("wrap", wraps()),
      named("wrapAsync", awaits()),
      named("unwrap expect", unwraps("own")),
      named("unwrapErr expectErr", UNWRAPS_FAILURE),
      named("isOk isErr", GUARD),
    ),
    "oxide.ts": library(
      named("safe", wraps({ handler: undefined })),
      named("unwrap expect", unwraps("own")),
      named("unwrapErr expectErr", UNWRAPS_FAILURE),
      named("isOk isErr", GUARD),
    ),
    "true-myth": library(
      named("result.safe", wraps({ lifts: true })),
      named("result.tryOr", wraps({ task: 1, handler: undefined })),
      named("result.tryOrElse", wraps({ task: 1, handler: 0 })),
      named("task.safe task.safeNullable", awaits({ lifts: true })),
      named("task.fromPromise task.safelyTry", awaits()),
      named("task.tryOr task.safelyTryOr", awaits({ task: 1, handler: undefined })),
      named("task.tryOrElse task.safelyTryOrElse", awaits({ task: 1, handler: 0 })),
      named("isOk isErr", GUARD),
      named("mapErr orElse unwrapOrElse mapRejected", HANDLER),
    ),
    "fp-ts": library(
      named("Either.tryCatch IOEither.tryCatch Option.tryCatch", wraps()),
      named("Either.tryCatchK IOEither.tryCatchK Option.tryCatchK", wraps({ lifts: true })),
      named("TaskEither.tryCatch TaskOption.tryCatch", awaits()),
      named("TaskEither.tryCatchK TaskOption.tryCatchK", awaits({ lifts: true })),
      named("isLeft isRight", GUARD),
      members("Either TaskEither", "mapLeft orElse orElseW getOrElse getOrElseW fold foldW match matchW", HANDLER),
    ),
    effect: library(
      named("try", wraps()),
      named("tryPromise", awaits()),
      named("Either.getOrThrow Either.getOrThrowWith Result.getOrThrowWith", unwraps("own")),
      named("Result.getOrThrow", unwraps("failure")),
      named("isLeft isRight isSuccess isFailure", GUARD),
      members("Either Result", "orElse getOrElse", HANDLER),
      named("Either.mapLeft Result.mapError", HANDLER),
    ),
    "@badrap/result": library(named("unwrap", unwraps("failure", 2)), named("isOk isErr", GUARD)),
    "typescript-result": library(
      named("try fromAsyncCatching genCatching mapCatching recoverCatching", awaits()),
      named("wrap", awaits({ lifts: true })),
      named("allCatching", awaits({ handler: undefined, isVariadic: true })),
      named("getOrThrow", unwraps("failure")),
      named("ok isOk isError assertOk", GUARD),
    ),
    "better-result": library(
      named("try", wraps({ handler: undefined })),
      named("tryPromise", awaits({ handler: undefined })),
      named("unwrap", unwraps("own")),
      named("isOk isErr isError", GUARD),
    ),
    "@praha/byethrow": library(
      named("try", awaits({ optOut: "safe" })),
      named("fn", awaits({ lifts: true, optOut: "safe" })),
      named("unwrap", unwraps("failure", 1)),
      named("isSuccess isFailure", GUARD),
      named("mapError orElse", HANDLER),
    ),
    "purify-ts": library(
      named("encase", wraps()),
      named("EitherAsync EitherAsyncTypeRef.fromPromise", awaits()),
      named("unsafeCoerce", unwraps("errors")),
      named("isLeft isRight", GUARD),
    ),
    "@sapphire/result": library(
      named("from", wraps()),
      named("fromAsync", awaits()),
      named("unwrap expect", unwraps("own")),
      named("unwrapErr expectErr", UNWRAPS_FAILURE),
      named("isOk isErr", GUARD),
      named("unwrapRaw", unwraps("failure")),
      named("isOkAnd isErrAnd", GUARD),
    ),
  }),
);

/** The last names of all the entries in one role. */
export function namesInRole(role: LibraryEntry["role"]): string[] {
  const entries = [...RESULT_LIBRARIES.values()].flatMap((each) => [...each]);
  return entries.filter(([, entry]) => entry.role === role).map(([name]) => name.replace(/.*\./, ""));
}

/** The entry for a declaration in one of the libraries. */
export function libraryEntry(project: Project, declaration: ts.Node): LibraryEntry | undefined {
  const parent = parentOf(declaration);
  if (ts.isFunctionTypeNode(declaration) && ts.isFunctionDeclaration(parent)) {
    // A wrapper that takes its task last is curried, and gives a wrapper that takes only the task.
    const curried = libraryEntry(project, parent);
    return curried?.role === "wrapper" && curried.task > 0 ? { ...curried, task: 0, handler: undefined } : undefined;
  }
  return entryIn(RESULT_LIBRARIES, project, declaration);
}

/** What a table by package and name has for a declaration. */
export function entryIn<Entry>(
  table: ReadonlyMap<string, ReadonlyMap<string, Entry>>,
  project: Project,
  declaration: ts.Node,
): Entry | undefined {
  const entries = table.get(project.originOf(declaration).packageName ?? "");
  // Bundlers rename what clashes with a keyword or another name: `try_`, `Result$1`.
  const name = entries && callName(declaration)?.replace(/_$|\$\d+$/, "");
  if (!entries || name === undefined) return undefined;
  const file = path.posix.basename(declaration.getSourceFile().fileName).replace(/\..*/, "");
  return entries.get(`${ownerName(declaration) ?? ""}.${name}`) ?? entries.get(`${file}.${name}`) ?? entries.get(name);
}
