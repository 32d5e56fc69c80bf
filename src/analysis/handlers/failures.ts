import ts from "typescript";
import { FAILING_CALLS } from "../catalogue/error-callbacks.js";
import { errorTypesOf, isErrorType } from "../errors/error-types.js";
import { DEEPEST_HELPER } from "../limits/limits.js";
import type { Project } from "../program/project.js";
import { callSignaturesOf, presentArms, propertyType } from "../program/types.js";
import { isOfResultLibrary } from "../results/makers.js";
import { FAILURE_KEYS, SUCCESS_FLAGS } from "../results/vocabulary.js";
import {
  alternativesOf,
  argumentsOf,
  bare,
  bareAwaited,
  isAccess,
  isCall,
  isNullish,
  pathOf,
  receiverOf,
  type Call,
} from "../syntax/expressions.js";
import {
  argumentFor,
  enclosingUnit,
  initializerOf,
  isAsync,
  isFunctionNode,
  returnedExpressions,
  soleExpression,
} from "../syntax/functions.js";
import { contains, declaredName } from "../syntax/tree.js";
import type { ResultContext } from "./context.js";
import { isPrimitive } from "./factories.js";
import { isUnknownFunction } from "./hand-offs.js";
import { isResolver } from "./rejecters.js";

const FAILURE_MAKER = /^(?:err|errAsync|error|fail|failure|left)$/i;

function deniesSuccess(member: ts.ObjectLiteralElementLike): boolean {
  const value = initializerOf(member);
  return (
    SUCCESS_FLAGS.has(declaredName(member) ?? "") &&
    value !== undefined &&
    bare(value).kind === ts.SyntaxKind.FalseKeyword
  );
}

/** `e` for `{ error: e }` and `{ ok: false, reason: e }`. */
function errorMember(node: ts.Expression): ts.Expression | undefined {
  if (!ts.isObjectLiteralExpression(node)) return undefined;
  const under = (isKey: (name: string) => boolean): ts.Node | undefined =>
    node.properties.find((each) => isKey(declaredName(each) ?? ""));
  const member =
    under((name) => name === "error" || name === "err") ??
    (node.properties.some(deniesSuccess) ? under((name) => FAILURE_KEYS.has(name)) : undefined);
  const value = member && initializerOf(member);
  return value && !isNullish(value) ? value : undefined;
}

/** Whether a call gives a Result, or the failure arm of one. */
function givesFailure({ results, project }: ResultContext, call: Call): boolean {
  if (!results.mayGiveError(call)) return false;
  const { checker } = project;
  const type = checker.getTypeAtLocation(call);
  if (isErrorType(project, type) && !results.ofType(type)) return false;
  const isArm = presentArms(type).some((arm) => [...FAILURE_KEYS].some((key) => arm.getProperty(key)));
  return isArm || [type, checker.getContextualType(call)].some((each) => each && results.ofType(each));
}

/** Whether a function is declared to make a failure of its first argument: by its types, or as a Result's own member. */
function makesFailure({ project, results }: ResultContext, call: Call, declaration: ts.Node): boolean {
  const { checker } = project;
  if (!results.mayGiveError(call)) return false;
  const isMember = isAccess(bare(call.expression)) || isOfResultLibrary(project, declaration);
  if (isMember && FAILURE_MAKER.test(declaredName(declaration) ?? "")) return true;
  const type = project.symbols.written.orChecked(call.expression);
  return (ts.isNewExpression(call) ? type.getConstructSignatures() : callSignaturesOf(type)).some((signature) => {
    const [parameter] = signature.parameters;
    const made = checker.getAwaitedType(signature.getReturnType()) ?? signature.getReturnType();
    const held = results.ofType(made)?.failures ?? [...FAILURE_KEYS].map((key) => propertyType(checker, made, key));
    const given = parameter && checker.getTypeOfSymbol(parameter);
    return !!given && held.includes(given) && (!results.ofType(made) || !isPrimitive(given));
  });
}

const isNewError = (project: Project, node: ts.Expression): boolean =>
  ts.isNewExpression(node) && !!errorTypesOf(project).constructedBy(node.expression)?.isError;

