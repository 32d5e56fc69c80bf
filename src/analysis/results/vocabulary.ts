// The words that Result types use for their parts. A word alone never makes a type a Result.
import { LIST_METHODS } from "../syntax/list-methods.js";

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** Boolean members, or methods, that are true of a success. */
export const SUCCESS_FLAGS = words("ok success succeeded successful valid isOk isSuccess isSuccessful isRight isValid");
export const FAILURE_FLAGS = words("err error failed failure isErr isError isFail isFailed isFailure isLeft hasError");

/** Values of a discriminant, in lower case. */
export const SUCCESS_TAGS = words("ok success succeeded successful right");
export const FAILURE_TAGS = words("err error fail failed failure left");

/** A type with one of these describes work in progress, such as a query in a UI, and not how work ended. */
export const PROGRESS =
  /^(?:is_?)?(?:loading|pending|progress|idle|fetching|running|validating|queued|info|warn(?:ing)?)$/i;

export const FAILURE_KEYS = words("error err left failure issues errors reason exception cause");
/** The members from which a failure can be told. */
export const TELLING: ReadonlySet<string> = new Set([...FAILURE_KEYS, ...SUCCESS_FLAGS, ...FAILURE_FLAGS]);
/** Members that describe the exchange, beside its value or error. */
export const METADATA_KEYS = words("status statusText count message code headers request response meta");
export const VALUE_KEYS = words("data value val result output right success payload");
export const SUCCESS_CLASSES = words("Ok OkImpl Success Right");
export const FAILURE_PARAMETER = /^(?:E|L|F|T?Err(?:or)?(?:Type|Value)?|T?Left|T?Failure)$/;

/** Methods that give the value of a home-made Result and throw on a failure. */
export const UNWRAP_METHODS = words(`unwrap unsafeUnwrap _unsafeUnwrap unwrapOrThrow getOrThrow orThrow orElseThrow
  valueOrThrow getValueOrThrow unsafeGet getUnsafe`);
/** Those of them whose argument describes the error, and is no fallback. */
export const TAKE_MESSAGE = words("expect unwrapOrThrow getOrThrow orThrow orElseThrow valueOrThrow getValueOrThrow");

/** The same, for names that many other types use too. */
export const COMMON_UNWRAP_METHODS = words("get getValue getResult expect value");

/** Methods whose callback makes the new failure from the old. */
export const FAILURE_MAPPERS = words("mapErr mapError mapLeft mapFailure mapRejected");
/** Methods whose callback takes the failure and stands in for it. */
export const RECOVERERS = words("orElse orElseW recover recoverWith unwrapOrElse getOrElse getOrElseW chainLeft");
/** Methods whose callback sees the failure, which goes on unchanged. */
export const OBSERVERS = words(`orTee inspectErr inspectErrAsync inspectError inspectRejected tapErr tapError
  tapErrorAsync tapLeft onFailure onError ifLeft ifFailure tapBoth tapBothAsync orElseFirst orElseFirstW
  orElseFirstIOK orElseFirstTaskK`);
/** Methods that cannot add a failure. */
export const SUCCESS_ONLY = words(`map asyncMap andTee tap tapAsync inspect inspectAsync onSuccess ifRight ifSuccess
  run catch finally`);
/** Methods whose callback only sees one outcome. */
export const TEES: ReadonlySet<string> = new Set([
  ...OBSERVERS,
  ...words("andTee tap inspect onSuccess ifRight ifSuccess"),
]);

/** Methods with one callback for each outcome. */
export const MATCHERS = words("match fold either caseOf");
/** Functions that make a Result of one kind, and do nothing else. */
export const SUCCESS_MAKERS = words("ok Ok success succeed right");
export const FAILURE_MAKERS = words("err Err fail failure left");

/** Functions of the language that hand on what their callbacks or promises give. */
export const CONDUITS: ReadonlySet<string> = new Set([
  ...words("from fromAsync all race any then catch finally try call apply"),
  ...[...LIST_METHODS].filter(([, { role }]) => role === "map" || role === "flatten").map(([name]) => name),
]);
