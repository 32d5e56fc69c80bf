import ts from "typescript";
import { memo } from "../caching/memo.js";
import { DEEPEST_HINT } from "../limits/limits.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import type { ResultFilter } from "../results/results.js";
import { CONDUITS } from "../results/vocabulary.js";
import {
  alternativesOf,
  argumentsOf,
  bare,
  isAccess,
  isCall,
  isNullish,
  isPromiseMethod,
  lastName,
  pathOf,
  receiverOf,
  type Access,
  type Call,
} from "../syntax/expressions.js";
import {
  heldFunction,
  initializerOf,
  isFunctionNode,
  returnedExpressions,
  type FunctionNode,
} from "../syntax/functions.js";
import { roleOfListMethod } from "../syntax/list-methods.js";
import { ownMembersAt } from "../syntax/members.js";
import { declaredName, findAll, hasModifier } from "../syntax/tree.js";
import { mayBeVoidCallback } from "./callback-hints.js";
import { isPlainDeclaration } from "./plain-declarations.js";
import { isTag, markOf } from "./result-marks.js";

/** What the text of the code says about a value, or about what calling it gives. From weakest to strongest. */
enum Hint {
  NoResult,
  /** An error, or an object that could be one arm of a Result. */
  Arm,
  /** A type parameter that no argument fills in. */
  ByTypeArguments,
  /** Whatever a type parameter stands for. */
  Generic,
  /** Its type is not written down. */
  Unwritten,
  MayBeResult,
}

/** Beside the `CONDUITS` and the methods of lists, those that give back what their receiver or argument holds. */
const HANDS_ON = /^(?:resolve|bind|get|values|next|value|freeze)$/;

function givesElements(method: string): boolean {
  const role = roleOfListMethod(method);
  return role !== undefined && role !== "visit" && role !== "push";
}

const hintIf = (condition: boolean): Hint => (condition ? Hint.MayBeResult : Hint.NoResult);
const stronger = (a: Hint, b: Hint): Hint => (a > b ? a : b);

function strongest<Item>(items: readonly Item[] | undefined, read: (item: Item) => Hint): Hint {
  let hint = Hint.NoResult;
  for (const item of items ?? []) if ((hint = stronger(hint, read(item))) === Hint.MayBeResult) break;
  return hint;
}

/** An arm beside something else makes a union that may be a Result. */
function unionOf<Item>(arms: readonly Item[], read: (arm: Item) => Hint): Hint {
  return strongest(arms, (arm) => {
    const hint = read(arm);
    return hint === Hint.Arm && arms.length > 1 ? Hint.MayBeResult : hint;
  });
}

function ofMembers(members: readonly ts.Node[]): Hint {
  const mark = markOf(members);
  return mark === "arm" ? Hint.Arm : hintIf(mark === "whole");
}

const isSignature = (node: ts.Node): boolean =>
  ts.isCallSignatureDeclaration(node) || ts.isIndexSignatureDeclaration(node);

const mentions = (node: ts.Node, names: readonly string[]): boolean =>
  findAll(node, ts.isIdentifier).some(({ text }) => names.includes(text));

/** Whether a type parameter stands for one of two outcomes: beside an unrelated type, or in one of several tuples. */
function isOneOutcome(reference: ts.TypeReferenceNode): boolean {
  const { parent } = reference;
  const isOther = (arm: ts.TypeNode): boolean =>
    !/^(?:null|undefined|void)$/.test(arm.getText()) && !mentions(arm, [reference.typeName.getText()]);
  return ts.isUnionTypeNode(parent) ? parent.types.some(isOther) : ts.isUnionTypeNode(parent.parent);
}

/** Whether a function's return type has only such type parameters as its own parameters say nothing of. */
function infersNothing(node: ts.Node): boolean {
  if (!ts.isFunctionLike(node) || !node.typeParameters) return false;
  const own = node.typeParameters.map(({ name }) => name.text);
  const mentionsOwn = (part: ts.Node | undefined): boolean => !!part && mentions(part, own);
  return mentionsOwn(node.type) && !node.parameters.some(mentionsOwn);
}

const isMethod = (member: ts.Node): boolean =>
  ts.isFunctionLike(heldFunction(member)) || findAll(member, ts.isFunctionTypeNode).length > 0;

