import { isTupleTypeReference, isTypeReference } from "ts-api-utils";
import ts from "typescript";
import { SELF_REPORTING } from "../catalogue/packages.js";
import { isErrorType } from "../errors/error-types.js";
import { MOST_ARMS } from "../limits/limits.js";
import type { Project } from "../program/project.js";
import {
  armsOf,
  isAbsent,
  isNever,
  isUntyped,
  literalOf,
  partsOf,
  presentArms,
  propertyType,
} from "../program/types.js";
import { isOfResultLibrary } from "./makers.js";
import {
  FAILURE_FLAGS,
  FAILURE_KEYS,
  FAILURE_MAPPERS,
  FAILURE_PARAMETER,
  FAILURE_TAGS,
  METADATA_KEYS,
  PROGRESS,
  RECOVERERS,
  SUCCESS_CLASSES,
  SUCCESS_FLAGS,
  SUCCESS_TAGS,
  TELLING,
  VALUE_KEYS,
} from "./vocabulary.js";

export interface Shape {
  /** The types of the failure; nothing where the type does not say. */
  readonly failures: readonly ts.Type[] | undefined;
  /** The members, or tuple positions, that tell a failure or hold it. */
  readonly telling: ReadonlySet<string>;
}

type Verdict = "success" | "failure" | "progress" | undefined;

const isObject = ({ flags }: ts.Type): boolean => (flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) !== 0;

const namesOf = (type: ts.Type): string[] => type.getProperties().map(({ name }) => name);

/** The failure of a type as its methods take it. A library's is the argument for a known type parameter. */
export function failureArgument(project: Project, type: ts.Type): ts.Type | undefined {
  const { checker } = project;
  for (const part of partsOf(type).filter(isTypeReference)) {
    const index = part.target.typeParameters?.findIndex(({ symbol }) => FAILURE_PARAMETER.test(symbol.name)) ?? -1;
    if (index >= 0 && isOfResultLibrary(project, part.symbol.declarations?.[0]))
      return checker.getTypeArguments(part)[index];
  }
  const firstParameter = (callee: ts.Type | undefined): ts.Type | undefined => {
    const [parameter] = callee?.getCallSignatures()[0]?.parameters ?? [];
    return parameter && checker.getTypeOfSymbol(parameter);
  };
  return [...FAILURE_MAPPERS, ...RECOVERERS]
    .map((name) => firstParameter(firstParameter(propertyType(checker, type, name))))
    .find(Boolean);
}

const isBoolean = ({ flags }: ts.Type): boolean => (flags & ts.TypeFlags.BooleanLike) !== 0;

/** What a member gives: its value, or for a method without parameters its return value. */
function answerOf(checker: ts.TypeChecker, arm: ts.Type, key: string): ts.Type | undefined {
  const type = propertyType(checker, arm, key);
  const [signature] = type?.getCallSignatures() ?? [];
  if (!signature) return type;
  return signature.parameters.length === 0 ? signature.getReturnType() : undefined;
}

/** The one member of a failure arm that is neither a tag nor a method. */
function payloadOf(checker: ts.TypeChecker, arm: ts.Type): ts.Type | undefined {
  const isPayload = (type: ts.Type): boolean =>
    literalOf(checker, type) === undefined &&
    !isBoolean(type) &&
    !isAbsent(type) &&
    type.getCallSignatures().length === 0;
  const members = arm.getProperties().map((member) => checker.getTypeOfSymbol(member));
  const [only, other] = members.filter(isPayload);
  return other ? undefined : only;
}

function heldFailure(checker: ts.TypeChecker, arm: ts.Type): ts.Type | undefined {
  const held = [...FAILURE_KEYS, "getError"].flatMap((key) => answerOf(checker, arm, key) ?? []);
  return held.find((type) => !isBoolean(type));
}

