import ts from "typescript";
import { isThenable } from "../program/types.js";
import { argumentsOf, bare, callOf, type Call } from "../syntax/expressions.js";
import { enclosingUnit, isInlineFunction } from "../syntax/functions.js";
import { callArgument, type CallSite } from "./call-site.js";
import type { Frame } from "./frame.js";
import { distinct, NONE, place, unknownAt, type Raise } from "./raise.js";
import { asFarAs } from "./reach.js";
import { calling, caught, join, joinAll, NOTHING, Opacity, withRaises, type Settler, type Value } from "./value.js";

/** A promise whose rejections are all known, and whose value is not. */
export const settled = (frame: Frame, promise: Value): Value =>
  frame.flow.policy.tracksUnknown ? { ...promise, opacity: Opacity.Settled } : promise;

const isLeftOut = (argument: ts.Expression | undefined): boolean =>
  !argument ||
  argument.kind === ts.SyntaxKind.NullKeyword ||
  (ts.isIdentifier(argument) && argument.text === "undefined");

export function runThen(frame: Frame, site: CallSite, onValue: number, onError: number): Value {
  const { node, receiver } = site;
  const { flow } = frame;
  const rejections = frame.rejectionsOf(receiver, node);
  const resolved = join(withRaises(receiver, "rejections", NONE), flow.unknown);
  const handler = argumentsOf(node)[onError];
  if (handler) frame.noteArrival(bare(handler), rejections);
  const fulfilled = callArgument(frame, site, onValue, [resolved]);
  const handled = callArgument(frame, site, onError, [caught(rejections)]);
  if (handler) frame.extendRejections(handler, rejections);
  const recovered = handled
    ? withRaises(handled.result, "rejections", asFarAs(handled.result.rejections, rejections, flow.policy))
    : NOTHING;
  const passed = isLeftOut(argumentsOf(node)[onValue]) && flow.unknown === NOTHING ? resolved : NOTHING;
  const result = joinAll([fulfilled?.result ?? passed, recovered]);
  const raised = [
    ...(isLeftOut(handler) ? rejections : NONE),
    ...(fulfilled?.throws ?? NONE),
    ...asFarAs(handled?.throws ?? NONE, rejections, flow.policy),
  ];
  return settled(frame, frame.promiseOf(result, raised, node));
}

const settlerOf = (node: Call, kind: Settler["kind"]): Value => calling({ kind, declaration: node, reference: node });

export function executor(frame: Frame, site: CallSite): Value {
  const { node } = site;
  if (frame.flow.policy.stopsAtUnknown && frame.scope.size === 0 && !settlesInSight(frame, node))
    return settled(frame, withRaises(NOTHING, "rejections", [unknownAt(node, "unknown value")]));
  const completion = callArgument(frame, site, 0, [settlerOf(node, "resolve"), settlerOf(node, "reject")]);
  if (completion) frame.drop(completion.result, node.parent);
  const rejections = [...(completion?.throws ?? NONE), ...frame.reclaim(node).map((raise) => place(raise, node))];
  if (frame.flow.policy.tracksUnknown && !settlesInSight(frame, node))
    rejections.push(unknownAt(node, "unknown value"));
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

/** The promise may be read before `reject` is called, so it has all that its function ever rejects it with. */
export function withResolvers(frame: Frame, node: Call): Value {
  const { flow, unit, scope } = frame;
  const routed = flow.summaryOf(unit, scope).outOfBand.filter(({ route }) => route === node);
  const rejections = routed.map((raise): Raise => ({ ...raise, route: undefined, isPinned: true }));
  if (flow.policy.tracksUnknown) rejections.push(unknownAt(node, "unknown value"));
  const promise = settled(frame, withRaises(NOTHING, "rejections", rejections));
  const members = { promise, resolve: settlerOf(node, "resolve"), reject: settlerOf(node, "reject") };
  return { ...NOTHING, members: new Map(Object.entries(members)) };
}
