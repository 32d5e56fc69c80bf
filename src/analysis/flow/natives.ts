import type { Native } from "../catalogue/behaviours.js";
import { argumentsOf, isCall, receiverOf } from "../syntax/expressions.js";
import { isDiscarded } from "../syntax/fate.js";
import { enclosingUnit } from "../syntax/functions.js";
import type { ListRole } from "../syntax/list-methods.js";
import { aggregated } from "./aggregates.js";
import { callAt, indexesAt, joinEffects, type CallSite } from "./call-site.js";
import type { Frame } from "./frame.js";
import { invoke, keepOutOfSight } from "./invoke.js";
import { executor, runThen, withResolvers } from "./promises.js";
import { DISPOSERS, iterationOf, raisedByProtocol } from "./protocols.js";
import { distinct, NONE, union, type Raise } from "./raise.js";
import { thrownBy, unnamedFailure } from "./thrown.js";
import {
  calling,
  isBlank,
  join,
  joinAll,
  listOf,
  NOTHING,
  trimmed,
  withRaises,
  type Effects,
  type Value,
} from "./value.js";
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

/** Calls the callback with the arguments that are passed on to it, and the hooks in the objects among the arguments. */
function callBack(frame: Frame, site: CallSite, { callback, passesFrom, hooks, does }: Native): Effects {
  const passed = passesFrom === undefined ? [] : site.given.slice(passesFrom);
  const hooked = [...(hooks ?? [])].flatMap(([name, way]) =>
    site.given
      .flatMap(({ members }) => members?.get(name) ?? [])
      .map((hook) => invoke(frame, calling(...hook.callables), [], site.node))
      .map(({ throws, result }) => ({ throws: way === "caught" && does === "defer" ? NONE : throws, result })),
  );
  return joinEffects([callAt(frame, site, callback, passed.every(isBlank) ? [] : passed), ...hooked]);
}

type Pass = Exclude<ListRole, "take" | "push">;

/** What a method that goes through the elements of a list gives. `answer` is what its callback returns. */
function afterPass(frame: Frame, { node, given }: CallSite, pass: Pass, elements: Value, answer: Value): Value {
  const { unknown } = frame.flow;
  if (pass === "map") return listOf(answer);
  if (pass === "fold") return join(answer, unknown);
  if (pass === "flatten") {
    const outer = given[0]?.callables.length ? answer : elements;
    // With a depth of its own, `flat` may open every list.
    const opened = ({ elements: inner, ...rest }: Value, again: boolean): Value =>
      join(
        trimmed({ ...rest, members: inner ? undefined : rest.members }),
        inner && again ? opened(inner, true) : (inner ?? NOTHING),
      );
    return join(listOf(opened(outer, given.length > 0 && outer === elements)), unknown);
  }
  // A callback that only gives its element back has started no promise.
  const started = answer.rejections.filter(({ site }) => !elements.rejections.some((each) => each.site === site));
  frame.raiseOutOfBand(started, node, "floating");
  if (pass === "find") return join(withRaises(elements, "rejections", NONE), unknown);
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

/** Whether a value has, or can see, something of a caller's. */
const holdsBorrowed = (value: Value): boolean =>
  value.callables.some((each) => each.kind !== "function" || each.handedAt !== undefined || each.scope.size > 0) ||
  [...value.errors, ...value.rejections].some(({ handedAt }) => handedAt) ||
  [...(value.elements ? [value.elements] : []), ...(value.members?.values() ?? [])].some(holdsBorrowed);

function runLater(frame: Frame, site: CallSite, native: Native): Value {
  const { node } = site;
  if (frame.skipsOwnDeadEnds && !native.promises && !site.given.some(holdsBorrowed)) return frame.flow.unknown;
  const { throws, result } = callBack(frame, site, native);
  const raises = [...throws, ...result.rejections];
  if (native.promises && raises.length > 0 && !isDiscarded(node)) {
    const promise = withRaises(NOTHING, "rejections", distinct(raises));
    return { ...frame.flow.unknown, members: new Map(native.promises.map((name) => [name, promise])) };
  }
  frame.raiseOutOfBand(raises, node, "deferred");
  return frame.flow.unknown;
}

function push(frame: Frame, { node, given }: CallSite): Value {
  const { names } = frame.resolver;
  const [list, added] = [receiverOf(node), joinAll(given)];
  const variable = list && names.variableOf(list);
  // A promise that has a name of its own may be awaited under that.
  const isNewPromise = argumentsOf(node).every(isCall) && added.rejections.length > 0;
  if (variable && isNewPromise && names.isAbandoned(variable)) frame.drop(listOf(added), node);
  else if (variable && enclosingUnit(variable) === frame.unit) {
    const held = frame.state?.get(variable) ?? frame.constants.get(variable) ?? NOTHING;
    store(frame, variable, join(held.members ? { ...held, members: undefined } : held, listOf(added)));
  } else keepOutOfSight(frame, added, node);
  return NOTHING;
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
      return unknown;
    case "take":
      return receiver.members ? unknown : join(receiver.elements ?? NOTHING, unknown);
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
      return frame.rejecting(streamErrors(frame, site, native));
    case "drain":
    case "collect": {
      const { raises, elements } = source(frame, site);
      const { throws, result } = callAt(frame, site, callback, [elements]);
      const all = union(distinct(raises), throws);
      if (all.length > 0 && frame.resolver.types.isPromise(node)) return withRaises(unknown, "rejections", all);
      frame.raise(all, node);
      return join(listOf(given.length > 1 ? result : does === "collect" ? elements : NOTHING), unknown);
    }
    case "push":
      return push(frame, site);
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
      // Nothing awaits the promises in a list inside the list.
      if (isDiscarded(node, { awaits: true, chains: true })) frame.drop(elements.elements ?? NOTHING, argument ?? node);
      return frame.rejecting([...raises, ...rejections, ...throws, ...result.rejections]);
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
      frame.raise(argument ? raisedByProtocol(frame, argument, DISPOSERS) : NONE, node);
      return first;
    case "executor":
      return executor(frame, site);
  }
}
