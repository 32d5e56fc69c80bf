import ts from "typescript";
import { literalsOf, propertyType, type Literal } from "../program/types.js";
import { initializerOf } from "../syntax/functions.js";
import { constructedValueOf } from "./constructed-values.js";
import { excludes, mayHold, type ErrorSet } from "./error-set.js";
import type { Condition, Test } from "./error-tests.js";
import {
  descendsFrom,
  isClassError,
  isCustomClass,
  isRootError,
  SOME_ERROR,
  type ClassError,
  type ErrorType,
  type ShapedError,
} from "./error-type.js";

/** The parts of a set that pass and fail a test. */
export type Halves<Set> = readonly [passing: readonly Set[], failing: readonly Set[]];

/** Whether the platform tells an error of a built-in class by a property that its declaration does not pin down. */
function hasAtRunTime(className: string, { property, value }: ShapedError): boolean {
  if (className === "DOMException") return property === "name" || property === "code";
  return className === "TypeError" && property === "code" && (value ?? "ERR_INVALID_URL") === "ERR_INVALID_URL";
}

/**
 * What to do with an error that a test may or may not pick out. `lenient`: it counts as taken. `cautious`: it stays on
 * both sides, as a proof needs. `likely`: the same for an error of no known class, but a type guard is believed.
 */
export type Caution = "lenient" | "likely" | "cautious";

/** Splits sets of errors by tests. */
export class Narrower {
  private readonly cautious: boolean;

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly caution: Caution,
  ) {
    this.cautious = caution === "cautious";
  }

  split<Set extends ErrorSet>(set: Set, test: Test): Halves<Set> {
    const isVague = set.type.kind === "some";
    if (test.kind === "object") {
      return set.type.kind === "value" || (isVague && this.cautious) ? [[set], [set]] : [[set], []];
    }
    if (isVague && this.caution === "likely") {
      if (test.kind === "type" && test.types.some(isRootError)) return [[set], []];
      // The platform's errors are of none of the project's classes.
      return [test.kind === "type" && set.type !== SOME_ERROR && test.types.every(isCustomClass) ? [] : [set], [set]];
    }
    if (isVague && !this.cautious) {
      // Whatever the test is after may be this very error, so the handler counts as taking it.
      return [test.kind === "type" && test.types.some(isRootError) ? [set] : [], []];
    }
    // The caller may name this very class, so nothing is known to be left.
    if (test.kind === "other")
      return [[set], test.open && test.open.property === undefined && !this.cautious ? [] : [set]];
    const passing: Set[] = [];
    let rest: Set | undefined = set;
    for (const type of test.types) {
      if (!rest) break;
      const [passes, fails]: Halves<Set> = this.splitByType(rest, type);
      passing.push(...passes);
      [rest] = fails;
    }
    return test.byGuard && this.cautious ? [[set], [set]] : [passing, rest ? [rest] : []];
  }

  private splitByType<Set extends ErrorSet>(set: Set, type: ErrorType): Halves<Set> {
    if (type.kind === "shape") return this.splitByShape(set, type);
    if (descendsFrom(set.type, type) || (set.type.kind === "builtin" && isRootError(type))) return [[set], []];
    if (!isClassError(type)) return [[set], [set]];
    if (!(type.symbol.flags & ts.SymbolFlags.Value) && isClassError(set.type)) {
      // An interface has no instances of its own: a guard for it asks for a shape.
      if (this.checker.isTypeAssignableTo(set.type.type, type.type)) return [[set], []];
    }
    if (!mayHold(set, type)) return [[], [set]];
    const splitFrom = set.type.kind === "class" ? set.splitFrom : set.type;
    const passing = { ...set, type, splitFrom, except: set.except.filter((each) => descendsFrom(each, type)) };
    return [[passing], [{ ...set, except: [...set.except, type] }]];
  }

  private splitByShape<Set extends ErrorSet>(set: Set, shape: ShapedError): Halves<Set> {
    if (excludes(set, shape)) return [[], [set]];
    const { type } = set;
    if (!isClassError(type)) return [[set], [set]];
    if (type.builtin && !this.cautious && hasAtRunTime(type.name, shape)) return [[set], []];
    if (!type.type.getProperty(shape.property)) return [this.cautious ? [set] : [], [set]];
    if (shape.value === undefined) return [[set], this.cautious ? [set] : []];
    const taken = new Set(
      set.except.map((each) => (each.kind === "shape" && each.property === shape.property ? each.value : undefined)),
    );
    const values = this.valuesOf(type, shape.property)?.filter((value) => !taken.has(value));
    if (!values) return [[set], [set]];
    if (!values.includes(shape.value)) return [[], [set]];
    return [[set], values.length === 1 ? [] : [{ ...set, except: [...set.except, shape] }]];
  }

  private valuesOf(error: ClassError, name: string): Literal[] | undefined {
    const { checker } = this;
    const type = propertyType(checker, error.type, name);
    const literals = type && literalsOf(checker, type);
    if (literals || this.cautious) return literals;
    const declaration = error.type.getProperty(name)?.valueDeclaration;
    const initializer = declaration && initializerOf(declaration);
    const initial = (initializer && literalsOf(checker, checker.getTypeAtLocation(initializer))) ?? [];
    const isOwn = declaration?.parent === error.symbol.valueDeclaration;
    if (name === "name" && !(isOwn && initial.length > 0)) return [error.name];
    const constructed = constructedValueOf(checker, error, name);
    return constructed !== undefined ? [constructed] : initial.length > 0 ? initial : undefined;
  }
}

/** How one kind of state is split by a single test, and joined again. */
export interface Splitter<State> {
  test(state: State, condition: Condition & { kind: "test" }): readonly [State | undefined, State | undefined];
  merge(a: State | undefined, b: State | undefined): State | undefined;
}

export function splitOn<State>(
  condition: Condition,
  state: State | undefined,
  splitter: Splitter<State>,
): readonly [State | undefined, State | undefined] {
  if (state === undefined || condition.kind === "unrelated") return [state, state];
  if (condition.kind === "test") return splitter.test(state, condition);
  if (condition.kind === "not") {
    const [whenTrue, whenFalse] = splitOn(condition.operand, state, splitter);
    return [whenFalse, whenTrue];
  }
  const [leftTrue, leftFalse] = splitOn(condition.left, state, splitter);
  const [whenTrue, whenFalse] = splitOn(condition.right, condition.kind === "and" ? leftTrue : leftFalse, splitter);
  return condition.kind === "and"
    ? [whenTrue, splitter.merge(leftFalse, whenFalse)]
    : [splitter.merge(leftTrue, whenTrue), whenFalse];
}