/**
 * Rules Results out from names and written types. The type of a call costs a check of its receiver and arguments, and
 * nearly all calls are plainly of something else. In doubt, the answer is "may be".
 */
export class ResultHints implements ResultFilter {
  private readonly known = new Map<ts.Node | string, Hint>();
  private depth = 0;

  constructor(private readonly project: Project) {}

  /** Whether the value of an expression, or of a call of it, can be or hold a Result. */
  mayGiveResult(node: ts.Expression | FunctionNode): boolean {
    return (isFunctionNode(node) ? this.ofDeclaration(node) : this.ofValue(node)) > Hint.Arm;
  }

  mayGiveError(expression: ts.Expression): boolean {
    return this.ofValue(expression) !== Hint.NoResult;
  }

  readonly mayBeMember = memo((name: string): boolean =>
    this.project.members.named(name).some((member) => {
      const { parent } = member;
      // A field cannot throw.
      if (!isMethod(member) || ts.isSourceFile(parent) || ts.isModuleBlock(parent)) return false;
      // The guards may stand on the subclasses.
      if (hasModifier(parent, ts.SyntaxKind.AbstractKeyword)) return true;
      if (ts.isObjectLiteralExpression(parent)) return ofMembers(parent.properties) !== Hint.NoResult;
      const hint = ts.isTypeLiteralNode(parent) ? ofMembers(parent.members) : this.ofDeclaration(parent);
      return hint === Hint.Arm || hint === Hint.MayBeResult;
    }),
  );

  mayBeVoidCallback(callback: ts.Node): boolean {
    return mayBeVoidCallback(this.project, callback);
  }

  private once(key: ts.Node | string, read: () => Hint): Hint {
    let hint = this.known.get(key);
    if (hint !== undefined || this.depth > DEEPEST_HINT) return hint ?? Hint.Unwritten;
    this.known.set(key, Hint.Unwritten);
    this.depth++;
    this.known.set(key, (hint = read()));
    this.depth--;
    return hint;
  }

  private readonly ofValue = (expression: ts.Expression): Hint => {
    const node = bare(expression);
    if (ts.isAssertionExpression(expression) && !ts.isConstTypeReference(expression.type))
      return this.ofType(expression.type);
    if (ts.isAwaitExpression(node) || ts.isSpreadElement(node)) return this.ofValue(node.expression);
    if (ts.isIdentifier(node)) return strongest(this.project.symbols.of(node)?.declarations, this.ofDeclaration);
    if (isAccess(node)) return this.ofMember(node);
    if (isCall(node)) return this.once(node, () => this.ofCall(node));
    if (ts.isTaggedTemplateExpression(node)) return hintIf(this.ofValue(node.tag) !== Hint.NoResult);
    if (ts.isFunctionLike(node)) return this.ofDeclaration(node);
    if (ts.isObjectLiteralExpression(node)) {
      const spreads = node.properties.filter(ts.isSpreadAssignment).map(({ expression }) => expression);
      return stronger(ofMembers(node.properties), strongest(spreads, this.ofValue));
    }
    if (ts.isArrayLiteralExpression(node)) return unionOf(node.elements, this.ofValue);
    if (node.kind === ts.SyntaxKind.ThisKeyword) return this.ofThis(node);
    const arms = alternativesOf(node);
    return arms[0] === node ? hintIf(ts.isYieldExpression(node)) : unionOf(arms, this.ofValue);
  };

  private ofThis(node: ts.Node): Hint {
    const owner = ts.findAncestor(node, (at) => ts.isClassLike(at) || ts.isInterfaceDeclaration(at));
    return owner ? this.ofDeclaration(owner) : Hint.Unwritten;
  }

  private ofMember(node: Access): Hint {
    const own = ownMembersAt(node);
    if (own) return strongest(own, this.ofDeclaration);
    const name = lastName(node);
    if (name === undefined) return Hint.Unwritten;
    if (name === "error" && /(?:^|[._])(?:console|log|logger)\.error$/.test(pathOf(node) ?? "")) return Hint.NoResult;
    const { members, symbols } = this.project;
    const handsOn = CONDUITS.has(name) || HANDS_ON.test(name) || givesElements(name) ? Hint.Generic : Hint.NoResult;
    const byName = this.once(name, () => {
      const declared = members.named(name);
      const isUnknown = declared.length === 0 && !members.isOnPlatform(name);
      return stronger(handsOn, isUnknown ? Hint.Unwritten : strongest(declared, this.ofDeclaration));
    });
    // Unrelated types share names such as `delete` and `write`.
    const member = byName > Hint.Generic ? symbols.written.declaredAt(node) : undefined;
    const declarations = member && symbols.unalias(member).declarations;
    return declarations ? stronger(handsOn, strongest(declarations, this.ofDeclaration)) : byName;
  }

