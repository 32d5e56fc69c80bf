import ts from "typescript";
import type { Project } from "../program/project.js";
import {
  alternativesOf,
  argumentsOf,
  bare,
  bareAwaited,
  isAccess,
  isAssignment,
  isCall,
  lastName,
  receiverOf,
  type Call,
} from "../syntax/expressions.js";
import { isInlineFunction, returnedExpressions } from "../syntax/functions.js";
import { contains, declaredName, findOwn, walk } from "../syntax/tree.js";

/**
 * How much of an error a value holds: all of it, all of it under some keys, or a `part` such as its message.
 * A key can be a path: `details.cause`.
 */
export type Holding = "whole" | "part" | { readonly keys: readonly string[] } | undefined;

export const isIntact = (holding: Holding): boolean => holding !== undefined && holding !== "part";

export function most(holdings: readonly Holding[]): Holding {
  if (holdings.includes("whole")) return "whole";
  const keys = holdings.flatMap((holding) => (typeof holding === "object" ? holding.keys : []));
  return keys.length > 0 ? { keys: [...new Set(keys)] } : holdings.find(Boolean);
}

/** Members that hold the error underneath, or all that a reader needs of this one. */
const SUBSTANCE = /^(?:cause|errors?|err|stack|reason|(?:original|inner|underlying|previous)(?:Error|Exception)?)$/;

/** Bounds what a function that nests its argument and calls itself can build. */
const DEEPEST_KEY = 3;

function under(key: string, holding: Holding): Holding {
  const inner = typeof holding === "object" ? holding.keys : [];
  const isShallow = inner.length > 0 && inner.every((each) => each.split(".").length < DEEPEST_KEY);
  return { keys: isShallow ? inner.map((each) => `${key}.${each}`) : [key] };
}

export function memberOf(owner: Holding, name: string | undefined): Holding {
  if (typeof owner === "object") {
    if (name === undefined || owner.keys.includes(name)) return "whole";
    const keys = owner.keys.filter((key) => key.startsWith(`${name}.`)).map((key) => key.slice(name.length + 1));
    return keys.length > 0 ? { keys } : undefined;
  }
  return owner === "whole" && SUBSTANCE.test(name ?? "") ? "whole" : owner && "part";
}

const isInstanceTest = (node: ts.Node): boolean =>
  ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;

/** What a call or `new` gives, when its receiver and arguments carry these. */
export type CallReader = (call: Call, receiver: Holding, given: readonly Holding[]) => Holding;

/** Follows an error through the variables of one body. */
export class ErrorTracker {
  private readonly variables = new Map<ts.Node, Holding>();
  private readonly names = new Set<string>();
  private readonly followed = new Set<ts.Node>();

  constructor(
    private readonly project: Project,
    private readonly readCall: CallReader,
    body: ts.Node,
    seeds: readonly (readonly [ts.VariableDeclaration | ts.ParameterDeclaration, Holding])[],
  ) {
    for (const [variable, holding] of seeds) this.bind(variable, holding);
    if (this.variables.size > 0) this.follow(body);
  }

  private follow(body: ts.Node): void {
    if (this.followed.has(body)) return;
    this.followed.add(body);
    walk(body, (node) => {
      if (ts.isVariableDeclaration(node) && node.initializer) this.bind(node, this.of(node.initializer));
      else if (isAssignment(node)) this.assign(node.left, this.assignedBy(node));
      else if (ts.isExpressionStatement(node) && ts.isCallExpression(node.expression))
        this.attach(node.expression, body);
      return true;
    });
  }

  holds(variable: ts.Node): boolean {
    return this.variables.has(variable);
  }

