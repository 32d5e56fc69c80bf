import ts from "typescript";
import { memo } from "../caching/memo.js";
import { noteRead } from "../caching/reads.js";
import { bare, isAccess, lastName, pathOf } from "../syntax/expressions.js";
import { heldFunction, initializerOf, isConstant, isFunctionNode, type FunctionNode } from "../syntax/functions.js";
import { ownMembersAt } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, findAll } from "../syntax/tree.js";
import { isWrittenTo, writeAt, type Write } from "../syntax/writes.js";
import type { MemberIndex } from "./member-index.js";
import { WrittenTypes } from "./written-types.js";

function isPlainUse(node: ts.Identifier): boolean {
  const { parent } = node;
  const { name }: ts.Node & { readonly name?: ts.Node } = parent;
  if (ts.isShorthandPropertyAssignment(parent) || ts.isExpression(parent))
    return name !== node || !ts.isExpression(parent);
  return (
    ts.isReturnStatement(parent) ||
    ts.isIfStatement(parent) ||
    ts.isTemplateSpan(parent) ||
    initializerOf(parent) === node
  );
}

/** From names to declarations and back. An identifier is cheap to look up; a member costs the type of its owner. */
export class Symbols {
  readonly written: WrittenTypes;

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly members: MemberIndex,
  ) {
    this.written = new WrittenTypes(checker, this, members);
  }

  unalias(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  of(expression: ts.Expression): ts.Symbol | undefined {
    const node = bare(expression);
    return ts.isIdentifier(node) || isAccess(node) ? this.lookUp(node) : undefined;
  }

  declarationOf(expression: ts.Expression): ts.Declaration | undefined {
    const symbol = this.of(expression);
    return symbol?.valueDeclaration ?? symbol?.declarations?.[0];
  }

  /** The declaration of a plain name; nothing for any other expression. */
  variableOf(expression: ts.Expression): ts.Declaration | undefined {
    return ts.isIdentifier(bare(expression)) ? this.declarationOf(expression) : undefined;
  }

  /** The initializer, if the expression names a `const`. */
  constantValue(expression: ts.Expression): ts.Expression | undefined {
    const declaration = this.variableOf(expression);
    if (!declaration || !ts.isVariableDeclaration(declaration) || !isConstant(declaration)) return undefined;
    return declaration.initializer;
  }

  /** The expression, or what the constants that it names stand for. */
  throughConstants(expression: ts.Expression): ts.Expression {
    const seen = new Set<ts.Node>();
    let node = bare(expression);
    for (let value = this.constantValue(node); value && !seen.has(value); value = this.constantValue(node)) {
      seen.add(value);
      node = bare(value);
    }
    return node;
  }

  /** The function with a body that the expression is or names. */
  functionOf(expression: ts.Expression): FunctionNode | undefined {
    const node = this.throughConstants(expression);
    if (isFunctionNode(node)) return node;
    if (isAccess(node) && !ownMembersAt(node) && !this.members.mayHaveBody(lastName(node) ?? "")) return undefined;
    return this.of(node)?.declarations?.map(heldFunction).find(isFunctionNode);
  }

  /** The uses of a variable, function or class in its own file, in source order. */
  referencesTo(declaration: ts.Node): readonly ts.Identifier[] {
    return this.references(declaration);
  }

  /** The same for the variable that an expression names, or for a path such as `this.price`, its uses in `scope`. */
  usesOfPlace(place: ts.Expression, scope: ts.Node): readonly ts.Node[] {
    const [variable, path] = [this.variableOf(place), pathOf(place)];
    if (variable || path === undefined) return variable ? this.referencesTo(variable) : [];
    const isSame = (node: ts.Node): node is ts.Node =>
      isAccess(node) ? pathOf(node) === path : node.kind === ts.SyntaxKind.ThisKeyword && path === "this";
    return findAll(scope, isSame);
  }

  /** The writes to a variable after its declaration, by any syntax, in source order. */
  readonly writesTo = memo((declaration: ts.Node): readonly Write[] =>
    (isConstant(declaration) ? [] : this.namesakesOf(declaration))
      .filter((use) => isWrittenTo(use) && this.refersTo(use, declaration))
      .flatMap((use) => writeAt(use) ?? []),
  );

  /** Whether a variable or parameter keeps the value that it starts with. */
  isFixed(declaration: ts.Node): boolean {
    return this.writesTo(declaration).length === 0;
  }

  private readonly references = memo((declaration: ts.Node) => {
    const namesakes = this.namesakesOf(declaration);
    // In a block that declares the name only once, every value of that name is this one.
    const isAlone =
      ts.isVariableDeclaration(declaration) &&
      isConstant(declaration) &&
      ts.isBlock(declaration.parent.parent.parent) &&
      namesakes.every(isPlainUse);
    return isAlone ? namesakes : namesakes.filter((use) => this.refersTo(use, declaration));
  });

  /** The other identifiers of a declaration's name, in the block or function that it is visible in. */
  private namesakesOf(declaration: ts.Node): ts.Identifier[] {
    const file = declaration.getSourceFile();
    const isVar = ts.isVariableDeclaration(declaration) && !(declaration.parent.flags & ts.NodeFlags.BlockScoped);
    const scope = ts.findAncestor(declaration.parent, (at) => ts.isFunctionLike(at) || (!isVar && ts.isBlock(at)));
    const namesakes = outlineOf(file).identifiersIn(scope ?? file, declaredName(declaration) ?? "");
    return namesakes.filter((node) => node.parent !== declaration);
  }

  private refersTo(node: ts.Identifier, declaration: ts.Node): boolean {
    const isKey = ts.isBindingElement(node.parent) && node.parent.propertyName === node;
    return !isKey && (this.lookUp(node)?.declarations?.some((each) => each === declaration) ?? false);
  }

  private readonly lookUp = memo((node: ts.Expression): ts.Symbol | undefined => {
    const found = this.symbolAt(node);
    const symbol = found && this.unalias(found);
    symbol?.declarations?.forEach(noteRead);
    return symbol;
  });

  /** What the name in a type or a heritage clause stands for. */
  ofTypeName(name: ts.Node): ts.Symbol | undefined {
    const isPlain = ts.isIdentifier(name) && ts.isTypeReferenceNode(name.parent);
    const symbol =
      (isPlain ? this.inScope(name, ts.SymbolFlags.Type) : undefined) ?? this.checker.getSymbolAtLocation(name);
    return symbol && this.unalias(symbol);
  }

  /** A plain walk up the scopes. Asking for the symbol at a node first works out what kind of place it is in. */
  private inScope(name: ts.Identifier, meaning: ts.SymbolFlags): ts.Symbol | undefined {
    const found = this.checker.resolveName(name.text, name, meaning | ts.SymbolFlags.Alias, false);
    const symbol = found && this.unalias(found);
    return symbol && symbol.flags & meaning ? symbol : undefined;
  }

  private symbolAt(node: ts.Expression): ts.Symbol | undefined {
    const { checker } = this;
    const variable = ts.isIdentifier(node) && isPlainUse(node) ? this.inScope(node, ts.SymbolFlags.Value) : undefined;
    if (variable) return variable;
    if (ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node) {
      return checker.getShorthandAssignmentValueSymbol(node.parent);
    }
    const [own] = ownMembersAt(node) ?? [];
    if (own?.name && !ts.isParameter(own)) return checker.getSymbolAtLocation(own.name);
    const member = isAccess(node) ? this.written.declaredAt(node) : undefined;
    if (member) return member;
    if (!ts.isElementAccessExpression(node)) return checker.getSymbolAtLocation(node);
    return lastName(node) === undefined ? undefined : checker.getSymbolAtLocation(node.argumentExpression);
  }
}
