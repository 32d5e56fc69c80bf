import ts from "typescript";
import { append, weakMemo } from "../memo.js";
import { bare, isAssignment, lastName } from "./expressions.js";
import { callName, constructorUnit, initializerOf, isFunctionNode, isPrivate, type Unit } from "./functions.js";
import { declaredName, walk } from "./tree.js";

export interface Handover {
  readonly holder: ts.Node;
  readonly value: ts.Expression;
}

function handoverAt(holder: ts.Node, value: ts.Expression | undefined): Handover[] {
  const node = value && bare(value);
  if (!value || !node) return [];
  const name = lastName(ts.isCallExpression(node) ? node.expression : node);
  return name !== undefined && (!ts.isCallExpression(node) || name === "bind") ? [{ holder, value }] : [];
}

const DECLARATIONS = new Set([
  ts.SyntaxKind.ArrowFunction,
  ts.SyntaxKind.Constructor,
  ts.SyntaxKind.ExportAssignment,
  ts.SyntaxKind.ExportSpecifier,
  ts.SyntaxKind.FunctionDeclaration,
  ts.SyntaxKind.FunctionExpression,
  ts.SyntaxKind.GetAccessor,
  ts.SyntaxKind.MethodDeclaration,
  ts.SyntaxKind.MethodSignature,
  ts.SyntaxKind.Parameter,
  ts.SyntaxKind.PropertyAssignment,
  ts.SyntaxKind.PropertyDeclaration,
  ts.SyntaxKind.PropertySignature,
  ts.SyntaxKind.SetAccessor,
  ts.SyntaxKind.ShorthandPropertyAssignment,
  ts.SyntaxKind.VariableDeclaration,
]);

/** What the rules look for in a file, gathered in one pass. */
export class Outline {
  readonly units: Unit[] = [];
  readonly tries: ts.TryStatement[] = [];
  readonly throws: ts.ThrowStatement[] = [];
  readonly constructions: ts.NewExpression[] = [];
  readonly calls: ts.CallExpression[] = [];
  readonly assertions: (ts.NonNullExpression | ts.AssertionExpression)[] = [];
  /** Names that are put in an annotated variable, a member or an assignment's target, or returned under a type. */
  readonly handovers: Handover[] = [];
  /** The declarations that a name after a dot can mean. */
  readonly members: ts.Node[] = [];
  /** The private members that can be or hold a function. */
  readonly privateNames = new Set<string>();
  /** The names of functions, and of imports, which may be. */
  readonly functionNames = new Set<string>();
  /** Every identifier that may refer to a variable, by its text. */
  readonly identifiers = new Map<string, ts.Identifier[]>();
  /** Every access to a member, by its name. */
  readonly memberUses = new Map<string, ts.Node[]>();

  constructor(file: ts.SourceFile) {
    this.units.push(file);
    walk(file, (node) => this.note(node));
  }

  /** Reads of a member called `value`, which is a throwing getter on some Results. */
  get valueReads(): ts.PropertyAccessExpression[] {
    return this.memberUses.get("value")?.filter(ts.isPropertyAccessExpression) ?? [];
  }

  private note(node: ts.Node): undefined {
    const { parent } = node;
    if (ts.isIdentifier(node)) {
      const isLabel =
        (ts.isPropertyAccessExpression(parent) || ts.isPropertyAssignment(parent)) && parent.name === node;
      if (!isLabel) append(this.identifiers, node.text, node);
    } else if (node.kind <= ts.SyntaxKind.LastToken) return;
    else if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
      append(this.memberUses, lastName(node) ?? "", node);
    else if (ts.isCallExpression(node)) this.calls.push(node);
    else if (ts.isNonNullExpression(node) || ts.isAssertionExpression(node)) this.assertions.push(node);
    else if (ts.isTryStatement(node)) this.tries.push(node);
    else if (ts.isThrowStatement(node)) this.throws.push(node);
    else if (ts.isNewExpression(node)) this.constructions.push(node);
    else if (isAssignment(node)) this.handovers.push(...handoverAt(node, node.right));
    else if (ts.isReturnStatement(node)) {
      if (ts.findAncestor(node, ts.isFunctionLike)?.type) this.handovers.push(...handoverAt(node, node.expression));
    } else if (ts.isImportSpecifier(node) || ts.isImportClause(node)) this.functionNames.add(node.name?.text ?? "");
    else if (ts.isClassLike(node)) {
      if (constructorUnit(node) === node) this.units.push(node);
    } else if (DECLARATIONS.has(node.kind)) this.noteDeclaration(node);
  }

  private noteDeclaration(node: ts.Node): void {
    if (isFunctionNode(node)) {
      this.units.push(node);
      this.functionNames.add(callName(node) ?? "");
    }
    const value = initializerOf(node);
    const isVariable = ts.isVariableDeclaration(node);
    const isUnannotated = (isVariable || ts.isPropertyDeclaration(node)) && !node.type;
    if (value && !isUnannotated) this.handovers.push(...handoverAt(node, value));
    const isMember =
      ts.isClassElement(node) ||
      ts.isTypeElement(node) ||
      ts.isObjectLiteralElement(node) ||
      ts.isParameterPropertyDeclaration(node, node.parent) ||
      (ts.isExportSpecifier(node) && node.propertyName !== undefined) ||
      (isVariable
        ? !ts.isBlock(node.parent.parent.parent)
        : ts.isFunctionDeclaration(node) && !ts.isBlock(node.parent));
    if (!isMember) return;
    this.members.push(node);
    if (ts.isFunctionDeclaration(node)) this.functionNames.add(node.name?.text ?? "");
    const mayBeFunction =
      ts.isFunctionLike(node) ||
      (value !== undefined &&
        (ts.isFunctionLike(value) || ts.isCallExpression(value) || lastName(value) !== undefined));
    if (mayBeFunction && isPrivate(node)) this.privateNames.add(declaredName(node) ?? "");
  }
}

export const outlineOf = weakMemo((file: ts.SourceFile): Readonly<Outline> => new Outline(file));
