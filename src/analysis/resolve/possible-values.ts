// What an argument can be, by its text and its type, and what a question would then answer.
import ts from "typescript";
import type { ClassError } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import { Project } from "../program/project.js";
import { armsOf, literalOf, partsOf, propertyType } from "../program/types.js";
import { bare, isAccess, isCall, isUndefined, lastName } from "../syntax/expressions.js";
import { initializerOf, isInlineFunction } from "../syntax/functions.js";
import { ownMembersAt } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { hasModifier } from "../syntax/tree.js";
import { isWrittenTo } from "../syntax/writes.js";
import type { Constant, Query, Step } from "./atoms.js";

export type Possibility =
  | { readonly kind: "constant"; readonly value: Constant }
  | { readonly kind: "primitive"; readonly name: string }
  /** `isExact`: made by `new`, so of no subclass. */
  | {
      readonly kind: "object";
      readonly name: "object" | "function";
      readonly isArray?: boolean;
      readonly made?: ClassError;
      readonly isExact?: boolean;
    }
  | { readonly kind: "any" | "unknown" };

const UNKNOWN: Possibility = { kind: "unknown" };
const constant = (value: Constant): Possibility => ({ kind: "constant", value });
const MISSING = constant(undefined);

const PRIMITIVES = [
  [ts.TypeFlags.StringLike, "string"],
  [ts.TypeFlags.NumberLike, "number"],
  [ts.TypeFlags.BigIntLike, "bigint"],
  [ts.TypeFlags.BooleanLike, "boolean"],
  [ts.TypeFlags.ESSymbolLike, "symbol"],
] as const;

const ORDERS = {
  "<": (a: number, b: number) => a < b,
  "<=": (a: number, b: number) => a <= b,
  ">": (a: number, b: number) => a > b,
  ">=": (a: number, b: number) => a >= b,
};

export class PossibleValues {
  constructor(private readonly project: Project) {}

  /** What is found `steps` into an expression. With no expression, the value is missing. */
  of(expression: ts.Expression | undefined, steps: readonly Step[] = []): Possibility[] {
    const node = expression && bare(expression);
    if (!node || isUndefined(node)) return this.ofMissing(steps);
    const [step] = steps;
    const size = ts.isStringLiteralLike(node)
      ? node.text.length
      : ts.isArrayLiteralExpression(node) && !node.elements.some(ts.isSpreadElement)
        ? node.elements.length
        : undefined;
    if (size !== undefined && steps.filter((each) => typeof each === "string").join() === "length")
      return [constant(size)];
    const origin = this.originOf(node);
    const made =
      step === undefined && ts.isNewExpression(origin)
        ? errorTypesOf(this.project).constructedBy(origin.expression)
        : undefined;
    if (made) return [{ kind: "object", name: "object", made, isExact: true }];
    if (step === undefined && isInlineFunction(node)) return [{ kind: "object", name: "function" }];
    const found = this.ofType(this.project.checker.getTypeAtLocation(node), steps);
    return this.mayHideUndefined(origin) ? [...found, ...this.ofMissing(steps)] : found;
  }

  /** What a constant, or a read-only field that its class never sets, was made from. */
  private originOf(node: ts.Expression): ts.Expression {
    const value = this.project.symbols.throughConstants(node);
    const [field] = ownMembersAt(value) ?? [];
    const initializer = field && hasModifier(field, ts.SyntaxKind.ReadonlyKeyword) ? initializerOf(field) : undefined;
    const uses = initializer ? (outlineOf(value.getSourceFile()).memberUses.get(lastName(value) ?? "") ?? []) : [];
    return initializer && !uses.some(isWrittenTo) ? bare(initializer) : value;
  }

  /** The compiler takes an element, an entry and a field marked with `!` to be there. */
  private mayHideUndefined(node: ts.Expression): boolean {
    if (!isAccess(node) && !ts.isIdentifier(node))
      return !this.hasNullChecks && isCall(node) && !ts.isNewExpression(node);
    const declaration = this.project.symbols.declarationOf(node);
    if (!declaration || ts.isIndexSignatureDeclaration(declaration)) return !this.isAny(node);
    if (ts.isBindingElement(declaration) && ts.isArrayBindingPattern(declaration.parent)) return true;
    const isAsserted =
      (ts.isPropertyDeclaration(declaration) || ts.isVariableDeclaration(declaration)) &&
      declaration.exclamationToken !== undefined;
    return isAsserted || (!this.hasNullChecks && !ts.isEnumMember(declaration) && !this.isAny(node));
  }

