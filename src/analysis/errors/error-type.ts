import type ts from "typescript";
import type { Literal } from "../program/types.js";

/** A class, or an interface that stands for one. There is one object for each declaration. */
export interface ClassError {
  readonly kind: "class" | "parameter";
  readonly name: string;
  readonly symbol: ts.Symbol;
  readonly type: ts.Type;
  /** Itself and all that it extends. */
  readonly lineage: ReadonlySet<ErrorType>;
  /** Declared by the language or the host. */
  readonly builtin: boolean;
  /** False for a class that is neither an `Error` nor shaped like one. */
  readonly isError: boolean;
}

/**
 * `some`: an error of no known class. `builtin`: any error that the language itself throws.
 * `value`: a thrown string, symbol or other primitive.
 */
export interface VagueError {
  readonly kind: "some" | "builtin" | "value";
  readonly name: string;
}

/** The errors that have a property, or a given value in it. */
export interface ShapedError {
  readonly kind: "shape";
  readonly name: string;
  readonly property: string;
  readonly value: Literal | undefined;
}

export type ErrorType = ClassError | VagueError | ShapedError;

export const SOME_ERROR: VagueError = { kind: "some", name: "an error" };
export const BUILTIN_ERROR: VagueError = { kind: "builtin", name: "a built-in error" };

export const isClassError = (type: ErrorType): type is ClassError => type.kind === "class" || type.kind === "parameter";

export const isCustomClass = (type: ErrorType): type is ClassError => type.kind === "class" && !type.builtin;

/** The global `Error` itself. */
export const isRootError = (type: ErrorType): boolean => type.kind === "class" && type.builtin && type.name === "Error";

/** By declaration and `extends` chain: any two empty subclasses of `Error` are assignable to each other. */
export function descendsFrom(type: ErrorType, ancestor: ErrorType): boolean {
  return type === ancestor || (isClassError(type) && type.lineage.has(ancestor));
}

/** Whether a contract that lists `declared` lets an error of `type` out. */
export function covers(declared: readonly ErrorType[], type: ErrorType): boolean {
  return declared.some((each) => each.kind === "some" || type.kind === "some" || descendsFrom(type, each));
}

/** Leaves out repeats, subclasses of other entries, and "some error" beside a named class. */
export function essential(types: readonly ErrorType[]): ErrorType[] {
  const distinct = [...new Set(types)];
  const named = distinct.filter((type) => type.kind !== "some");
  if (named.length === 0) return distinct.slice(0, 1);
  return named.filter((type) => !named.some((other) => other !== type && descendsFrom(type, other)));
}
