import type { Behaviour } from "../catalogue/behaviours.js";
import { isThenable } from "../program/types.js";
import { argumentsOf, lastName, receiverOf } from "../syntax/expressions.js";
import { LIST_METHODS } from "../syntax/list-methods.js";
import { callArgument, type CallSite } from "./call-site.js";
import type { Frame } from "./frame.js";
import type { Completion } from "./invoke.js";
import { executor, runThen, settled, withResolvers } from "./promises.js";
import { iterationOf } from "./protocols.js";
import { distinct, NONE, union, type Raise } from "./raise.js";
import { thrownBy } from "./thrown.js";
import { listOf, NOTHING, withRaises, type Value } from "./value.js";
import { store } from "./variables.js";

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
      // A callback that only gives its element back has started no promise.
      const started = result.rejections.filter(({ site }) => !elements.rejections.some((each) => each.site === site));
      frame.setAside(started, node, "floating");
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
      return runThen(frame, site, 0, 1);
    case "catch":
      return runThen(frame, site, -1, 0);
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
    case "resolvers":
      return withResolvers(frame, node);
    case "dispose":
    case "disposeAsync": {
      // They run when the block of the `using` ends, which is where nearly every such call stands.
      const { throws, result } = callAll(frame, site, []);
      frame.raise(behaviour === "dispose" ? throws : [...throws, ...result.rejections], node);
      if (behaviour === "dispose") frame.setAside(result.rejections, node, "floating");
      return unknown;
    }
    case "executor":
      return executor(frame, site);
  }
}
