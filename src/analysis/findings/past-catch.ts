import type ts from "typescript";
import { catcherOf } from "../syntax/loops.js";
import { enclosingUnit } from "../syntax/functions.js";
import type { Escape } from "./escapes.js";

/** The promise that is returned from inside a `try`, past its catch clause. */
export function returnedPastCatch({ raises, exit, unit }: Escape): ts.Expression | undefined {
  const { unawaited } = raises[0];
  const isOwn = exit === "rejections" && unawaited && enclosingUnit(unawaited) === unit;
  return isOwn && catcherOf(unawaited) ? unawaited : undefined;
}
