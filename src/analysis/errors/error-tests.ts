import ts from "typescript";
import { memo } from "../caching/memo.js";
import { LONGEST_ALIASING } from "../limits/limits.js";
import type { Project } from "../program/project.js";
import { signatureOf } from "../program/signatures.js";
import { literalOf, presentArms, type Literal } from "../program/types.js";
import { bare, isAccess, isNegation, isNullish, lastName, receiverOf } from "../syntax/expressions.js";
import {
  argumentFor,
  isAsync,
  isConstant,
  isFunctionNode,
  parametersOf,
  soleExpression,
  type FunctionNode,
} from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";
import { stepsOf, stepsOfChoice, truthOf, type Step } from "./answers.js";
import type { ErrorType } from "./error-type.js";
import { errorTypesOf } from "./error-types.js";

/** A question about the value of a variable. */
export type Test =
  /** It is of one of `types`. A type guard is `byGuard`: its signature says so, and its body is not seen. */
  | { readonly kind: "type"; readonly types: readonly ErrorType[]; readonly byGuard: boolean }
  /** It is an object: true of every error. */
  | { readonly kind: "object" }
  /** Anything else that looks at it. */
  | { readonly kind: "other"; readonly open?: Open };

/** A test of the class, or of a `property`, against whatever a caller gives for a parameter. */
interface Open {
  readonly parameter: ts.ParameterDeclaration;
  readonly property?: string;
}

export type Condition =
  | { readonly kind: "test"; readonly subject: ts.Declaration; readonly test: Test; readonly node: ts.Node }
  | { readonly kind: "not"; readonly operand: Condition }
  | { readonly kind: "and" | "or"; readonly left: Condition; readonly right: Condition }
  | { readonly kind: "unrelated" };

/** A variable, or one property of it. */
interface Operand {
  readonly subject: ts.Declaration;
  readonly property?: string;
}

const UNRELATED: Condition = { kind: "unrelated" };
const OTHER: Test = { kind: "other" };
const OBJECT: Test = { kind: "object" };
const not = (operand: Condition): Condition => ({ kind: "not", operand });

const EQUALITIES = new Map([
  [ts.SyntaxKind.EqualsEqualsEqualsToken, true],
  [ts.SyntaxKind.EqualsEqualsToken, true],
  [ts.SyntaxKind.ExclamationEqualsEqualsToken, false],
  [ts.SyntaxKind.ExclamationEqualsToken, false],
]);

export function testsIn(condition: Condition): (Condition & { kind: "test" })[] {
  if (condition.kind === "test") return [condition];
  if (condition.kind === "not") return testsIn(condition.operand);
  return condition.kind === "unrelated" ? [] : [...testsIn(condition.left), ...testsIn(condition.right)];
}

function replaceTests(condition: Condition, replace: (test: Condition & { kind: "test" }) => Condition): Condition {
  if (condition.kind === "unrelated") return condition;
  if (condition.kind === "test") return replace(condition);
  if (condition.kind === "not") return not(replaceTests(condition.operand, replace));
  return { ...condition, left: replaceTests(condition.left, replace), right: replaceTests(condition.right, replace) };
}

/** Reads what a condition asks of errors: `instanceof`, guards, discriminants, and constants that keep them. */
export class ErrorTests {
  private readonly reading = new Set<ts.Node>();

  constructor(private readonly project: Project) {}

  readonly of: (expression: ts.Expression) => Condition = memo((expression: ts.Expression) => {
    if (this.reading.has(expression)) return UNRELATED;
    this.reading.add(expression);
    const condition = this.read(bare(expression));
    this.reading.delete(expression);
    return condition;
  });

