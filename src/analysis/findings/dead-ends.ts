import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { libraryEntry } from "../catalogue/result-libraries.js";
import { mayBeCallback, mayLoseCallback } from "../prefilter/lost-callbacks.js";
import type { Project } from "../program/project.js";
import { isAbandoned, isAwaitedBefore, isTestedUnawaited } from "../program/promise-holders.js";
import { writtenOverloadsOf } from "../program/signatures.js";
import { isUntypedOrVoid, presentArms } from "../program/types.js";
import {
  alternativesOf,
  argumentsOf,
  bare,
  dressed,
  isAssignment,
  isLogical,
  isPromiseMethod,
  lastName,
  receiverOf,
  type Call,
} from "../syntax/expressions.js";
import { enclosingUnit, isAsync, isGenerator, isInlineFunction } from "../syntax/functions.js";
import { catcherOf } from "../syntax/loops.js";
import { isWrittenClass } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { findOwn } from "../syntax/tree.js";
import { voidedIn, type Voided } from "./voided-callbacks.js";

/** A place past which nothing can catch an error. */
export type Place =
  | Voided
  | {
      /**
       * `dropped`: a promise. `handed`: a call, or an assignment, that may run a callback later or drop its promise.
       * `returned`: a promise that passes a catch clause by.
       */
      readonly kind: "dropped" | "handed" | "returned";
      readonly node: ts.Expression;
    };

type Finder = Pick<Analysis, "project" | "promises" | "implementations" | "contracts">;

/** A thenable with no `finally` is a query builder or a reply, which does nothing until it is awaited, or never rejects. */
const isPromiseType = (type: ts.Type): boolean =>
  presentArms(type).some((arm) => ["then", "catch", "finally"].every((name) => arm.getProperty(name)));

/** A call of an async function, with any `then`, `catch` or `finally` after it. */
function isPlainlyPromised(project: Project, call: ts.CallExpression): boolean {
  const link = isPromiseMethod(lastName(call.expression)) ? receiverOf(call) : undefined;
  const earlier = link && bare(link);
  if (earlier) return ts.isCallExpression(earlier) && isPlainlyPromised(project, earlier);
  const callee = project.symbols.functionOf(call.expression);
  return callee !== undefined && isAsync(callee) && !isGenerator(callee);
}

/** A method that is declared to return nothing can still be implemented by an async one. */
function isImplementedAsync({ project, implementations }: Finder, node: ts.Expression): boolean {
  const receiver = ts.isCallExpression(node) ? receiverOf(node) : undefined;
  const member = receiver && ts.isCallExpression(node) ? project.symbols.declarationOf(node.expression) : undefined;
  return !!receiver && !!member && implementations.of(member, receiver).some(isAsync);
}

function givesPromise(finder: Finder, node: ts.Expression): boolean {
  const { project } = finder;
  const { checker, symbols } = project;
  // What these give needs no type, which would cost a check of the whole call.
  if (ts.isCallExpression(node) && isPlainlyPromised(project, node)) return true;
  const declared = ts.isCallExpression(node) ? writtenOverloadsOf(project, node).map(({ type }) => type?.kind) : [];
  const isDeclared = (kind: ts.SyntaxKind): boolean => declared.length > 0 && declared.every((each) => each === kind);
  if (isDeclared(ts.SyntaxKind.VoidKeyword)) return isImplementedAsync(finder, node);
  const owner = isDeclared(ts.SyntaxKind.ThisType) && ts.isCallExpression(node) ? receiverOf(node) : undefined;
  const written = symbols.written.of(owner ?? node);
  const type = written && !checker.isArrayType(written) ? written : checker.getTypeAtLocation(node);
  if (isPromiseType((checker.isArrayType(type) ? type.getNumberIndexType() : undefined) ?? type)) return true;
  return (type.flags & ts.TypeFlags.Void) !== 0 && isImplementedAsync(finder, node);
}

/** Whether a function of the project that has no return type to go by, or only `void`, may return the promise of its callback. */
function mayHandBack({ project, promises }: Finder, call: Call): boolean {
  const inner = bare(call.expression);
  const taker = ts.isCallExpression(inner) ? inner : call;
  return (
    argumentsOf(taker).some((each) => isInlineFunction(bare(each)) && promises.mayGive(each)) &&
    project.symbols.functionOf(taker.expression) !== undefined &&
    isUntypedOrVoid(project.checker.getTypeAtLocation(call))
  );
}

/** The outermost expression that has the value of `node`, or is a list with that value in it. */
function outermost(node: ts.Node): ts.Node {
  const outer = dressed(node);
  const { parent } = outer;
  const isArm = ts.isConditionalExpression(parent) && parent.condition !== outer;
  const isLast =
    ts.isBinaryExpression(parent) &&
    parent.right === outer &&
    (isLogical(parent) || parent.operatorToken.kind === ts.SyntaxKind.CommaToken);
  return isArm || isLast || ts.isArrayLiteralExpression(parent) ? outermost(parent) : outer;
}

