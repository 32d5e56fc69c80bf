// An element gives its props to a component, or its handlers to the host, which runs them later.
import ts from "typescript";
import { isFunctionNode } from "../syntax/functions.js";
import { Frame } from "./frame.js";
import { invoke } from "./invoke.js";
import type { Raise } from "./raise.js";
import { withPresence } from "./value-tests.js";
import { calling, isBlank, NOTHING, type Value } from "./value.js";

function propsOf(frame: Frame, { attributes }: ts.JsxOpeningLikeElement): Map<string, Value> {
  const props = new Map<string, Value>();
  for (const attribute of attributes.properties) {
    if (ts.isJsxSpreadAttribute(attribute)) {
      for (const [name, member] of frame.evaluate(attribute.expression).members ?? []) props.set(name, member);
      continue;
    }
    const { name, initializer } = attribute;
    const written = initializer && ts.isJsxExpression(initializer) ? initializer.expression : initializer;
    const value = written && !frame.maySkip(written) ? frame.evaluate(written) : NOTHING;
    if (written && !isBlank(value)) props.set(name.getText(), withPresence(frame, written, value));
    else props.delete(name.getText());
  }
  return props;
}

const isHost = ({ tagName }: ts.JsxOpeningLikeElement): boolean =>
  ts.isIdentifier(tagName) && /^[a-z]/.test(tagName.text);

/** What a prop does is the business of whoever gives it. */
const isOwn = ({ unknown }: Raise): boolean => unknown !== "callback parameter";

export function evaluateElement(frame: Frame, element: ts.JsxOpeningLikeElement): void {
  const { resolver, policy } = frame;
  const props = propsOf(frame, element);
  const functions = [...props].filter(([, { callables }]) => callables.length > 0);
  if (functions.length === 0 || frame.skipsDeadEnds || policy.view === "any code") return;
  if (isHost(element)) {
    for (const [, handler] of functions.filter(([name]) => /^on[A-Z]/.test(name))) {
      const { throws, result } = invoke(frame, calling(...handler.callables), [], element);
      frame.raiseOutOfBand([...throws, ...result.rejections].filter(isOwn), element, "deferred");
    }
    return;
  }
  const { tagName } = element;
  const named = ts.isJsxNamespacedName(tagName) ? NOTHING : frame.evaluate(tagName);
  const components = named.callables.filter(
    ({ kind, declaration }) => kind === "function" && isFunctionNode(declaration),
  );
  // What rendering throws goes to an error boundary, so only what the component sends out of band is kept.
  if (components.length > 0) invoke(frame, calling(...components), [{ ...NOTHING, members: props }], element);
  else
    for (const [name, { callables }] of functions) {
      const handed = calling(...callables.filter(({ handedAt }) => handedAt));
      const { rejections } = invoke(frame, handed, [], element).result;
      if (rejections.length > 0 && resolver.types.ignoresValueOf(element, name))
        frame.raiseOutOfBand(rejections, element, "floating");
    }
}
