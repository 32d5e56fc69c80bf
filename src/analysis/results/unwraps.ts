import ts from "typescript";
import { libraryEntry, namesInRole } from "../catalogue/result-libraries.js";
import type { ErrorType } from "../errors/error-type.js";
import { lazy, memo, weakMemo } from "../memo.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { isThenable } from "../program/types.js";
import { bare, isAccess, isCall, lastName, pathOf, receiverOf } from "../syntax/expressions.js";
import { heldFunction, isFunctionNode } from "../syntax/functions.js";
import { declaredName, findOwn } from "../syntax/tree.js";
import { canFail, type Result, type Results } from "./results.js";
import { isTestedBefore } from "./tested.js";
import { COMMON_UNWRAP_METHODS, UNWRAP_METHODS } from "./vocabulary.js";

/** A call or getter that gives the value of a Result, and throws on a failure. */
export interface Unwrap {
  readonly result: Result;
  readonly isTested: boolean;
  /** The failure, where that is what it throws. */
  readonly thrown: readonly ErrorType[];
  readonly rejects: boolean;
}

const DISTINCT_NAMES = new Set(
  [...UNWRAP_METHODS, ...namesInRole("unwrap")].filter((name) => !COMMON_UNWRAP_METHODS.has(name)),
);

const commonNamesIn = weakMemo(({ text }: ts.SourceFile): string[] =>
  /\bis(?:Err|Error|Fail\w*|Left)\s*[(:=<]/.test(text) && /\bis(?:Ok|Success\w*|Right)\s*[(:=<]/.test(text)
    ? [...COMMON_UNWRAP_METHODS].filter((name) => new RegExp(`\\s${name}[(<]`).test(text))
    : [],
);

/** Whether a home-made member throws the failure itself; nothing if it does not throw at all. */
function throwsOwnFailure(declarations: readonly ts.Node[], site: ts.Node): boolean | undefined {
  const members = declarations.map(heldFunction).filter((each) => isCall(site) !== ts.isGetAccessor(each));
  const bodies = members.filter(isFunctionNode);
  if (bodies.length > 0) {
    const thrown = bodies.flatMap(({ body }) => findOwn(body, ts.isThrowStatement));
    return thrown.length === 0 ? undefined : thrown.some(({ expression }) => pathOf(expression)?.startsWith("this."));
  }
  if (!ts.isCallExpression(site) || members.length === 0) return undefined;
  // With no body to read, an argument to `get` or `unwrap` may be a fallback.
  return site.arguments.length === 0 || members.some((each) => /^expect$|Throw$/.test(declaredName(each) ?? ""))
    ? false
    : undefined;
}

export class Unwraps {
  constructor(
    private readonly project: Project,
    private readonly results: Results,
  ) {}

  /** `get` and its like cost a type only in a program where something with guards has such a member. */
  private readonly commonNames = lazy(() => {
    const files = this.project.program.getSourceFiles().filter((file) => !isPlatform(this.project.originOf(file)));
    return new Set(files.flatMap(commonNamesIn));
  });

  at(site: ts.Node): Unwrap | undefined {
    const callee = ts.isCallExpression(site) ? bare(site.expression) : site;
    const name = (isAccess(callee) || ts.isIdentifier(callee) ? lastName(callee) : undefined) ?? "";
    const mayUnwrap =
      DISTINCT_NAMES.has(name) || (COMMON_UNWRAP_METHODS.has(name) && isAccess(callee) && this.commonNames().has(name));
    return mayUnwrap ? this.read(site) : undefined;
  }

  private readonly read = memo((site: ts.Node): Unwrap | undefined => {
    const { checker, symbols, errors } = this.project;
    if (!ts.isCallExpression(site) && !isAccess(site)) return undefined;
    const declarations = symbols.of(isCall(site) ? site.expression : site)?.declarations ?? [];
    const entry = declarations.map((each) => libraryEntry(this.project, each)).find(Boolean);
    if (entry && entry.role !== "unwrap") return undefined;
    const receiver = isCall(site) ? receiverOf(site) : site.expression;
    const given = isCall(site) ? site.arguments : [];
    const isMethod = receiver !== undefined && this.results.ofValue(receiver) !== undefined;
    const subject = isMethod ? receiver : entry && given[0];
    const result = subject && this.results.ofValue(subject);
    if (!subject || !result || !canFail(result)) return undefined;
    if (result.isWrapped && !isThenable(checker, checker.getTypeAtLocation(subject))) return undefined;

    const throwsFailure = entry?.throwsFailure ?? throwsOwnFailure(declarations, site);
    if (throwsFailure === undefined || given.length - Number(!isMethod) >= (entry?.safeFrom ?? Infinity))
      return undefined;
    const failures = throwsFailure ? (result.failures ?? []) : [];
    return {
      result,
      isTested: isTestedBefore(symbols, subject, site),
      thrown: failures.flatMap((type) => errors.ofType(type)).map((type) => errors.asDeclared(type)),
      rejects: result.isWrapped,
    };
  });
}
