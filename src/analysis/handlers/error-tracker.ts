import ts from "typescript";
import { append } from "../caching/memo.js";
import { isRootError } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import { OPEN_POSITIONS } from "../limits/limits.js";
import type { Project } from "../program/project.js";
import { isUntyped } from "../program/types.js";
import {
  alternativesOf,
  argumentsOf,
  bare,
  bareAwaited,
  isAccess,
  isAssignment,
  isCall,
  isNullish,
  isOwnField,
  lastName,
  pathOf,
  receiverOf,
  type Call,
} from "../syntax/expressions.js";
import { fateOf } from "../syntax/fate.js";
import { enclosingUnit, initializerOf, isInlineFunction, returnedExpressions } from "../syntax/functions.js";
import { contains, declaredName, findOwn, idOf, isBound, walk } from "../syntax/tree.js";
import { elementsOf, hasCause, isIntact, listOf, memberOf, most, under, type Holding } from "./holding.js";
import { keyOfAccess, keyOfName } from "./keys.js";

/** Says what calls do with the errors that their receivers and arguments hold. */
export interface CallReader {
  resultOf(call: Call, receiver: Holding, given: readonly Holding[]): Holding;
  /** What the receiver holds once the call is over. */
  receiverAfter(call: Call, given: readonly Holding[]): Holding;
}

/** A body, and what holds the error when it starts. */
export interface Start {
  readonly body: ts.Node;
  readonly variables: readonly (readonly [ts.VariableDeclaration | ts.ParameterDeclaration, Holding])[];
  /** Where it is absent, `this` is not followed. */
  readonly self?: { readonly holding: Holding };
  /** What holds the error without being given it, as the target of an event does. */
  readonly outside?: (node: ts.Node) => Holding;
}

interface Store {
  readonly holding: Holding;
  readonly position: number;
}

const isThis = (node: ts.Node): boolean => node.kind === ts.SyntaxKind.ThisKeyword;

const isInstanceTest = (node: ts.Node): boolean =>
  ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;

/** Follows an error through the variables of one body. A variable holds whatever is assigned to it; see `along`. */
export class ErrorTracker {
  /** By variable. The body stands for `this`. */
  private readonly stores = new Map<ts.Node, Store[]>();
  private readonly names = new Set<string>();
  private readonly followed = new Set<ts.Node>();
  /** The statements `variable = value` of the body, with what each stores. */
  private readonly assignments = new Map<ts.BinaryExpression, { variable: ts.Node; holding: Holding }>();
  private readonly paths = new Map<string, ErrorTracker>();

  constructor(
    private readonly project: Project,
    private readonly calls: CallReader,
    private readonly start: Start,
    /** On one path: those of the assignments that it runs. */
    private readonly overwrites?: readonly ts.BinaryExpression[],
  ) {
    for (const [variable, holding] of start.variables) this.bind(variable, holding);
    this.note(start.body, start.self?.holding, start.body.pos);
    if (this.stores.size > 0 || start.outside) this.follow(start.body);
  }

  /** The tracker for a path that overwrites variables with these assignments, and with no others. */
  along(overwrites: readonly ts.BinaryExpression[]): ErrorTracker {
    if (this.assignments.size === 0) return this;
    const key = overwrites.map(idOf).join();
    const tracker = this.paths.get(key) ?? new ErrorTracker(this.project, this.calls, this.start, overwrites);
    this.paths.set(key, tracker);
    return tracker;
  }

  /** The tracker for the one path that there is, if no variable is overwritten under a condition. */
  straight(): ErrorTracker {
    const all = [...this.assignments.keys()].filter((each) => this.isOverwrite(each));
    return all.length > 0 && all.every(({ parent }) => parent.parent === this.start.body) ? this.along(all) : this;
  }

  /** Whether an assignment replaces the value of a variable that at some point holds the error. */
  isOverwrite(assignment: ts.BinaryExpression): boolean {
    const variable = this.assignments.get(assignment)?.variable;
    return variable !== undefined && this.holds(variable);
  }

  /** What the path has last put in the variable that an expression names, or else the expression. */
  currentValue(expression: ts.Expression): ts.Expression {
    const variable = this.overwrites && this.project.symbols.variableOf(expression);
    return (variable && this.lastOverwrite(variable, expression)?.right) ?? expression;
  }

  holds(variable: ts.Node): boolean {
    return this.stores.has(variable);
  }

  /** Whether a test looks at the error, in the variable that is its `subject` or outside any. */
  isTestedBy(test: ts.Node, subject: ts.Node): boolean {
    return (
      this.holds(subject) ||
      (!!this.start.outside &&
        this.isMentionedIn(ts.isCaseClause(test.parent) ? test.parent.parent.parent.expression : test))
    );
  }

