import type { TryWrapper } from "../catalogue/result-libraries.js";
import type { Frame } from "./frame.js";
import { invoke } from "./invoke.js";
import { callArgument, type CallSite } from "./natives.js";
import { NONE, unknownAt } from "./raise.js";
import { calling, caught, NOTHING, withRaises, type Value } from "./value.js";

/** Runs a library function that turns what a task throws, or a promise rejects with, into a Result. */
export function runTryWrapper(frame: Frame, site: CallSite, wrapper: TryWrapper): Value {
  const { node, given } = site;
  const { flow } = frame;
  const subject = given[wrapper.task] ?? NOTHING;
  const task = subject.members?.get("try") ?? subject;
  const { throws, result } = task.callables.length > 0 ? invoke(frame, task, [], node) : { throws: NONE, result: task };
  // A wrapper that is handed a promise is asynchronous, whatever it does with a function.
  const awaits = wrapper.awaits || task.callables.length === 0;
  if (!awaits) frame.setAside(result.rejections, node, "uncaptured");

  const taken = [caught([...throws, ...(awaits ? result.rejections : NONE)])];
  const named = subject.members?.get("catch");
  const handled = named ? invoke(frame, named, taken, node) : callArgument(frame, site, wrapper.handler ?? -1, taken);
  const rethrown = [...(handled?.throws ?? NONE), ...(flow.seesBodies ? [unknownAt(node, "no body")] : NONE)];
  const made = {
    throws: awaits ? NONE : rethrown,
    result: withRaises(flow.unknown, "rejections", awaits ? rethrown : NONE),
  };
  if (wrapper.lifts) return calling({ kind: "prepared", declaration: node, reference: node, ...made });
  frame.raise(made.throws, node);
  return made.result;
}
