import ts from "typescript";
import { isOverridable } from "../contracts/boundary.js";
import { publicApiOf } from "../contracts/public-api.js";
import { MOST_EXACT_TARGETS } from "../limits/limits.js";
import { constantKey } from "../program/keys.js";
import { isPlatform } from "../program/origins.js";
import { isTakenApart } from "../program/promise-holders.js";
import { callSignaturesOf } from "../program/types.js";
import { callOf, callTaking, isAccess, lastName, mayBeCalled, type Access } from "../syntax/expressions.js";
import { heldFunction, initializerOf, isFunctionNode, isStatic } from "../syntax/functions.js";
import { privateFieldAt } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, hasModifier } from "../syntax/tree.js";
import type { Frame } from "./frame.js";
import { invoke, runForSettlers } from "./invoke.js";
import { NONE, unknownAt, type Raise } from "./raise.js";
import { byType, functionAt } from "./typed-functions.js";
import { calling, join, joinAll, NO_SCOPE, NOTHING, Opacity, withRaises, type Value } from "./value.js";
import { seenAt, valueHeldBy } from "./variables.js";

const wantsOnlyFailures = ({ flow: { policy } }: Frame): boolean => !!policy.findsFailures && !policy.tracksUnknown;

/** Whether nothing of the project under this name can fail, where that is all that is asked. */
export const isIdleMember = (frame: Frame, name: string): boolean =>
  wantsOnlyFailures(frame) && !frame.context.leaves.mayAct(name);

/** Whether a member of this name can matter, before any type is asked for. */
export function mayMatter(frame: Frame, name: string | undefined): boolean {
  if (name === undefined || frame.isSaturated || isIdleMember(frame, name)) return false;
  const { policy } = frame.flow;
  const { names, leaves } = frame.context;
  if (wantsOnlyFailures(frame) ? leaves.mayActAsAccessor(name) : policy.seesBodies && names.mayBeAccessor(name))
    return true;
  return names.mayConcern(name) || outlineOf(frame.unit.getSourceFile()).privateNames.has(name);
}

/** Whether code that is not in the program may stand in for a member. */
const mayBeReplaced = ({ flow: { policy } }: Frame): boolean => !!policy.seesBodies && !policy.findsFailures;

function runAccessor(frame: Frame, accessor: ts.Node, node: ts.Node, values: readonly Value[]): Value {
  const unknownTarget =
    mayBeReplaced(frame) && isOverridable(frame.context.project.symbols, accessor) ? "overridable method" : undefined;
  const { throws, result } = invoke(frame, calling(functionAt(accessor, node, unknownTarget)), values, node);
  frame.raise(throws, node);
  return result;
}

/** A tag on a property that holds no function stands for a getter's. */
function actsAsGetter(frame: Frame, declaration: ts.Node): boolean {
  if (ts.isGetAccessor(declaration)) return true;
  const { contracts, project } = frame.context;
  if (!ts.isPropertySignature(declaration) && !ts.isPropertyDeclaration(declaration)) return false;
  return (
    contracts.writtenOn(declaration) !== undefined &&
    callSignaturesOf(project.checker.getTypeAtLocation(declaration)).length === 0
  );
}

/** Whether a getter of the project can stand behind a property of an interface. */
function mayBeGetter({ context: { project } }: Frame, declaration: ts.Node): boolean {
  const namesakes = ts.isPropertySignature(declaration) ? project.members.named(declaredName(declaration) ?? "") : [];
  return namesakes.some((each) => ts.isGetAccessor(each) && project.owns(each));
}

function rejectionsInField(frame: Frame, field: ts.Node, node: ts.Expression): readonly Raise[] {
  return seenAt(frame.state?.get(field) ?? frame.flow.valueOf(field, NO_SCOPE), node).rejections;
}

/** The functions of the project that may run for a member: those that implement or override it. */
function implementersOf(frame: Frame, declaration: ts.Node, node: Access): Value {
  if (!frame.flow.policy.findsFailures || node.expression.kind === ts.SyntaxKind.SuperKeyword) return NOTHING;
  const targets = frame.context.implementations.of(declaration, node.expression);
  return targets.length > MOST_EXACT_TARGETS
    ? calling({ kind: "dispatch", declaration, reference: node, targets: frame.flow.ids.intern(targets) })
    : calling(...targets.map((each) => functionAt(each, node)));
}

