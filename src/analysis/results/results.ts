import { isTupleTypeReference, isTypeReference } from "ts-api-utils";
import ts from "typescript";
import { memo } from "../caching/memo.js";
import { errorTypesOf, isErrorType } from "../errors/error-types.js";
import { DEEPEST_RESULT } from "../limits/limits.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { armsOf, callSignaturesOf, isAbsent, isNever, isThenable, isUntyped, presentArms } from "../program/types.js";
import type { TypeSpecifier } from "../settings/settings.js";
import { bare, bareAwaited, lastName, receiverOf } from "../syntax/expressions.js";
import { isInlineFunction, returnedExpressions, type FunctionNode } from "../syntax/functions.js";
import { looksUpError } from "./lookups.js";
import { failureArgument, reportsItself, shapeOf, type Shape } from "./shapes.js";
import { isSpecified } from "./specifiers.js";
import { CONDUITS } from "./vocabulary.js";

export interface Result extends Shape {
  /** It is inside a promise, a thenable or an array. */
  readonly isWrapped: boolean;
}

/** False for a Result whose failure type is `never`. */
export const canFail = ({ failures }: Shape): boolean => !failures?.every(isNever);

const isGeneric = ({ typeParameters }: ts.Node & { readonly typeParameters?: unknown }): boolean => !!typeParameters;

/** Rules Results out from the text, for speed alone. In doubt, the answer is true. */
export interface ResultFilter {
  mayGiveResult(node: ts.Expression | FunctionNode): boolean;
  mayGiveError(expression: ts.Expression): boolean;
  /** Whether some Result can have a member of this name. */
  mayBeMember(name: string): boolean;
  /** Whether a function, or an argument that may name one, can be given to something that ignores its value. */
  mayBeVoidCallback(callback: ts.Node): boolean;
}

/** Recognises Results in types and in calls. */
export class Results {
  constructor(
    private readonly project: Project,
    private readonly specifiers: readonly TypeSpecifier[],
    readonly filter: ResultFilter,
  ) {}

  /** False where the text shows that neither an expression nor a call of it is a Result. Asks for no type. */
  mayGive(expression: ts.Expression | FunctionNode): boolean {
    return this.specifiers.length > 0 || this.filter.mayGiveResult(expression);
  }

  /** The same for an error. */
  mayGiveError(expression: ts.Expression): boolean {
    return this.filter.mayGiveError(expression);
  }

  mayHaveMember(name: string): boolean {
    return this.specifiers.length > 0 || this.filter.mayBeMember(name);
  }

  readonly ofType = memo((type: ts.Type): Result | undefined => this.find(type, (each) => this.shapeOf(each)));

  ofValue(expression: ts.Expression): Result | undefined {
    if (!this.mayGive(bare(expression))) return undefined;
    const node = bareAwaited(expression);
    const { checker, symbols } = this.project;
    const source = bareAwaited(symbols.throughConstants(node));
    if (ts.isCallExpression(source) && source === node && !this.ofCall(source)) return undefined;
    const type = checker.getTypeAtLocation(bare(expression));
    const comesFromCall = (): unknown =>
      ts.isCallExpression(source)
        ? this.ofCall(source)
        : ts.isTaggedTemplateExpression(source) && this.signaturesOf(source.tag).some((each) => this.ofSignature(each));
    return this.ofType(type) ?? (comesFromCall() ? this.ofReturned(type) : undefined);
  }

  /** The Result that a function with this return type gives, where `T | SomeError` counts too. */
  ofReturned(type: ts.Type): Result | undefined {
    return this.ofType(type) ?? this.find(type, (each) => this.valueOrError(each));
  }

  /** The Result that a signature promises. An error that is looked up is an answer, and no failure. */
  ofSignature(signature: ts.Signature): Result | undefined {
    const type = signature.getReturnType();
    const found = this.ofReturned(type);
    return found && !this.ofType(type) && looksUpError(this.project, signature) ? undefined : found;
  }

  readonly ofCall = memo((call: ts.CallExpression): Result | undefined => {
    const { checker } = this.project;
    // Resolving a call checks its arguments, so look first at what the callee says that it returns.
    const isOpen = (signature: ts.Signature): boolean =>
      signature.typeParameters !== undefined || this.ofReturned(signature.getReturnType()) !== undefined;
    if (!this.mayGive(call) || !this.callableOf(call.expression).some(isOpen)) return undefined;
    const type = checker.getTypeAtLocation(call);
    const found = this.ofType(type);
    if (found || !this.ofReturned(type)) return found;
    // `errors.pop()` gives an error or nothing too, but its declaration speaks of neither.
    const declaration = checker.getResolvedSignature(call)?.declaration;
    const declared =
      declaration && !ts.isJSDocSignature(declaration) ? checker.getSignatureFromDeclaration(declaration) : undefined;
    // A `catch` gives its promise's own value, whatever class that has.
    const own = declared && lastName(call.expression) !== "catch" ? this.ofSignature(declared) : undefined;
    const isPromised = own ?? this.handsOnResult(call);
    return isPromised ? this.ofReturned(type) : undefined;
  });

