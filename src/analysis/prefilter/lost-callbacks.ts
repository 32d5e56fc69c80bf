import ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";
import { namesThatDo, type Behaviour } from "../catalogue/behaviours.js";
import { WRAPPER_NAMES } from "../catalogue/callees.js";
import { COMBINATOR_NAMES, COMBINATORS, type Combinator } from "../catalogue/result-callbacks.js";
import { entryIn } from "../catalogue/result-libraries.js";
import type { Callees } from "../contracts/callees.js";
import type { Project } from "../program/project.js";
import {
  alternativesOf,
  argumentsOf,
  bare,
  callOf,
  callTaking,
  dressed,
  isAccess,
  isAssignment,
  isPromiseMethod,
  lastName,
  type Access,
  type Call,
} from "../syntax/expressions.js";
import { isDiscarded, isReturned } from "../syntax/fate.js";
import {
  constructorUnit,
  enclosingUnit,
  initializerOf,
  isFunctionNode,
  isInlineFunction,
  parametersOf,
  returnedExpressions,
} from "../syntax/functions.js";
import { roleOfListMethod } from "../syntax/list-methods.js";
import { ownMembersAt } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { contains, declaredName, isBound } from "../syntax/tree.js";
import { writeAt } from "../syntax/writes.js";
import { isOnlyData } from "./plain-data.js";

const DROPS_PROMISES = new Set<Behaviour>(["visit", "find", "select", "drain", "executor", "dispose"]);

const LOSING_NAMES = namesThatDo("defer", ...DROPS_PROMISES);

const mayBeNative = ({ members }: Project, name: string): boolean =>
  LOSING_NAMES.has(name) || members.takesCallbackOnPlatform(name);

const loses = (behaviour: Behaviour | undefined, givesPromise: boolean): boolean =>
  behaviour === "defer" || (givesPromise && !!behaviour && DROPS_PROMISES.has(behaviour));

/** Whether a function of a Result library that has the name of the callee would lose what its callback raises. */
function mayBeLosingCombinator(project: Project, call: Call, name: string, givesPromise: boolean): boolean {
  const isLosing = (combinator: Combinator | undefined): boolean =>
    combinator === "drops" || combinator === "swallows"
      ? givesPromise
      : combinator === "loses" ||
        (isDiscarded(call) && (combinator === "holds" ? givesPromise : combinator === "awaits"));
  return (
    COMBINATOR_NAMES.includes(name) &&
    project.members.named(name).some((each) => isLosing(entryIn(COMBINATORS, project, each)))
  );
}

/** Follows a parameter's function through the body of its callee: into variables, wrappers and further calls. */
function mayLoseParameter(
  project: Project,
  callees: Callees,
  parameter: ts.ParameterDeclaration,
  givesPromise: boolean,
  seen: Set<ts.Node>,
): boolean {
  const isLost = (node: ts.Node): boolean => {
    if (seen.has(node) || node === parameter.parent || ts.isSourceFile(node)) return false;
    seen.add(node);
    if (ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node))
      return [...node.elements].filter(isBound).some(isLost);
    if (ts.isParameter(node) || ts.isVariableDeclaration(node) || ts.isBindingElement(node))
      return ts.isIdentifier(node.name) ? project.symbols.referencesTo(node).some(isLost) : isLost(node.name);
    if (ts.isFunctionDeclaration(node)) return project.symbols.referencesTo(node).some(isLost);
    const { parent } = dressed(node);
    const [call, taker] = [callOf(node), callTaking(node)];
    if (call)
      return (
        (givesPromise && !ts.isAwaitExpression(call.parent) && !isReturned(call)) ||
        isLost(call) ||
        isLost(enclosingUnit(call))
      );
    if (taker)
      return (
        mayLoseCallback(
          project,
          callees,
          taker,
          argumentsOf(taker).findIndex((each) => contains(each, node)),
          givesPromise,
          seen,
        ) || isLost(enclosingUnit(taker))
      );
    if (isAssignment(parent))
      return isAccess(parent.left)
        ? (lastName(parent.left)?.startsWith("on") ?? false)
        : isLost(project.symbols.variableOf(parent.left) ?? node);
    if (ts.isForOfStatement(parent) && ts.isVariableDeclarationList(parent.initializer))
      return parent.initializer.declarations.some(isLost);
    const handsOn =
      ts.isVariableDeclaration(parent) ||
      ts.isObjectLiteralElement(parent) ||
      (ts.isExpression(parent) && !ts.isFunctionLike(parent));
    return handsOn && isLost(parent);
  };
  return isLost(parameter);
}

