import ts from "typescript";
import { lazy } from "../caching/memo.js";
import { isRootError, SOME_ERROR, type ErrorType } from "../errors/error-type.js";
import { alternativesOf, bareAwaited, isCall, receiverOf, type Call } from "../syntax/expressions.js";
import { returnedExpressions } from "../syntax/functions.js";
import { unconditional } from "./conditions.js";
import type { Frame } from "./frame.js";
import { distinct, NONE, place, raiseOf, type Raise } from "./raise.js";
import { reachOf } from "./reach.js";
import { Opacity, type Value } from "./value.js";
import { read } from "./variables.js";

function fromTypes(frame: Frame, types: readonly ErrorType[], site: ts.Node): Raise[] {
  return types.flatMap((type) => {
    const unknown = frame.flow.unknownAt(site, "unknown value");
    if (frame.policy.view !== "any code") return raiseOf("thrown", type, site);
    if (type.kind === "some" || type.kind === "parameter") return unknown;
    return [raiseOf("thrown", type, site), ...(frame.resolver.errors.isOnlyShape(type) ? unknown : NONE)];
  });
}

/** What a call gives that the flow has not followed, going by its factory or its type. */
function madeBy(frame: Frame, node: Call): readonly Raise[] {
  const { errors, functions, names } = frame.resolver;
  const made =
    ts.isNewExpression(node) || ts.isIdentifier(node.expression) ? errors.constructedBy(node.expression) : undefined;
  if (ts.isNewExpression(node) && made?.isError) return NONE;
  if (made?.builtin) return [raiseOf("thrown", made, node, true)];
  if (frame.policy.view === "any code") return fromTypes(frame, errors.typesOf(node), node);
  if (functions.isSignal(node)) return NONE;
  // The caller picks the class, and the parameter's type gives only a base of it.
  if (ts.isNewExpression(node) && ts.isParameter(names.variableOf(node.expression) ?? node))
    return fromTypes(frame, [SOME_ERROR], node);
  const factory = functions.named(node.expression);
  const returned = factory ? returnedExpressions(factory).flatMap(alternativesOf) : [];
  const isFluent = returned.length > 0 && returned.every(({ kind }) => kind === ts.SyntaxKind.ThisKeyword);
  const receiver = isFluent ? receiverOf(node) : undefined;
  const own = receiver ? thrownBy(frame, receiver, frame.evaluate(receiver)) : NONE;
  if (own.length > 0) return own;
  const types = errors.typesOf(node);
  // A factory's return type is often a base of the class that it makes.
  const makesNamedClass = (each: ts.Node): boolean =>
    ts.isNewExpression(each) && errors.constructedBy(each.expression) !== undefined;
  const isWide = types.every((type) => type.kind === "some" || isRootError(type)) || returned.every(makesNamedClass);
  const found = factory && isWide ? unconditional(frame.flow.summaryOf(factory).result.errors) : NONE;
  return found.length > 0 ? found.map((raise) => place(raise, node)) : fromTypes(frame, types, node);
}

/** What an expression is that the flow has not followed. */
function untracked(frame: Frame, expression: ts.Expression, seen: readonly ts.Node[] = []): readonly Raise[] {
  const { errors, names } = frame.resolver;
  const node = bareAwaited(expression);
  if (isCall(node)) return madeBy(frame, node);
  if (ts.isIdentifier(node)) {
    const value = read(frame, node);
    if ((value.caught || value.errors.length > 0) && value.opacity === Opacity.Known) return NONE;
    const constant = names.constantValue(node);
    if (constant && !seen.includes(constant))
      return alternativesOf(constant).flatMap((each) => untracked(frame, each, [...seen, constant]));
  }
  return fromTypes(frame, errors.typesOf(node), node);
}

/** What throwing, or rejecting with, an expression raises. `value` is what the expression came to. */
export function thrownBy(frame: Frame, expression: ts.Expression, value: Value): readonly Raise[] {
  const { policy, resolver } = frame;
  if (frame.isSaturated) return NONE;
  if (policy.plainThrows === false) return value.errors;
  const isFollowed = (each: ts.Expression): boolean =>
    !ts.isIdentifier(bareAwaited(each)) && value.errors.length > 0 && value.opacity === Opacity.Known;
  const rest = alternativesOf(expression).flatMap((each) => (isFollowed(each) ? NONE : untracked(frame, each)));
  const reach = lazy(() =>
    reachOf(policy) === undefined || resolver.errors.receivesFailure(expression) ? undefined : reachOf(policy),
  );
  // A caught error is reported where it was first raised; a stored one where it is thrown.
  const thrown = (raise: Raise): Raise =>
    value.caught && value.errors.includes(raise)
      ? raise
      : place(raise.basis === "thrown" ? { ...raise, reach: reach() } : raise, expression);
  return distinct([...value.errors, ...rest].map(thrown));
}

/** A rejection whose reason cannot be named. It counts only where failures are looked for. */
export function unnamedFailure({ policy }: Frame, site: ts.Node): readonly Raise[] {
  return policy.view === "this program" ? [{ ...raiseOf("thrown", SOME_ERROR, site), reach: reachOf(policy) }] : NONE;
}

/** What a promise can reject with whose `reject` is kept, or handed on. */
export function keptRejection({ policy }: Frame, site: ts.Node): readonly Raise[] {
  return policy.view === "this program" ? [raiseOf("assumed", SOME_ERROR, site)] : NONE;
}
