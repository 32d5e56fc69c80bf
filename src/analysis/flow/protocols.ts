import ts from "typescript";
import { isThenable, isUntyped, presentArms } from "../program/types.js";
import { dressed } from "../syntax/expressions.js";
import { isFunctionNode } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";
import type { Frame } from "./frame.js";
import { invoke } from "./invoke.js";
import { NONE, union, unknownAt, type Raise } from "./raise.js";
import { calling, NO_SCOPE, Opacity, type Value } from "./value.js";

/** What the methods under well-known symbols raise, which a loop, a spread or `using` calls with no call to show. */
export function raisedByProtocol(frame: Frame, subject: ts.Expression, symbols: readonly string[]): readonly Raise[] {
  const { contracts, project } = frame.context;
  // Reading the body of every iterator would cost the type of whatever is looped over.
  const isRead = (name: string): boolean => /dispose/i.test(name) && project.members.mayHaveBody(name);
  const names = symbols
    .map((symbol) => `[Symbol.${symbol}]`)
    .filter((name) => frame.context.names.mayConcern(name) || isRead(name));
  if (names.length === 0) return NONE;
  const members = presentArms(project.checker.getTypeAtLocation(subject)).flatMap((arm) => arm.getProperties());
  const methods = members.flatMap(({ valueDeclaration: method }) =>
    method && names.includes(declaredName(method) ?? "") && (isFunctionNode(method) || contracts.of(method))
      ? [method]
      : [],
  );
  const callee = calling(
    ...methods.map((declaration) => ({ kind: "function" as const, declaration, reference: subject, scope: NO_SCOPE })),
  );
  const { throws, result } = invoke(frame, callee, [], subject);
  return [...throws, ...result.rejections, ...result.iteration];
}

function isIteratedPromise({ context: { project } }: Frame, subject: ts.Expression): boolean {
  const { parent } = dressed(subject);
  return (
    ts.isForOfStatement(parent) &&
    !!parent.awaitModifier &&
    isThenable(project.checker, project.checker.getTypeAtLocation(subject))
  );
}

/** What iterating a value raises. */
export function iterationOf(frame: Frame, value: Value, expression: ts.Expression): readonly Raise[] {
  if (frame.isSaturated) return value.iteration;
  // Only a promise that is also an async iterable, such as a paged list, can be iterated; it fails the same way.
  if (value.rejections.length > 0 && isIteratedPromise(frame, expression))
    return union(value.iteration, value.rejections);
  const declared =
    value.iteration.length > 0 ? value.iteration : raisedByProtocol(frame, expression, ["iterator", "asyncIterator"]);
  if (value.opacity === Opacity.Known) return declared;
  const { checker, symbols } = frame.context.project;
  const type = checker.getApparentType(checker.getNonNullableType(symbols.written.orChecked(expression)));
  const isPlain =
    !isUntyped(type) &&
    (checker.isArrayLikeType(type) ||
      /^(?:String|(?:Readonly)?(?:Map|Set)|\w+Array|(?:Array|Map|Set|RegExpString)Iterator)$/.test(
        type.getSymbol()?.name ?? "",
      ));
  return isPlain ? declared : [...declared, unknownAt(expression, "unknown value")];
}

/** Iterates a value, and gives its elements. */
export function iterate(frame: Frame, value: Value, expression: ts.Expression): Value {
  frame.raise(iterationOf(frame, value, expression), expression);
  return frame.elementsOf(value);
}
