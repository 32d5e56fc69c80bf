import ts from "typescript";
import type { TryWrapper } from "../catalogue/result-libraries.js";
import { argumentsOf, type Call } from "../syntax/expressions.js";
import { declaredName } from "../syntax/tree.js";
import { callArgument, type CallSite } from "./call-site.js";
import type { Frame } from "./frame.js";
import { invoke } from "./invoke.js";
import { NONE, type Raise } from "./raise.js";
import { calling, caught, joinAll, NOTHING, withRaises, type Effects, type Value } from "./value.js";

function optsOut(node: Call, { task, optOut }: TryWrapper): boolean {
  const options = argumentsOf(node)[task];
  if (optOut === undefined || !options || !ts.isObjectLiteralExpression(options)) return false;
  return options.properties.some((each) => declaredName(each) === optOut);
}

/** Gives the error callback what the wrapper has taken. What that raises gets out. */
function handle(frame: Frame, site: CallSite, wrapper: TryWrapper, taken: readonly Raise[], awaits: boolean): Effects {
  const { node, given } = site;
  const { flow, resolver } = frame;
  const named = given[wrapper.task]?.members?.get("catch");
  const handled = named
    ? invoke(frame, named, [caught(taken)], node)
    : callArgument(frame, site, wrapper.handler ?? -1, [caught(taken)]);
  const raised = handled?.throws ?? NONE;
  const all = [...raised, ...flow.unknownAt(node, "no body")];
  // Some wrappers are asynchronous only when their task is.
  const rejects = awaits && (raised.length === 0 || wrapper.lifts || resolver.types.isPromise(node));
  return { throws: rejects ? NONE : all, result: withRaises(flow.unknown, "rejections", rejects ? all : NONE) };
}

/** Runs a library function that turns what a task throws, or a promise rejects with, into a Result. */
export function runTryWrapper(frame: Frame, site: CallSite, wrapper: TryWrapper): Value {
  const { node, given } = site;
  const subject = wrapper.isVariadic ? joinAll(given) : (given[wrapper.task] ?? NOTHING);
  const task = subject.members?.get("try") ?? subject;
  const run: Effects = task.callables.length > 0 ? invoke(frame, task, [], node) : { throws: NONE, result: task };
  // A wrapper that is handed a promise is asynchronous, whatever it does with a function.
  const awaits = wrapper.awaits || task.callables.length === 0;
  if (!awaits) frame.raiseOutOfBand(run.result.rejections, node, "uncaptured");

  const taken = [...run.throws, ...(awaits ? run.result.rejections : NONE)];
  const { throws, result } = optsOut(node, wrapper) ? run : handle(frame, site, wrapper, taken, awaits);
  const isCurried = wrapper.task > 0 && given.length <= wrapper.task;
  if (wrapper.lifts || isCurried)
    return calling({ kind: "prepared", declaration: node, reference: node, effects: { throws, result } });
  frame.raise(throws, node);
  return result;
}
