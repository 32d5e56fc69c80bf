import ts from "typescript";
import { callTaking, lastName } from "../syntax/expressions.js";
import { fateOf } from "../syntax/fate.js";
import { enclosingUnit, isAsync, isGenerator } from "../syntax/functions.js";
import type { CallSite } from "./call-site.js";
import { functionAt } from "./callees.js";
import type { Frame } from "./frame.js";
import { invoke } from "./invoke.js";
import { NONE, trailOf, union, unknownAt, type Raise } from "./raise.js";
import { calling, Opacity, type Effects, type Value } from "./value.js";

export const DISPOSERS = ["dispose", "asyncDispose"];

function callProtocol(frame: Frame, subject: ts.Expression, symbols: readonly string[]): Effects {
  const methods = frame.resolver.members.protocolsOf(subject, symbols);
  return invoke(frame, calling(...methods.map((each) => functionAt(each, subject))), [], subject);
}

/** What the methods under well-known symbols raise, which a loop, a spread or `using` calls with no call to show. */
export function raisedByProtocol(frame: Frame, subject: ts.Expression, symbols: readonly string[]): readonly Raise[] {
  const { throws, result } = callProtocol(frame, subject, symbols);
  return [...throws, ...result.rejections, ...result.iteration];
}

/** Disposes of what a `using` holds. Without `await`, nothing waits for the promise of that. */
export function dispose(frame: Frame, declaration: ts.VariableDeclaration, resource: ts.Expression): void {
  // `await using` is flagged as both `using` and `const`.
  const awaits = (declaration.parent.flags & ts.NodeFlags.Const) !== 0;
  const { throws, result } = callProtocol(frame, resource, awaits ? DISPOSERS : ["dispose"]);
  frame.raise(
    [...throws, ...(awaits ? result.rejections : NONE), ...frame.flow.unknownAt(declaration, "unknown value")],
    declaration,
  );
  if (!awaits) frame.raiseOutOfBand(result.rejections, declaration, "floating");
}

/** Whether the loop over a value, or the `yield*` of it, is one that awaits. */
function isAwaitedIteration(subject: ts.Expression): boolean {
  const { by } = fateOf(subject);
  return ts.isForOfStatement(by)
    ? by.awaitModifier !== undefined
    : ts.isYieldExpression(by) && isAsync(enclosingUnit(by));
}

/** What iterating a value raises. */
export function iterationOf(frame: Frame, value: Value, expression: ts.Expression): readonly Raise[] {
  const { types } = frame.resolver;
  if (frame.isSaturated) return value.iteration;
  const awaits =
    isAwaitedIteration(expression) || lastName(callTaking(expression)?.expression ?? expression) === "fromAsync";
  // Only a promise that is also an async iterable, such as a paged list, can be iterated; it fails the same way.
  if (value.rejections.length > 0 && awaits && types.isPromise(expression))
    return union(value.iteration, value.rejections);
  const declared =
    value.iteration.length > 0
      ? value.iteration
      : raisedByProtocol(frame, expression, awaits ? ["iterator", "asyncIterator"] : ["iterator"]);
  const isKnown = value.opacity === Opacity.Known || types.iteratesPlainly(expression);
  return isKnown ? declared : [...declared, unknownAt(expression, "unknown value")];
}

/** `generator.return()` runs only the `finally` blocks that are open. */
export function closeGenerator(frame: Frame, { node, receiver }: CallSite): Value {
  const isInCleanUp = ({ site }: Raise): boolean => {
    const block = ts.findAncestor(site, (at) =>
      ts.isFunctionLike(at) || ts.isSourceFile(at)
        ? "quit"
        : ts.isTryStatement(at.parent) && at.parent.finallyBlock === at,
    );
    return block !== undefined && isGenerator(enclosingUnit(block));
  };
  const raises = receiver.iteration.filter((raise) => trailOf(raise).some(isInCleanUp) || raise.basis === "unknown");
  if (raises.length > 0 && frame.resolver.types.isPromise(node)) return frame.rejecting(raises);
  frame.raise(raises, node);
  return frame.flow.settled;
}

/** Iterates a value, and gives its elements. */
export function iterate(frame: Frame, value: Value, expression: ts.Expression): Value {
  frame.raise(iterationOf(frame, value, expression), expression);
  return frame.elementsOf(value);
}
