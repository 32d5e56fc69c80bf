import mustUseResult from "./must-use-result.js";
import noBlanketCatch from "./no-blanket-catch.js";
import noCaughtSignals from "./no-caught-signals.js";
import noDroppedCause from "./no-dropped-cause.js";
import noImpossibleCatch from "./no-impossible-catch.js";
import noLogAndRethrow from "./no-log-and-rethrow.js";
import noMaskingFinally from "./no-masking-finally.js";
import noSkippedCleanup from "./no-skipped-cleanup.js";
import noSwallowedErrors from "./no-swallowed-errors.js";
import noThrowAsControlFlow from "./no-throw-as-control-flow.js";
import noThrowInResultFunction from "./no-throw-in-result-function.js";
import noUncaughtErrors from "./no-uncaught-errors.js";
import noUncheckedUnwrap from "./no-unchecked-unwrap.js";
import noUndeclaredThrows from "./no-undeclared-throws.js";
import noUnhandledErrors from "./no-unhandled-errors.js";
import noUnusedThrows from "./no-unused-throws.js";
import noWidenedThrows from "./no-widened-throws.js";
import validThrows from "./valid-throws.js";

export const rules = {
  // The first rule of a preset is the one that speaks of a wrong set-up.
  "no-unhandled-errors": noUnhandledErrors,
  "must-use-result": mustUseResult,
  "no-blanket-catch": noBlanketCatch,
  "no-caught-signals": noCaughtSignals,
  "no-dropped-cause": noDroppedCause,
  "no-impossible-catch": noImpossibleCatch,
  "no-log-and-rethrow": noLogAndRethrow,
  "no-masking-finally": noMaskingFinally,
  "no-skipped-cleanup": noSkippedCleanup,
  "no-swallowed-errors": noSwallowedErrors,
  "no-throw-as-control-flow": noThrowAsControlFlow,
  "no-throw-in-result-function": noThrowInResultFunction,
  "no-uncaught-errors": noUncaughtErrors,
  "no-unchecked-unwrap": noUncheckedUnwrap,
  "no-undeclared-throws": noUndeclaredThrows,
  "no-unused-throws": noUnusedThrows,
  "no-widened-throws": noWidenedThrows,
  "valid-throws": validThrows,
};
