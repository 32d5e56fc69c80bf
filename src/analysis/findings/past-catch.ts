import type ts from "typescript";
import { callOf, callTaking, lastName } from "../syntax/expressions.js";
import { isDiscarded } from "../syntax/fate.js";
import { enclosingUnit } from "../syntax/functions.js";
import { catcherOf } from "../syntax/loops.js";
import type { Escape } from "./escapes.js";

/** The promise that is returned from inside a `try`, past its catch clause. */
export function returnedPastCatch({ raises, exit, unit }: Escape): ts.Expression | undefined {
  const { unawaited } = raises[0];
  const isOwn = exit === "rejections" && unawaited && enclosingUnit(unawaited) === unit;
  return isOwn && catcherOf(unawaited) ? unawaited : undefined;
}

/** Whether `await` would only move a rejection to a function whose own promise is dropped on the spot. */
export function isLostIfAwaited({ site }: Escape): boolean {
  const unit = enclosingUnit(site);
  const [call, taker] = [callOf(unit), callTaking(unit)];
  return !catcherOf(site) && (call ? isDiscarded(call) : !!taker && lastName(taker.expression) === "forEach");
}
