import ts from "typescript";
import { SOME_ERROR } from "../errors/error-type.js";
import type { UnknownCode } from "../resolve/functions.js";
import { callOf, callTaking, lastName, type Access } from "../syntax/expressions.js";
import { isTakenApart } from "../syntax/fate.js";
import { heldFunction, initializerOf, isFunctionNode } from "../syntax/functions.js";
import { privateFieldAt } from "../syntax/members.js";
import { hasModifier, isBound } from "../syntax/tree.js";
import { callingAll, functionAt, implementationsAt } from "./callees.js";
import { onlyWhen } from "./conditions.js";
import type { Frame } from "./frame.js";
import { invoke, keepOutOfSight } from "./invoke.js";
import { NONE, type Raise } from "./raise.js";
import { keptRejection } from "./thrown.js";
import {
  calling,
  isBlank,
  join,
  joinAll,
  joinCallables,
  NO_SCOPE,
  NOTHING,
  Opacity,
  trimmed,
  withRaises,
  type Value,
} from "./value.js";
import { seenAt, valueHeldBy } from "./variables.js";

function runAccessor(frame: Frame, accessor: ts.Node, node: ts.Node, values: readonly Value[]): Value {
  const { throws, result } = invoke(
    frame,
    calling(functionAt(accessor, node, replacementOf(frame, accessor, node))),
    values,
    node,
  );
  frame.raise(throws, node);
  return result;
}

/** Set where code that is not in the program may stand in for a member. */
function replacementOf({ policy, resolver }: Frame, declaration: ts.Node, node: ts.Node): UnknownCode | undefined {
  return policy.view === "any code" && resolver.members.isReplaceable(declaration, node)
    ? "overridable method"
    : undefined;
}

function valueOfDeclaration(frame: Frame, declaration: ts.Node, node: Access): Value {
  const { flow, resolver, policy } = frame;
  if (resolver.members.actsAsGetter(declaration)) return runAccessor(frame, declaration, node, []);
  if (ts.isSetAccessor(declaration)) return NOTHING;
  if (policy.view === "any code" && resolver.members.mayBeGetter(declaration))
    frame.raise(flow.unknownAt(node, "overridable method"), node);
  const replacement =
    node.expression.kind === ts.SyntaxKind.SuperKeyword ? undefined : replacementOf(frame, declaration, node);
  if (ts.isFunctionLike(declaration) || ts.isClassLike(declaration))
    return calling(functionAt(declaration, node, replacement));
  if (
    !initializerOf(declaration) &&
    resolver.filter.mayConcern(declaration) &&
    resolver.functions.hasContract(declaration)
  )
    return calling(functionAt(declaration, node, "no body"));
  const given = ts.isParameter(declaration) ? seenAt(flow.givenToConstructor(declaration), node) : NOTHING;
  const value = join(valueHeldBy(frame, declaration, node), given);
  if (ts.isVariableDeclaration(declaration)) return value;
  const isFixed =
    policy.view !== "any code" || (!replacement && hasModifier(declaration, ts.SyntaxKind.ReadonlyKeyword));
  const callables = value.callables.map((each) =>
    isFixed || each.kind !== "function" ? each : { ...each, unknownTarget: each.unknownTarget ?? "unknown value" },
  );
  const promises = [...(privateFieldAt(node) ? (value.members ?? []) : [])].map(
    ([name, { rejections }]) => [name, frame.rejecting(keptAmong(rejections))] as const,
  );
  const members = new Map(promises.filter(([, { rejections }]) => rejections.length > 0));
  return join(
    trimmed({ ...NOTHING, callables, rejections: rejectionsIn(frame, declaration, node), members }),
    flow.unknown,
  );
}

const keptAmong = (rejections: readonly Raise[]): Raise[] =>
  rejections.filter((raise) => raise.basis === "assumed" && raise.type === SOME_ERROR);

/** A promise that is kept in an object is out of sight, unless only its class can put one there, or it is a deferred. */
function rejectionsIn(frame: Frame, field: ts.Node, node: Access): readonly Raise[] {
  const { flow, resolver, policy } = frame;
  if (isTakenApart(node) || callOf(node)) return NONE;
  if (resolver.members.isPromiseOfResolvers(field)) return keptRejection(frame, node);
  const isFollowed =
    privateFieldAt(node) !== undefined || (policy.view === "this program" && ts.isPropertyDeclaration(field));
  if (!isFollowed || resolver.filter.holdsOnlyData(field, node)) return NONE;
  const { rejections } = seenAt(frame.state?.get(field) ?? flow.valueOf(field, NO_SCOPE), node);
  return privateFieldAt(node) ? rejections : keptAmong(rejections);
}

/** What a member is by its declarations. This costs the type of its owner. */
export function declaredMember(frame: Frame, node: Access): Value {
  const { flow, resolver } = frame;
  const declarations = resolver.members.declarationsAt(node);
  if (!declarations?.length && !callOf(node)) frame.raise(flow.unknownAt(node, "untyped value"), node);
  const values = (declarations ?? []).map((each) => {
    const others = implementationsAt(frame, each, node.expression, node);
    // The users of a package can implement what it gives out, so its own implementations prove nothing.
    const isReplaced =
      others !== NOTHING &&
      !isFunctionNode(heldFunction(each)) &&
      !(frame.recordsUnknown && resolver.members.isGivenOut(each));
    return isReplaced ? others : join(valueOfDeclaration(frame, each, node), others);
  });
  if (values.length > 0) return joinAll(values);
  // A member of a mapped type has no declaration, and only its type can lead to a contract.
  const typed = resolver.functions.declaringByType(node);
  return typed.length > 0 ? callingAll(typed) : flow.unknown;
}

