import ts from "typescript";
import { argumentsOf, bare, callOf, callTaking, type Call } from "../syntax/expressions.js";
import { fateOf, isDiscarded } from "../syntax/fate.js";
import { enclosingUnit, isInlineFunction, isLocal } from "../syntax/functions.js";
import { callArgument, type CallSite } from "./call-site.js";
import type { Frame } from "./frame.js";
import { NONE, place, type Raise } from "./raise.js";
import { asFarAs } from "./reach.js";
import { keptRejection } from "./thrown.js";
import { calling, caught, join, joinAll, NOTHING, withRaises, type Settler, type Value } from "./value.js";

const isLeftOut = (argument: ts.Expression | undefined): boolean =>
  !argument ||
  argument.kind === ts.SyntaxKind.NullKeyword ||
  (ts.isIdentifier(argument) && argument.text === "undefined");

export function runThen(frame: Frame, site: CallSite, onValue: number, onError: number): Value {
  const { node, receiver } = site;
  const { flow } = frame;
  if (frame.skipsDeadEnds && isDiscarded(node, { chains: true })) return flow.settled;
  const rejections = frame.rejectionsOf(receiver, node);
  const resolved = join(withRaises(receiver, "rejections", NONE), flow.unknown);
  const handler = argumentsOf(node)[onError];
  if (handler) frame.noteArrival(bare(handler), rejections);
  const fulfilled = callArgument(frame, site, onValue, [resolved]);
  const handled = callArgument(frame, site, onError, [caught(rejections)]);
  if (handler) frame.extendRejections(handler, rejections);
  const recovered = handled
    ? withRaises(handled.result, "rejections", asFarAs(handled.result.rejections, rejections, frame.policy))
    : NOTHING;
  const passed = isLeftOut(argumentsOf(node)[onValue]) && flow.unknown === NOTHING ? resolved : NOTHING;
  const result = joinAll([fulfilled?.result ?? passed, recovered]);
  const raised = [
    ...(isLeftOut(handler) ? rejections : NONE),
    ...(fulfilled?.throws ?? NONE),
    ...asFarAs(handled?.throws ?? NONE, rejections, frame.policy),
  ];
  return { ...frame.promiseOf(result, raised, node), opacity: flow.settled.opacity };
}

const settlerOf = (node: Call, kind: Settler["kind"]): Value => calling({ kind, declaration: node, reference: node });

export function executor(frame: Frame, site: CallSite): Value {
  const { node } = site;
  const unseen =
    frame.recordsUnknown && !settlesInSight(frame, node) ? frame.flow.unknownAt(node, "unknown value") : NONE;
  if (unseen.length > 0 && frame.policy.unknownCode === "decisive" && frame.scope.size === 0)
    return frame.rejecting(unseen);
  const summary = callArgument(frame, site, 0, [settlerOf(node, "resolve"), settlerOf(node, "reject")]);
  if (summary) frame.drop(summary.result, node.parent);
  return frame.rejecting([
    ...(summary?.throws ?? NONE),
    ...frame.reclaim(node).map((raise) => place(raise, node)),
    ...unseen,
  ]);
}

/** Whether every use of `resolve` and `reject` is one that the flow has seen in full. */
function settlesInSight({ resolver: { names, types, functions } }: Frame, node: Call): boolean {
  const body = argumentsOf(node).map(bare).find(isInlineFunction);
  if (!body) return false;
  const [resolve, reject] = body.parameters;
  const isGivenToTimer = (use: ts.Node): boolean => {
    const taker = callTaking(use);
    const declaration = taker && names.declarationOf(taker.expression);
    return !!declaration && functions.behaviourOf({ declaration })?.passesFrom !== undefined;
  };
  const fulfils = (use: ts.Node): boolean =>
    callOf(use)?.arguments?.every((value) => !types.isAny(value) && !types.isPromise(value)) ?? isGivenToTimer(use);
  return (
    (!reject || names.referencesTo(reject).every((use) => callOf(use) && enclosingUnit(use) === body)) &&
    (!resolve || names.referencesTo(resolve).every(fulfils))
  );
}

/** The promise may be read before `reject` is called, so it has all that its function ever rejects it with. */
export function withResolvers(frame: Frame, node: Call): Value {
  const { flow, unit, scope } = frame;
  const routed = flow.summaryOf(unit, scope).outOfBand.filter(({ route }) => route === node);
  const rejections = routed.map((raise): Raise => ({ ...raise, route: undefined, isPinned: true }));
  const fate = fateOf(node);
  const isKept =
    fate.kind === "returned" ||
    (fate.kind === "stored" && (!isLocal(fate.by) || ts.isSourceFile(unit)) && !ts.isObjectBindingPattern(fate.target));
  const promise = frame.rejecting([
    ...rejections,
    ...(isKept ? keptRejection(frame, node) : NONE),
    ...flow.unknownAt(node, "unknown value"),
  ]);
  const members = { promise, resolve: settlerOf(node, "resolve"), reject: settlerOf(node, "reject") };
  return { ...NOTHING, members: new Map(Object.entries(members)) };
}
