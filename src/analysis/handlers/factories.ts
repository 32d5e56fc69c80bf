import ts from "typescript";
import { platformName } from "../catalogue/names.js";
import { overloadsOf } from "../contracts/inheritance.js";
import { errorTypesOf } from "../errors/error-types.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { presentArms } from "../program/types.js";
import { isAccess, isAssignment, lastName, type Call } from "../syntax/expressions.js";
import { isFunctionNode, parametersOf, returnedExpressions, type FunctionNode } from "../syntax/functions.js";
import { idOf, walk } from "../syntax/tree.js";
import { ErrorTracker, isIntact, memberOf, most, type Holding } from "./error-tracker.js";
import { isUnknownFunction } from "./hand-offs.js";

const PRIMITIVE =
  ts.TypeFlags.StringLike | ts.TypeFlags.BooleanLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BigIntLike;

export const isPrimitive = (type: ts.Type): boolean => presentArms(type).every(({ flags }) => flags & PRIMITIVE);

const hasCause = (holding: Holding): boolean => typeof holding === "object" && isIntact(memberOf(holding, "cause"));

function builtinKeeps(name: string, given: readonly Holding[]): boolean {
  if (name.startsWith("AggregateError")) return isIntact(given[0]) || hasCause(given[2]);
  if (name.startsWith("SuppressedError") || !/(?:Error|Exception)(?:\.constructor)?$/.test(name))
    return given.some(isIntact);
  return hasCause(given[1]);
}

/** Reads constructors and factories, to tell whether what they make keeps an error that they are given. */
export class Factories {
  private readonly answers = new Map<string, Holding>();

  constructor(private readonly project: Project) {}

  /** Follows errors through a function whose arguments carry `given`. */
  trackerOf(node: FunctionNode, given: readonly Holding[]): ErrorTracker {
    const seeds = parametersOf(node).map(
      (parameter, index) => [parameter, parameter.dotDotDotToken ? most(given.slice(index)) : given[index]] as const,
    );
    return new ErrorTracker(this.project, this.readCall, node.body, seeds);
  }

  readonly readCall = (call: Call, receiver: Holding, given: readonly Holding[]): Holding => {
    const { checker, symbols } = this.project;
    const errors = errorTypesOf(this.project);
    if (!given.some(isIntact) && !isIntact(receiver)) return most([receiver, ...given]);
    if (!isIntact(receiver) && (ts.isNewExpression(call) || errors.constructedBy(call.expression)?.isError)) {
      return this.constructorKeeps(call.expression, given) ? "whole" : "part";
    }
    const body = isIntact(receiver) ? undefined : symbols.functionOf(call.expression);
    if (body) return this.once(body, given, () => this.returnedBy(body, given));
    const name = lastName(call.expression);
    if (name === "inspect" || (!isIntact(receiver) && isUnknownFunction(this.project, call.expression))) return "whole";
    return name === "toString" || isPrimitive(checker.getTypeAtLocation(call)) ? "part" : "whole";
  };

  /** Whether an instance of the class that `callee` names keeps an error among its arguments. */
  constructorKeeps(callee: ts.Expression, given: readonly Holding[]): boolean {
    const { checker } = this.project;
    const declaration = this.project.symbols.written.orChecked(callee).getConstructSignatures()[0]?.declaration;
    if (!declaration) return true;
    if (isPlatform(this.project.originOf(declaration))) return builtinKeeps(platformName(declaration), given);
    const body = [declaration, ...overloadsOf(checker, declaration)].find(isFunctionNode);
    return !body || isIntact(this.once(body, given, () => (this.stores(body, given) ? "whole" : "part")));
  }

  private returnedBy(node: FunctionNode, given: readonly Holding[]): Holding {
    const tracker = this.trackerOf(node, given);
    return most(returnedExpressions(node).map((expression) => tracker.of(expression)));
  }

  private stores(node: FunctionNode, given: readonly Holding[]): boolean {
    const tracker = this.trackerOf(node, given);
    const isKept = (expression: ts.Expression): boolean => isIntact(tracker.of(expression));
    let found = node.parameters.some(
      (parameter, index) => ts.isParameterPropertyDeclaration(parameter, node) && isIntact(given[index]),
    );
    walk(node.body, (each) => {
      if (isAssignment(each)) found ||= isAccess(each.left) && isIntact(tracker.assignedBy(each));
      else if (ts.isIdentifier(each)) found ||= each.text === "arguments";
      else if (ts.isCallExpression(each) && each.arguments.some(isKept)) {
        if (each.expression.kind !== ts.SyntaxKind.SuperKeyword) found ||= ts.isExpressionStatement(each.parent);
        else
          found ||=
            each.arguments.some(ts.isSpreadElement) ||
            this.constructorKeeps(each.expression, tracker.ofArguments(each));
      }
      return !found;
    });
    return found;
  }

  /** A function that calls itself is taken to keep the error. */
  private once(node: ts.Node, given: readonly Holding[], read: () => Holding): Holding {
    const key = `${idOf(node)}${JSON.stringify(given)}`;
    if (!this.answers.has(key)) {
      this.answers.set(key, "whole");
      this.answers.set(key, read());
    }
    return this.answers.get(key);
  }
}
