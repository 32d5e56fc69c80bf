import ts from "typescript";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import {
  alternativesOf,
  argumentsOf,
  bare,
  isAccess,
  isCall,
  isNullish,
  lastName,
  pathOf,
  receiverOf,
} from "../syntax/expressions.js";
import { initializerOf, isFunctionNode, returnedExpressions, type FunctionNode } from "../syntax/functions.js";
import { ownMembersAt } from "../syntax/members.js";
import { declaredName } from "../syntax/tree.js";
import { FAILURE_FLAGS, FAILURE_TAGS, SUCCESS_FLAGS, SUCCESS_TAGS } from "./vocabulary.js";

/** What the text of the code says about a value, or about what calling it gives. */
enum Hint {
  NoResult,
  /** It is a type parameter that no argument fills in. */
  ByTypeArguments,
  /** It is whatever a type parameter stands for. */
  Generic,
  MayBeResult,
}

/** Functions of the language that hand on what their callbacks or promises give. */
export const CONDUITS = new Set("map flatMap from fromAsync all race any then catch finally try call apply".split(" "));
/** And those that give back what their receiver or argument holds. */
const HANDS_ON =
  /^(?:resolve|bind|get|at|find|findLast|filter|slice|concat|pop|shift|reduce|values|next|value|freeze)$/;
const CHAINS = /^(?:then|catch|finally)$/;

const isSignature = (node: ts.Node): boolean =>
  ts.isCallSignatureDeclaration(node) || ts.isIndexSignatureDeclaration(node);

const MARKS = new Set([...SUCCESS_FLAGS, ...FAILURE_FLAGS, "then", "issues", "errors", "stack"]);
const isTag = (word: string): boolean => SUCCESS_TAGS.has(word.toLowerCase()) || FAILURE_TAGS.has(word.toLowerCase());
const hintIf = (condition: boolean): Hint => (condition ? Hint.MayBeResult : Hint.NoResult);

function strongest<Item>(items: readonly Item[] | undefined, read: (item: Item) => Hint): Hint {
  let hint = Hint.NoResult;
  for (const item of items ?? []) {
    const next = read(item);
    if (next === Hint.MayBeResult) return next;
    if (next > hint) hint = next;
  }
  return hint;
}

