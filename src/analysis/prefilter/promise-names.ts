import ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";
import { declaredIn } from "../program/member-index.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { alternativesOf, bare, isAccess, lastName, receiverOf } from "../syntax/expressions.js";
import { initializerOf, isAsync, isFunctionNode, returnedExpressions } from "../syntax/functions.js";
import { roleOfListMethod } from "../syntax/list-methods.js";
import { ownMembersAt } from "../syntax/members.js";
import { declaredName } from "../syntax/tree.js";
import { isPlainDeclaration } from "./plain-declarations.js";

const hasPromise = (type: ts.Node | undefined, { text }: ts.SourceFile): boolean =>
  type !== undefined && /Promise|Thenable/.test(text.slice(type.pos, type.end));

/** The members of a file of the platform that are declared to give a promise. */
const promisingIn = weakMemo((file: ts.SourceFile): ReadonlySet<string | undefined> => {
  const promises = (member: ts.Node): boolean =>
    ts.isFunctionLike(member)
      ? hasPromise(member.type, file)
      : ts.isPropertySignature(member) && hasPromise(member.type, file);
  return new Set(file.text.includes("Promise") ? declaredIn(file).filter(promises).map(declaredName) : []);
});

/** Whether an async function is held or returned under a type that need not show its promise, as Express's handlers are. */
function hidesAsync(node: ts.Node, type: ts.TypeNode): boolean {
  if (type.kind <= ts.SyntaxKind.LastKeyword) return false;
  const values = isFunctionNode(node) ? returnedExpressions(node) : [initializerOf(node)];
  return values.some((each) => each !== undefined && isAsync(bare(each)));
}

/** Whether a function gives back the type that a parameter has, as `identity<T>(value: T): T` does. */
function returnsArgument(node: ts.Node): boolean {
  if (!isFunctionNode(node)) return false;
  const returned = node.typeParameters && node.type?.getText();
  return (
    !!node.typeParameters?.some(({ name }) => name.text === returned) &&
    node.parameters.some(({ type }) => type?.getText() === returned)
  );
}

/** These hand on what their receiver or callback gives. */
const HANDS_ON = /^(?:call|apply|run|from)$/;

/** Rules promises out from names and written types. In doubt, the answer is true. */
export class PromiseNames {
  private readonly known = new Map<ts.Node, boolean>();

  constructor(private readonly project: Project) {}

  readonly mayBeOnPlatform = memo((name: string): boolean =>
    this.project.members.filesOf(true).some((file) => promisingIn(file).has(name)),
  );

  /** Whether the value of an expression, or of a call of it, can be a promise or a list of them. */
  mayGive(expression: ts.Expression): boolean {
    const node = bare(expression);
    if (ts.isAwaitExpression(node)) return false;
    if (isFunctionNode(node)) return this.ofDeclaration(node);
    if (ts.isIdentifier(node)) return this.project.symbols.of(node)?.declarations?.some(this.ofDeclaration) ?? false;
    if (isAccess(node)) return ownMembersAt(node)?.some(this.ofDeclaration) === true || this.ofName(lastName(node));
    if (ts.isNewExpression(node)) return this.mayGive(node.expression);
    if (ts.isCallExpression(node)) return this.ofCall(node);
    if (ts.isArrayLiteralExpression(node)) return node.elements.some((each) => this.mayGive(each));
    if (ts.isSpreadElement(node)) return this.mayGive(node.expression);
    if (ts.isTaggedTemplateExpression(node)) return this.mayGive(node.tag);
    const arms = alternativesOf(node);
    return arms[0] === node ? node.kind === ts.SyntaxKind.ImportKeyword : arms.some((arm) => this.mayGive(arm));
  }

  private ofCall(call: ts.CallExpression): boolean {
    const [name, receiver] = [lastName(call.expression), receiverOf(call)];
    if (receiver && name === "bind") return this.mayGive(receiver);
    const own = ownMembersAt(call.expression) ?? this.project.symbols.variableOf(call.expression) ?? [];
    const [callee, overload] = [own].flat();
    if (callee && !overload && !call.typeArguments && returnsArgument(callee))
      return call.arguments.some((each) => this.mayGive(each));
    const handsOn = HANDS_ON.test(name ?? "") || /^(?:map|flatten|fold)$/.test(roleOfListMethod(name) ?? "");
    return (
      this.mayGive(call.expression) ||
      (handsOn && [receiver ?? [], call.arguments].flat().some((each) => this.mayGive(each)))
    );
  }

  private readonly ofName = memo(
    (name: string | undefined): boolean =>
      name === undefined || this.project.members.named(name).some(this.ofDeclaration) || this.mayBeOnPlatform(name),
  );

  private readonly ofDeclaration = (node: ts.Node): boolean => {
    let answer = this.known.get(node);
    if (answer !== undefined) return answer;
    this.known.set(node, true);
    this.known.set(node, (answer = this.read(node)));
    return answer;
  };

  private read(node: ts.Node): boolean {
    if (isAsync(node)) return true;
    if (isPlatform(this.project.originOf(node)))
      return ts.isFunctionLike(node)
        ? hasPromise(node.type, node.getSourceFile())
        : /^Promise/.test(declaredName(node) ?? "");
    if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) {
      const members: readonly ts.Node[] = node.members;
      const bases = node.heritageClauses?.flatMap(({ types }) => types) ?? [];
      return (
        members.some(
          (each) => declaredName(each) === "then" || (ts.isCallSignatureDeclaration(each) && this.ofDeclaration(each)),
        ) || bases.some(this.ofType)
      );
    }
    if (isPlainDeclaration(node)) return false;
    const { type }: ts.Node & { readonly type?: ts.TypeNode } = node;
    if (type) return this.ofType(type) || hidesAsync(node, type);
    if (isFunctionNode(node)) return returnedExpressions(node).some((each) => this.mayGive(each));
    const value = initializerOf(node);
    return !value || this.mayGive(value);
  }

  private readonly ofType = (node: ts.Node): boolean => {
    if (
      node.kind <= ts.SyntaxKind.LastKeyword ||
      ts.isLiteralTypeNode(node) ||
      ts.isTypePredicateNode(node) ||
      ts.isThisTypeNode(node) ||
      ts.isTemplateLiteralTypeNode(node)
    )
      return false;
    if (ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node)) return node.types.some(this.ofType);
    if (ts.isArrayTypeNode(node)) return this.ofType(node.elementType);
    if (ts.isTypeLiteralNode(node)) return node.members.some((each) => !each.name && this.ofDeclaration(each));
    if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node)) {
      const symbol = this.project.symbols.ofTypeName(ts.isTypeReferenceNode(node) ? node.typeName : node.expression);
      const isGeneric =
        symbol?.declarations?.some((each) => isPlatform(this.project.originOf(each))) &&
        node.typeArguments?.some(this.ofType);
      return isGeneric === true || (symbol?.declarations?.some(this.ofDeclaration) ?? true);
    }
    const { type }: ts.Node & { readonly type?: ts.TypeNode } = node;
    return !type || this.ofType(type);
  };
}
