import ts from "typescript";
import { isSelfContained, neverRejects } from "../catalogue/behaviours.js";
import { platformName } from "../catalogue/names.js";
import { BUILTIN_ERROR, descendsFrom, isRootError } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import { isPlatform } from "../program/origins.js";
import type { Call } from "../syntax/expressions.js";
import { declaredBy, withRaisesOn } from "./declared.js";
import type { Frame } from "./frame.js";
import { NONE, raiseOf, union, unknownAt, type Raise } from "./raise.js";
import { leaving, UNEVENTFUL, type Summary } from "./summary.js";
import { join, NOTHING, Opacity, withRaises, type FunctionValue } from "./value.js";

/** A log is the last resort of every handler, so where failures are looked for it is taken to work. */
export const isTakenForSafe = ({ flow, context }: Frame, callee: ts.Node): boolean =>
  !!flow.policy.findsFailures && ts.isExpression(callee) && context.isLogger(callee);

/** A promise of the host can reject, but for the few that the catalogue lists. */
function ofPlatform(
  frame: Frame,
  declaration: ts.Node,
  summary: Summary,
  isDeclared: boolean,
  call: Call | undefined,
): Summary {
  const { project, contracts } = frame.context;
  if (contracts.channelOf(declaration) !== "rejections")
    return ts.isFunctionLike(declaration) && declaration.type?.kind === ts.SyntaxKind.VoidKeyword
      ? { ...summary, result: NOTHING }
      : summary;
  const name = platformName(declaration);
  const isSafe = isDeclared || project.originOf(declaration).kind !== "host" || neverRejects(name, call);
  const rejection: Raise = { ...raiseOf("declared", errorTypesOf(project).named("Error"), declaration), group: "io" };
  const result = { ...summary.result, opacity: frame.flow.policy.tracksUnknown ? Opacity.Settled : Opacity.Known };
  return withRaisesOn(frame, { ...summary, result }, declaration, isSafe ? NONE : [rejection]);
}

/** What a call does where every body is read. `found` is what the body of the callee does, if it has one. */
export function infer(
  frame: Frame,
  callable: FunctionValue,
  declaration: ts.Node,
  found: Summary | undefined,
  call: Call | undefined,
): Summary {
  const {
    flow,
    context: { contracts, project },
  } = frame;
  const origin = project.originOf(declaration);
  const isKnown =
    isPlatform(origin) &&
    callable.unknownTarget !== "callback parameter" &&
    isSelfContained(platformName(declaration), origin.kind === "language");
  let summary = found ?? { ...UNEVENTFUL, result: flow.unknown };
  const contract = contracts.at({ ...callable, declaration });
  // What the body shows of a declared error goes under the tag, so that a trail leads through it.
  const declared = declaredBy(frame, contract, call, callable.reference).map((raise) => {
    // A tag that names no class stands for whatever plain errors the body has.
    const isUnder = ({ handedAt, basis, type }: Raise): boolean =>
      !handedAt &&
      (raise.type.kind === "some"
        ? basis !== "unknown" && (type.kind === "some" || isRootError(type))
        : descendsFrom(type, raise.type));
    const { throws, result } = summary;
    const rest = (raises: readonly Raise[]): Raise[] => raises.filter((each) => !isUnder(each));
    const channel = contracts.channelOf(declaration);
    const via = (channel === "throws" ? throws : result[channel]).filter(isUnder);
    summary =
      channel === "throws"
        ? { ...summary, throws: rest(throws) }
        : { ...summary, result: withRaises(result, channel, rest(result[channel])) };
    // A report names the call of what declares the error, which a trail into the body would hide.
    return flow.policy.findsFailures ? raise : { ...raise, via };
  });
  // Such a tag tells no more than a body that shows which classes it throws.
  const showsClasses =
    !flow.policy.stopsAtUnknown &&
    !flow.policy.findsFailures &&
    leaving(summary).some(({ raise }) => raise.basis !== "unknown" && !raise.handedAt);
  const telling = declared.filter(({ type, via }) => type.kind !== "some" || via.length > 0 || !showsClasses);
  summary = withRaisesOn(frame, summary, declaration, telling, contract?.channel);
  if (flow.policy.findsFailures) {
    if (isPlatform(origin)) return ofPlatform(frame, declaration, summary, contract !== undefined, call);
    if (!found && origin.kind === "installed") {
      if (contracts.callees.isSafe({ ...callable, declaration })) return { ...summary, result: NOTHING };
      if (!contract && contracts.channelOf(declaration) === "rejections")
        summary = withRaisesOn(frame, summary, declaration, [
          { ...raiseOf("declared", errorTypesOf(project).named("Error"), declaration), group: "io" },
        ]);
    }
    if (found || !flow.policy.tracksUnknown) return summary;
    if (isTakenForSafe(frame, callable.reference)) return UNEVENTFUL;
  }
  const unknownTarget = found
    ? callable.unknownTarget
    : callable.unknownTarget === "callback parameter"
      ? callable.unknownTarget
      : "no body";
  if (isKnown) return { ...summary, throws: union(summary.throws, [raiseOf("unknown", BUILTIN_ERROR, declaration)]) };
  if (!unknownTarget) return summary;
  const throws = union(summary.throws, [unknownAt(callable.reference, unknownTarget)]);
  return {
    ...summary,
    throws,
    result: join(summary.result, flow.unknown),
    returns: true,
    survivors: undefined,
  };
}
