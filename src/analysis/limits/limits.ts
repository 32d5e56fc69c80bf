// Every bound of the analysis. Each is a property of the code that is read, so no verdict depends on a clock or on the
// order of files. docs/limits.md says what they mean to users.

// These change only the cost of an answer.

/** Calls nested this deep are read with their very arguments. Below, a function is summarised in terms of its parameters. */
export const EXACT_LEVELS = 2;

/** A call that can reach more functions than this is summarised in terms of its parameters at once. */
export const MOST_EXACT_TARGETS = 4;

/** Beyond this many nested questions the next one waits its turn, which keeps the call stack short. */
export const DEEPEST_NESTING = 32;

/** Of the ways from a call down to an error, the shortest are kept. They serve only to explain it. */
export const MOST_WAYS = 8;

/** After this many scans, a list of errors is indexed by class. */
export const MOST_SCANS = 8;

/** Declarations that the filter for Results follows. Beyond, it asks the checker. */
export const DEEPEST_HINT = 50;

/** Names and members that are followed to a written type. Beyond, the checker is asked. */
export const DEEPEST_WRITTEN_TYPE = 12;

/** The files whose edits are followed, so that answers which have not read them are kept. */
export const MOST_WATCHED_FILES = 4;

/** The values that kept answers have numbered over all edits. With more, they start anew. */
export const MOST_KEPT_VALUES = 200_000;

// Beyond these, code counts as unknown to the handler and Result rules.

/** Calls from a handler into its helpers, factories, guards and aliases of `reject`. */
export const DEEPEST_HELPER = 4;

/** Constants that name each other, in a test of an error. */
export const LONGEST_ALIASING = 8;

/** Keys under which an error is nested, as in `details.cause`. Further in, the outermost holds it whole. */
export const DEEPEST_KEY = 4;

/** The positions that an error may take in a list, after a spread of unknown length. */
export const OPEN_POSITIONS = 4;

/** Promises and arrays around a Result. */
export const DEEPEST_RESULT = 3;

/** The arms of a union that is a Result. One with more is a set of messages. */
export const MOST_ARMS = 24;

// Beyond these a condition is widened, so a failure that a call rules out may still be reported.

/** The clauses of the condition under which a failure happens, and the alternatives in each. */
export const MOST_CLAUSES = 4;
export const MOST_ATOMS = 4;

/** The members and defaults between a parameter and what is tested of it. */
export const MOST_STEPS_INTO_ARGUMENT = 4;

/** The different conditions of the failures of one call. */
export const MOST_CONDITIONS = 16;

// Beyond these, a type argument or a text counts as unknown.

/** Base classes that are searched for a type argument. Broken code can extend itself. */
export const DEEPEST_BASE = 8;

/** The forms that a text can take, and the expressions that are read to find them. */
export const MOST_TEXT_FORMS = 256;
export const MOST_TEXT_STEPS = 2000;

// These can hide an error, and the user is told when one does.

/** Lists, objects and closures in each other. Recursion could otherwise nest them for ever. */
export const DEEPEST_VALUE = 6;

/** The functions, promises and errors in the arguments of one call that is summarised in terms of its parameters. */
export const MOST_PLACEHOLDERS = 16;

/** How far into the lists and objects among those arguments they are looked for. */
export const DEEPEST_PLACEHOLDER = 1;

/** Rounds of one loop. Each carries a value one assignment further. */
export const MOST_ROUNDS = 64;

const NOTICES = {
  value: `a value holds lists, objects or functions more than ${DEEPEST_VALUE} deep, and errors further in are not followed`,
  placeholders: `functions, promises or errors are passed on from call to call more than ${DEEPEST_PLACEHOLDER} deep inside an argument, or more than ${MOST_PLACEHOLDERS} at once, and those are not followed`,
  wrapper: "an error is handed to a function that many wrappers have passed on, and is not followed into it",
  rounds: `a loop hands a value on through more than ${MOST_ROUNDS} variables, and it is not followed further`,
};

interface Place {
  getSourceFile(): { readonly fileName: string; getLineAndCharacterOfPosition(position: number): { line: number } };
  getStart(): number;
}

const told = new Set<string>();

/** Tells the user, once in a process, that a limit was met. It is no report: nothing in their code is wrong. */
export function tellOfLimit(limit: keyof typeof NOTICES, place: Place): void {
  if (told.has(limit)) return;
  told.add(limit);
  const file = place.getSourceFile();
  const line = file.getLineAndCharacterOfPosition(place.getStart()).line + 1;
  process.emitWarning(`at ${file.fileName}:${line}, and perhaps elsewhere, ${NOTICES[limit]}.`, "CheckedErrorsLimit");
}