/** What a key that is not known picks from a list or a table. */
function anyMember(frame: Frame, { elements = NOTHING, members }: Value, node: ts.ElementAccessExpression): Value {
  const entries = [...(members ?? [])].flatMap(([name, { callables }]) =>
    callOf(node) && !/^[[\d]/.test(name)
      ? onlyWhen(frame, callables, node.argumentExpression, { asks: "equal", value: name })
      : callables,
  );
  // Which promise of a list that is written out is picked, there is no telling.
  return join(members ? withRaises(elements, "rejections", NONE) : elements, calling(...joinCallables([], entries)));
}

/** A member of an object or array literal that the flow has followed. */
export function knownMember(frame: Frame, owner: Value, node: Access): Value | undefined {
  if (!owner.members && !owner.elements) return undefined;
  const isComputed = ts.isElementAccessExpression(node) && lastName(node) === undefined;
  const name = isComputed
    ? owner.members
      ? frame.resolver.names.keyOf(node.argumentExpression)
      : undefined
    : lastName(node);
  const member = name !== undefined ? owner.members?.get(name) : isComputed ? anyMember(frame, owner, node) : undefined;
  if (!member || isBlank(member)) return undefined;
  return seenAt(
    join(member, owner.opacity === Opacity.Known && name !== undefined ? NOTHING : frame.flow.unknown),
    node,
  );
}

export function evaluateOwner(frame: Frame, node: Access): Value {
  // A function that raises nothing itself still matters once it is given errors.
  const mayGiveHandler = /^(?:call|apply|bind)$/.test(lastName(node) ?? "") || callTaking(node) !== undefined;
  const owner = !mayGiveHandler && frame.maySkip(node.expression) ? NOTHING : frame.evaluate(node.expression);
  if (ts.isElementAccessExpression(node)) frame.evaluate(node.argumentExpression);
  return owner;
}

export function readMember(frame: Frame, node: Access): Value {
  const known = knownMember(frame, evaluateOwner(frame, node), node);
  const name = lastName(node);
  const isNeeded = !known && name !== undefined && !frame.isSaturated && frame.resolver.filter.needsMember(node, name);
  return known ?? (isNeeded ? declaredMember(frame, node) : frame.flow.unknown);
}

/** `socket.onmessage = …` adds a listener, as does a worker's plain `onmessage = …`. False for any other target. */
export function listenAt(frame: Frame, node: ts.Expression, value: Value): boolean {
  if (frame.policy.view === "any code" || value.callables.length === 0 || !frame.resolver.members.takesListener(node))
    return false;
  const { throws, result } = invoke(frame, value, [], node.parent);
  frame.raiseOutOfBand([...throws, ...result.rejections], node.parent, "deferred");
  return true;
}

export function writeMember(frame: Frame, node: Access, value: Value): void {
  const { filter, members } = frame.resolver;
  evaluateOwner(frame, node);
  const field = privateFieldAt(node);
  // What is stored before a read on the same path has replaced whatever the field held.
  if (field && frame.state && (value.rejections.length > 0 || frame.state.has(field)))
    frame.state = new Map(frame.state).set(
      field,
      withRaises(calling(...value.callables), "rejections", value.rejections),
    );
  if (listenAt(frame, node, value)) return;
  keepOutOfSight(frame, value, node);
  const name = lastName(node);
  const isNeeded = name !== undefined && !frame.isSaturated && filter.needsSetter(node, name);
  const setter = isNeeded ? members.declarationsAt(node)?.find(ts.isSetAccessor) : undefined;
  if (setter) runAccessor(frame, setter, node, [value]);
}

/** What `...rest` in an object pattern gets: the members that no other name takes. */
function restOf(element: ts.BindingElement, { members }: Value): Value {
  const taken = [...element.parent.elements]
    .filter(isBound)
    .map(({ propertyName, name }) => (propertyName ?? name).getText());
  return trimmed({ ...NOTHING, members: new Map([...(members ?? [])].filter(([name]) => !taken.includes(name))) });
}

/** What one name of an object pattern gets from `owner`. */
export function readBinding(frame: Frame, element: ts.BindingElement, owner: Value): Value {
  const { unknown } = frame.flow;
  const { names, members, functions, filter } = frame.resolver;
  if (element.dotDotDotToken) return join(restOf(element, owner), unknown);
  const key = element.propertyName ?? element.name;
  const computed = ts.isComputedPropertyName(key) ? key.expression : undefined;
  if (computed) frame.evaluate(computed);
  const written = ts.isIdentifier(key) || ts.isStringLiteral(key) ? key.text : undefined;
  const name = computed && owner.members ? names.keyOf(computed) : written;
  const known = name === undefined ? undefined : owner.members?.get(name);
  if (known) return join(known, owner.opacity === Opacity.Known ? NOTHING : unknown);
  if (name === undefined || frame.isSaturated || !filter.needsBinding(element, name)) return unknown;
  const declarations = members.declarationsIn(element.parent, name);
  const getter = declarations.find((each) => members.actsAsGetter(each));
  if (getter) return runAccessor(frame, getter, element, []);
  const tagged = declarations.filter((each) => !ts.isFunctionLike(each) && functions.hasOwnContract(each));
  return join(calling(...tagged.map((each) => functionAt(each, element, "no body"))), unknown);
}