  /** Whether the error, or anything made from it, is named at or below `root`. */
  isMentionedIn(root: ts.Node): boolean {
    const mentions = (node: ts.Node): boolean => ts.isIdentifier(node) && this.of(node) !== undefined;
    let found = mentions(root);
    if (this.variables.size > 0) walk(root, (node) => !(found ||= mentions(node)));
    return found;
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

  of(expression: ts.Expression): Holding {
    const node = bareAwaited(expression);
    if (ts.isIdentifier(node)) {
      const variable = this.names.has(node.text) ? this.project.symbols.variableOf(node) : undefined;
      return variable && this.variables.get(variable);
    }
    if (isInstanceTest(node) || !this.isMentionedIn(node)) return undefined;
    if (isAccess(node)) return memberOf(this.of(node.expression), lastName(node));
    if (isCall(node)) {
      const invoked = bare(node.expression);
      if (isInlineFunction(invoked) && argumentsOf(node).length === 0) {
        this.follow(invoked);
        return most(returnedExpressions(invoked).map((each) => this.of(each)));
      }
      // A closure that can see the error may well give it back.
      if (!isAccess(bare(node.expression)) && this.of(node.expression) === "whole") return "whole";
      const receiver = receiverOf(node);
      return this.readCall(node, receiver && this.of(receiver), this.ofArguments(node));
    }
    if (ts.isObjectLiteralExpression(node)) return most(node.properties.map((property) => this.ofProperty(property)));
    if (ts.isSpreadElement(node)) return this.of(node.expression);
    if (isAssignment(node)) return this.of(node.right);
    if (ts.isFunctionLike(node)) return "whole";
    const parts = ts.isArrayLiteralExpression(node) ? node.elements : alternativesOf(node);
    return parts[0] === node ? "part" : most(parts.map((part) => this.of(part)));
  }

  ofArguments(call: Call): Holding[] {
    return argumentsOf(call).map((argument) => this.of(argument));
  }

  private ofProperty(property: ts.ObjectLiteralElementLike): Holding {
    if (ts.isSpreadAssignment(property)) return this.of(property.expression);
    const value = ts.isPropertyAssignment(property)
      ? property.initializer
      : ts.isShorthandPropertyAssignment(property)
        ? property.name
        : undefined;
    const [holding, key] = [value && this.of(value), declaredName(property)];
    return isIntact(holding) && key !== undefined ? under(key, holding) : holding;
  }

  private bind(variable: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement, holding: Holding): void {
    if (holding === undefined) return;
    if (ts.isIdentifier(variable.name)) {
      this.note(variable, holding);
      return;
    }
    for (const element of variable.name.elements) {
      if (!ts.isBindingElement(element)) continue;
      const isMember = ts.isObjectBindingPattern(variable.name) && !element.dotDotDotToken;
      this.bind(element, isMember ? memberOf(holding, (element.propertyName ?? element.name).getText()) : holding);
    }
  }

  private assign(target: ts.Expression, holding: Holding): void {
    const owner = isAccess(target) ? target.expression : target;
    const variable = holding && this.project.symbols.variableOf(owner);
    const key = owner !== target && isIntact(holding) && !this.isMadeByCall(owner) ? lastName(target) : undefined;
    if (variable) this.note(variable, key === undefined ? holding : under(key, holding));
  }

  private isMadeByCall(variable: ts.Expression): boolean {
    return !ts.isObjectLiteralExpression(this.project.symbols.throughConstants(variable));
  }

  /** `Object.assign(wrapper, { cause })`, `wrapper.setCause(error)`, `all.push(error)`. */
  private attach(call: ts.CallExpression, body: ts.Node): void {
    if (!this.ofArguments(call).some(isIntact)) return;
    for (const target of [receiverOf(call), ...call.arguments]) {
      const variable = target && this.project.symbols.variableOf(target);
      if (!variable || !contains(body, variable) || variable.end > call.pos) continue;
      const made = this.project.symbols.throughConstants(target);
      if (isCall(made) || ts.isArrayLiteralExpression(made)) this.note(variable, "whole");
    }
  }

  private note(variable: ts.Node, holding: Holding): void {
    this.variables.set(variable, most([this.variables.get(variable), holding]));
    this.names.add(declaredName(variable) ?? "");
  }
}
