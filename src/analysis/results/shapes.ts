import { isTupleTypeReference, isTypeReference } from "ts-api-utils";
import ts from "typescript";
import type { Project } from "../program/project.js";
import { armsOf, isAbsent, isUntyped, literalOf, partsOf, presentArms, propertyType } from "../program/types.js";
import {
  FAILURE_FLAGS,
  FAILURE_KEYS,
  FAILURE_PARAMETER,
  FAILURE_TAGS,
  PROGRESS,
  SUCCESS_FLAGS,
  SUCCESS_TAGS,
  VALUE_KEYS,
} from "./vocabulary.js";

export interface Shape {
  /** The types of the failure; nothing where the type does not say. */
  readonly failures: readonly ts.Type[] | undefined;
  /** The members, or tuple positions, that tell a failure or hold it. */
  readonly telling: ReadonlySet<string>;
}

type Verdict = "success" | "failure" | "progress" | undefined;

const TELLING = [...FAILURE_KEYS, ...SUCCESS_FLAGS, ...FAILURE_FLAGS];

const isObject = ({ flags }: ts.Type): boolean => (flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) !== 0;

const namesOf = (type: ts.Type): string[] => type.getProperties().map(({ name }) => name);

export function isErrorType({ errors }: Project, type: ts.Type): boolean {
  const types = errors.ofType(type);
  return types.length > 0 && types.every((each) => "isError" in each && each.isError);
}

/** The argument for the type parameter that is named like a failure: libraries differ on its position. */
export function failureArgument(checker: ts.TypeChecker, type: ts.Type): ts.Type | undefined {
  for (const part of partsOf(type).filter(isTypeReference)) {
    const index = part.target.typeParameters?.findIndex(({ symbol }) => FAILURE_PARAMETER.test(symbol.name)) ?? -1;
    if (index >= 0) return checker.getTypeArguments(part)[index];
  }
  return undefined;
}

function failuresIn(checker: ts.TypeChecker, arms: readonly ts.Type[]): ts.Type[] | undefined {
  const held = arms.map((arm) => {
    const key = [...FAILURE_KEYS].find((name) => arm.getProperty(name));
    const type = key === undefined ? undefined : propertyType(checker, arm, key);
    const isHeld = type && !(type.flags & ts.TypeFlags.BooleanLike) && type.getCallSignatures().length === 0;
    return isHeld ? type : failureArgument(checker, arm);
  });
  return held.every((type) => type !== undefined) ? held : undefined;
}

function verdictOf(checker: ts.TypeChecker, arm: ts.Type, key: string): Verdict {
  const type = propertyType(checker, arm, key);
  const literal = type && literalOf(checker, type);
  if (!type || literal === undefined) return undefined;
  if (typeof literal === "boolean") {
    if (!SUCCESS_FLAGS.has(key) && !FAILURE_FLAGS.has(key)) return undefined;
    return literal === SUCCESS_FLAGS.has(key) ? "success" : "failure";
  }
  const word = (type.flags & ts.TypeFlags.EnumLiteral ? type.symbol.name : String(literal)).toLowerCase();
  if (PROGRESS.test(word)) return "progress";
  // Left and right are also directions and sides.
  if (word === "left" && !arm.getProperty("left") && !arm.getProperty("value")) return undefined;
  return SUCCESS_TAGS.has(word) ? "success" : FAILURE_TAGS.has(word) ? "failure" : undefined;
}

/** `{ ok: true } | { ok: false }`, `{ _tag: "Left" } | { _tag: "Right" }`. */
function discriminated(
  { checker }: Project,
  arms: readonly ts.Type[],
  keys: readonly string[],
): Shape | "progress" | undefined {
  for (const key of arms.length > 1 ? keys : []) {
    const verdicts = arms.map((arm) => verdictOf(checker, arm, key));
    if (verdicts.includes("progress")) return "progress";
    if (!verdicts.includes("success") || !verdicts.includes("failure")) continue;
    const failing = arms.filter((_, index) => verdicts[index] === "failure");
    return { failures: failuresIn(checker, failing), telling: new Set([key, ...TELLING]) };
  }
  return undefined;
}

