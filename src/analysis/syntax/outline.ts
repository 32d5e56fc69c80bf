import ts from "typescript";
import { append, weakMemo } from "../caching/memo.js";
import { bare, isAccess, isAssignment, lastName, pathOf, receiverOf } from "./expressions.js";
import { callName, constructorUnit, initializerOf, isFunctionNode, isPrivate, type Unit } from "./functions.js";
import { firstFrom } from "./positions.js";
import { declaredName } from "./tree.js";

export interface Handover {
  readonly holder: ts.Node;
  readonly value: ts.Expression;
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
  ts.SyntaxKind.PropertyDeclaration,
  ts.SyntaxKind.SetAccessor,
  ts.SyntaxKind.ShorthandPropertyAssignment,
  ts.SyntaxKind.VariableDeclaration,
]);
const RARER = new Set([
  ts.SyntaxKind.AsExpression,
  ts.SyntaxKind.ClassDeclaration,
  ts.SyntaxKind.ClassExpression,
  ts.SyntaxKind.ElementAccessExpression,
  ts.SyntaxKind.ImportClause,
  ts.SyntaxKind.ImportSpecifier,
  ts.SyntaxKind.JsxAttribute,
  ts.SyntaxKind.NewExpression,
  ts.SyntaxKind.NonNullExpression,
  ts.SyntaxKind.ReturnStatement,
  ts.SyntaxKind.TaggedTemplateExpression,
  ts.SyntaxKind.ThrowStatement,
  ts.SyntaxKind.TryStatement,
  ts.SyntaxKind.TypeAssertionExpression,
]);

const CONDITIONS = new Set([
  ts.SyntaxKind.BinaryExpression,
  ts.SyntaxKind.ConditionalExpression,
  ts.SyntaxKind.IfStatement,
  ts.SyntaxKind.ParenthesizedExpression,
  ts.SyntaxKind.PrefixUnaryExpression,
  ts.SyntaxKind.WhileStatement,
]);

/** What the rules look for in a file, gathered in one pass. */
export class Outline {
  readonly units: Unit[] = [];
  readonly tries: ts.TryStatement[] = [];
  readonly throws: ts.ThrowStatement[] = [];
  readonly constructions: ts.NewExpression[] = [];
  readonly calls: ts.CallExpression[] = [];
  readonly templates: ts.TaggedTemplateExpression[] = [];
  /** The statements with a `using` that is not awaited. */
  readonly usings: ts.VariableStatement[] = [];
  readonly attributes: ts.JsxAttribute[] = [];
  /** Assignments to a member or variable whose name starts with `on`, as those for listeners do. */
  readonly slotAssignments: ts.BinaryExpression[] = [];
  readonly assertions: (ts.NonNullExpression | ts.AssertionExpression)[] = [];
  /** Names that are put in an annotated variable, a member or an assignment's target, or returned under a type. */
  readonly handovers: Handover[] = [];
  /** The declarations that a name after a dot can mean. */
  readonly members: ts.Node[] = [];
  /** The private members that can be or hold a function or a promise. */
  readonly privateNames = new Set<string>();
  /** The names of functions, and of imports, which may be. */
  readonly functionNames = new Set<string>();
  /** Every identifier that may refer to a variable, by its text. */
  readonly identifiers = new Map<string, ts.Identifier[]>();
  /** Every access to a member, by its name. */
  readonly memberUses = new Map<string, ts.Node[]>();

  /** The expressions that are put to `instanceof` or to what may be a type guard, by their path. */
  readonly typeTests = new Map<string, ts.Node[]>();

  constructor(file: ts.SourceFile) {
    this.units.push(file);
    ts.forEachChild(file, this.visit);
  }

  /** Reads of a member called `value`, which is a throwing getter on some Results. */
  get valueReads(): ts.PropertyAccessExpression[] {
    return this.memberUses.get("value")?.filter(ts.isPropertyAccessExpression) ?? [];
  }

  /** The identifiers of one name inside `scope`. They are in order, so the many that are outside need not be read. */
  identifiersIn(scope: ts.Node, name: string): ts.Identifier[] {
    const all = this.identifiers.get(name) ?? [];
    const indexAt = (position: number): number => firstFrom(all, position, ({ pos }) => pos);
    return all.slice(indexAt(scope.pos), indexAt(scope.end));
  }