/** The failures that the arms name. One that names none may still fail. */
function known(failures: readonly (ts.Type | undefined)[]): ts.Type[] | undefined {
  const named = failures.filter((type) => type !== undefined);
  return named.length === failures.length || !named.every(isNever) ? named : undefined;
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
  project: Project,
  arms: readonly ts.Type[],
  keys: readonly string[],
): Shape | "progress" | undefined {
  const { checker } = project;
  for (const key of arms.length > 1 ? keys : []) {
    const verdicts = arms.map((arm) => verdictOf(checker, arm, key));
    if (verdicts.includes("progress")) return "progress";
    if (!verdicts.includes("success") || !verdicts.includes("failure")) continue;
    const failing = arms.filter((_, index) => verdicts[index] === "failure");
    const held = failing.map(
      (arm) => failureArgument(project, arm) ?? heldFailure(checker, arm) ?? payloadOf(checker, arm),
    );
    return { failures: known(held), telling: new Set([key, ...TELLING]) };
  }
  return undefined;
}

/** `Ok<T, E>` has a type for the failure, but cannot be one. */
function isSuccessArm(project: Project, arm: ts.Type, successGuard: string, failureGuard: string): boolean {
  const { checker } = project;
  const symbol = arm.getSymbol();
  const [ifSuccess, ifFailure] = [successGuard, failureGuard].map((guard) => {
    const [signature] = propertyType(checker, arm, guard)?.getCallSignatures() ?? [];
    return signature && checker.getTypePredicateOfSignature(signature)?.type;
  });
  if (symbol && ifSuccess?.getSymbol() === symbol && ifFailure && ifFailure.getSymbol() !== symbol) return true;
  const flags = partsOf(arm)
    .filter(isTypeReference)
    .flatMap((part) =>
      checker
        .getTypeArguments(part)
        .filter((_, index) => part.target.typeParameters?.[index]?.symbol.name === "Success"),
    );
  return (
    (SUCCESS_CLASSES.has(symbol?.name ?? "") && isOfResultLibrary(project, symbol?.declarations?.[0])) ||
    literalOf(checker, answerOf(checker, arm, failureGuard) ?? arm) === false ||
    flags.some((flag) => literalOf(checker, flag) === true)
  );
}

const HOLDS_OUTCOME = /val|data|result|err|fail|unwrap|^(?:get|map|match|fold)$/i;

/** A type with `isOk` and `isErr`, or the like. */
function guarded(project: Project, arms: readonly ts.Type[], keys: readonly string[]): Shape | undefined {
  const { checker } = project;
  const isGuard = (key: string): boolean =>
    key !== "isValid" &&
    arms.every((arm) => {
      const answer = answerOf(checker, arm, key);
      // Plain fields called `ok` and `failed` are more often a summary than a Result.
      return answer && isBoolean(answer) && (key.startsWith("is") || answer !== propertyType(checker, arm, key));
    });
  const success = keys.find((key) => SUCCESS_FLAGS.has(key) && isGuard(key));
  const failure = keys.find((key) => FAILURE_FLAGS.has(key) && isGuard(key));
  if (success === undefined || failure === undefined) return undefined;
  const failing = arms.filter((arm) => !isSuccessArm(project, arm, success, failure));
  const held = failing.map(
    (arm) =>
      failureArgument(project, arm) ??
      heldFailure(checker, arm) ??
      (arms.length > 1 ? payloadOf(checker, arm) : undefined),
  );
  // A payment or a job can say how it went, and holds neither a value nor an error.
  const others = keys.filter((key) => !TELLING.has(key));
  const isEntity =
    arms.length === 1 &&
    held.every((type) => !type) &&
    others.length > 2 &&
    !others.some((key) => HOLDS_OUTCOME.test(key));
  return isEntity ? undefined : { failures: known(held), telling: TELLING };
}