  /** The condition `left === right`, as a `case` asks it. */
  ofEquality(left: ts.Expression, right: ts.Expression, node: ts.Node): Condition {
    const [subject, other] = [bare(left), bare(right)];
    if (other.kind === ts.SyntaxKind.TrueKeyword || other.kind === ts.SyntaxKind.FalseKeyword) {
      if (!this.operandOf(subject)?.property) {
        return other.kind === ts.SyntaxKind.TrueKeyword ? this.of(subject) : not(this.of(subject));
      }
    }
    if (ts.isTypeOfExpression(subject)) {
      const operand = this.operandOf(subject.expression);
      if (!operand || operand.property !== undefined) return this.ask(operand, OTHER, node);
      const isObject = this.ask(operand, OBJECT, node);
      return ts.isStringLiteralLike(other) && other.text === "object" ? isObject : not(isObject);
    }
    const operand = this.operandOf(subject);
    if (!operand) return this.ask(this.firstOperandIn(subject), OTHER, node);
    if (operand.property === undefined) {
      if (!isNullish(other)) return this.ask(operand, OTHER, node);
      const kept = this.of(subject);
      return not(testsIn(kept).some(({ test }) => test.kind === "type") ? kept : this.ask(operand, OBJECT, node));
    }
    return this.ask(operand, this.against(other, operand.property), node);
  }

  /** What a call of a parameter asks, where `helper` is given for it. */
  ofCallTo(helper: FunctionNode, call: ts.CallExpression): Condition {
    return this.readCall(call, helper);
  }

  /** The test that a property has a value, or with no property that the error is an instance of it. */
  private against(expression: ts.Expression, property: string | undefined): Test {
    const { symbols } = this.project;
    const errors = errorTypesOf(this.project);
    const isOfClass = property === undefined || property === "constructor";
    const value = isOfClass ? undefined : this.literal(bare(expression));
    const type = isOfClass ? errors.constructedBy(expression) : value !== undefined && errors.shape(property, value);
    if (type) return { kind: "type", types: [type], byGuard: property === "constructor" };
    const parameter = symbols.variableOf(expression);
    return parameter && ts.isParameter(parameter) ? { kind: "other", open: { parameter, property } } : OTHER;
  }

  /** `[A, B].some((type) => error instanceof type)` and `["a", "b"].includes(error.code)`. */
  private readChoice(call: ts.CallExpression): Condition | undefined {
    const [method, receiver, [argument]] = [lastName(call.expression), receiverOf(call), call.arguments];
    if (!receiver || !argument || !/^(?:some|includes|has)$/.test(method ?? "")) return undefined;
    const table = this.project.symbols.throughConstants(receiver);
    const list = ts.isNewExpression(table) && lastName(table.expression) === "Set" ? table.arguments?.[0] : table;
    if (!list || !ts.isArrayLiteralExpression(list)) return undefined;
    const test = isFunctionNode(argument) ? soleExpression(argument) : undefined;
    if (!test && this.operandOf(argument)?.property === undefined) return undefined;
    const [first, ...others] = list.elements.map((element) =>
      test
        ? replaceTests(this.of(test), (each) => ({
            ...each,
            node: call,
            test: this.filled(each.test, ({ parent }) => (parent === argument ? element : undefined)),
          }))
        : this.ofEquality(argument, element, call),
    );
    return first && others.reduce((left, right): Condition => ({ kind: "or", left, right }), first);
  }

  private filled(test: Test, given: (parameter: ts.ParameterDeclaration) => ts.Expression | undefined): Test {
    const open = test.kind === "other" ? test.open : undefined;
    const value = open && given(open.parameter);
    return value ? this.against(value, open.property) : test;
  }

  private read(node: ts.Expression): Condition {
    if (isNegation(node)) return not(this.of(node.operand));
    if (ts.isBinaryExpression(node)) return this.readBinary(node);
    if (ts.isCallExpression(node)) return this.readChoice(node) ?? this.readCall(node);
    if (ts.isConditionalExpression(node)) return this.ofSteps(stepsOfChoice(node)) ?? UNRELATED;
    const operand = this.operandOf(node);
    if (!operand) return this.ask(this.firstOperandIn(node), OTHER, node);
    if (operand.property !== undefined) return this.ask(operand, OTHER, node);
    const kept = this.project.symbols.constantValue(node);
    const condition = kept ? this.of(kept) : UNRELATED;
    return testsIn(condition).length > 0 ? condition : this.ask(operand, OBJECT, node);
  }

