import ts from "typescript";
import type { Behaviour } from "../catalogue/behaviours.js";
import { isThenable } from "../program/types.js";
import { argumentsOf, bare, callOf, lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { enclosingUnit, isInlineFunction } from "../syntax/functions.js";
import { LIST_METHODS } from "../syntax/list-methods.js";
import type { Frame } from "./frame.js";
import { asCallback, invoke, type Completion } from "./invoke.js";
import { iterationOf } from "./protocols.js";
import { distinct, NONE, place, union, unknownAt, type Raise } from "./raise.js";
import { thrownBy } from "./thrown.js";
import { calling, caught, listOf, NOTHING, Opacity, withRaises, type Value } from "./value.js";
import { store } from "./variables.js";

/** A call whose receiver and arguments have been run. */
export interface CallSite {
  readonly node: Call;
  readonly receiver: Value;
  readonly given: readonly Value[];
}

/** Calls the argument at `index`; nothing if there is no function there. */
export function callArgument(
  frame: Frame,
  { node, given }: CallSite,
  index: number,
  values: readonly Value[],
): Completion | undefined {
  const [argument, value] = [argumentsOf(node)[index], given[index]];
  const callback = argument && value && asCallback(frame, value, argument);
  if (!callback || (callback.callables.length === 0 && callback.opacity === Opacity.Known)) return undefined;
  return invoke(frame, callback, values, node);
}

function callAll(frame: Frame, site: CallSite, values: readonly Value[]): Omit<Completion, "returns"> {
  // A function that is added to a list, or that a fold starts from, is only a value.
  const method = LIST_METHODS.get(lastName(site.node.expression) ?? "");
  const callbacks = site.given.slice(0, method && Number(method.callback !== undefined));
  const completions = callbacks.flatMap((_, index) => callArgument(frame, site, index, values) ?? []);
  return {
    throws: completions.flatMap(({ throws }) => throws),
    result: frame.flow.values.joinAll(completions.map(({ result }) => result)),
  };
}

const isAbsent = (argument: ts.Expression | undefined): boolean =>
  !argument ||
  argument.kind === ts.SyntaxKind.NullKeyword ||
  (ts.isIdentifier(argument) && argument.text === "undefined");

function then(frame: Frame, site: CallSite, onValue: number, onError: number): Value {
  const { node, receiver } = site;
  const { flow } = frame;
  const rejections = frame.rejectionsOf(receiver, node);
  const resolved = flow.values.join(withRaises(receiver, "rejections", NONE), flow.unknown);
  const handler = argumentsOf(node)[onError];
  if (handler) frame.noteArrival(bare(handler), rejections);
  const fulfilled = callArgument(frame, site, onValue, [resolved]);
  const handled = callArgument(frame, site, onError, [caught(rejections)]);
  const passed = isAbsent(argumentsOf(node)[onValue]) && flow.unknown === NOTHING ? resolved : NOTHING;
  const result = flow.values.joinAll([fulfilled?.result ?? passed, handled?.result ?? NOTHING]);
  const raised = [
    ...(isAbsent(handler) ? rejections : NONE),
    ...(fulfilled?.throws ?? NONE),
    ...(handled?.throws ?? NONE),
  ];
  return settled(frame, frame.promiseOf(result, raised, node));
}

/** A promise whose rejections are all known, and whose value is not. */
const settled = (frame: Frame, promise: Value): Value =>
  frame.flow.seesBodies ? { ...promise, opacity: Opacity.Settled } : promise;

function executor(frame: Frame, site: CallSite): Value {
  const { node } = site;
  if (frame.flow.mode === "proof" && frame.scope.size === 0 && !settlesInSight(frame, node))
    return settled(frame, withRaises(NOTHING, "rejections", [unknownAt(node, "unknown value")]));
  const settlers = (["resolve", "reject"] as const).map((kind) =>
    calling({ kind, declaration: node, reference: node }),
  );
  const completion = callArgument(frame, site, 0, settlers);
  if (completion) frame.drop(completion.result, node.parent);
  const rejections = [...(completion?.throws ?? NONE), ...frame.reclaim(node).map((raise) => place(raise, node))];
  if (frame.flow.seesBodies && !settlesInSight(frame, node)) rejections.push(unknownAt(node, "unknown value"));
  return settled(frame, withRaises(NOTHING, "rejections", distinct(rejections)));
}

/** Whether every use of `resolve` and `reject` is one that the flow has seen in full. */
function settlesInSight(frame: Frame, node: Call): boolean {
  const { symbols, checker } = frame.context.project;
  const body = argumentsOf(node).map(bare).find(isInlineFunction);
  if (!body) return false;
  const [resolve, reject] = body.parameters;
  const isPlain = (value: ts.Expression): boolean => {
    const type = checker.getTypeAtLocation(value);
    return !(type.flags & ts.TypeFlags.Any) && !isThenable(checker, type);
  };
  return (
    (!reject || symbols.referencesTo(reject).every((use) => callOf(use) && enclosingUnit(use) === body)) &&
    (!resolve ||
      symbols
        .referencesTo(resolve)
        .every(
          (use) => callOf(use)?.arguments?.every(isPlain) ?? /^set(?:Timeout|Immediate)\(/.test(use.parent.getText()),
        ))
  );
}

/** What iterating the receiver or the first argument raises, and the elements that it gives. */
function source(frame: Frame, { node, receiver, given }: CallSite): { raises: readonly Raise[]; elements: Value } {
  const [argument] = argumentsOf(node);
  const [value, expression] =
    receiver.iteration.length > 0 || !given[0] || given[0].callables.length > 0
      ? [receiver, receiverOf(node)]
      : [given[0], argument];
  return { raises: expression ? iterationOf(frame, value, expression) : NONE, elements: frame.elementsOf(value) };
}

/** Does what a function of the language or the host does with its callbacks, promises and iterators. */
export function runNative(frame: Frame, site: CallSite, behaviour: Behaviour): Value {
  const { node, receiver, given } = site;
  const { values, unknown } = frame.flow;
  const [first = NOTHING] = given;
  const [argument] = argumentsOf(node);
  switch (behaviour) {
    case "take":
      return unknown;
    case "visit":
    case "find":
    case "select":
    case "map":
    case "fold": {
      const elements = frame.elementsOf(receiver);
      const { throws, result } = callAll(frame, site, behaviour === "fold" ? [unknown, elements] : [elements]);
      frame.raise(throws, node);
      if (behaviour === "map") return listOf(result);
      if (behaviour === "fold") return values.join(result, unknown);
      frame.setAside(result.rejections, node, "floating");
      return behaviour !== "select"
        ? unknown
        : values.join(listOf(values.joinAll([elements, ...given.map((each) => each.elements ?? NOTHING)])), unknown);
    }
    case "flatten": {
      const elements = frame.elementsOf(receiver);
      const { throws, result } = callAll(frame, site, [elements]);
      frame.raise(throws, node);
      const outer = first.callables.length > 0 ? result : elements;
      return values.join(listOf(values.join(outer, outer.elements ?? NOTHING)), unknown);
    }
    case "defer": {
      const { throws, result } = callAll(frame, site, []);
      frame.setAside([...throws, ...result.rejections], node, "deferred");
      return unknown;
    }
    case "drain":
    case "chain": {
      const { raises, elements } = source(frame, site);
      const { throws, result } = callAll(frame, site, [elements]);
      const all = union(distinct(raises), throws);
      if (behaviour === "chain") return withRaises(unknown, "iteration", all);
      const { checker } = frame.context.project;
      if (all.length > 0 && isThenable(checker, checker.getTypeAtLocation(node)))
        return withRaises(unknown, "rejections", all);
      frame.raise(all, node);
      return values.join(listOf(given.length > 1 ? result : NOTHING), unknown);
    }
    case "push": {
      const list = receiverOf(node);
      const variable = list && frame.context.project.symbols.variableOf(list);
      if (variable && frame.declared.has(variable)) {
        const held = frame.state?.get(variable) ?? frame.constants.get(variable) ?? NOTHING;
        store(frame, variable, values.join(held, listOf(values.joinAll(given))));
      }
      return NOTHING;
    }
    case "identity":
      return first;
    case "then":
      return then(frame, site, 0, 1);
    case "catch":
      return then(frame, site, -1, 0);
    case "finally": {
      const { throws, result } = callAll(frame, site, []);
      return frame.promiseOf(receiver, [...throws, ...frame.rejectionsOf(result, node)], node);
    }
    case "all":
    case "settle": {
      const { raises, elements } = source(frame, site);
      const rejections = behaviour === "all" ? frame.rejectionsOf(elements, node) : NONE;
      const { throws, result } = callAll(frame, site, []);
      return settled(
        frame,
        frame.promiseOf(NOTHING, [...raises, ...rejections, ...throws, ...result.rejections], node),
      );
    }
    case "resolve":
      return frame.promiseOf(argument ? frame.withTypeOf(first, argument) : NOTHING, NONE, node);
    case "reject":
      return withRaises(NOTHING, "rejections", argument ? thrownBy(frame, argument, first) : NONE);
    case "attempt": {
      const completion = callArgument(frame, site, 0, given.slice(1));
      return frame.promiseOf(completion?.result ?? NOTHING, completion?.throws ?? NONE, node);
    }
    case "executor":
      return executor(frame, site);
  }
}