/** `{ data, error }`, as one type or as a union, and `{ value } | { error }`. */
function paired(project: Project, arms: readonly ts.Type[]): Shape | undefined {
  const { checker } = project;
  const isUnion = arms.length > 1;
  const candidates = isUnion ? ["error", "err", "failure", "issues", "errors"] : ["error", "err"];
  const key = candidates.find((name) => arms.some((arm) => arm.getProperty(name)));
  if (key === undefined || arms.some((arm) => isErrorType(project, arm))) return undefined;
  const held = arms.map((arm) => propertyType(checker, arm, key));
  const failures = held.flatMap((type) => (type ? presentArms(type) : []));
  const canSucceed = held.some((type) => !type || armsOf(type).some(isAbsent) || (!isUnion && isUntyped(type)));
  // Several arms that do not speak of an error are kinds of event or message.
  if (failures.length === 0 || !canSucceed || failures.some(isBoolean) || held.filter((type) => !type).length > 1)
    return undefined;

  // A record with many fields, of which one is an error, describes something else.
  const names = [...new Set(arms.flatMap(namesOf))];
  const isMethod = (member: ts.Symbol): boolean => checker.getTypeOfSymbol(member).getCallSignatures().length > 0;
  if (names.filter((name) => !METADATA_KEYS.has(name)).length > (isUnion ? 6 : 3)) return undefined;
  if (arms.some((arm) => arm.getProperties().some(isMethod))) return undefined;
  const hasValue = names.some((name) => VALUE_KEYS.has(name) || SUCCESS_FLAGS.has(name));
  const hasFailureArm = isUnion && held.some((type) => type && !armsOf(type).some(isAbsent));
  const isBare = names.length === 1 && failures.every((type) => isErrorType(project, type));
  const telling = new Set([key, "ok", "success"]);
  return hasValue || hasFailureArm || isBare ? { failures, telling } : undefined;
}

/** `[Error, null] | [null, T]`, in either order, and `[true, T] | [false, Error]`. */
function tupled(project: Project, arms: readonly ts.Type[]): Shape | undefined {
  const { checker } = project;
  const tuples = arms.filter(isTupleTypeReference).map((arm) => checker.getTypeArguments(arm));
  if (tuples.length !== arms.length || tuples.length < 2 || tuples.some(({ length }) => length > 2)) return undefined;
  const isFlagged = tuples.every(([first]) => first && isBoolean(first));
  for (const position of [0, 1]) {
    const held = tuples.map((types) => types[position]);
    const failures = held.flatMap((type) => (type && isErrorType(project, type) ? [type] : []));
    const canSucceed = isFlagged ? failures.length < held.length : held.some((type) => !type || isAbsent(type));
    if (failures.length > 0 && canSucceed) return { failures, telling: new Set([isFlagged ? "0" : String(position)]) };
  }
  return undefined;
}

/** Whether an error, or an arm that holds one, is of a package that reports its failures in another way. */
export function reportsItself(project: Project, arm: ts.Type): boolean {
  const declarations = (arm.getProperty("error") ?? arm.getSymbol())?.declarations ?? [];
  return declarations
    .map((each) => project.originOf(each))
    .some(({ kind, packageName = "" }) => kind === "installed" && SELF_REPORTING.has(packageName));
}

/** The shape of a type that has a success and a failure form. `T | Error` is a matter of calls, and not one of these. */
export function shapeOf(project: Project, type: ts.Type): Shape | undefined {
  const arms = presentArms(type.isTypeParameter() ? (project.checker.getBaseConstraintOfType(type) ?? type) : type);
  const [first] = arms;
  // A union of dozens of shapes is a set of messages, and costly to take apart.
  if (!first || arms.length > MOST_ARMS || !arms.every(isObject)) return undefined;
  if (arms.some(isTupleTypeReference)) return tupled(project, arms);
  const keys = namesOf(first).filter((name) => arms.every((arm) => arm.getProperty(name)));
  if (keys.some((key) => PROGRESS.test(key) && /^(?:is|loading$)/.test(key))) return undefined;
  const shape = discriminated(project, arms, keys) ?? guarded(project, arms, keys) ?? paired(project, arms);
  return !shape || shape === "progress" || arms.some((arm) => reportsItself(project, arm)) ? undefined : shape;
}
