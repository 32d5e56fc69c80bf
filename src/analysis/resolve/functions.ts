import ts from "typescript";
import { noteRead } from "../caching/reads.js";
import { isSelfContained, neverRejects, type Native } from "../catalogue/behaviours.js";
import { IMPORT_CALL, platformName } from "../catalogue/names.js";
import { COMBINATORS, type Combinator } from "../catalogue/result-callbacks.js";
import { entryIn, libraryEntry, type TryWrapper } from "../catalogue/result-libraries.js";
import { isSignalGuard, signalAt } from "../catalogue/signals.js";
import type { Channel } from "../contracts/channels.js";
import { Contracts, type Contract } from "../contracts/contracts.js";
import { membersNamed, overloadsOf, signatureDeclarations } from "../contracts/inheritance.js";
import type { Use } from "../contracts/package-entries.js";
import { tagsOf } from "../contracts/tags.js";
import { fillIn } from "../contracts/type-arguments.js";
import { isClassError } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import { isPlatform } from "../program/origins.js";
import { Project } from "../program/project.js";
import { callSignaturesOf, presentArms } from "../program/types.js";
import type { Unwrap } from "../results/unwraps.js";
import type { Policy } from "../settings/policies.js";
import { alternativesOf, argumentsOf, callOf, type Call } from "../syntax/expressions.js";
import { constructorUnit, holderOf, isFunctionNode, isInlineFunction, type FunctionNode } from "../syntax/functions.js";
import { isWrittenClass } from "../syntax/members.js";
import { declaredName } from "../syntax/tree.js";
import type { Knowledge } from "./knowledge.js";
import { pickedOverload } from "./overloads.js";

export type UnknownCode = "no body" | "callback parameter" | "untyped value" | "overridable method" | "unknown value";

/** A function that a call can reach. */
export interface Target extends Use {
  /** It came out of a function with a contract, so its own errors are not its caller's business. */
  readonly hidesOwnErrors?: boolean;
  /** Why some other function may run in its place. */
  readonly unknownTarget?: UnknownCode;
}

/** The errors that a contract gives one call. */
export type Declared = Pick<Contract, "types" | "declaration" | "group"> & { readonly channel: Channel };

/** What is known of functions: which a callee can be, their bodies, their contracts, and their entries in the catalogue. */
export class Functions {
  private readonly project: Project;
  private readonly contracts: Contracts;

  constructor(
    private readonly knowledge: Knowledge,
    private readonly policy: Policy,
  ) {
    ({ project: this.project, contracts: this.contracts } = knowledge);
  }

  /** The function with a body that an expression is or names. */
  named(expression: ts.Expression): FunctionNode | undefined {
    return this.project.symbols.functionOf(expression);
  }

  /** The functions that an expression may be, going by its type alone. */
  byType(node: ts.Expression, holder?: ts.Node): Target[] {
    const type = this.project.symbols.written.orChecked(node);
    const call = callOf(node);
    const constructs = (call !== undefined && ts.isNewExpression(call)) || node.kind === ts.SyntaxKind.SuperKeyword;
    const signatures = constructs
      ? presentArms(type).flatMap((arm) => arm.getConstructSignatures())
      : callSignaturesOf(type);
    const isParameter =
      holder && ts.isParameter(ts.isBindingElement(holder) ? ts.walkUpBindingElementsAndPatterns(holder) : holder);
    const declarations = signatures.flatMap(({ declaration }) => declaration ?? []);
    declarations.forEach(noteRead);
    // Of several overloads one stands for all: the call picks among them.
    const isFirst = (each: ts.Node, index: number): boolean => {
      const before = declarations[index - 1];
      return !before || before.parent !== each.parent || declaredName(before) !== declaredName(each);
    };
    return declarations.filter(isFirst).map((declaration) => ({
      declaration,
      holder,
      reference: node,
      hidesOwnErrors: isInlineFunction(declaration) && !holderOf(declaration),
      unknownTarget: isParameter ? "callback parameter" : "unknown value",
    }));
  }

  /** Those of them that have a contract. */
  declaringByType(node: ts.Expression, holder?: ts.Node): Target[] {
    return this.byType(node, holder).filter((each) => this.contracts.at(each));
  }

  bodyOf(declaration: ts.Node): FunctionNode | undefined {
    if (isFunctionNode(declaration)) return declaration;
    if (declaration.getSourceFile().isDeclarationFile) return undefined;
    return overloadsOf(this.project.checker, declaration).find(isFunctionNode);
  }

  overloadAt(declaration: ts.Node, call: Call | undefined): ts.Node {
    noteRead(declaration);
    return pickedOverload(this.knowledge, declaration, call, this.policy.view === "this program");
  }

  /** The constructor that a class with none of its own runs. */
  inheritedConstructorOf(base: ts.Expression): ts.Node | undefined {
    return this.project.checker.getTypeAtLocation(base).getConstructSignatures()[0]?.declaration;
  }

