import ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";
import { libraryEntry, namesInRole, type LibraryEntry, type UnwrapEntry } from "../catalogue/result-libraries.js";
import type { ErrorType } from "../errors/error-type.js";
import { errorTypesOf, isErrorType } from "../errors/error-types.js";
import type { Project } from "../program/project.js";
import { callSignaturesOf, isThenable } from "../program/types.js";
import { bare, callTaking, isAccess, lastName, receiverOf } from "../syntax/expressions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName } from "../syntax/tree.js";
import { givesOwnValue, givesValueOrThrowsFailure, homeMadeEntry } from "./home-made-unwraps.js";
import { sideMadeBy } from "./makers.js";
import { canFail, type Result, type Results } from "./results.js";
import { firstTest, PriorTests, type Test } from "./tested.js";
import { COMMON_UNWRAP_METHODS, UNWRAP_METHODS } from "./vocabulary.js";

/** A call or getter that gives one side of a Result, and throws on the other. */
export interface Unwrap {
  readonly result: Result;
  /** The call or getter itself, or the step of a `pipe` that unwraps. */
  readonly step: ts.Node;
  readonly takesFailure: boolean;
  /** The test of the Result that comes before it. */
  readonly test: Test | undefined;
  readonly isTested: boolean;
  /** The failure, where that is what it throws. */
  readonly thrown: readonly ErrorType[];
  readonly rejects: boolean;
}

const DISTINCT_NAMES = new Set(
  [...UNWRAP_METHODS, ...namesInRole("unwrap")].filter((name) => !COMMON_UNWRAP_METHODS.has(name)),
);
const APPLIERS = new Set(["pipe", "map", "then"]);

/** The other names that a file gives to unwraps. */
const importedAs = weakMemo((file: ts.SourceFile): Set<string> => {
  const uses = [...DISTINCT_NAMES].flatMap((name) => outlineOf(file).identifiers.get(name) ?? []);
  return new Set(uses.flatMap(({ parent }) => (ts.isImportSpecifier(parent) ? parent.name.text : [])));
});

function entryFor(project: Project, callee: ts.Expression): LibraryEntry | undefined {
  const declarations = project.symbols.of(callee)?.declarations ?? [];
  return declarations.map((each) => libraryEntry(project, each)).find(Boolean);
}

/** Whether a function is the task of a library's try-wrapper, directly or as its `try`. */
export function isGivenToTryWrapper(project: Project, task: ts.Node): boolean {
  const member = ts.isPropertyAssignment(task.parent) ? task.parent : task;
  const call = callTaking(declaredName(member) === "try" ? member.parent : task);
  return call !== undefined && entryFor(project, call.expression)?.role === "wrapper";
}

export class Unwraps {
  constructor(
    private readonly project: Project,
    private readonly results: Results,
  ) {}

  /** The calls of a file that unwrap. */
  readonly callsIn = memo((file: ts.SourceFile) => outlineOf(file).calls.filter((call) => this.at(call)));

  at(site: ts.Node): Unwrap | undefined {
    if (!ts.isCallExpression(site)) return isAccess(site) && this.mayUnwrap(site) ? this.direct(site) : undefined;
    if (APPLIERS.has(lastName(site.expression) ?? "")) return this.applied(site);
    return this.mayUnwrap(bare(site.expression)) ? this.direct(site) : undefined;
  }

  private mayUnwrap(callee: ts.Expression): boolean {
    const name = lastName(callee) ?? "";
    if (ts.isIdentifier(callee))
      return DISTINCT_NAMES.has(name) || importedAs(callee.getSourceFile()).has(name) || this.mayBeHelper(name);
    return DISTINCT_NAMES.has(name) || this.mayBeMethod(name);
  }

  private readonly mayBeHelper = memo((name: string): boolean =>
    this.project.members.named(name).some(givesValueOrThrowsFailure),
  );

  private readonly mayBeMethod = memo(
    (name: string): boolean =>
      (COMMON_UNWRAP_METHODS.has(name) || this.project.members.named(name).some(givesOwnValue)) &&
      this.results.mayHaveMember(name),
  );

  /** `result.unwrap()`, `unwrap(result)` or `result.value`. */
  private readonly direct = memo((site: ts.Expression): Unwrap | undefined => {
    const { project, results } = this;
    const isCall = ts.isCallExpression(site);
    const callee = isCall ? bare(site.expression) : site;
    const given = isCall ? site.arguments : [];
    const receiver = isAccess(callee) && results.ofValue(callee.expression) ? callee.expression : undefined;
    const subject =
      receiver ?? (isAccess(callee) && !DISTINCT_NAMES.has(lastName(callee) ?? "") ? undefined : given[0]);
    const result = subject && results.ofValue(subject);
    if (!subject || !result) return undefined;
    if (result.isWrapped && !isThenable(project.checker, project.checker.getTypeAtLocation(subject))) return undefined;
    const entry = entryFor(project, callee) ?? homeMadeEntry(project, callee, site, !!receiver);
    if (entry?.role !== "unwrap" || given.length - Number(!receiver) >= (entry.safeFrom ?? Infinity)) return undefined;
    const side = sideMadeBy(project, project.symbols.throughConstants(subject));
    if (entry.takesFailure ? side === "failure" : side === "success" || !canFail(result)) return undefined;
    return this.describe(entry, result, site, new PriorTests(project, results, result, site).of(subject));
  });

  /** `pipe(result, unwrap)`, `results.map(unwrap)` or `promise.then(unwrap)`. */
  private readonly applied = memo((call: ts.CallExpression): Unwrap | undefined => {
    const { checker } = this.project;
    const name = lastName(call.expression);
    const receiver = receiverOf(call);
    for (const step of call.arguments.slice(name === "pipe" && !receiver ? 1 : 0)) {
      const [callee, given] = ts.isCallExpression(step) ? [step.expression, step.arguments] : [step, []];
      const entry = this.mayUnwrap(callee) ? entryFor(this.project, callee) : undefined;
      if (entry?.role !== "unwrap" || entry.takesFailure || given.length >= (entry.safeFrom ?? Infinity)) continue;
      const expected = checker.getContextualType(step);
      const input = expected && callSignaturesOf(expected)[0]?.getTypeParameterAtPosition(0);
      const result = input && this.results.ofType(input);
      if (!result || !canFail(result)) continue;
      const subjects = [receiver ?? [], call.arguments.slice(0, name === "pipe" ? 1 : 0)].flat();
      const tests = new PriorTests(this.project, this.results, result, step);
      const test = firstTest(subjects, (subject) => tests.of(subject));
      return this.describe(entry, { ...result, isWrapped: result.isWrapped || name === "then" }, step, test);
    }
    return undefined;
  });

  private describe(entry: UnwrapEntry, result: Result, step: ts.Node, test: Test | undefined): Unwrap {
    const { project } = this;
    const failures = entry.throws === "own" ? [] : (result.failures ?? []);
    const thrown = failures
      .filter((type) => entry.throws === "failure" || isErrorType(project, type))
      .flatMap((type) => errorTypesOf(project).ofType(type))
      .map((type) => errorTypesOf(project).asDeclared(type));
    return {
      result,
      step,
      takesFailure: entry.takesFailure ?? false,
      test,
      isTested: test !== undefined,
      thrown,
      rejects: result.isWrapped,
    };
  }
}