  private ofCall(call: Call): Hint {
    const receiver = receiverOf(call);
    const isStatic = receiver !== undefined && lastName(receiver) === "Promise";
    const isChained = receiver !== undefined && isPromiseMethod(lastName(call.expression));
    const name = lastName(call.expression);
    const [callback] = argumentsOf(call);
    if (receiver && (name === "call" || name === "apply") && !this.project.members.named(name).some(isMethod))
      return this.ofValue(receiver);
    // What these give is up to their callbacks alone, unless they are a Result's own.
    const isReplaced =
      callback &&
      !isNullish(callback) &&
      (name === "then" || (roleOfListMethod(name) === "map" && receiver && this.isList(receiver)));
    const hint = isStatic || isChained ? Hint.Generic : this.ofValue(call.expression);
    if (hint === Hint.ByTypeArguments) return strongest(call.typeArguments, this.ofType);
    if (hint !== Hint.Generic && !ts.isNewExpression(call)) return hint;
    // A generic function that gives back a plain argument has not made a Result.
    const ofArgument = (argument: ts.Expression): Hint =>
      ts.isIdentifier(argument) && this.ofValue(argument) === Hint.Unwritten ? Hint.NoResult : this.ofValue(argument);
    const given = call.typeArguments
      ? strongest(call.typeArguments, this.ofType)
      : strongest(argumentsOf(call), ofArgument);
    const held =
      receiver && !isStatic && !isReplaced && receiver.kind !== ts.SyntaxKind.ThisKeyword
        ? this.ofValue(receiver)
        : Hint.NoResult;
    const found = stronger(stronger(given, held), hint === Hint.Generic ? Hint.NoResult : hint);
    // What a type parameter stands for is not known inside the function that has it.
    return found === Hint.Generic || found === Hint.ByTypeArguments ? Hint.NoResult : found;
  }

  private isList(expression: ts.Expression): boolean {
    const { checker, symbols } = this.project;
    const type = symbols.written.of(expression);
    return type !== undefined && checker.isArrayType(type);
  }