function valueOfDeclaration(frame: Frame, declaration: ts.Node, node: ts.Expression): Value {
  const { project, contracts } = frame.context;
  if (actsAsGetter(frame, declaration)) return runAccessor(frame, declaration, node, []);
  if (ts.isSetAccessor(declaration)) return NOTHING;
  if (frame.flow.policy.stopsAtUnknown && !frame.flow.policy.findsFailures && mayBeGetter(frame, declaration))
    frame.raise([unknownAt(node, "overridable method")], node);
  // A static method is inherited too, and `this` may be the subclass.
  const isOnSubclass = isStatic(declaration) && isAccess(node) && node.expression.kind === ts.SyntaxKind.ThisKeyword;
  const overridable =
    mayBeReplaced(frame) &&
    !isPlatform(project.originOf(declaration)) &&
    ((isOnSubclass && project.members.named(declaredName(declaration) ?? "").length > 1) ||
      isOverridable(project.symbols, declaration));
  const isSuper = ts.isPropertyAccessExpression(node) && node.expression.kind === ts.SyntaxKind.SuperKeyword;
  if (ts.isFunctionLike(declaration) || ts.isClassLike(declaration)) {
    return calling(functionAt(declaration, node, overridable && !isSuper ? "overridable method" : undefined));
  }
  const inherits =
    !initializerOf(declaration) &&
    frame.context.names.mayConcern(declaredName(declaration)) &&
    contracts.of(declaration);
  if (inherits) return calling(functionAt(declaration, node, "no body"));
  const value = valueHeldBy(frame, declaration, node);
  const isFixed =
    !overridable && (ts.isVariableDeclaration(declaration) || hasModifier(declaration, ts.SyntaxKind.ReadonlyKeyword));
  const replaceable = value.callables.map((each) =>
    isFixed || each.kind !== "function" ? each : { ...each, unknownTarget: each.unknownTarget ?? "unknown value" },
  );
  if (ts.isVariableDeclaration(declaration)) return value;
  // A promise that is kept in an object is out of sight, unless only its class can put one there.
  const rejections = privateFieldAt(node) && !isTakenApart(node) ? rejectionsInField(frame, declaration, node) : NONE;
  return join(withRaises(calling(...replaceable), "rejections", rejections), frame.flow.unknown);
}

/** What a member is by its declarations. This costs the type of its owner. */
export function declaredMember(frame: Frame, node: Access): Value {
  const declarations = frame.context.project.symbols.of(node)?.declarations ?? [];
  if (declarations.length === 0 && frame.flow.policy.tracksUnknown && !callOf(node))
    frame.raise([unknownAt(node, "untyped value")], node);
  const isOverload = (each: ts.Node, index: number): boolean =>
    ts.isFunctionLike(each) &&
    declarations
      .slice(0, index)
      .some(
        (earlier) =>
          earlier.kind === each.kind &&
          (earlier.parent === each.parent || isPlatform(frame.context.project.originOf(each))),
      );
  const meaningful = declarations.filter(
    (each, index) =>
      !isOverload(each, index) &&
      !ts.isModuleDeclaration(each) &&
      !ts.isInterfaceDeclaration(each) &&
      !ts.isTypeAliasDeclaration(each),
  );
  const values = meaningful.map((each) => {
    const others = implementersOf(frame, each, node);
    // The users of a package can implement what it gives out, so its own implementations prove nothing.
    const isOpen = (): boolean => !!frame.flow.policy.tracksUnknown && publicApiOf(frame.context.project).has(each);
    const isReplaced = others !== NOTHING && !isFunctionNode(heldFunction(each)) && !isOpen();
    return isReplaced ? others : join(valueOfDeclaration(frame, each, node), others);
  });
  if (values.length > 0) return joinAll(values);
  // A member of a mapped type has no declaration, and only its type can lead to a contract.
  const typed = byType(frame, node).filter((each) => frame.context.contracts.at(each));
  return typed.length > 0 ? calling(...typed) : frame.flow.unknown;
}

