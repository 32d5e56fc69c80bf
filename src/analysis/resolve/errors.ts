import ts from "typescript";
import { memo } from "../caching/memo.js";
import type { ErrorSet } from "../errors/error-set.js";
import type { Test } from "../errors/error-tests.js";
import { ErrorTests } from "../errors/error-tests.js";
import type { ClassError, ErrorType } from "../errors/error-type.js";
import { ErrorTypes, errorTypesOf, isErrorType } from "../errors/error-types.js";
import { Narrower, type Halves } from "../errors/narrowing.js";
import { Project } from "../program/project.js";
import { isExhaustivenessCheck } from "../results/exhaustiveness.js";
import type { Policy } from "../settings/policies.js";
import { callTaking } from "../syntax/expressions.js";
import { enclosingUnit } from "../syntax/functions.js";
import { guardsOf, passedIn } from "../syntax/guards.js";
import type { Knowledge } from "./knowledge.js";

const CAUTION = { contracts: "lenient", "this program": "likely", "any code": "cautious" } as const;

/** What is known of errors: their classes, the tests that tell them apart, and the waivers on them. */
export class Errors {
  readonly tests: Pick<ErrorTests, "of" | "ofEquality" | "ofCallTo">;
  private readonly project: Project;
  private readonly classes: ErrorTypes;
  private readonly narrower: Narrower;

  constructor(
    private readonly knowledge: Knowledge,
    { view }: Policy,
  ) {
    ({ project: this.project, errorTests: this.tests } = knowledge);
    this.classes = errorTypesOf(this.project);
    this.narrower = new Narrower(this.project.checker, CAUTION[view]);
  }

  split<Set extends ErrorSet>(set: Set, test: Test): Halves<Set> {
    return this.narrower.split(set, test);
  }

  isWaived(type: ErrorType, at: ts.Node): boolean {
    const { waivers } = this.knowledge.contracts;
    return waivers.waivesType(type) || waivers.waivesAt(at, type);
  }

  /** A class of the language or the host; some error of that name, if the program does not have it. */
  global(name: string): ErrorType {
    const symbol = this.project.checker.resolveName(name, undefined, ts.SymbolFlags.Type, false);
    return symbol ? this.classes.ofSymbol(symbol) : this.named(name);
  }

  named(name: string): ErrorType {
    return this.classes.named(name);
  }

  /** The instances of the class that an expression names. */
  constructedBy(expression: ts.Expression): ClassError | undefined {
    return this.classes.constructedBy(expression);
  }

  /** The instances of a class, where the declaration is one. */
  declaredBy(declaration: ts.Node): ClassError | undefined {
    const symbol =
      ts.isClassLike(declaration) && declaration.name && this.project.checker.getSymbolAtLocation(declaration.name);
    return symbol ? this.classes.ofSymbol(symbol) : undefined;
  }

  /** What an expression is when it is thrown, going by its type. */
  typesOf(node: ts.Expression): ErrorType[] {
    const { checker, symbols } = this.project;
    const symbol = ts.isIdentifier(node) ? symbols.of(node) : undefined;
    const declaration = symbol?.valueDeclaration;
    // A test narrows a caught error's type, but does not show that the `try` can raise it.
    const isCaught = declaration && (ts.isCatchClause(declaration.parent) || ts.isParameter(declaration));
    return this.classes.ofType(symbol && isCaught ? checker.getTypeOfSymbol(symbol) : checker.getTypeAtLocation(node));
  }

  /** Whether a type is an interface, which any object can have. */
  isOnlyShape(type: ErrorType): boolean {
    return type.kind === "class" && !(type.symbol.flags & ts.SymbolFlags.Value);
  }

  /** Whether the compiler has shown that no well-typed value gets to `site`. */
  readonly isExhaustivenessCheck = memo((site: ts.Node): boolean => isExhaustivenessCheck(this.project.checker, site));

  /** Whether `node` runs for a failure that the flow has not seen made: a Result's, or one that a callback is given. */
  receivesFailure(node: ts.Expression): boolean {
    const tested = passedIn(guardsOf(node, enclosingUnit(node)));
    const callback = enclosingUnit(node);
    const isListener = (): boolean => {
      const [event] = callTaking(callback)?.arguments ?? [];
      return !!event && ts.isStringLiteralLike(event) && event.text === "error" && this.isCalledFromOutside(callback);
    };
    return (
      [node, ...tested].some((each) => this.isGivenError(each)) ||
      isListener() ||
      this.knowledge.isInFailureBranch(node)
    );
  }

  private isGivenError(expression: ts.Expression): boolean {
    const parameter = this.project.symbols.variableOf(expression);
    if (!parameter || !ts.isParameter(parameter) || !this.isCalledFromOutside(parameter.parent)) return false;
    return isErrorType(this.project, this.project.checker.getTypeAtLocation(parameter));
  }

  private isCalledFromOutside(callback: ts.Node): boolean {
    const call = callTaking(callback);
    const callee = call && this.project.symbols.declarationOf(call.expression);
    const kind = callee && this.project.originOf(callee).kind;
    return kind === "host" || kind === "installed";
  }
}
