import { isTypeReference } from "ts-api-utils";
import ts from "typescript";
import { memo } from "../caching/memo.js";
import { DEEPEST_WRITTEN_TYPE } from "../limits/limits.js";
import {
  argumentsOf,
  bare,
  isAccess,
  isCall,
  lastName,
  pathOf,
  type Access,
  type Call,
} from "../syntax/expressions.js";
import { initializerOf, isConstant, isInlineFunction, isStatic, takesCount } from "../syntax/functions.js";
import { classOfThis } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { MemberIndex } from "./member-index.js";
import { presentArms } from "./types.js";

const SOLID =
  ts.TypeFlags.Object |
  ts.TypeFlags.StringLike |
  ts.TypeFlags.NumberLike |
  ts.TypeFlags.BigIntLike |
  ts.TypeFlags.BooleanLike;

/** A name has a type, and a member of that type has a symbol, so each of the two asks the other. */
interface SymbolSource {
  of(expression: ts.Expression): ts.Symbol | undefined;
  unalias(symbol: ts.Symbol): ts.Symbol;
}

function isSolid(type: ts.Type): boolean {
  if (type.isUnion()) return presentArms(type).every(isSolid);
  return type.isIntersection() ? type.types.every(isSolid) : (type.flags & SOLID) !== 0;
}

function isJoinedText(node: ts.Expression): boolean {
  if (ts.isTaggedTemplateExpression(node)) return pathOf(node.tag) === "String.raw";
  const isSum = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken;
  return isSum && [node.left, node.right].some((side) => ts.isStringLiteralLike(side) || isJoinedText(side));
}

/**
 * The types that annotations give to expressions. The checker's answer costs every call and branch that leads up to
 * one; this follows no control flow and checks no argument. So a type may be wider than the checker's, and its type
 * arguments may be left open. It is good for finding a member, and where it is not, there is no answer.
 */