  /** A class and those that it extends, where they have fields to initialise and no constructor. */
  implicitConstructorsOf(node: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration[] {
    const self = this.project.checker.getTypeAtLocation(node).getSymbol();
    return [...(self ? errorTypesOf(this.project).ofSymbol(self).lineage : [])]
      .flatMap((ancestor) => (isClassError(ancestor) ? (ancestor.symbol.valueDeclaration ?? []) : []))
      .filter(ts.isClassLike)
      .filter((each) => constructorUnit(each) === each);
  }

  /** What a call raises by its callee's contract; nothing if that has none. */
  declaredAt(use: Use, call: Call | undefined): Declared | undefined {
    const { project, safeInput } = this.knowledge;
    const contract = this.contracts.at(use);
    if (!contract) return undefined;
    const { thrower, declaration, group } = contract;
    noteRead(declaration);
    const isSafe = thrower?.input && safeInput.isSafe(thrower.input, call, use.reference ?? declaration);
    const types = isSafe
      ? []
      : contract.types.flatMap((type) => (type.kind === "parameter" ? fillIn(project, type, call) : type));
    return { types, declaration, group, channel: contract.channel ?? this.channelOf(use.declaration) };
  }

  /** The same for an `import()`. A module that is named by a literal is part of the program, and taken to be there. */
  declaredByImport(call: Call): Declared | undefined {
    const { symbols, checker } = this.project;
    const [name] = argumentsOf(call);
    const isLiteral = (each: ts.Expression): boolean => ts.isStringLiteralLike(symbols.throughConstants(each));
    if (!name || alternativesOf(symbols.throughConstants(name)).every(isLiteral)) return undefined;
    const declaration = checker.resolveName(IMPORT_CALL, undefined, ts.SymbolFlags.Type, false)?.declarations?.[0];
    return declaration && this.declaredAt({ declaration }, call);
  }

  hasContract(declaration: ts.Node): boolean {
    return this.contracts.of(declaration) !== undefined;
  }

  hasOwnContract(declaration: ts.Node): boolean {
    return this.contracts.writtenOn(declaration) !== undefined;
  }

  hasTag(declaration: ts.Node): boolean {
    return tagsOf(this.project).throwsOf(declaration).length > 0;
  }

  isBoundary(declaration: ts.Node): boolean {
    return this.contracts.isBoundary(declaration);
  }

  channelOf(declaration: ts.Node): Channel {
    return this.contracts.channelOf(declaration);
  }

  /** Whether the type of a parameter, or of one member of it, has a contract. */
  takesDeclared(parameter: ts.ParameterDeclaration, member?: string): boolean {
    const { names } = this.knowledge;
    const { checker } = this.project;
    if (member === undefined ? !names.mayHold(parameter) : !names.mayConcern(member)) return false;
    if (member === undefined && this.hasOwnContract(parameter)) return true;
    const type = checker.getTypeAtLocation(parameter);
    const declarations = member === undefined ? signatureDeclarations(type) : membersNamed(checker, [type], member);
    return declarations.some((each) => this.hasContract(each));
  }

  /** Whether a function is the platform's, and can throw nothing but built-in errors and what its arguments throw. */
  isSelfContained(declaration: ts.Node): boolean {
    const origin = this.project.originOf(declaration);
    return isPlatform(origin) && isSelfContained(platformName(declaration), origin.kind === "language");
  }

  /**
   * How a function with no body and no contract fails. `rejects`: it gives a promise of the host or of a package.
   * `never`: only by the catalogue, or by what it is given.
   */
  failureOf(use: Use, call: Call | undefined): "rejects" | "never" | "unknown" {
    const { declaration, reference } = use;
    const origin = this.project.originOf(declaration);
    const isPromised = (): boolean => this.channelOf(declaration) === "rejections";
    if (isPlatform(origin))
      return origin.kind === "host" && isPromised() && !neverRejects(platformName(declaration), call)
        ? "rejects"
        : "never";
    if (origin.kind === "installed" && this.contracts.callees.isSafe(use)) return "never";
    // A promise of a Result holds its failure.
    if (origin.kind === "installed" && isPromised() && !(call && this.knowledge.givesResult(call))) return "rejects";
    // A log is the last resort of every handler, so it is taken to work.
    return reference && this.isLogger(reference) ? "never" : "unknown";
  }

  /** Whether a function with no body may give a promise that it has not made, as `Array.prototype.at` may. */
  mayHandPromiseOn(declaration: ts.Node): boolean {
    const isVoid = ts.isFunctionLike(declaration) && declaration.type?.kind === ts.SyntaxKind.VoidKeyword;
    return !isVoid && isPlatform(this.project.originOf(declaration)) && this.channelOf(declaration) !== "rejections";
  }

  /** Whether an expression names a class whose bodies are there to read. */
  isWritten(base: ts.Expression): boolean {
    const declaration = this.project.symbols.declarationOf(base);
    return declaration !== undefined && isWrittenClass(declaration);
  }

  isLogger(callee: ts.Node): boolean {
    return ts.isExpression(callee) && this.knowledge.isLogger(callee);
  }

  /** Whether a call throws, makes or passes on what a framework steers by. */
  isSignal(call: Call): boolean {
    return signalAt(this.project, call) !== undefined || isSignalGuard(this.project, call);
  }

  /** What a function with no body does with its callbacks. */
  behaviourOf(use: Use): Native | undefined {
    return this.contracts.callees.behaviourOf(use);
  }

  tryWrapperOf(declaration: ts.Node): TryWrapper | undefined {
    const entry = libraryEntry(this.project, declaration);
    return entry?.role === "wrapper" ? entry : undefined;
  }

  combinatorOf(declaration: ts.Node): Combinator | undefined {
    return entryIn(COMBINATORS, this.project, declaration);
  }

  /** The unwrap of a Result that a call is, unless its own tag says more. */
  unwrapAt(call: Call): Pick<Unwrap, "thrown" | "rejects" | "isTested"> | undefined {
    const found = this.knowledge.unwraps.at(call);
    const declaration =
      found && !found.isTested && found.thrown.length === 0 && this.project.symbols.declarationOf(call.expression);
    return declaration && this.hasOwnContract(declaration) ? undefined : found;
  }
}