  /** When the answer is truthy. Only the last one may be a test in its turn. */
  private ofSteps(steps: readonly Step[]): Condition | undefined {
    let rest: Condition | boolean = false;
    for (const { test, answer } of steps.toReversed()) {
      const truth = truthOf(answer);
      if (!test) rest = truth ?? (answer ? this.of(answer) : false);
      else if (truth === undefined) return undefined;
      else if (rest !== truth) {
        const left: Condition = truth ? this.of(test) : not(this.of(test));
        rest = typeof rest === "boolean" ? left : { kind: truth ? "or" : "and", left, right: rest };
      }
    }
    return typeof rest === "boolean" ? undefined : rest;
  }

  private readBinary(node: ts.BinaryExpression): Condition {
    const { left, right, operatorToken } = node;
    const errors = errorTypesOf(this.project);
    if (operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken) {
      return { kind: "and", left: this.of(left), right: this.of(right) };
    }
    if (operatorToken.kind === ts.SyntaxKind.BarBarToken)
      return { kind: "or", left: this.of(left), right: this.of(right) };
    const equals = EQUALITIES.get(operatorToken.kind);
    if (equals !== undefined) {
      const isReversed = ts.isLiteralExpression(left) || isNullish(left) || this.isFixed(left);
      const condition = isReversed ? this.ofEquality(right, left, node) : this.ofEquality(left, right, node);
      return equals ? condition : not(condition);
    }
    const isIn = operatorToken.kind === ts.SyntaxKind.InKeyword;
    const operand = this.operandOf(isIn ? right : left);
    if (operand && operand.property === undefined) {
      if (operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword)
        return this.ask(operand, this.against(right, undefined), node);
      if (isIn && ts.isStringLiteralLike(left))
        return this.ask(operand, { kind: "type", types: [errors.shape(left.text)], byGuard: false }, node);
    }
    return this.ask(operand ?? this.firstOperandIn(left), OTHER, node);
  }

  private readCall(call: ts.CallExpression, given?: FunctionNode): Condition {
    const { checker, symbols } = this.project;
    const errors = errorTypesOf(this.project);
    const operands = call.arguments.map((argument) => this.operandOf(argument));
    const subjects = operands.map((operand) => (operand?.property === undefined ? operand?.subject : undefined));
    const receiver = receiverOf(call);
    const looked = [
      receiver && this.firstOperandIn(receiver),
      ...call.arguments.map((each) => this.firstOperandIn(each)),
    ];
    const [first = UNRELATED, ...others] = looked.flatMap((operand) => (operand ? this.ask(operand, OTHER, call) : []));
    const isOfParameter = others.length === 0 && ts.isParameter(symbols.variableOf(call.expression) ?? call);
    // A lone test can be replaced, once it is known which function the parameter holds.
    const vague = isOfParameter
      ? first
      : [first, ...others].reduce((left, right): Condition => ({ kind: "and", left, right }), UNRELATED);
    if (subjects.every((subject) => !subject)) return vague;

    const helper = given ?? symbols.functionOf(call.expression);
    const steps = helper && !isAsync(helper) ? stepsOf(helper) : undefined;
    const answered = steps && this.ofSteps(steps);
    const names = new Map<ts.Node, ts.Declaration>();
    for (const [index, parameter] of helper ? parametersOf(helper).entries() : []) {
      const subject = subjects[index];
      if (subject) names.set(parameter, subject);
    }
    const inlined =
      answered &&
      replaceTests(answered, ({ subject, test }) => {
        const outer = names.get(subject);
        const filled = this.filled(test, (each) => (each.parent === helper ? argumentFor(each, call) : undefined));
        return this.ask(outer && { subject: outer }, filled, call);
      });
    if (inlined?.kind === "test" && inlined.test.kind === "type" && inlined.test.types[0]?.kind === "class")
      return inlined;

    const signature = given ? checker.getSignatureFromDeclaration(given) : signatureOf(this.project, call);
    const predicate = signature && checker.getTypePredicateOfSignature(signature);
    const subject =
      predicate?.kind === ts.TypePredicateKind.Identifier ? subjects[predicate.parameterIndex] : undefined;
    const types = predicate?.type && presentArms(predicate.type).flatMap((arm) => errors.ofType(arm));
    // `Error & { name: "AbortError" }` asks for more than its class.
    const refined = predicate?.type && presentArms(predicate.type).find((arm) => arm.isIntersection());
    const isNominal =
      !refined && types?.every((type) => type.kind === "class" && type.symbol.flags & ts.SymbolFlags.Value);
    if (inlined && !isNominal && testsIn(inlined).length > 0) return inlined;
    if (!subject || !types) return vague;
    const byClass = this.ask({ subject }, { kind: "type", types, byGuard: true }, call);
    return refined
      ? { kind: "and", left: byClass, right: this.ask({ subject }, this.refinement(refined), call) }
      : byClass;
  }