/** Whether a member is one that Results have, or holds one of the words that tell their arms apart. */
function marksResult(member: ts.Node): boolean {
  if (MARKS.has(declaredName(member) ?? "")) return true;
  const value =
    (ts.isPropertySignature(member) || ts.isPropertyDeclaration(member) ? member.type : undefined) ??
    initializerOf(member);
  return (
    value !== undefined &&
    value.end - value.pos < 48 &&
    isTag(/(\w+)["']?(?: as const)?$/.exec(value.getText())?.[1] ?? "")
  );
}

/** A type with methods is a Result only by its guards, its tag or `then`, and not by having an `error`. */
function hasMarks(members: readonly ts.Node[]): boolean {
  const hasMethods = members.some((member) => ts.isMethodDeclaration(member) || ts.isMethodSignature(member));
  return members.some(
    (member) =>
      marksResult(member) && !(hasMethods && /^(?:err|errors?|issues|stack)$/.test(declaredName(member) ?? "")),
  );
}

/** Whether a function's return type has only such type parameters as its own parameters say nothing of. */
function infersNothing(node: ts.Node): boolean {
  const own = ts.isFunctionLike(node) ? node.typeParameters : undefined;
  if (!own || !ts.isFunctionLike(node)) return false;
  const names = new RegExp(`\\b(?:${own.map(({ name }) => name.text.replaceAll("$", "\\$&")).join("|")})\\b`);
  return (
    names.test(node.type?.getText() ?? "") && !node.parameters.some((parameter) => names.test(parameter.getText()))
  );
}

/** The `resolve` or `reject` of a `new Promise`. */
const isSettler = (node: ts.Node): boolean =>
  ts.isParameter(node) &&
  ts.isNewExpression(node.parent.parent) &&
  lastName(node.parent.parent.expression) === "Promise";

/**
 * Rules Results out from names and written types. The type of a call costs a check of its receiver and arguments, and
 * nearly all calls are plainly of something else. In doubt, the answer is "may be".
 */
export class ResultHints {
  private readonly known = new Map<ts.Node | string, Hint>();
  private depth = 0;

  constructor(private readonly project: Project) {}

  /** Whether the value of an expression, or of a call of it, can be or hold a Result. */
  mayGiveResult(node: ts.Expression | FunctionNode): boolean {
    return (isFunctionNode(node) ? this.ofDeclaration(node) : this.ofValue(node)) !== Hint.NoResult;
  }

  private once(key: ts.Node | string, read: () => Hint): Hint {
    let hint = this.known.get(key);
    if (hint !== undefined || this.depth > 50) return hint ?? Hint.MayBeResult;
    this.known.set(key, Hint.MayBeResult);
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
    if (ts.isFunctionLike(node)) return this.ofDeclaration(node);
    if (ts.isObjectLiteralExpression(node)) {
      const spreads = node.properties.filter(ts.isSpreadAssignment).map(({ expression }) => expression);
      return hasMarks(node.properties) ? Hint.MayBeResult : strongest(spreads, this.ofValue);
    }
    if (ts.isArrayLiteralExpression(node)) return strongest(node.elements, this.ofValue);
    if (node.kind === ts.SyntaxKind.ThisKeyword) return this.ofThis(node);
    const arms = alternativesOf(node);
    return arms[0] === node
      ? hintIf(ts.isYieldExpression(node) || ts.isTaggedTemplateExpression(node))
      : strongest(arms, this.ofValue);
  };

  private ofThis(node: ts.Node): Hint {
    const owner = ts.findAncestor(
      node,
      (at) => ts.isClassLike(at) || ts.isInterfaceDeclaration(at) || ts.isObjectLiteralExpression(at),
    );
    return owner ? this.ofDeclaration(owner) : Hint.MayBeResult;
  }

  private ofMember(node: ts.PropertyAccessExpression | ts.ElementAccessExpression): Hint {
    const own = ownMembersAt(node);
    if (own) return strongest(own, this.ofDeclaration);
    if (/(?:^|[._])(?:console|log|logger)\.error$/.test(pathOf(node) ?? "")) return Hint.NoResult;
    const name = lastName(node);
    if (name === undefined)
      return ts.isElementAccessExpression(node) && ts.isNumericLiteral(node.argumentExpression)
        ? this.ofValue(node.expression)
        : Hint.MayBeResult;
    return this.once(name, () => {
      const members = this.project.members.named(name);
      const handsOn = CONDUITS.has(name) || HANDS_ON.test(name) ? Hint.Generic : Hint.NoResult;
      if (members.length === 0 && this.project.members.isOnPlatform(name)) return handsOn;
      const hint = members.length === 0 ? Hint.MayBeResult : strongest(members, this.ofDeclaration);
      return hint > handsOn ? hint : handsOn;
    });
  }

  private ofCall(call: ts.CallExpression | ts.NewExpression): Hint {
    const hint = this.ofValue(call.expression);
    if (hint === Hint.ByTypeArguments) return strongest(call.typeArguments, this.ofType);
    const receiver = receiverOf(call);
    const name = lastName(call.expression) ?? "";
    // Result libraries have methods of these names too, but then the receiver shows it.
    const isNative = receiver !== undefined && (CHAINS.test(name) || lastName(receiver) === "Promise");
    if (hint !== Hint.Generic && !isNative && !ts.isNewExpression(call)) return hint;
    const given = call.typeArguments
      ? strongest(call.typeArguments, this.ofType)
      : strongest(argumentsOf(call), this.ofValue);
    const isFixed =
      receiver === undefined || receiver.kind === ts.SyntaxKind.ThisKeyword || (isNative && !CHAINS.test(name));
    return hintIf(
      (hint === Hint.MayBeResult && !isNative) || given !== Hint.NoResult || (!isFixed && this.mayGiveResult(receiver)),
    );
  }

  private readonly ofDeclaration = (node: ts.Node): Hint =>
    this.once(node, () => {
      const name = declaredName(node) ?? "";
      if (isPlatform(this.project.originOf(node))) return hintIf(/(?:Error|Exception)$/.test(name));
      if (ts.isTypeParameterDeclaration(node))
        return node.constraint && this.ofType(node.constraint) === Hint.MayBeResult ? Hint.MayBeResult : Hint.Generic;
      if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) {
        if (/(?:Error|Exception)$/.test(name) || hasMarks(node.members)) return Hint.MayBeResult;
        const parts = [
          ...(node.heritageClauses?.flatMap(({ types }) => types) ?? []),
          ...[...node.members].filter(ts.isCallSignatureDeclaration),
        ];
        return strongest(parts, this.ofType);
      }
      if (
        ts.isEnumDeclaration(node) ||
        ts.isEnumMember(node) ||
        ts.isModuleDeclaration(node) ||
        ts.isSourceFile(node) ||
        ts.isSetAccessor(node)
      )
        return Hint.NoResult;
      const { type }: ts.Node & { readonly type?: ts.TypeNode } = node;
      const written = type && this.ofType(type);
      if (written !== undefined)
        return written === Hint.Generic && infersNothing(node) ? Hint.ByTypeArguments : written;
      if (isSettler(node)) return Hint.NoResult;
      if (node.flags & ts.NodeFlags.JavaScriptFile) return Hint.MayBeResult;
      if (isFunctionNode(node)) return strongest(returnedExpressions(node), this.ofValue);
      const value = initializerOf(node);
      const isEvolving =
        value &&
        ts.isVariableDeclaration(node) &&
        (ts.isArrayLiteralExpression(value) ? value.elements.length === 0 : isNullish(value));
      return value && !isEvolving ? this.ofValue(value) : Hint.MayBeResult;
    });

  private readonly ofType = (node: ts.Node): Hint => {
    if (node.kind <= ts.SyntaxKind.LastKeyword || ts.isTypePredicateNode(node) || ts.isTemplateLiteralTypeNode(node))
      return Hint.NoResult;
    if (ts.isLiteralTypeNode(node))
      return hintIf(ts.isStringLiteral(node.literal) && !ts.isUnionTypeNode(node.parent) && isTag(node.literal.text));
    if (ts.isThisTypeNode(node)) return this.ofThis(node);
    if (ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node)) return strongest(node.types, this.ofType);
    if (ts.isTupleTypeNode(node)) return strongest(node.elements, this.ofType);
    if (ts.isArrayTypeNode(node)) return this.ofType(node.elementType);
    if (ts.isConditionalTypeNode(node)) return strongest([node.trueType, node.falseType], this.ofType);
    if (ts.isTypeLiteralNode(node))
      return hasMarks(node.members) ? Hint.MayBeResult : strongest(node.members.filter(isSignature), this.ofType);
    if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node)) return this.ofReference(node);
    const { type }: ts.Node & { readonly type?: ts.TypeNode } = node;
    return type && !ts.isMappedTypeNode(node) ? this.ofType(type) : Hint.MayBeResult;
  };

  private ofReference(node: ts.TypeReferenceNode | ts.ExpressionWithTypeArguments): Hint {
    const { checker, symbols } = this.project;
    const symbol = checker.getSymbolAtLocation(ts.isTypeReferenceNode(node) ? node.typeName : node.expression);
    if (!symbol) return Hint.MayBeResult;
    const named = strongest(symbols.unalias(symbol).declarations, this.ofDeclaration);
    // The parameters of a named type stand for the arguments that are given here.
    return named === Hint.MayBeResult || symbol.flags & ts.SymbolFlags.TypeParameter
      ? named
      : strongest(node.typeArguments, this.ofType);
  }
}