  // This runs on every node of the project. Reading `kind` is its main cost, so it is read once.
  private readonly visit = (node: ts.Node): undefined => {
    const { kind } = node;
    if (kind <= ts.SyntaxKind.LastToken) {
      if (kind === ts.SyntaxKind.Identifier && ts.isIdentifier(node)) append(this.identifiers, node.text, node);
      return;
    }
    switch (kind) {
      case ts.SyntaxKind.PropertyAccessExpression:
        if (!ts.isPropertyAccessExpression(node)) break;
        append(this.memberUses, node.name.text, node);
        this.visit(node.expression);
        return;
      case ts.SyntaxKind.PropertyAssignment:
        if (!ts.isPropertyAssignment(node)) break;
        this.members.push(node);
        this.noteHandover(node, node.initializer);
        if (!ts.isIdentifier(node.name)) this.visit(node.name);
        this.visit(node.initializer);
        return;
      case ts.SyntaxKind.CallExpression:
        if (ts.isCallExpression(node)) this.noteCall(node);
        break;
      case ts.SyntaxKind.BinaryExpression:
        if (ts.isBinaryExpression(node)) this.noteOperation(node);
        break;
      case ts.SyntaxKind.PropertySignature:
      case ts.SyntaxKind.MethodSignature:
        this.members.push(node);
        break;
      case ts.SyntaxKind.Parameter:
        if (ts.isParameter(node) && node.modifiers) this.noteDeclaration(node);
        break;
      default:
        if (DECLARATIONS.has(kind)) this.noteDeclaration(node);
        else if (RARER.has(kind)) this.noteRarer(node);
    }
    ts.forEachChild(node, this.visit);
  };

  private noteRarer(node: ts.Node): void {
    if (ts.isImportSpecifier(node) || ts.isImportClause(node)) this.functionNames.add(node.name?.text ?? "");
    else if (ts.isReturnStatement(node)) {
      if (node.expression && ts.findAncestor(node, ts.isFunctionLike)?.type) this.noteHandover(node, node.expression);
    } else if (ts.isElementAccessExpression(node)) append(this.memberUses, lastName(node) ?? "", node);
    else if (ts.isNewExpression(node)) this.constructions.push(node);
    else if (ts.isTaggedTemplateExpression(node)) this.templates.push(node);
    else if (ts.isJsxAttribute(node)) this.attributes.push(node);
    else if (ts.isThrowStatement(node)) this.throws.push(node);
    else if (ts.isNonNullExpression(node) || ts.isAssertionExpression(node)) this.assertions.push(node);
    else if (ts.isTryStatement(node)) this.tries.push(node);
    else if (ts.isClassLike(node) && constructorUnit(node) === node) this.units.push(node);
  }

  private noteOperation(node: ts.BinaryExpression): void {
    if (node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword) this.noteTest(node.left);
    else if (isAssignment(node)) {
      this.noteHandover(node, node.right);
      if (lastName(node.left)?.startsWith("on")) this.slotAssignments.push(node);
    }
  }

  private noteHandover(holder: ts.Node, value: ts.Expression): void {
    const node = bare(value);
    const isNamed = ts.isCallExpression(node)
      ? lastName(node.expression) === "bind"
      : ts.isIdentifier(node) || isAccess(node);
    if (isNamed) this.handovers.push({ holder, value });
  }

  private noteCall(call: ts.CallExpression): void {
    this.calls.push(call);
    // The catalogue knows `import()` by this name, which is no identifier.
    if (call.expression.kind === ts.SyntaxKind.ImportKeyword) append(this.memberUses, "import", call);
    const { kind } = call.parent;
    // A statement may be an assertion.
    const isTest = kind === ts.SyntaxKind.ExpressionStatement || CONDITIONS.has(kind);
    const subject = isTest ? (call.arguments[0] ?? receiverOf(call)) : undefined;
    if (subject?.kind !== ts.SyntaxKind.ThisKeyword) this.noteTest(subject);
  }

  private noteTest(subject: ts.Expression | undefined): void {
    const path = subject && pathOf(subject);
    if (subject && path !== undefined) append(this.typeTests, path, subject);
  }

  private noteDeclaration(node: ts.Node): void {
    if (isFunctionNode(node)) {
      this.units.push(node);
      this.functionNames.add(callName(node) ?? "");
    }
    const value = initializerOf(node);
    const isVariable = ts.isVariableDeclaration(node);
    const isUsing = isVariable && node.parent.flags & ts.NodeFlags.Using && !(node.parent.flags & ts.NodeFlags.Const);
    if (isUsing && ts.isVariableStatement(node.parent.parent)) this.usings.push(node.parent.parent);
    const isUnannotated = (isVariable || ts.isPropertyDeclaration(node)) && !node.type;
    const handed = value && isVariable && ts.isArrayLiteralExpression(value) ? value.elements : [value];
    if (!isUnannotated) for (const each of handed) if (each) this.noteHandover(node, each);
    const isMember =
      ts.isClassElement(node) ||
      ts.isAccessor(node) ||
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
      (ts.isPropertyDeclaration(node) && (node.type ? node.type.kind > ts.SyntaxKind.LastKeyword : !value)) ||
      (value !== undefined &&
        (ts.isFunctionLike(value) || ts.isCallExpression(value) || lastName(value) !== undefined));
    if (mayBeFunction && isPrivate(node)) this.privateNames.add(declaredName(node) ?? "");
  }
}

export const outlineOf = weakMemo((file: ts.SourceFile): Readonly<Outline> => new Outline(file));