  /** The signatures of a function that could return a Result. Most callees are ruled out without a type. */
  signaturesOf(expression: ts.Expression): ts.Signature[] {
    return this.mayGive(expression) ? this.callableOf(expression) : [];
  }

  private callableOf(expression: ts.Expression): ts.Signature[] {
    const callee = bare(expression);
    if (callee.kind === ts.SyntaxKind.SuperKeyword || callee.kind === ts.SyntaxKind.ImportKeyword) return [];
    const handsOn = this.specifiers.length > 0 || CONDUITS.has(lastName(callee) ?? "");
    const { checker, symbols } = this.project;
    const written = symbols.written.of(callee);
    // A written type may leave the parameters of its class open.
    const isClosed = ({ declaration }: ts.Signature): boolean =>
      !!declaration && !ts.findAncestor(declaration.parent, isGeneric);
    const signatures = written ? callSignaturesOf(written) : [];
    const isKnown = signatures.length > 0 && signatures.every(isClosed);
    return (isKnown ? signatures : callSignaturesOf(checker.getTypeAtLocation(callee))).filter(
      ({ declaration }) => handsOn || !declaration || !isPlatform(this.project.originOf(declaration)),
    );
  }

  /** How a message names the failure. */
  describe({ failures }: Shape): string {
    const { checker } = this.project;
    const errors = errorTypesOf(this.project);
    const elementOf = (type: ts.Type): ts.Type =>
      (checker.isTupleType(type) ? type.getNumberIndexType() : undefined) ?? type;
    const arms = [...new Set(failures?.flatMap(presentArms).map(elementOf).flatMap(presentArms))].filter(
      (arm) => !isUntyped(arm),
    );
    const names = [
      ...new Set(
        arms.map(
          (arm) =>
            (isErrorType(this.project, arm) ? errors.ofType(arm)[0]?.name : undefined) ?? checker.typeToString(arm),
        ),
      ),
    ];
    if (names.length === 0) return "an error";
    const listed = (names.length > 4 ? [...names.slice(0, 3), "…"] : names).join(" | ");
    if (/^[a-z]+$/.test(listed)) return `an error of type ${listed}`;
    return listed.length > 120 ? `${listed.slice(0, 119)}…` : listed;
  }

  /** Whether a generic call, such as `map` or `retry`, has its type from a Result that it was given. */
  private handsOnResult(call: ts.CallExpression): boolean {
    const givesResult = (expression: ts.Expression): boolean => {
      const node = bareAwaited(expression);
      if (ts.isCallExpression(node)) return this.ofCall(node) !== undefined;
      if (ts.isArrayLiteralExpression(node)) return node.elements.some(givesResult);
      if (isInlineFunction(node)) return returnedExpressions(node).some(givesResult);
      return this.signaturesOf(node).some((signature) => this.ofSignature(signature));
    };
    const promise = /^(?:catch|finally)$/.test(lastName(call.expression) ?? "") ? receiverOf(call) : undefined;
    return (promise ? [promise] : call.arguments).some(givesResult);
  }

  private shapeOf(type: ts.Type): Shape | undefined {
    const { project, specifiers } = this;
    const shape = shapeOf(project, type);
    if (shape || specifiers.length === 0) return shape;
    const listed = [type, ...presentArms(type)].find((each) => isSpecified(project, specifiers, each));
    const failure = listed && failureArgument(project, listed);
    return listed && { failures: failure && [failure], telling: new Set() };
  }

  private valueOrError(type: ts.Type): Shape | undefined {
    const failures = presentArms(type).filter(
      (arm) => isErrorType(this.project, arm) && !reportsItself(this.project, arm),
    );
    return failures.length > 0 && failures.length < armsOf(type).length ? { failures, telling: new Set() } : undefined;
  }

  private find(type: ts.Type, read: (type: ts.Type) => Shape | undefined, depth = 0): Result | undefined {
    const { checker } = this.project;
    if (isUntyped(type) || isAbsent(type) || depth > DEEPEST_RESULT) return undefined;
    const isPromised = isThenable(checker, type);
    const shape = read(type);
    if (shape) return { ...shape, isWrapped: depth > 0 || isPromised };
    const [only, other] = presentArms(type);
    let inner: readonly (ts.Type | undefined)[] = [];
    if (isPromised)
      inner =
        only && !other && only.getSymbol()?.name === "Promise" && isTypeReference(only)
          ? checker.getTypeArguments(only)
          : [checker.getAwaitedType(type)];
    else if (only && !other) {
      if (isTupleTypeReference(only)) inner = checker.getTypeArguments(only);
      else if (checker.isArrayType(only)) inner = [only.getNumberIndexType()];
    }
    const found = inner.flatMap((each) => (each && each !== type ? (this.find(each, read, depth + 1) ?? []) : []));
    return found.find(canFail) ?? found[0];
  }
}
