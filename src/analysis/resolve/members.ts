import ts from "typescript";
import { weakMemo } from "../caching/memo.js";
import { allRead } from "../caching/reads.js";
import { platformName } from "../catalogue/names.js";
import { isOverridable } from "../contracts/boundary.js";
import { publicApiOf } from "../contracts/public-api.js";
import { isPlatform } from "../program/origins.js";
import { Project } from "../program/project.js";
import { callSignaturesOf, presentArms } from "../program/types.js";
import { isAccess, lastName, type Access } from "../syntax/expressions.js";
import { isFunctionNode, isStatic } from "../syntax/functions.js";
import { declaredName, idOf } from "../syntax/tree.js";
import type { Knowledge } from "./knowledge.js";

/** What can stand behind a name after a dot. */
export class Members {
  private readonly project: Project;
  private readonly lists = new Map<string, readonly ts.Node[]>();

  constructor(private readonly knowledge: Knowledge) {
    this.project = knowledge.project;
  }

  /** The declarations that give a member its value, with one for all overloads. This costs the type of its owner. */
  declarationsAt(node: Access): readonly ts.Node[] | undefined {
    const declarations = this.project.symbols.of(node)?.declarations;
    const isOverload = (each: ts.Node, index: number): boolean => {
      const isSibling = ({ kind, parent }: ts.Node): boolean =>
        kind === each.kind && (parent === each.parent || this.isOfPlatform(each));
      return ts.isFunctionLike(each) && !!declarations?.slice(0, index).some(isSibling);
    };
    const isType = (each: ts.Node): boolean =>
      ts.isModuleDeclaration(each) || ts.isInterfaceDeclaration(each) || ts.isTypeAliasDeclaration(each);
    return declarations?.filter((each, index) => !isOverload(each, index) && !isType(each));
  }

  /** The same for one name of an object pattern. */
  declarationsIn(pattern: ts.Node, name: string): readonly ts.Node[] {
    return allRead(this.project.checker.getTypeAtLocation(pattern).getProperty(name)?.declarations ?? []);
  }

  /** The methods of a value under well-known symbols, which a loop, a spread or `using` calls with no call to show. */
  protocolsOf(subject: ts.Expression, symbols: readonly string[]): ts.Node[] {
    const { names, contracts } = this.knowledge;
    const { members, checker } = this.project;
    // Reading the body of every iterator would cost the type of whatever is looped over.
    const isRead = (name: string): boolean => /dispose/i.test(name) && members.mayHaveBody(name);
    const wanted = symbols
      .map((symbol) => `[Symbol.${symbol}]`)
      .filter((name) => names.mayConcern(name) || isRead(name));
    if (wanted.length === 0) return [];
    return presentArms(checker.getTypeAtLocation(subject))
      .flatMap((arm) => arm.getProperties())
      .flatMap(({ valueDeclaration }) => valueDeclaration ?? [])
      .filter(
        (method) => wanted.includes(declaredName(method) ?? "") && (isFunctionNode(method) || contracts.of(method)),
      );
  }

  /** A tag on a property that holds no function stands for a getter's. */
  actsAsGetter(declaration: ts.Node): boolean {
    if (!ts.isPropertySignature(declaration) && !ts.isPropertyDeclaration(declaration))
      return ts.isGetAccessor(declaration);
    return (
      this.knowledge.contracts.writtenOn(declaration) !== undefined &&
      callSignaturesOf(this.project.checker.getTypeAtLocation(declaration)).length === 0
    );
  }

  /** Whether a getter of the project can stand behind a property of an interface. */
  mayBeGetter(declaration: ts.Node): boolean {
    return (
      ts.isPropertySignature(declaration) &&
      this.namesakesOf(declaration).some((each) => ts.isGetAccessor(each) && this.project.owns(each))
    );
  }

  /** Whether a subclass or a decorator could put something else where `node` reads a member. */
  isReplaceable(declaration: ts.Node, node: ts.Node): boolean {
    if (this.isOfPlatform(declaration)) return false;
    // A static method is inherited too, and `this` may be the subclass.
    const isOnSubclass = isStatic(declaration) && isAccess(node) && node.expression.kind === ts.SyntaxKind.ThisKeyword;
    return (
      (isOnSubclass && this.namesakesOf(declaration).length > 1) || isOverridable(this.project.symbols, declaration)
    );
  }

  /** The functions of the project that implement or override a member. Equal answers are one list. */
  implementationsOf(member: ts.Node, receiver: ts.Expression): readonly ts.Node[] {
    return this.shared(allRead(this.knowledge.implementations.of(member, receiver)));
  }

  private readonly shared = weakMemo((nodes: readonly ts.Node[]): readonly ts.Node[] => {
    const key = nodes.map(idOf).join();
    const list = this.lists.get(key) ?? nodes;
    this.lists.set(key, list);
    return list;
  });

  isPromiseOfResolvers(declaration: ts.Node): boolean {
    return this.isOfPlatform(declaration) && platformName(declaration) === "PromiseWithResolvers.promise";
  }

  /** Whether the users of the package can implement a member. */
  isGivenOut(member: ts.Node): boolean {
    return publicApiOf(this.project).has(member);
  }

  /** Whether a function that is assigned to `target` is a listener, as with `socket.onmessage`. */
  takesListener(target: ts.Expression): boolean {
    const declaration = /^on[a-z]+$/.test(lastName(target) ?? "")
      ? this.project.symbols.declarationOf(target)
      : undefined;
    return (
      !!declaration &&
      (this.isOfPlatform(declaration) ||
        this.knowledge.contracts.callees.behaviourOf({ declaration })?.does === "defer")
    );
  }

  private isOfPlatform(declaration: ts.Node): boolean {
    return isPlatform(this.project.originOf(declaration));
  }

  private namesakesOf(declaration: ts.Node): readonly ts.Node[] {
    return this.project.members.named(declaredName(declaration) ?? "");
  }
}
