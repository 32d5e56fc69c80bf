// `error` listeners and `onerror` properties, and how each is given its error.
import ts from "typescript";
import { isErrorType } from "../errors/error-types.js";
import { constantKey } from "../program/keys.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { isUntyped } from "../program/types.js";
import { bare, dressed, isAccess, lastName, pathOf, receiverOf } from "../syntax/expressions.js";
import { outlineOf } from "../syntax/outline.js";
import type { Holding } from "./holding.js";

export interface Listening {
  readonly kind: "listener";
  /** The call or the assignment that sets it up. */
  readonly site: ts.Expression;
  readonly argument: ts.Node;
  /** What it listens to; nothing for the callback of a package, which is given the error itself. */
  readonly target?: ts.Expression;
}

/** A function that is given to a call, which takes what it returns. */
export interface Passing {
  /** `mapper`: the error callback of a Result, whose return value is the new failure. `recoverer`: any other. */
  readonly kind: "rejection" | "mapper" | "recoverer";
  /** The call that it is given to. */
  readonly site: ts.CallExpression;
  /** How the call gives it. */
  readonly argument: ts.Node;
}

/** Where a listener finds the error. */
export interface Delivery {
  /** `event` and `target`: under `error`. `nowhere`: it only learns that something failed, as that of an image does. */
  readonly place: "parameter" | "event" | "target" | "nowhere";
  /** The parameter that is the error or the event. */
  readonly position: number;
}

const SUBSCRIBERS = new Set("on once addListener prependListener prependOnceListener addEventListener".split(" "));
const ERROR_OF_GLOBAL_SLOT = 4;

function isOfPlatform(project: Project, member: ts.Expression): boolean {
  const declaration = project.symbols.declarationOf(member);
  return !!declaration && !ts.isFunctionLike(declaration) && isPlatform(project.originOf(declaration));
}

export function listeningsIn(project: Project, file: ts.SourceFile): Listening[] {
  const { calls, slotAssignments } = outlineOf(file);
  const subscriptions = calls.flatMap((site): Listening[] => {
    if (!SUBSCRIBERS.has(lastName(site.expression) ?? "")) return [];
    const [target, event, argument] = [receiverOf(site), ...site.arguments];
    const isForErrors =
      target &&
      event &&
      argument &&
      (ts.isStringLiteralLike(event) ? event.text : constantKey(project, event)) === "error";
    return isForErrors ? [{ kind: "listener", site, argument, target }] : [];
  });
  const slots = slotAssignments.flatMap((site): Listening[] => {
    const { left, right } = site;
    const isForErrors = isAccess(left) && lastName(left) === "onerror";
    return isForErrors ? [{ kind: "listener", site, argument: right, target: left.expression }] : [];
  });
  return [...subscriptions, ...slots];
}

export function deliveryTo(
  project: Project,
  { site, argument, target }: Listening,
  parameters: readonly ts.ParameterDeclaration[],
): Delivery {
  const { checker } = project;
  if (!target || !ts.isExpression(argument)) return { place: "parameter", position: 0 };
  const owner = checker.getTypeAtLocation(target).getNonNullableType();
  // Elements declare the same five parameters as the global scope, and are given an event all the same.
  if (!ts.isCallExpression(site) && owner.getProperty("reportError"))
    return { place: "parameter", position: ERROR_OF_GLOBAL_SLOT };
  const expected = checker.getContextualType(argument);
  const [signature] = (expected?.isUnion() ? expected.types : [expected]).flatMap(
    (each) => each?.getCallSignatures() ?? [],
  );
  if (signature?.parameters.length === 0) return { place: "nowhere", position: 0 };
  const written = parameters.map((each) => checker.getTypeAtLocation(each));
  const offered = [0, 1].flatMap(
    (position) => written[position] ?? signature?.getTypeParameterAtPosition(position) ?? [],
  );
  const has = (name: string): boolean =>
    [offered[0], signature?.getTypeParameterAtPosition(0)]
      .flatMap((type) => (type?.isUnion() ? type.types : (type ?? [])))
      .some((type) => type.getProperty(name));
  if (has("preventDefault") && !has("error")) {
    // A `CustomEvent` has whatever its sender put in it.
    const place = owner.getProperty("error") ? "target" : has("detail") ? "parameter" : "nowhere";
    return { place, position: 0 };
  }
  const position = offered.findIndex((type) => !isUntyped(type) && isErrorType(project, type));
  return position < 0 && has("error")
    ? { place: "event", position: 0 }
    : { place: "parameter", position: Math.max(position, 0) };
}

/** What an expression in a listener holds without being given it: `request.error`, or `request` as a whole. */
export function heldByTarget(project: Project, { target }: Listening, node: ts.Node): Holding {
  if (!target || !ts.isExpression(node) || bare(node) !== node) return undefined;
  if (isAccess(node) && lastName(node) === "error")
    return isOfPlatform(project, node) || pathOf(node.expression) === (pathOf(target) ?? "") ? "whole" : undefined;
  const isTarget = pathOf(node) === (pathOf(target) ?? "") && !isAccess(dressed(node).parent);
  return isTarget ? { keys: ["error"] } : undefined;
}