  /** Whether a variable starts as the error itself, and not as something made from it. */
  isError(variable: ts.Node): boolean {
    return this.stores.get(variable)?.[0]?.holding === "whole";
  }

  /** Whether the error, or anything made from it, is named at or below `root`. */
  isMentionedIn(root: ts.Node): boolean {
    const mentions = (node: ts.Node): boolean =>
      (((ts.isIdentifier(node) || isThis(node)) && this.ofName(node) !== undefined) || !!this.start.outside?.(node)) &&
      !this.isLostInJson(node);
    let found = mentions(root);
    if (this.stores.size > 0 || this.start.outside) walk(root, (node) => !(found ||= mentions(node)));
    return found;
  }

  /** Whether an expression is the error on its way into `JSON.stringify`, which finds no member in an `Error`. */
  isLostInJson(node: ts.Node): boolean {
    let fate = fateOf(node, { lists: true });
    while (fate.kind === "property") fate = fateOf(fate.by, { lists: true });
    if (fate.kind !== "passed" || fate.index > 0 || pathOf(fate.by.expression) !== "JSON.stringify") return false;
    const [, replacer] = argumentsOf(fate.by);
    if ((replacer && !isNullish(replacer)) || !ts.isExpression(node)) return false;
    if ((this.start.outside?.(node) ?? this.ofName(node)) !== "whole") return false;
    const type = this.project.checker.getTypeAtLocation(node);
    return isUntyped(type) || errorTypesOf(this.project).ofType(type).every(isRootError);
  }

  /** Whether the text of the error's stack is read at or below `root`. */
  hasStackIn(root: ts.Node): boolean {
    const accesses = findOwn(root, ts.isPropertyAccessExpression);
    return accesses.some((access) => access.name.text === "stack" && isIntact(this.of(access)));
  }

  /** What an assignment stores. A stack that is added to another keeps all that a reader needs. */
  assignedBy({ left, right }: ts.BinaryExpression): Holding {
    return lastName(left) === "stack" && this.hasStackIn(right) ? "whole" : this.of(right);
  }

  /** What `this` holds at the end of the body. */
  ofThis(): Holding {
    return most(this.stores.get(this.start.body)?.map(({ holding }) => holding) ?? []);
  }

  of(expression: ts.Expression): Holding {
    const node = bareAwaited(expression);
    const outside = this.start.outside?.(node);
    if (outside) return outside;
    if (ts.isIdentifier(node) || isThis(node)) return this.ofName(node);
    if (isInstanceTest(node) || !this.isMentionedIn(node)) return undefined;
    if (isAccess(node)) return memberOf(this.of(node.expression), keyOfAccess(this.project, node));
    if (isCall(node)) return this.ofCall(node);
    if (ts.isObjectLiteralExpression(node)) {
      const members = node.properties.map((property) => this.ofProperty(property));
      // In `{ ...error, cause: error }` the spread must not hide the key.
      return most(members.some(hasCause) ? members.filter((each) => each !== "whole") : members);
    }
    if (ts.isArrayLiteralExpression(node)) return listOf(this.ofList(node.elements));
    if (ts.isSpreadElement(node)) return this.of(node.expression);
    if (isAssignment(node)) return this.of(node.right);
    if (ts.isFunctionLike(node)) return "whole";
    const parts = alternativesOf(node);
    return parts[0] === node ? "part" : most(parts.map((part) => this.of(part)));
  }

  /** By the position that each value has once spreads are laid out. */
  ofArguments(call: Call): Holding[] {
    return this.ofList(argumentsOf(call));
  }

  /** Whether an expression is, or is a member of, an object that the body has made. */
  isOwnObject(expression: ts.Expression): boolean {
    const node = bare(expression);
    if (isAccess(node)) return this.isOwnObject(node.expression);
    const variable = this.project.symbols.variableOf(node);
    const initializer = variable && contains(this.start.body, variable) ? initializerOf(variable) : undefined;
    const made = initializer && bare(initializer);
    return !!made && (isCall(made) || ts.isArrayLiteralExpression(made) || ts.isObjectLiteralExpression(made));
  }

  private ofName(node: ts.Node): Holding {
    if (!ts.isIdentifier(node)) return this.ofThis();
    const variable = this.names.has(node.text) ? this.project.symbols.variableOf(node) : undefined;
    if (!variable) return undefined;
    const last = this.lastOverwrite(variable, node);
    const since = this.stores.get(variable)?.filter(({ position }) => !last || position >= last.end) ?? [];
    return most([last && this.assignments.get(last)?.holding, ...since.map(({ holding }) => holding)]);
  }

  private lastOverwrite(variable: ts.Node, use: ts.Node): ts.BinaryExpression | undefined {
    return this.overwrites?.findLast(
      (each) => each.end <= use.pos && this.assignments.get(each)?.variable === variable,
    );
  }