/** A member of an object or array literal that the flow has followed. */
export function knownMember(frame: Frame, owner: Value, node: Access): Value | undefined {
  const name =
    lastName(node) ??
    (owner.members && ts.isElementAccessExpression(node)
      ? constantKey(frame.context.project, node.argumentExpression)
      : undefined);
  if (name !== undefined) {
    const member = owner.members?.get(name);
    return member && seenAt(join(member, owner.opacity === Opacity.Known ? NOTHING : frame.flow.unknown), node);
  }
  const candidates = [...(owner.members?.values() ?? []), ...(owner.elements ? [owner.elements] : [])];
  const callables = joinAll(candidates).callables;
  return callables.length === 0 ? undefined : seenAt({ ...frame.flow.unknown, callables }, node);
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
  if (known || name === undefined || isIdleMember(frame, name)) return known ?? frame.flow.unknown;
  const isMethod =
    frame.flow.policy.findsFailures && mayBeCalled(node) && frame.context.project.members.isWrittenAsFunction(name);
  if (!isMethod && !mayMatter(frame, name)) return frame.flow.unknown;
  const matters =
    mayBeCalled(node) ||
    (privateFieldAt(node) !== undefined && !isTakenApart(node)) ||
    frame.context.names.mayRaiseWhenRead(name);
  return matters ? declaredMember(frame, node) : frame.flow.unknown;
}

/** `socket.onmessage = …` adds a listener, as does a worker's plain `onmessage = …`. False for any other target. */
export function listenAt(frame: Frame, node: ts.Expression, value: Value): boolean {
  if (mayBeReplaced(frame) || value.callables.length === 0) return false;
  const { project } = frame.context;
  const declaration = /^on[a-z]+$/.test(lastName(node) ?? "") ? project.symbols.declarationOf(node) : undefined;
  const isSlot =
    declaration &&
    (isPlatform(project.originOf(declaration)) ||
      frame.context.contracts.callees.behaviourOf({ declaration })?.does === "defer");
  if (!isSlot) return false;
  const { throws, result } = invoke(frame, value, [], node.parent);
  frame.raiseOutOfBand([...throws, ...result.rejections], node.parent, "deferred");
  return true;
}

export function writeMember(frame: Frame, node: Access, value: Value): void {
  evaluateOwner(frame, node);
  const field = privateFieldAt(node);
  // What is stored before a read on the same path has replaced whatever the field held.
  if (field && frame.state && (value.rejections.length > 0 || frame.state.has(field)))
    frame.state = new Map(frame.state).set(field, withRaises(NOTHING, "rejections", value.rejections));
  if (listenAt(frame, node, value)) return;
  runForSettlers(frame, value, node);
  const name = lastName(node);
  if (name === undefined || !mayMatter(frame, name) || !frame.context.names.mayBeAccessor(name)) return;
  const setter = frame.context.project.symbols.of(node)?.declarations?.find(ts.isSetAccessor);
  if (setter) runAccessor(frame, setter, node, [value]);
}

/** What one name of an object pattern gets from `owner`. */
export function readBinding(frame: Frame, element: ts.BindingElement, owner: Value): Value {
  const key = element.propertyName ?? element.name;
  const computed = ts.isComputedPropertyName(key) ? key.expression : undefined;
  if (computed) frame.evaluate(computed);
  const written = !element.dotDotDotToken && (ts.isIdentifier(key) || ts.isStringLiteral(key)) ? key.text : undefined;
  const name = computed && owner.members ? constantKey(frame.context.project, computed) : written;
  const known = name === undefined ? undefined : owner.members?.get(name);
  if (known) return join(known, owner.opacity === Opacity.Known ? NOTHING : frame.flow.unknown);
  if (name === undefined || !mayMatter(frame, name)) return frame.flow.unknown;
  const { holders } = frame.context;
  if (!holders.mayRaiseWhenRead(name) && !holders.mayConcern(name)) return frame.flow.unknown;
  const declarations =
    frame.context.project.checker.getTypeAtLocation(element.parent).getProperty(name)?.declarations ?? [];
  const getter = declarations.find((each) => actsAsGetter(frame, each));
  if (getter) return runAccessor(frame, getter, element, []);
  const tagged = declarations.filter((each) => !ts.isFunctionLike(each) && frame.context.contracts.writtenOn(each));
  return join(calling(...tagged.map((each) => functionAt(each, element, "no body"))), frame.flow.unknown);
}
