import ts from "typescript";
import { isRootError, SOME_ERROR, type ErrorType } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import { alternativesOf, bareAwaited, isCall, receiverOf } from "../syntax/expressions.js";
import { returnedExpressions } from "../syntax/functions.js";
import type { Frame } from "./frame.js";
import { distinct, NONE, place, raiseOf, unknownAt, type Raise } from "./raise.js";
import { Opacity, type Value } from "./value.js";
import { read } from "./variables.js";

function fromTypes(frame: Frame, types: readonly ErrorType[], site: ts.Node): Raise[] {
  return types.flatMap((type) => {
    const isShapeOnly = type.kind === "class" && !(type.symbol.flags & ts.SymbolFlags.Value);
    if (!frame.flow.policy.tracksUnknown) return raiseOf("thrown", type, site);
    if (type.kind === "some" || type.kind === "parameter") return unknownAt(site, "unknown value");
    return isShapeOnly
      ? [raiseOf("thrown", type, site), unknownAt(site, "unknown value")]
      : raiseOf("thrown", type, site);
  });
}

/** What an expression is that the flow has not followed, going by its factory or its type. */
function untracked(frame: Frame, expression: ts.Expression, depth: number): readonly Raise[] {
  const { checker, symbols } = frame.context.project;
  const errors = errorTypesOf(frame.context.project);
  const node = bareAwaited(expression);
  if (ts.isIdentifier(node)) {
    const value = read(frame, node);
    if ((value.caught || value.errors.length > 0) && value.opacity === Opacity.Known) return NONE;
    const constant = depth < 4 ? symbols.constantValue(node) : undefined;
    if (constant) return alternativesOf(constant).flatMap((each) => untracked(frame, each, depth + 1));
    const symbol = symbols.of(node);
    const declaration = symbol?.valueDeclaration;
    // A test narrows a caught error's type, but does not show that the `try` can raise it.
    const isCaught = declaration && (ts.isCatchClause(declaration.parent) || ts.isParameter(declaration));
    const type = symbol && isCaught ? checker.getTypeOfSymbol(symbol) : checker.getTypeAtLocation(node);
    return fromTypes(frame, errors.ofType(type), node);
  }
  if (ts.isNewExpression(node) && errors.constructedBy(node.expression)?.isError) return NONE;
  // The caller picks the class, and the parameter's type gives only a base of it.
  if (
    ts.isNewExpression(node) &&
    !frame.flow.policy.tracksUnknown &&
    ts.isParameter(symbols.variableOf(node.expression) ?? node)
  )
    return fromTypes(frame, [SOME_ERROR], node);
  const called = isCall(node) && ts.isIdentifier(node.expression) ? errors.constructedBy(node.expression) : undefined;
  if (called?.builtin) return [raiseOf("thrown", called, node, true)];
  const factory = isCall(node) && !frame.flow.policy.tracksUnknown ? symbols.functionOf(node.expression) : undefined;
  const returned = factory ? returnedExpressions(factory).flatMap(alternativesOf) : [];
  const isFluent = returned.length > 0 && returned.every(({ kind }) => kind === ts.SyntaxKind.ThisKeyword);
  const receiver = isFluent && isCall(node) ? receiverOf(node) : undefined;
  const own = receiver ? thrownBy(frame, receiver, frame.evaluate(receiver)) : NONE;
  if (own.length > 0) return own;
  const types = errors.ofType(checker.getTypeAtLocation(node));
  // A factory's return type is often a base of the class that it makes.
  const makesNamedClass = (each: ts.Node): boolean =>
    ts.isNewExpression(each) && errors.constructedBy(each.expression) !== undefined;
  const isWide = types.every((type) => type.kind === "some" || isRootError(type)) || returned.every(makesNamedClass);
  const made = factory && isWide ? frame.flow.summaryOf(factory).result.errors : NONE;
  return made.length > 0 ? made.map((raise) => place(raise, node)) : fromTypes(frame, types, node);
}

/** What throwing, or rejecting with, an expression raises. `value` is what the expression came to. */
export function thrownBy(frame: Frame, expression: ts.Expression, value: Value): readonly Raise[] {
  if (frame.isSaturated) return NONE;
  if (frame.flow.policy.onlyChecked) return value.errors;
  const isFollowed = (each: ts.Expression): boolean =>
    isCall(bareAwaited(each)) && value.errors.length > 0 && value.opacity === Opacity.Known;
  const rest = alternativesOf(expression).flatMap((each) => (isFollowed(each) ? NONE : untracked(frame, each, 0)));
  const made = [...value.errors, ...rest];
  // A caught error is reported where it was first raised; a stored one where it is thrown.
  const keepsSite = (raise: Raise): boolean => value.caught && value.errors.includes(raise);
  const { depth } = frame.flow.policy;
  const isNew = (raise: Raise): boolean => depth !== undefined && raise.basis === "thrown";
  const thrown = (raise: Raise): Raise => place(isNew(raise) ? { ...raise, reach: depth } : raise, expression);
  return distinct(made.map((raise) => (keepsSite(raise) ? raise : thrown(raise))));
}

/** A rejection whose reason cannot be named. It counts only where failures are looked for. */
export function unnamedFailure({ flow: { policy } }: Frame, site: ts.Node): readonly Raise[] {
  return policy.findsFailures ? [{ ...raiseOf("thrown", SOME_ERROR, site), reach: policy.depth }] : NONE;
}