  private isAny(node: ts.Node): boolean {
    return (this.project.checker.getTypeAtLocation(node).flags & ts.TypeFlags.Any) !== 0;
  }

  private get hasNullChecks(): boolean {
    const { checker } = this.project;
    return !checker.isTypeAssignableTo(checker.getUndefinedType(), checker.getStringType());
  }

  private ofMissing([step, ...rest]: readonly Step[]): Possibility[] {
    return step === undefined ? [MISSING] : typeof step === "string" ? this.ofMissing(rest) : this.of(step, rest);
  }

  private ofType(type: ts.Type, steps: readonly Step[]): Possibility[] {
    const { checker } = this.project;
    const [step, ...rest] = steps;
    return armsOf(checker.getBaseConstraintOfType(type) ?? type).flatMap((arm): Possibility[] => {
      if (arm.flags & ts.TypeFlags.Any) return [{ kind: "any" }];
      if (arm.flags & ts.TypeFlags.Undefined) return this.ofMissing(steps);
      if (step === undefined) return [this.ofArm(arm)];
      if (typeof step !== "string") return this.ofType(arm, rest);
      const member = arm.flags & ts.TypeFlags.Null ? checker.getUndefinedType() : propertyType(checker, arm, step);
      return member && this.hasNullChecks ? this.ofType(member, rest) : [UNKNOWN];
    });
  }

  private ofArm(arm: ts.Type): Possibility {
    const { checker } = this.project;
    const literal = arm.flags & ts.TypeFlags.Null ? null : literalOf(checker, arm);
    if (literal !== undefined) return constant(literal);
    const primitive = PRIMITIVES.find(([flags]) => partsOf(arm).some((part) => part.flags & flags));
    if (primitive) return { kind: "primitive", name: primitive[1] };
    // A text has the members of `{}`, and of `{ length: number }`.
    if (
      !partsOf(arm).every(({ flags }) => flags & ts.TypeFlags.Object) ||
      checker.isTypeAssignableTo(checker.getStringType(), arm)
    )
      return UNKNOWN;
    const symbol = arm.getSymbol();
    const isClass = symbol && symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Variable);
    const isFunction =
      arm.getCallSignatures().length + arm.getConstructSignatures().length > 0 || symbol?.name === "Function";
    const made = isClass && !isFunction ? errorTypesOf(this.project).ofSymbol(symbol) : undefined;
    return {
      kind: "object",
      name: isFunction ? "function" : "object",
      isArray: checker.isArrayType(arm) || checker.isTupleType(arm),
      made,
    };
  }

  /** Nothing where it is not sure. */
  answer(query: Query, value: Possibility): boolean | undefined {
    if (value.kind === "constant") return answerOfConstant(query, value.value);
    if (value.kind !== "primitive" && value.kind !== "object") return undefined;
    switch (query.asks) {
      case "truthy":
        return value.kind === "object" || undefined;
      case "nullish":
        return false;
      case "equal":
        return value.kind === "primitive" && typeof query.value === value.name ? undefined : false;
      case "typeof":
        return query.value === value.name;
      case "array":
        return value.kind === "object" && (value.isArray === true || undefined);
      case "instance":
        return value.kind === "object" && this.isInstance(value, query.value);
      default:
        return undefined;
    }
  }

  private isInstance({ made, isExact }: Possibility & { kind: "object" }, declaration: ts.Node): boolean | undefined {
    const { name }: ts.Node & { readonly name?: ts.Node } = declaration;
    const symbol = made && name && this.project.checker.getSymbolAtLocation(name);
    if (!symbol) return undefined;
    const asked = errorTypesOf(this.project).ofSymbol(symbol);
    if (made.lineage.has(asked) || (asked.builtin && asked.name === "Object")) return true;
    // The types of the platform do not show all that their classes extend.
    const isSure = !made.builtin && (isExact === true || !asked.lineage.has(made));
    return isSure && !asked.builtin ? false : undefined;
  }
}

export function answerOfConstant(query: Query, value: Constant): boolean | undefined {
  switch (query.asks) {
    case "truthy":
      return Boolean(value);
    case "nullish":
      return value === null || value === undefined;
    case "equal":
      return value === query.value;
    case "typeof":
      return typeof value === query.value;
    case "array":
    case "instance":
      return false;
    default:
      return typeof value === "number" ? ORDERS[query.asks](value, query.value) : undefined;
  }
}
