import ts from "typescript";
import { memo } from "../caching/memo.js";
import { BEHAVIOUR_NAMES } from "../catalogue/behaviours.js";
import { COMBINATOR_NAMES } from "../catalogue/result-callbacks.js";
import { namesInRole } from "../catalogue/result-libraries.js";
import { resultKey } from "../prefilter/name-keys.js";
import { isOnlyData } from "../prefilter/plain-data.js";
import { unknownCallIn } from "../prefilter/unknown-calls.js";
import { Project } from "../program/project.js";
import type { Policy } from "../settings/policies.js";
import {
  argumentsOf,
  callOf,
  isAccess,
  isCall,
  lastName,
  pathOf,
  receiverOf,
  type Access,
  type Call,
} from "../syntax/expressions.js";
import { isOnlyLookedAt, isTakenApart, mayBeCalled } from "../syntax/fate.js";
import { isFunctionNode } from "../syntax/functions.js";
import { ownMembersAt, privateFieldAt } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, findAll } from "../syntax/tree.js";
import { writeAt } from "../syntax/writes.js";
import type { Knowledge } from "./knowledge.js";

const ACTIVE_NAMES = new Set([...BEHAVIOUR_NAMES, ...COMBINATOR_NAMES, ...namesInRole("wrapper")]);

const STACKS = ["DisposableStack", "AsyncDisposableStack"];

/** What the arguments of a call carry. */
export interface Feed {
  readonly hasErrors: boolean;
  readonly hasFunction: boolean;
}

/** Says from names alone what a flow need not ask the checker about. No answer here may change a verdict. */
export class Filter {
  private readonly project: Project;
  /** Unknown code is of no interest, so what only holds or reads data is not either. */
  private readonly wantsOnlyFailures: boolean;

  private readonly onlyData = new Map<ts.Node, boolean>();

  constructor(
    private readonly knowledge: Knowledge,
    private readonly policy: Policy,
  ) {
    this.project = knowledge.project;
    this.wantsOnlyFailures = policy.view === "this program" && policy.unknownCode === "ignored";
  }

  /** Whether code can raise anything that is looked for, or move it. */
  isRelevant(node: ts.Node, file: ts.SourceFile): boolean {
    return this.policy.plainThrows !== false || this.knowledge.relevanceIn(file)(node);
  }

  /** Whether the default of a parameter can raise something, or be a function that does. */
  mayRaise(value: ts.Expression): boolean {
    const mayRun = isCall(value) || isFunctionNode(value) || findAll(value, isCall).length > 0;
    return this.policy.plainThrows === false ? this.isRelevant(value, value.getSourceFile()) : mayRun;
  }

  /** Whether a callee has to be known even if nothing of its name has a contract. */
  needsCallee(callee: ts.Expression, { hasErrors, hasFunction }: Feed): boolean {
    const { view, unknownCode } = this.policy;
    const isOwnClass = callee.kind === ts.SyntaxKind.SuperKeyword || callee.kind === ts.SyntaxKind.ThisKeyword;
    if (
      unknownCode !== "ignored" ||
      isOwnClass ||
      /^Promise(?:\.(?:reject|withResolvers))?$/.test(pathOf(callee) ?? "")
    )
      return true;
    const name = isAccess(callee) ? lastName(callee) : undefined;
    if (name === undefined) return hasErrors || view === "this program";
    const { members } = this.project;
    const mayCallBack =
      hasFunction &&
      (ACTIVE_NAMES.has(name) || members.isOnPlatform(name) || this.knowledge.contracts.callees.mayHaveBehaviour(name));
    // What is handed to a method matters only if something of that name can do anything with it.
    if (hasErrors && (mayCallBack || ACTIVE_NAMES.has(name) || members.mayHaveBody(name) || this.mayBeAssigned(name)))
      return true;
    if (name === "use" && STACKS.some((stack) => outlineOf(callee.getSourceFile()).identifiers.has(stack))) return true;
    return view === "this program" && (mayCallBack || this.mayFail(callee, name));
  }

  private mayFail(callee: ts.Expression, name: string): boolean {
    if ((this.project.members.mayHaveBody(name) && !this.isIdle(name)) || this.mayBeAssigned(name)) return true;
    // No promise is taken apart or tested, as the values of `map.get` and `map.has` mostly are.
    const call = callOf(callee) ?? callee;
    return this.knowledge.promises.mayGive(callee) && !isTakenApart(call) && !isOnlyLookedAt(call);
  }

  /** Whether a class of the project has a field of this name that gets its value later. */
  private readonly mayBeAssigned = memo((name: string): boolean =>
    this.project.members
      .named(name)
      .some((member) => (ts.isPropertyDeclaration(member) || ts.isParameter(member)) && this.project.owns(member)),
  );

  /** Whether a callee that has no name of its own, such as `readers.get(key)`, comes from something with a contract. */
  mayHoldContract(callee: ts.Expression): boolean {
    const { names } = this.knowledge;
    const mayHold = (node: ts.Expression | undefined): boolean => {
      const variable = node && this.project.symbols.variableOf(node);
      return variable ? names.mayHold(variable) : names.mayConcern(node && lastName(node));
    };
    if (!isCall(callee)) return mayHold(isAccess(callee) ? callee.expression : callee);
    const name = lastName(callee.expression) ?? "";
    return (
      names.mayConcern(resultKey(name)) || mayHold(name === "promisify" ? argumentsOf(callee)[0] : receiverOf(callee))
    );
  }

  private isIdle(name: string): boolean {
    return this.wantsOnlyFailures && !this.knowledge.leaves.mayAct(name);
  }

