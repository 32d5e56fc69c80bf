import ts from "typescript";
import { platformName } from "../catalogue/names.js";
import { overloadsOf } from "../contracts/inheritance.js";
import { errorTypesOf } from "../errors/error-types.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { presentArms } from "../program/types.js";
import { isAccess, isAssignment, lastName, type Call } from "../syntax/expressions.js";
import { isFunctionNode, parametersOf, returnedExpressions, type FunctionNode } from "../syntax/functions.js";
import { declaredName, findAll, idOf } from "../syntax/tree.js";
import { ErrorTracker, type CallReader } from "./error-tracker.js";
import { isUnknownFunction } from "./hand-offs.js";
import { elementsOf, hasCause, isIntact, listOf, most, under, type Holding } from "./holding.js";

const PRIMITIVE =
  ts.TypeFlags.StringLike |
  ts.TypeFlags.BooleanLike |
  ts.TypeFlags.NumberLike |
  ts.TypeFlags.BigIntLike |
  ts.TypeFlags.ESSymbolLike;

export const isPrimitive = (type: ts.Type): boolean => presentArms(type).every(({ flags }) => flags & PRIMITIVE);

function builtinKeeps(name: string, given: readonly Holding[]): boolean {
  if (name.startsWith("AggregateError")) return isIntact(given[0]) || hasCause(given[2]);
  if (name.startsWith("SuppressedError") || !/(?:Error|Exception)(?:\.constructor)?$/.test(name))
    return given.some(isIntact);
  return hasCause(given[1]);
}

/** Reads constructors, factories and builders, to tell whether what they make keeps an error that they are given. */
export class Factories implements CallReader {
  private readonly answers = new Map<string, Holding>();

  constructor(private readonly project: Project) {}

  /** Follows errors through a function whose arguments hold `given`. */
  trackerOf(node: FunctionNode, given: readonly Holding[], receiver?: Holding): ErrorTracker {
    const variables = parametersOf(node).map(
      (parameter, index) => [parameter, parameter.dotDotDotToken ? listOf(given.slice(index)) : given[index]] as const,
    );
    const fields = variables.map(([parameter, holding]) =>
      ts.isParameterPropertyDeclaration(parameter, node) ? under(declaredName(parameter), holding) : undefined,
    );
    const self = { holding: most([receiver, ...fields]) };
    return new ErrorTracker(this.project, this, { body: node.body, variables, self });
  }

  resultOf(call: Call, receiver: Holding, given: readonly Holding[]): Holding {
    const { project } = this;
    const { checker, symbols } = project;
    if (!given.some(isIntact) && !isIntact(receiver)) return most([receiver, ...given]);
    if (!isIntact(receiver)) {
      if (errorTypesOf(project).constructedBy(call.expression)?.isError)
        return this.constructorKeeps(call.expression, given) ? "whole" : "part";
      if (ts.isNewExpression(call)) return this.instanceOf(call.expression, given);
    }
    const body = receiver === "whole" ? undefined : symbols.functionOf(call.expression);
    if (body) return this.returnedBy(body, given, receiver);
    if (!isIntact(receiver) && isUnknownFunction(project, call.expression)) return "whole";
    const declaration = symbols.declarationOf(call.expression);
    if (declaration && platformName(declaration) === "util.inspect") return "whole";
    if (lastName(call.expression) === "toString" || isPrimitive(checker.getTypeAtLocation(call))) return "part";
    // A method of a list gives its elements, in places that are not known.
    const elements = elementsOf(receiver);
    return elements ? most([...elements, ...given]) : "whole";
  }

  receiverAfter(call: Call, given: readonly Holding[]): Holding {
    const method = this.project.symbols.functionOf(call.expression);
    if (!method) return "whole";
    return this.once(["this", idOf(method), given], () => this.trackerOf(method, given).straight().ofThis());
  }

  /** Whether an instance of the class that `callee` names keeps an error among its arguments. */
  constructorKeeps(callee: ts.Expression, given: readonly Holding[]): boolean {
    return isIntact(this.instanceOf(callee, given));
  }

  private instanceOf(callee: ts.Expression, given: readonly Holding[]): Holding {
    const { checker, symbols } = this.project;
    const declaration = symbols.written.orChecked(callee).getConstructSignatures()[0]?.declaration;
    if (!declaration) return "whole";
    if (isPlatform(this.project.originOf(declaration)))
      return builtinKeeps(platformName(declaration), given) ? "whole" : "part";
    const body = [declaration, ...overloadsOf(checker, declaration)].find(isFunctionNode);
    return body ? this.once(["new", idOf(body), given], () => this.storedBy(body, given)) : "whole";
  }

  private returnedBy(node: FunctionNode, given: readonly Holding[], receiver: Holding): Holding {
    return this.once(["result", idOf(node), given, receiver], () => {
      const tracker = this.trackerOf(node, given, receiver).straight();
      return most(returnedExpressions(node).map((expression) => tracker.of(expression)));
    });
  }

  private storedBy(node: FunctionNode, given: readonly Holding[]): Holding {
    const tracker = this.trackerOf(node, given).straight();
    const calls = findAll(node.body, ts.isCallExpression).filter((call) => tracker.ofArguments(call).some(isIntact));
    const isOfBase = ({ expression }: ts.CallExpression): boolean => expression.kind === ts.SyntaxKind.SuperKeyword;
    const inherited = calls.filter(isOfBase).map((call) => this.instanceOf(call.expression, tracker.ofArguments(call)));
    const own = most([tracker.ofThis(), ...inherited]);
    if (isIntact(own)) return own;
    const isStoredElsewhere =
      calls.some((call) => !isOfBase(call) && ts.isExpressionStatement(call.parent)) ||
      findAll(node.body, isAssignment).some((each) => isAccess(each.left) && isIntact(tracker.assignedBy(each))) ||
      findAll(node.body, ts.isIdentifier).some(({ text }) => text === "arguments");
    return isStoredElsewhere ? "whole" : "part";
  }

  /** A function that calls itself is taken to keep the error. */
  private once(question: readonly unknown[], read: () => Holding): Holding {
    const key = JSON.stringify(question);
    if (!this.answers.has(key)) {
      this.answers.set(key, "whole");
      this.answers.set(key, read());
    }
    return this.answers.get(key);
  }
}