/** False where the text shows that a call neither runs one of its arguments later nor drops the promise that it gives. */
export function mayLoseCallback(
  project: Project,
  callees: Callees,
  call: Call,
  position: number,
  givesPromise: boolean,
  seen = new Set<ts.Node>(),
): boolean {
  const { symbols } = project;
  const name = lastName(call.expression);
  if (name !== undefined && mayBeLosingCombinator(project, call, name, givesPromise)) return true;
  const isOnlyNative =
    isAccess(call.expression) && name !== undefined && !project.members.named(name).some(isFunctionNode);
  const mayBeListed = name !== undefined && callees.mayHaveBehaviour(name);
  if (isOnlyNative && (roleOfListMethod(name) ?? isPromiseMethod(name)))
    return loses(roleOfListMethod(name), givesPromise);
  if (isOnlyNative && !mayBeListed && !mayBeNative(project, name) && !project.members.isWrittenAsFunction(name))
    return false;
  const declaration = symbols.declarationOf(call.expression);
  if (declaration && ts.isParameter(declaration) && !declaration.type && !declaration.initializer) return false;
  const made = declaration && ts.isClassLike(declaration) ? constructorUnit(declaration) : undefined;
  const callee = made && isFunctionNode(made) ? made : symbols.functionOf(call.expression);
  if (!callee) return loses(callees.behaviourAt(call), givesPromise);
  const parameters = parametersOf(callee);
  const parameter = parameters[position] ?? parameters.find(({ dotDotDotToken }) => dotDotDotToken);
  return parameter !== undefined && mayLoseParameter(project, callees, parameter, givesPromise, seen);
}

/** False where the text shows that an argument is no function, and no list or object of them. */
export function mayBeCallback(project: Project, argument: ts.Expression): boolean {
  const node = bare(argument);
  // Unrelated members share names, so what a name lets through is put to its written type.
  return (
    mayBeCallbackByText(project, node) && !((ts.isIdentifier(node) || isAccess(node)) && isOnlyData(project, node))
  );
}

function mayBeCallbackByText(project: Project, node: ts.Expression): boolean {
  if (isInlineFunction(node)) return true;
  if (ts.isObjectLiteralExpression(node))
    return node.properties.some((each) => {
      const value = initializerOf(each);
      return value ? mayBeCallback(project, value) : ts.isMethodDeclaration(each);
    });
  if (ts.isElementAccessExpression(node)) {
    const table = project.symbols.throughConstants(node.expression);
    const entries = ts.isObjectLiteralExpression(table) ? table.properties : [];
    return entries.some((each) => holdsFunction(project, each));
  }
  if (ts.isCallExpression(node)) return lastName(node.expression) === "bind" || returnsFunction(project, node);
  if (ts.isSpreadElement(node)) return mayBeCallback(project, node.expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.some((each) => mayBeCallback(project, each));
  if (ts.isPropertyAccessExpression(node))
    return ownMembersAt(node)?.some((each) => holdsFunction(project, each)) ?? functionNamesOf(project)(node.name.text);
  const variable = project.symbols.variableOf(node);
  return variable
    ? holdsFunction(project, variable)
    : alternativesOf(node).some((each) => each !== node && mayBeCallback(project, each));
}

/** Whether any member of a name may hold a function. */
const functionNamesOf = weakMemo((project: Project) =>
  memo((name: string): boolean => project.members.named(name).some((each) => holdsFunction(project, each))),
);

function returnsFunction({ symbols }: Project, { expression }: ts.CallExpression): boolean {
  const imported = symbols.variableOf(expression);
  if ([lastName(expression), imported && declaredName(imported)].some((name) => WRAPPER_NAMES.has(name))) return true;
  const factory = ts.isIdentifier(expression) || ownMembersAt(expression) ? symbols.functionOf(expression) : undefined;
  return (
    factory !== undefined &&
    returnedExpressions(factory).some((each) => isInlineFunction(symbols.throughConstants(each)))
  );
}

function isFunctionMember(project: Project, node: Access): boolean {
  const name = lastName(node);
  if (name !== undefined) return project.members.isWrittenAsFunction(name);
  const table = project.symbols.throughConstants(node.expression);
  return ts.isObjectLiteralExpression(table) || ts.isArrayLiteralExpression(table);
}

/** Whether a field gets a function after its declaration: from an argument of the constructor, or by an assignment. */
function isFieldForFunction(project: Project, field: ts.Node): boolean {
  const isField = ts.isPropertyDeclaration(field) || ts.isParameterPropertyDeclaration(field, field.parent);
  if (!isField || field.initializer || !project.owns(field)) return false;
  if (field.type && ts.isFunctionTypeNode(field.type)) return true;
  return (outlineOf(field.getSourceFile()).memberUses.get(declaredName(field) ?? "") ?? []).some((use) => {
    const written = writeAt(use)?.value;
    const value = written && bare(written);
    if (!value || !ts.isCallExpression(value)) return !!value && project.symbols.functionOf(value) !== undefined;
    return lastName(value.expression) === "bind" || returnsFunction(project, value);
  });
}

function holdsFunction(project: Project, declaration: ts.Node): boolean {
  if (ts.isFunctionLike(declaration)) return !ts.isAccessor(declaration);
  if (ts.isBindingElement(declaration) && !declaration.initializer) {
    const key = (declaration.propertyName ?? declaration.name).getText();
    return ts.isObjectBindingPattern(declaration.parent) && functionNamesOf(project)(key);
  }
  if (isFieldForFunction(project, declaration)) return true;
  const initializer = initializerOf(declaration);
  const value = initializer && project.symbols.throughConstants(initializer);
  const isFunction = (node: ts.Expression): boolean =>
    ts.isCallExpression(node)
      ? lastName(node.expression) === "bind" || returnsFunction(project, node)
      : isAccess(node)
        ? isFunctionMember(project, node)
        : project.symbols.functionOf(node) !== undefined;
  return !!value && (ts.isArrayLiteralExpression(value) ? value.elements : alternativesOf(value)).some(isFunction);
}