/** A type with `isOk` and `isErr`, or the like. */
function guarded({ checker }: Project, arms: readonly ts.Type[], keys: readonly string[]): Shape | undefined {
  const guards = keys.filter((key) => key.startsWith("is") && key !== "isValid");
  if (!guards.some((key) => SUCCESS_FLAGS.has(key)) || !guards.some((key) => FAILURE_FLAGS.has(key))) return undefined;
  // `Ok<T, E>` has a type for the failure, but cannot be one.
  const failing = arms.filter((arm) => !/^(?:Ok|OkImpl|Success|Right)$/.test(arm.getSymbol()?.name ?? ""));
  const written = failing.map((arm) => failureArgument(checker, arm));
  const failures = written.every((type) => type !== undefined) ? written : failuresIn(checker, failing);
  return { failures, telling: new Set(TELLING) };
}

/** `{ data, error }`, as one type or as a union, and `{ value } | { error }`. */
function paired(project: Project, arms: readonly ts.Type[]): Shape | undefined {
  const { checker } = project;
  const key = ["error", "err"].find((name) => arms.some((arm) => arm.getProperty(name)));
  if (key === undefined || arms.some((arm) => isErrorType(project, arm))) return undefined;
  const held = arms.map((arm) => propertyType(checker, arm, key));
  const failures = held.flatMap((type) => (type ? presentArms(type) : []));
  const canSucceed = held.some(
    (type) => !type || armsOf(type).some(isAbsent) || (arms.length === 1 && isUntyped(type)),
  );
  if (failures.length === 0 || !canSucceed || failures.some(({ flags }) => flags & ts.TypeFlags.BooleanLike))
    return undefined;
  const isMethod = (member: ts.Symbol): boolean => checker.getTypeOfSymbol(member).getCallSignatures().length > 0;
  const names = [...new Set(arms.flatMap(namesOf))];
  const hasValue = names.some((name) => VALUE_KEYS.has(name) || SUCCESS_FLAGS.has(name));
  // A record with many fields, of which one is an error, describes something else.
  const isSmall = names.length <= (arms.length > 1 ? 7 : 3) && !arms.some((arm) => arm.getProperties().some(isMethod));
  const isBare = names.length === 1 && failures.every((type) => isErrorType(project, type));
  return isSmall && (hasValue || isBare) ? { failures, telling: new Set([key, "ok", "success", "status"]) } : undefined;
}

/** `[Error, null] | [null, T]`, in either order. */
function tupled(project: Project, arms: readonly ts.Type[]): Shape | undefined {
  const tuples = arms.filter(isTupleTypeReference).map((arm) => project.checker.getTypeArguments(arm));
  if (tuples.length !== arms.length || tuples.length < 2 || tuples.some(({ length }) => length > 2)) return undefined;
  for (const position of [0, 1]) {
    const held = tuples.map((types) => types[position]);
    const failures = held.flatMap((type) => (type && isErrorType(project, type) ? [type] : []));
    if (failures.length > 0 && held.some((type) => !type || isAbsent(type)))
      return { failures, telling: new Set([String(position)]) };
  }
  return undefined;
}

/** The shape of a type that has a success and a failure form. `T | Error` is a matter of calls, and not one of these. */
export function shapeOf(project: Project, type: ts.Type): Shape | undefined {
  const arms = presentArms(type);
  const [first] = arms;
  if (!first || !arms.every(isObject)) return undefined;
  if (arms.some(isTupleTypeReference)) return tupled(project, arms);
  const keys = namesOf(first).filter((name) => arms.every((arm) => arm.getProperty(name)));
  if (keys.some((key) => PROGRESS.test(key) && /^(?:is|loading$)/.test(key))) return undefined;
  const shape = discriminated(project, arms, keys) ?? guarded(project, arms, keys) ?? paired(project, arms);
  return shape === "progress" ? undefined : shape;
}