export class WrittenTypes {
  private depth = 0;

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly symbols: SymbolSource,
    private readonly members: MemberIndex,
  ) {}

  of(expression: ts.Expression): ts.Type | undefined {
    if (this.depth > DEEPEST_WRITTEN_TYPE) return undefined;
    this.depth++;
    const type = this.read(expression);
    this.depth--;
    return type && isSolid(type) ? type : undefined;
  }

  /** The written type where control flow cannot change it, but for `null`; otherwise the checker's. */
  orChecked(expression: ts.Expression): ts.Type {
    const type = this.mayBeNarrowed(expression) ? undefined : this.of(expression);
    return type && presentArms(type).length === 1 ? type : this.checker.getTypeAtLocation(expression);
  }

  /** A member for the sake of its declarations. Its type may lack the type arguments of its owner. */
  declaredAt(node: Access): ts.Symbol | undefined {
    const owner = this.ownerAt(node);
    const [only, other] = owner ? presentArms(owner) : [];
    return (only && !other ? this.declaredIn(only, lastName(node) ?? "") : undefined) ?? this.memberAt(node);
  }

  private declaredIn(type: ts.Type, name: string): ts.Symbol | undefined {
    const declared = isTypeReference(type) ? type.target : type;
    if (!declared.isClassOrInterface()) return undefined;
    const own = declared.symbol.members?.get(ts.escapeLeadingUnderscores(name));
    if (own) return own.flags & ts.SymbolFlags.Value ? own : undefined;
    const [base, other] = declared.getBaseTypes() ?? [];
    return base && !other ? this.declaredIn(base, name) : undefined;
  }

  private readonly ownerAt = memo((node: Access): ts.Type | undefined => {
    const owner = lastName(node) === undefined ? undefined : this.of(node.expression);
    // A test of a list or a text leaves it the same members.
    const isFinal = (arm: ts.Type): boolean => this.checker.isArrayType(arm) || (arm.flags & ts.TypeFlags.String) !== 0;
    return owner && (!this.mayBeNarrowed(node.expression) || presentArms(owner).every(isFinal)) ? owner : undefined;
  });

  private readonly memberAt = memo((node: Access): ts.Symbol | undefined => {
    const owner = this.ownerAt(node);
    return owner && this.memberOf(owner, lastName(node) ?? "");
  });

  private memberOf(owner: ts.Type, name: string): ts.Symbol | undefined {
    const [first, ...others] = presentArms(owner).map((arm) => this.propertyOf(arm, name));
    return others.every((other) => other?.declarations?.[0] === first?.declarations?.[0]) ? first : undefined;
  }

  /** Asking a class for one member makes the checker copy them all, which only type arguments call for. */
  private propertyOf(type: ts.Type, name: string): ts.Symbol | undefined {
    if (!type.isClassOrInterface() || type.typeParameters) return this.checker.getApparentType(type).getProperty(name);
    const own = type.symbol.members?.get(ts.escapeLeadingUnderscores(name));
    if (own) return own;
    const [base, other] = type.getBaseTypes() ?? [];
    return (base && !other ? this.propertyOf(base, name) : undefined) ?? type.getProperty(name);
  }

  /** Whether a test can have given the value a subtype, with members of its own. */
  private mayBeNarrowed(expression: ts.Expression): boolean {
    const path = pathOf(expression);
    const tests = path === undefined ? undefined : outlineOf(expression.getSourceFile()).typeTests.get(path);
    const member = tests && ts.findAncestor(expression, (at) => ts.isClassElement(at) || ts.isSourceFile(at.parent));
    return (
      tests?.some((test) => (member?.pos ?? 0) <= test.pos && test.pos < expression.pos && this.mayNarrow(test)) ??
      false
    );
  }

  /** A statement that calls a method narrows only if that is an assertion. */
  private mayNarrow({ parent }: ts.Node): boolean {
    const call = isAccess(parent) ? parent.parent : parent;
    if (!ts.isCallExpression(call) || !ts.isExpressionStatement(call.parent) || !isAccess(call.expression)) return true;
    return this.members.mayAssert(lastName(call.expression));
  }

  private read(node: ts.Expression): ts.Type | undefined {
    const { checker } = this;
    if (ts.isAssertionExpression(node) && !ts.isConstTypeReference(node.type))
      return checker.getTypeFromTypeNode(node.type);
    if (ts.isParenthesizedExpression(node) || ts.isNonNullExpression(node)) return this.of(node.expression);
    if (ts.isIdentifier(node)) return this.ofSymbol(this.symbols.of(node));
    if (isAccess(node))
      return lastName(node) === undefined ? this.elementOf(node.expression) : this.ofSymbol(this.memberAt(node));
    if (isCall(node)) return this.ofCall(node);
    if (ts.isAwaitExpression(node)) return this.awaited(node.expression);
    if (ts.isLiteralExpression(node)) return checker.getTypeAtLocation(node);
    if (isJoinedText(node)) return checker.getStringType();
    if (ts.isArrayLiteralExpression(node)) return this.anyArray();
    const self = node.kind === ts.SyntaxKind.ThisKeyword ? classOfThis(node) : undefined;
    const symbol = self?.owner.name && checker.getSymbolAtLocation(self.owner.name);
    return (
      symbol && (isStatic(self.member) ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol))
    );
  }

  private anyArray(): ts.Type | undefined {
    const symbol = this.checker.resolveName("Array", undefined, ts.SymbolFlags.Type, false);
    return symbol && this.checker.getDeclaredTypeOfSymbol(symbol);
  }

  private ofSymbol(found: ts.Symbol | undefined): ts.Type | undefined {
    const symbol = found && this.symbols.unalias(found);
    const declaration = symbol?.valueDeclaration ?? symbol?.declarations?.[0];
    if (!symbol || !declaration || declaration.flags & ts.NodeFlags.JavaScriptFile) return undefined;
    const { type }: ts.Node & { readonly type?: ts.Node } = declaration;
    const value = initializerOf(declaration);
    const isPlain = value !== undefined && (ts.isLiteralExpression(value) || isInlineFunction(value));
    if (type || isPlain || !(symbol.flags & (ts.SymbolFlags.Variable | ts.SymbolFlags.PropertyOrAccessor)))
      return this.checker.getTypeOfSymbol(symbol);
    return this.ofUnannotated(declaration);
  }

  private readonly ofUnannotated = memo((declaration: ts.Node): ts.Type | undefined => {
    const { parent } = declaration;
    if (ts.isBindingElement(declaration)) {
      if (!ts.isObjectBindingPattern(parent) || declaration.dotDotDotToken) return undefined;
      const { type }: ts.Node & { readonly type?: ts.TypeNode } = parent.parent;
      const owner = type ? this.checker.getTypeFromTypeNode(type) : this.ofUnannotated(parent.parent);
      const key = (declaration.propertyName ?? declaration.name).getText();
      return owner && isSolid(owner) ? this.ofSymbol(this.memberOf(owner, key)) : undefined;
    }
    if (ts.isVariableDeclaration(declaration) && ts.isForOfStatement(parent.parent))
      return parent.parent.awaitModifier ? undefined : this.elementOf(parent.parent.expression);
    const value = initializerOf(declaration);
    const type = value && this.of(value);
    return type && !isConstant(declaration) ? this.checker.getBaseTypeOfLiteralType(type) : type;
  });

  private elementOf(list: ts.Expression): ts.Type | undefined {
    const type = this.of(list);
    const [only, other] = type ? presentArms(type) : [];
    return only && !other && this.checker.isArrayType(only) ? only.getNumberIndexType() : undefined;
  }

  private awaited(promise: ts.Expression): ts.Type | undefined {
    const type = this.of(promise);
    const [only, other] = type ? presentArms(type) : [];
    if (!only || other || only.getSymbol()?.name !== "Promise" || !isTypeReference(only)) return undefined;
    const [value] = this.checker.getTypeArguments(only);
    return value?.getSymbol()?.name === "Promise" ? undefined : value;
  }

  /** The signatures that annotations give to the callee of a call. */
  signaturesAt(call: Call): ts.Signature[] {
    const callee = bare(call.expression).kind === ts.SyntaxKind.ImportKeyword ? undefined : this.of(call.expression);
    return (callee ? presentArms(callee) : []).flatMap((arm) =>
      ts.isNewExpression(call) ? arm.getConstructSignatures() : arm.getCallSignatures(),
    );
  }

  private ofCall(call: Call): ts.Type | undefined {
    const fitting = this.signaturesAt(call).filter(
      ({ declaration }) => !declaration || takesCount(declaration, argumentsOf(call)),
    );
    // A return type that is not written costs a check of the whole body.
    if (ts.isCallExpression(call) && !fitting.every(({ declaration }) => declaration?.type)) return undefined;
    const [first, ...others] = fitting.map((signature) => signature.getReturnType());
    // Overloads that differ only in type arguments have the same members, but not the same types in them.
    if (!first || others.every((other) => other === first)) return first;
    const target = isTypeReference(first) ? first.target : undefined;
    return others.every((other) => isTypeReference(other) && other.target === target) ? target : undefined;
  }
}