  private refinement(type: ts.Type): Test {
    const { checker } = this.project;
    const errors = errorTypesOf(this.project);
    const shapes = type.getProperties().flatMap((member) => {
      const value = literalOf(checker, checker.getTypeOfSymbol(member));
      return value === undefined ? [] : errors.shape(member.name, value);
    });
    return shapes.length > 0 ? { kind: "type", types: shapes.slice(0, 1), byGuard: true } : OTHER;
  }

  private ask(operand: Operand | undefined, test: Test, node: ts.Node): Condition {
    return operand ? { kind: "test", subject: operand.subject, test, node } : UNRELATED;
  }

  private literal(expression: ts.Expression): Literal | undefined {
    if (ts.isStringLiteralLike(expression)) return expression.text;
    const { checker, symbols } = this.project;
    const errors = errorTypesOf(this.project);
    const literal = literalOf(checker, symbols.written.orChecked(expression));
    if (literal !== undefined || !isAccess(expression) || lastName(expression) !== "name") return literal;
    return errors.constructedBy(expression.expression)?.name;
  }

  /** Whether the expression is a class, an enum member or a constant of the module, so not what is being tested. */
  private isFixed(expression: ts.Expression): boolean {
    const subject = this.firstOperandIn(expression)?.subject;
    if (!subject || ts.isParameter(subject)) return false;
    return !ts.isVariableDeclaration(subject)
      ? !ts.isBindingElement(subject)
      : ts.isSourceFile(subject.parent.parent.parent);
  }

  private operandOf(expression: ts.Expression, depth = 0): Operand | undefined {
    const { symbols } = this.project;
    const node = bare(expression);
    if (isAccess(node)) {
      const owner = this.operandOf(node.expression, depth);
      const property = lastName(node);
      if (!owner || property === undefined) return undefined;
      if (owner.property === "constructor" && property === "name") return { ...owner, property };
      return owner.property === undefined ? { ...owner, property } : undefined;
    }
    const subject = symbols.variableOf(node);
    if (!subject || !isConstant(subject) || depth > LONGEST_ALIASING) return subject && { subject };
    if (ts.isBindingElement(subject) && ts.isObjectBindingPattern(subject.parent) && !subject.dotDotDotToken) {
      const source = subject.parent.parent.initializer;
      const owner = source && this.operandOf(source, depth + 1);
      const property = subject.propertyName?.getText() ?? declaredName(subject);
      return owner && owner.property === undefined ? { ...owner, property } : { subject };
    }
    const value = symbols.constantValue(node);
    return (value && this.operandOf(value, depth + 1)) ?? { subject };
  }

  /** `e` for `e.response.status` and `String(e).includes("x")`. */
  private firstOperandIn(expression: ts.Expression): Operand | undefined {
    const node = bare(expression);
    if (isAccess(node) || ts.isTypeOfExpression(node)) return this.firstOperandIn(node.expression);
    if (!ts.isCallExpression(node)) return this.operandOf(node);
    const source = receiverOf(node) ?? node.arguments[0];
    return source && this.firstOperandIn(source);
  }
}
