import ts from "typescript";
import type { Native } from "../catalogue/behaviours.js";
import { isAbandoned } from "../program/promise-holders.js";
import { isThenable } from "../program/types.js";
import { argumentsOf, dressed, isCall, receiverOf } from "../syntax/expressions.js";
import type { ListRole } from "../syntax/list-methods.js";
import { aggregated } from "./aggregates.js";
import { callAt, indexesAt, joinEffects, type CallSite } from "./call-site.js";
import type { Frame } from "./frame.js";
import { invoke } from "./invoke.js";
import { executor, runThen, settled, withResolvers } from "./promises.js";
import { iterationOf, raisedByProtocol } from "./protocols.js";
import { distinct, NONE, union, type Raise } from "./raise.js";
import { thrownBy, unnamedFailure } from "./thrown.js";
import { isBlank, join, joinAll, listOf, NOTHING, withRaises, type Effects, type Value } from "./value.js";
import { store } from "./variables.js";

/** What iterating the receiver or the first argument raises, and the elements that it gives. */
function source(frame: Frame, { node, receiver, given }: CallSite): { raises: readonly Raise[]; elements: Value } {
  const [argument] = argumentsOf(node);
  const [value, expression] =
    receiver.iteration.length > 0 || !given[0] || given[0].callables.length > 0
      ? [receiver, receiverOf(node)]
      : [given[0], argument];
  return { raises: expression ? iterationOf(frame, value, expression) : NONE, elements: frame.elementsOf(value) };
}

/** Calls the callback with the arguments that are passed on to it. */
function callBack(frame: Frame, site: CallSite, { callback, passesFrom }: Native): Effects {
  const passed = passesFrom === undefined ? [] : site.given.slice(passesFrom);
  return callAt(frame, site, callback, passed.every(isBlank) ? [] : passed);
}

type Pass = Exclude<ListRole, "take" | "push">;

/** What a method that goes through the elements of a list gives. `answer` is what its callback returns. */
function afterPass(frame: Frame, { node, given }: CallSite, pass: Pass, elements: Value, answer: Value): Value {
  const { unknown } = frame.flow;
  if (pass === "map") return listOf(answer);
  if (pass === "fold") return join(answer, unknown);
  if (pass === "flatten") {
    const outer = given[0]?.callables.length ? answer : elements;
    return join(listOf(join(outer, outer.elements ?? NOTHING)), unknown);
  }
  // A callback that only gives its element back has started no promise.
  const started = answer.rejections.filter(({ site }) => !elements.rejections.some((each) => each.site === site));
  frame.raiseOutOfBand(started, node, "floating");
  return pass === "select"
    ? join(listOf(joinAll([elements, ...given.map((each) => each.elements ?? NOTHING)])), unknown)
    : unknown;
}

function runPass(frame: Frame, site: CallSite, pass: Pass, { callback, iterates }: Native): Value {
  const { node, receiver } = site;
  const elements = frame.elementsOf(receiver);
  const iterator = iterates && receiverOf(node);
  const stepping = iterator ? iterationOf(frame, receiver, iterator) : NONE;
  const { throws, result } = callAt(
    frame,
    site,
    callback,
    pass === "fold" ? [frame.flow.unknown, elements] : [elements],
  );
  const raises = [...stepping, ...throws, ...(iterates && pass === "flatten" ? result.iteration : NONE)];
  const value = afterPass(frame, site, pass, elements, result);
  if (iterates === "lazily") return withRaises(value, "iteration", distinct(raises));
  frame.raise(raises, node);
  return value;
}

function runLater(frame: Frame, site: CallSite, native: Native): Value {
  const { node, given } = site;
  if (frame.skipsDeadEnds && !native.promises) return frame.flow.unknown;
  const hooked = [...(native.hooks ?? [])].flatMap(([name, way]) =>
    given
      .flatMap(({ members }) => members?.get(name) ?? [])
      .map((hook) => invoke(frame, hook, [], node))
      .map(({ throws, result }) => ({ throws: way === "caught" ? NONE : throws, result })),
  );
  const { throws, result } = joinEffects([callBack(frame, site, native), ...hooked]);
  const raises = [...throws, ...result.rejections];
  if (native.promises && raises.length > 0 && !ts.isExpressionStatement(dressed(node).parent)) {
    const promise = withRaises(NOTHING, "rejections", distinct(raises));
    return { ...frame.flow.unknown, members: new Map(native.promises.map((name) => [name, promise])) };
  }
  frame.raiseOutOfBand(raises, node, "deferred");
  return frame.flow.unknown;
}