/** The error inside an expression that makes a failed Result. */
export function failureIn(context: ResultContext, expression: ts.Expression, depth = 0): ts.Expression | undefined {
  const { symbols } = context.project;
  const value = bareAwaited(symbols.throughConstants(bareAwaited(expression)));
  const node = enclosingUnit(value) === enclosingUnit(expression) ? value : expression;
  if (ts.isArrayLiteralExpression(node)) {
    return node.elements.length === 2 && node.elements.some(isNullish)
      ? node.elements.find((each) => !isNullish(each))
      : undefined;
  }
  if (!isCall(node)) return errorMember(node);
  const [first, second] = argumentsOf(node);
  if (!first || depth > DEEPEST_HELPER) return undefined;
  const declaration = symbols.declarationOf(node.expression);
  if (declaration && isResolver(context.project, declaration)) return failureIn(context, first, depth + 1);
  if (
    declaration &&
    FAILING_CALLS.get(context.project.originOf(declaration).packageName ?? "") === (declaredName(declaration) ?? "")
  )
    return isFunctionNode(first) ? soleExpression(first) : first;
  const inner =
    (declaration && makesFailure(context, node, declaration)) || (!second && isNewError(context.project, first))
      ? first
      : (errorMember(first) ?? madeFailureBy(context, node, depth));
  return inner && givesFailure(context, node) ? inner : undefined;
}

/** The argument that a function of the project does nothing but make a failure of. */
function madeFailureBy(context: ResultContext, call: Call, depth: number): ts.Expression | undefined {
  const { symbols } = context.project;
  const helper = symbols.functionOf(call.expression);
  const returned = helper && soleExpression(helper);
  const failure = returned && failureIn(context, returned, depth + 1);
  const parameter = failure && symbols.variableOf(failure);
  return parameter && ts.isParameter(parameter) && parameter.parent === helper
    ? argumentFor(parameter, call)
    : undefined;
}

/** What an expression can be, through the variables that `scope` declares. */
function valuesOf({ symbols }: Project, expression: ts.Expression, scope: ts.Node): ts.Expression[] {
  const node = symbols.throughConstants(expression);
  const variable = symbols.variableOf(node);
  const held =
    variable && contains(scope, variable)
      ? [initializerOf(variable) ?? [], ...symbols.writesTo(variable).map(({ value }) => value ?? [])].flat()
      : [node];
  return held.flatMap(alternativesOf).map((each) => symbols.throughConstants(each));
}

/** The `new` or the factory call, inside `scope`, that makes the error which `expression` is. */
export function makerOf(
  context: ResultContext,
  expression: ts.Expression,
  scope: ts.Node,
  depth = 0,
): ts.CallExpression | ts.NewExpression | undefined {
  const { project } = context;
  const { symbols, checker } = project;
  const errors = errorTypesOf(project);
  const makers = valuesOf(project, expression, scope).map((node) => {
    if (!isCall(node) || !contains(scope, node)) return undefined;
    if (errors.constructedBy(node.expression)?.isError) return node;
    if (depth > DEEPEST_HELPER || !mayMakeError(context, node)) return undefined;
    const factory = symbols.functionOf(node.expression);
    const isNew = (each: ts.Expression | undefined, within = scope): boolean =>
      !!each && makerOf(context, each, within, depth + 1) !== undefined;
    const [first] = argumentsOf(node);
    // A step of a fluent chain gives back the error that it is called on.
    const isMade = (returned: ts.Expression): boolean =>
      returned.kind === ts.SyntaxKind.ThisKeyword ? isNew(receiverOf(node)) : isNew(returned, factory);
    // The platform's functions only hand an error on, as `Object.assign` and `Map.get` do.
    const makes = factory
      ? !isAsync(factory) && returnedExpressions(factory).some(isMade)
      : !!first &&
        (isUnknownFunction(project, node.expression) || isNew(first)) &&
        isErrorType(project, checker.getTypeAtLocation(node));
    return makes ? node : undefined;
  });
  return makers.find(Boolean);
}

/** Rules out, with no type, a call that is given a failed Result, or whose function is written to return no error. */
function mayMakeError({ results }: ResultContext, call: ts.CallExpression | ts.NewExpression): boolean {
  if (pathOf(call.expression) === "Object.assign") return true;
  return !argumentsOf(call).some((argument) => errorMember(argument)) && results.mayGiveError(call);
}