  private ofCall(call: Call): Holding {
    const invoked = bare(call.expression);
    if (isInlineFunction(invoked) && argumentsOf(call).length === 0) {
      this.follow(invoked);
      return most(returnedExpressions(invoked).map((each) => this.of(each)));
    }
    // A closure that can see the error may well give it back.
    if (!isAccess(invoked) && this.of(invoked) === "whole") return "whole";
    const receiver = receiverOf(call);
    return this.calls.resultOf(call, receiver && this.of(receiver), this.ofArguments(call));
  }

  private ofList(elements: readonly ts.Expression[]): Holding[] {
    const at = elements.findIndex(ts.isSpreadElement);
    const all = elements.map((element) => this.of(element));
    if (at < 0) return all;
    const known = elementsOf(all[at]);
    const open = most(all.slice(known ? at + 1 : at).map((each) => most(elementsOf(each) ?? [each])));
    const length = Math.max(known?.length ?? 0, open ? OPEN_POSITIONS : 0);
    return [...all.slice(0, at), ...Array.from({ length }, (_, index) => most([known?.[index], open]))];
  }

  private ofProperty(property: ts.ObjectLiteralElementLike): Holding {
    if (ts.isSpreadAssignment(property)) return this.of(property.expression);
    const value = initializerOf(property);
    const holding = value && this.of(value);
    return holding && under(keyOfName(this.project, property.name), holding);
  }

  private follow(body: ts.Node): void {
    if (this.followed.has(body)) return;
    this.followed.add(body);
    walk(body, (node) => {
      if (ts.isVariableDeclaration(node) && node.initializer) this.bind(node, this.of(node.initializer));
      else if (isAssignment(node)) this.assign(node);
      else if (ts.isExpressionStatement(node) && ts.isCallExpression(node.expression)) this.attach(node.expression);
      return true;
    });
  }

  private bind(variable: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement, holding: Holding): void {
    const { name } = variable;
    if (holding === undefined) return;
    if (ts.isIdentifier(name)) this.note(variable, holding, variable.pos);
    else if (ts.isArrayBindingPattern(name)) {
      const elements = elementsOf(holding);
      for (const [index, element] of name.elements.entries()) {
        if (!isBound(element)) continue;
        const known = element.dotDotDotToken ? listOf(elements?.slice(index) ?? []) : elements?.[index];
        this.bind(element, elements ? known : holding);
      }
    } else {
      for (const element of name.elements) {
        const key = element.propertyName ? keyOfName(this.project, element.propertyName) : declaredName(element);
        this.bind(element, element.dotDotDotToken ? holding : memberOf(holding, key));
      }
    }
  }

  private assign(assignment: ts.BinaryExpression): void {
    const { left, operatorToken, parent } = assignment;
    const holding = this.assignedBy(assignment);
    const replaces =
      operatorToken.kind === ts.SyntaxKind.EqualsToken &&
      ts.isExpressionStatement(parent) &&
      enclosingUnit(parent) === enclosingUnit(this.start.body);
    const variable = replaces ? this.project.symbols.variableOf(left) : undefined;
    if (variable) this.assignments.set(assignment, { variable, holding });
    if (variable && this.overwrites) this.names.add(declaredName(variable) ?? "");
    else this.write(left, holding);
  }

  private write(target: ts.Expression, holding: Holding): void {
    if (holding === undefined) return;
    const node = bare(target);
    if (isAccess(node)) this.write(node.expression, under(keyOfAccess(this.project, node), holding));
    else {
      const variable = isThis(node) ? this.start.self && this.start.body : this.project.symbols.variableOf(node);
      if (variable) this.note(variable, holding, target.pos);
    }
  }

  /** `Object.assign(wrapper, { cause })`, `builder.code(1).because(error)`, `all.push(error)`. */
  private attach(call: ts.CallExpression): void {
    const steps = [call];
    let owner = receiverOf(call);
    for (; owner && ts.isCallExpression(owner); owner = receiverOf(owner)) steps.push(owner);
    const isFollowed = (target: ts.Expression): boolean =>
      this.isOwnObject(target) || isThis(bare(target)) || isOwnField(target);
    for (const step of steps) {
      const given = this.ofArguments(step);
      if (!given.some(isIntact)) continue;
      if (owner && isFollowed(owner)) this.write(owner, this.calls.receiverAfter(step, given));
      const [target] = step.arguments;
      if (target && isFollowed(target)) this.write(target, most(given.slice(1)));
    }
  }

  private note(variable: ts.Node, holding: Holding, position: number): void {
    if (holding === undefined) return;
    append(this.stores, variable, { holding, position });
    this.names.add(declaredName(variable) ?? "");
  }
}