function droppedAt(finder: Finder, call: Call): Place[] {
  const { symbols } = finder.project;
  if (isTestedUnawaited(finder.project, call)) return [{ kind: "dropped", node: call }];
  // `await` does nothing with the promises in a list.
  const node = ts.isAwaitExpression(call.parent) && lastName(call.expression) === "map" ? call.parent : call;
  const value = outermost(node);
  const { parent } = value;
  const isDropped =
    ts.isExpressionStatement(parent) ||
    ts.isVoidExpression(parent) ||
    (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.CommaToken);
  const isStored =
    ts.isVariableDeclaration(parent) ||
    (isAssignment(parent) && ts.isIdentifier(parent.left) && ts.isExpressionStatement(parent.parent));
  const list = ts.isCallExpression(parent) && lastName(parent.expression) === "push" ? receiverOf(parent) : undefined;
  const pushedTo = list && symbols.variableOf(list);
  if (!(isDropped || isStored || (pushedTo && isAbandoned(symbols, pushedTo)))) return [];
  const isHandedBack = mayHandBack(finder, call);
  if (!isHandedBack && !finder.promises.mayGive(call)) return [];
  const variable = isAssignment(parent) ? symbols.variableOf(parent.left) : parent;
  const isLost = isDropped || !!pushedTo || (variable !== undefined && isAbandoned(symbols, variable));
  return isLost && (isHandedBack || givesPromise(finder, node)) ? [{ kind: "dropped", node }] : [];
}

function callbacksAt(finder: Finder, call: Call): Place[] {
  const { project, promises } = finder;
  const given = argumentsOf(call);
  const callbacks = given.filter((argument) => mayBeCallback(project, argument));
  if (callbacks.length === 0) return [];
  const isLost = callbacks.some((each) =>
    mayLoseCallback(project, finder.contracts.callees, call, given.indexOf(each), promises.mayGive(each)),
  );
  const mayPromise = callbacks.some((each) => ts.isObjectLiteralExpression(each) || promises.mayGive(each));
  const callee =
    mayPromise && !isPromiseMethod(lastName(call.expression))
      ? project.symbols.declarationOf(call.expression)
      : undefined;
  const isRead = (declaration: ts.Node): boolean =>
    finder.contracts.callees.behaviourAt(call) !== undefined ||
    libraryEntry(project, declaration) !== undefined ||
    project.symbols.functionOf(call.expression) !== undefined ||
    isWrittenClass(declaration);
  const voided = callee && !isRead(callee) ? callbacks.flatMap((each) => voidedIn(finder, each)) : [];
  const dropped = voided.map((each) => ({
    ...each,
    isVoid: () => finder.contracts.callees.dropsPromisesAt(call) || each.isVoid(),
  }));
  return isLost ? [{ kind: "handed", node: call }, ...dropped] : dropped;
}

function returnedIn(finder: Finder, statement: ts.TryStatement): Place[] {
  if (!statement.catchClause || !isAsync(enclosingUnit(statement)) || isGenerator(enclosingUnit(statement))) return [];
  return findOwn(statement.tryBlock, ts.isReturnStatement)
    .filter((each) => catcherOf(each) === statement)
    .flatMap(({ expression }) => (expression ? alternativesOf(expression) : []))
    .filter(
      (node) =>
        finder.promises.mayGive(node) &&
        !isAwaitedBefore(finder.project.symbols, node) &&
        ((ts.isCallExpression(node) && isPlainlyPromised(finder.project, node)) ||
          isPromiseType(finder.project.symbols.written.orChecked(node))),
    )
    .map((node) => ({ kind: "returned", node }));
}

/** The dead ends of a file. Inference starts from these, so code that has none costs nothing. */
export function deadEndsIn(finder: Finder, file: ts.SourceFile): Place[] {
  const { calls, constructions, slotAssignments, attributes, tries } = outlineOf(file);
  const attributeValues = attributes.flatMap(({ initializer }) =>
    initializer && ts.isJsxExpression(initializer) ? (initializer.expression ?? []) : [],
  );
  return [
    ...[...calls, ...constructions].flatMap((call) => [...droppedAt(finder, call), ...callbacksAt(finder, call)]),
    ...slotAssignments
      .filter(({ right }) => mayBeCallback(finder.project, right))
      .map((node): Place => ({ kind: "handed", node })),
    ...attributeValues.flatMap((value) => voidedIn(finder, value)),
    ...tries.flatMap((statement) => returnedIn(finder, statement)),
  ];
}