  /** Whether a member of this name can matter where it is used. */
  mayMatter(name: string, use: ts.Node): boolean {
    const { names, leaves } = this.knowledge;
    if (this.mayBeFunction(privateFieldAt(use)) && mayBeCalled(use) && writeAt(use) === undefined) return true;
    if (this.isIdle(name)) return false;
    const mayRunGetter = this.wantsOnlyFailures
      ? leaves.mayActAsAccessor(name)
      : this.policy.view !== "contracts" && names.mayBeAccessor(name);
    return mayRunGetter || names.mayConcern(name) || outlineOf(use.getSourceFile()).privateNames.has(name);
  }

  /** Whether a field or a parameter is written with the type of a function, or of what may be one. */
  readonly mayBeFunction = memo((field: ts.Node | undefined): boolean => {
    const isCallable = (type: ts.TypeNode): boolean => {
      if (ts.isUnionTypeNode(type)) return type.types.some(isCallable);
      if (ts.isParenthesizedTypeNode(type)) return isCallable(type.type);
      if (!ts.isTypeReferenceNode(type))
        return ts.isFunctionTypeNode(type) || ts.isTypeQueryNode(type) || ts.isIndexedAccessTypeNode(type);
      const mayBeCallable = (each: ts.Node): boolean =>
        ts.isInterfaceDeclaration(each)
          ? each.members.some(ts.isCallSignatureDeclaration) || !!each.heritageClauses
          : ts.isTypeAliasDeclaration(each);
      return this.project.symbols.ofTypeName(type.typeName)?.declarations?.some(mayBeCallable) ?? false;
    };
    return (
      !!field &&
      (ts.isPropertyDeclaration(field) || ts.isParameter(field)) &&
      (field.type ? isCallable(field.type) : !field.initializer)
    );
  });

  /** Whether annotations show that a variable or field holds no function, promise or error, so that what made it need not be read. */
  holdsOnlyData(declaration: ts.Node, use: ts.Expression): boolean {
    if (this.policy.view !== "this program") return false;
    const answer = this.onlyData.get(declaration) ?? isOnlyData(this.project, use);
    this.onlyData.set(declaration, answer);
    return answer;
  }

  /** Whether the declarations of a member that is read can tell anything. */
  needsMember(node: Access, name: string): boolean {
    const { members } = this.project;
    const mayBeFunction = (): boolean =>
      (members.isWrittenAsFunction(name) && !this.isIdle(name)) || !!ownMembersAt(node)?.some(this.mayBeFunction);
    if (
      this.policy.view === "this program" &&
      ((mayBeFunction() && mayBeCalled(node)) || this.mayBeKeptPromise(node) || this.mayHoldKeptPromise(node))
    )
      return true;
    return (
      this.mayMatter(name, node) &&
      (mayBeCalled(node) ||
        (privateFieldAt(node) !== undefined && !isTakenApart(node)) ||
        this.knowledge.names.mayRaiseWhenRead(name))
    );
  }

  /** Whether a member that is read, and not called, may be a promise that somebody keeps. */
  private mayBeKeptPromise(node: ts.Node): boolean {
    const name = isAccess(node) ? lastName(node) : undefined;
    if (!isAccess(node) || name === undefined || (name !== "promise" && !this.mayBeAssigned(name))) return false;
    return !callOf(node) && !isTakenApart(node) && !isOnlyLookedAt(node) && this.knowledge.promises.mayGive(node);
  }

  /** The same for a member of a private field, as with a deferred. */
  private mayHoldKeptPromise(node: ts.Node): boolean {
    return (
      isAccess(node.parent) &&
      privateFieldAt(node) !== undefined &&
      !callOf(node.parent) &&
      this.knowledge.promises.mayGive(node.parent)
    );
  }

  /** Whether any use of a field is for such a promise in it. */
  isReadForPromise(field: ts.Node): boolean {
    const uses = outlineOf(field.getSourceFile()).memberUses.get(declaredName(field) ?? "") ?? [];
    return this.policy.view === "this program" && uses.some((use) => this.mayHoldKeptPromise(use));
  }

  needsSetter(node: Access, name: string): boolean {
    return this.mayMatter(name, node) && this.knowledge.names.mayBeAccessor(name);
  }

  needsBinding(element: ts.BindingElement, name: string): boolean {
    const { holders } = this.knowledge;
    return this.mayMatter(name, element) && (holders.mayRaiseWhenRead(name) || holders.mayConcern(name));
  }

  /** Whether a class or a member can have, or pass on, a contract. */
  mayConcern(declaration: ts.Node): boolean {
    return this.knowledge.names.mayConcern(declaredName(declaration));
  }

  /** Whether a variable or member can hold a function with a contract. */
  mayDeclare(declaration: ts.Node): boolean {
    return this.knowledge.holders.mayHold(declaration);
  }

  /** Whether a call can give one. */
  mayGiveDeclared({ expression }: Call): boolean {
    return this.knowledge.holders.mayConcern(resultKey(lastName(expression) ?? ""));
  }

  mayGivePromise(expression: ts.Expression): boolean {
    return this.knowledge.promises.mayGive(expression);
  }

  /** Whether nothing but the platform has a member of this name. */
  isOnlyOnPlatform(name: string): boolean {
    return this.project.members.named(name).length === 0;
  }

  /** A call in `code` that is unknown by its name alone, where one is enough to settle the answer. */
  unknownCallIn(code: ts.Node): ts.Node | undefined {
    return this.policy.view === "any code" ? unknownCallIn(this.project, code) : undefined;
  }
}