  private readonly ofDeclaration = (node: ts.Node): Hint =>
    this.once(node, () => {
      if (isPlatform(this.project.originOf(node)))
        return /(?:Error|Exception)$/.test(declaredName(node) ?? "") ? Hint.Arm : Hint.NoResult;
      if (ts.isTypeParameterDeclaration(node)) {
        const bound = node.constraint ? this.ofType(node.constraint) : Hint.NoResult;
        return bound === Hint.MayBeResult ? bound : Hint.Generic;
      }
      if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) {
        const bases = node.heritageClauses?.flatMap(({ types }) => types) ?? [];
        const inherited = strongest([...bases, ...[...node.members].filter(isSignature)], this.ofType);
        const own = ofMembers(node.members);
        return inherited === Hint.Generic && own === Hint.Arm ? own : stronger(own, inherited);
      }
      if (isPlainDeclaration(node)) return Hint.NoResult;
      const { type }: ts.Node & { readonly type?: ts.TypeNode } = node;
      const written = type && this.ofType(type);
      if (written !== undefined)
        return written === Hint.Generic && infersNothing(node) ? Hint.ByTypeArguments : written;
      if (node.flags & ts.NodeFlags.JavaScriptFile) return Hint.MayBeResult;
      if (isFunctionNode(node)) return this.ofReturns(node);
      const value = initializerOf(node);
      const isEvolving =
        value &&
        ts.isVariableDeclaration(node) &&
        (ts.isArrayLiteralExpression(value) ? value.elements.length === 0 : isNullish(value));
      return value && !isEvolving ? this.ofValue(value) : Hint.Unwritten;
    });

  private ofReturns(node: FunctionNode): Hint {
    const returned = returnedExpressions(node);
    const hint = unionOf(returned, this.ofValue);
    // A body that returns an error on one path may fall off its end on another.
    const last = ts.isBlock(node.body) ? node.body.statements.at(-1) : undefined;
    return hint === Hint.Arm && last && !ts.isReturnStatement(last) ? Hint.MayBeResult : hint;
  }

  private readonly ofType = (node: ts.Node): Hint => {
    if (node.kind <= ts.SyntaxKind.LastKeyword || ts.isTypePredicateNode(node) || ts.isTemplateLiteralTypeNode(node))
      return Hint.NoResult;
    if (ts.isLiteralTypeNode(node))
      return ts.isStringLiteral(node.literal) && !ts.isUnionTypeNode(node.parent) && isTag(node.literal.text)
        ? Hint.Arm
        : Hint.NoResult;
    if (ts.isThisTypeNode(node)) return this.ofThis(node);
    if (ts.isUnionTypeNode(node)) return unionOf(node.types, (arm) => this.ofArm(arm));
    if (ts.isIntersectionTypeNode(node)) return strongest(node.types, this.ofType);
    if (ts.isTupleTypeNode(node)) return strongest(node.elements, (element) => this.ofArm(element));
    if (ts.isArrayTypeNode(node)) return this.ofType(node.elementType);
    if (ts.isConditionalTypeNode(node)) return unionOf([node.trueType, node.falseType], this.ofType);
    if (ts.isTypeLiteralNode(node))
      return stronger(ofMembers(node.members), strongest(node.members.filter(isSignature), this.ofType));
    if (ts.isInferTypeNode(node)) return Hint.Generic;
    if (ts.isIndexedAccessTypeNode(node)) return this.ofIndexed(node);
    if (ts.isTypeQueryNode(node)) return this.ofName(node.exprName);
    if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node)) return this.ofReference(node);
    const { type }: ts.Node & { readonly type?: ts.TypeNode } = node;
    return type ? this.ofType(type) : Hint.Unwritten;
  };

  private ofIndexed({ objectType, indexType }: ts.IndexedAccessTypeNode): Hint {
    const key =
      ts.isLiteralTypeNode(indexType) && ts.isStringLiteral(indexType.literal) ? indexType.literal.text : undefined;
    if (key !== undefined) return strongest(this.project.members.named(key), this.ofDeclaration);
    // `T[K]` is part of a mapped type; a member that is looked up in a table of types can be anything.
    const hint = this.ofType(objectType);
    return hint === Hint.Generic || indexType.kind === ts.SyntaxKind.NumberKeyword ? hint : Hint.Unwritten;
  }

  private ofName(name: ts.Node): Hint {
    const symbol = this.project.symbols.ofTypeName(name);
    return symbol ? strongest(symbol.declarations, this.ofDeclaration) : Hint.Unwritten;
  }

  /** In `T | E`, a parameter that stands for an error is an arm. */
  private ofArm(node: ts.Node): Hint {
    const hint = this.ofType(node);
    if (hint !== Hint.Generic || !ts.isTypeReferenceNode(node)) return hint;
    const parameter = this.project.symbols.ofTypeName(node.typeName)?.declarations?.find(ts.isTypeParameterDeclaration);
    const bound = parameter?.constraint ?? parameter?.default;
    return (bound && this.ofType(bound) === Hint.Arm) || (parameter && isOneOutcome(node)) ? Hint.Arm : hint;
  }

  private ofReference(node: ts.TypeReferenceNode | ts.ExpressionWithTypeArguments): Hint {
    const symbol = this.project.symbols.ofTypeName(ts.isTypeReferenceNode(node) ? node.typeName : node.expression);
    if (!symbol) return Hint.Unwritten;
    const named = strongest(symbol.declarations, this.ofDeclaration);
    if (symbol.flags & ts.SymbolFlags.TypeParameter) return named;
    // The parameters of a named type stand for the arguments that are given here.
    const given = strongest(node.typeArguments, this.ofType);
    if (named === Hint.Generic) return given === Hint.Arm ? Hint.MayBeResult : given;
    // An object type of the project is what its members make it, whatever its parameters are.
    const isObject = (symbol.declarations ?? []).every((each) => !isPlatform(this.project.originOf(each)));
    if (isObject && given !== Hint.MayBeResult) return named;
    return named === Hint.Arm && given !== Hint.MayBeResult ? named : stronger(named, given);
  }
}