/** What a stream fails with: the errors of its source, and of the functions, generators and promises that are its stages. */
function streamErrors(frame: Frame, site: CallSite, { callback }: Native): readonly Raise[] {
  const stages = indexesAt(site, callback).flatMap((index) => site.given[index] ?? []);
  const listed = stages.flatMap(({ elements }) => elements ?? []);
  const { throws, result } = callAt(frame, site, callback, [frame.flow.unknown]);
  const parts = [site.receiver, ...stages, ...listed, result];
  return distinct([...throws, ...parts.flatMap(({ rejections, iteration }) => [...rejections, ...iteration])]);
}

/** Does what a function of the language or the host does with its callbacks, promises and iterators. */
export function runNative(frame: Frame, site: CallSite, native: Native): Value {
  const { node, receiver, given } = site;
  const { unknown } = frame.flow;
  const { does, callback } = native;
  const [first = NOTHING] = given;
  const [argument] = argumentsOf(node);
  switch (does) {
    case "ignore":
    case "take":
      return unknown;
    case "visit":
    case "find":
    case "select":
    case "map":
    case "flatten":
    case "fold":
      return runPass(frame, site, does, native);
    case "call": {
      const { throws, result } = callBack(frame, site, native);
      frame.raise(throws, node);
      return join(result, unknown);
    }
    case "absorb":
      callBack(frame, site, native);
      return NOTHING;
    case "expectRejection":
      return frame.promiseOf(NOTHING, callBack(frame, site, native).throws, node);
    case "defer":
      return runLater(frame, site, native);
    case "chain":
      return withRaises(unknown, "iteration", streamErrors(frame, site, native));
    case "consume":
      return settled(frame, withRaises(NOTHING, "rejections", streamErrors(frame, site, native)));
    case "drain":
    case "collect": {
      const { raises, elements } = source(frame, site);
      const { throws, result } = callAt(frame, site, callback, [elements]);
      const all = union(distinct(raises), throws);
      const { checker } = frame.context.project;
      if (all.length > 0 && isThenable(checker, checker.getTypeAtLocation(node)))
        return withRaises(unknown, "rejections", all);
      frame.raise(all, node);
      return join(listOf(given.length > 1 ? result : does === "collect" ? elements : NOTHING), unknown);
    }
    case "push": {
      const list = receiverOf(node);
      const variable = list && frame.context.project.symbols.variableOf(list);
      // A promise that has a name of its own may be awaited under that.
      const isNewPromise = !!argument && isCall(argument) && first.rejections.length > 0;
      if (variable && isNewPromise && isAbandoned(frame.context.project.symbols, variable))
        frame.drop(listOf(first), node);
      else if (variable && frame.declared.has(variable)) {
        const held = frame.state?.get(variable) ?? frame.constants.get(variable) ?? NOTHING;
        store(frame, variable, join(held, listOf(joinAll(given))));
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
      const { throws, result } = callAt(frame, site, 0, []);
      return frame.promiseOf(receiver, [...throws, ...frame.rejectionsOf(result, node)], node);
    }
    case "all":
    case "any":
    case "settle": {
      const { raises, elements } = source(frame, site);
      const each = does === "settle" ? NONE : frame.rejectionsOf(elements, node);
      const rejections = does === "any" ? aggregated(frame, node, each) : each;
      const { throws, result } = callAt(frame, site, callback, []);
      return settled(
        frame,
        frame.promiseOf(NOTHING, [...raises, ...rejections, ...throws, ...result.rejections], node),
      );
    }
    case "resolve":
      return frame.promiseOf(argument ? frame.withTypeOf(first, argument) : NOTHING, NONE, node);
    case "reject":
      return withRaises(
        NOTHING,
        "rejections",
        argument ? thrownBy(frame, argument, first) : unnamedFailure(frame, node),
      );
    case "attempt": {
      const { throws, result } = callBack(frame, site, native);
      return frame.promiseOf(result, throws, node);
    }
    case "resolvers":
      return withResolvers(frame, node);
    case "dispose":
    case "disposeAsync": {
      // They run when the block of the `using` ends, which is where nearly every such call stands.
      const { throws, result } = callBack(frame, site, native);
      frame.raise(does === "dispose" ? throws : [...throws, ...result.rejections], node);
      if (does === "dispose") frame.raiseOutOfBand(result.rejections, node, "floating");
      return unknown;
    }
    case "own":
      frame.raise(argument ? raisedByProtocol(frame, argument, ["dispose", "asyncDispose"]) : NONE, node);
      return first;
    case "executor":
      return executor(frame, site);
  }
}
