import ts from "typescript";
import { libraryEntry } from "../catalogue/result-libraries.js";
import { streamHookOf } from "../contracts/inherited-behaviours.js";
import { mayBeCallback, mayLoseCallback } from "../prefilter/lost-callbacks.js";
import { Project } from "../program/project.js";
import { isAwaitedBefore } from "../program/promise-holders.js";
import { isUntyped, presentArms } from "../program/types.js";
import {
  alternativesOf,
  argumentsOf,
  bare,
  isAccess,
  isPromiseMethod,
  lastName,
  pathOf,
  type Call,
} from "../syntax/expressions.js";
import { enclosingUnit, initializerOf, isAsync, isGenerator } from "../syntax/functions.js";
import { catcherOf } from "../syntax/loops.js";
import { isWrittenClass } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, findOwn } from "../syntax/tree.js";
import { isDroppedPromise, mayLosePromise } from "./dropped-promises.js";
import { lapseOf } from "./late-handlers.js";
import { isPlainlyPromised, isPromiseType, type Finder } from "./promised.js";
import { voidedIn, type Voided } from "./voided-callbacks.js";

/** A place past which nothing can catch an error. */
export type Place =
  | Voided
  /** A promise that nothing takes, that passes a catch clause by, or that has no handler for a time. */
  | { readonly kind: "dropped" | "returned" | "late"; readonly node: ts.Expression }
  /** A call, an assignment, an element or a `using` that may run a function later, or drop its promise. */
  | { readonly kind: "handed"; readonly node: ts.Expression | ts.Statement }
  /** A method that a stream calls. */
  | { readonly kind: "hook"; readonly node: ts.Expression | ts.MethodDeclaration; readonly catchesThrows: boolean };

/** Reading a call can reach much code, so a member that only shares its name with a function is put to the checker first. */
function mayHoldFunction({ symbols }: Project, argument: ts.Expression): boolean {
  const isData = (arm: ts.Type): boolean =>
    !isUntyped(arm) &&
    arm.getCallSignatures().length === 0 &&
    (!(arm.flags & ts.TypeFlags.StructuredOrInstantiable) ||
      arm.getSymbol()?.valueDeclaration?.kind === ts.SyntaxKind.ClassDeclaration);
  return !isAccess(bare(argument)) || !presentArms(symbols.written.orChecked(argument)).every(isData);
}

function callbacksAt(finder: Finder, call: Call): Place[] {
  const { project, promises } = finder;
  const { callees } = finder.contracts;
  const given = argumentsOf(call);
  const callbacks = given.filter((argument) => mayBeCallback(project, argument));
  const isLost =
    callbacks.some(
      (each) =>
        mayLoseCallback(project, callees, call, given.indexOf(each), promises.mayGive(each)) &&
        mayHoldFunction(project, each),
    ) || mayLosePromise(finder, call);
  const mayPromise = callbacks.some((each) => ts.isObjectLiteralExpression(each) || promises.mayGive(each));
  const callee =
    mayPromise && !isPromiseMethod(lastName(call.expression))
      ? project.symbols.declarationOf(call.expression)
      : undefined;
  const isRead = (declaration: ts.Node): boolean =>
    callees.behaviourAt(call) !== undefined ||
    libraryEntry(project, declaration) !== undefined ||
    project.symbols.functionOf(call.expression) !== undefined ||
    isWrittenClass(declaration);
  const voided = callee && !isRead(callee) ? callbacks.flatMap((each) => voidedIn(finder, each, call)) : [];
  return isLost ? [{ kind: "handed", node: call }, ...voided] : voided;
}

function handlersAt(finder: Finder, { initializer, parent }: ts.JsxAttribute): Place[] {
  const value = initializer && ts.isJsxExpression(initializer) ? initializer.expression : undefined;
  if (!value || !mayBeCallback(finder.project, value)) return [];
  const element = parent.parent;
  const isRead = ts.isExpression(element.tagName) && finder.project.symbols.functionOf(element.tagName) !== undefined;
  return [{ kind: "handed", node: element }, ...(isRead ? [] : voidedIn(finder, value))];
}

/** Whether a catch clause only makes a rejection of what is thrown, and so would do nothing for one. */
function onlyRejects({ block: { statements }, variableDeclaration }: ts.CatchClause): boolean {
  const [first] = statements;
  const value = first && ts.isReturnStatement(first) && first.expression ? bare(first.expression) : undefined;
  if (!value || !variableDeclaration || !ts.isCallExpression(value)) return false;
  const [reason] = value.arguments;
  return (
    pathOf(value.expression) === "Promise.reject" && !!reason && pathOf(reason) === declaredName(variableDeclaration)
  );
}

function returnedIn({ project, promises }: Finder, statement: ts.TryStatement): Place[] {
  const unit = enclosingUnit(statement);
  if (!statement.catchClause || isGenerator(unit) || (!isAsync(unit) && onlyRejects(statement.catchClause))) return [];
  return findOwn(statement.tryBlock, ts.isReturnStatement)
    .filter((each) => catcherOf(each) === statement)
    .flatMap(({ expression }) => (expression ? alternativesOf(expression) : []))
    .filter(
      (node) =>
        promises.mayGive(node) &&
        !isAwaitedBefore(project.symbols, node) &&
        (isPlainlyPromised(project, node) || isPromiseType(project, project.symbols.written.orChecked(node))),
    )
    .map((node) => ({ kind: "returned", node }));
}

function hookAt({ project }: Finder, member: ts.Node): Place[] {
  const way = streamHookOf(project, member);
  const node = way && (ts.isMethodDeclaration(member) ? member : initializerOf(member));
  return node ? [{ kind: "hook", node, catchesThrows: way === "caught" }] : [];
}

/** The dead ends of a file. Inference starts from these, so code that has none costs nothing. */
export function deadEndsIn(finder: Finder, file: ts.SourceFile): Place[] {
  const { calls, constructions, templates, slotAssignments, usings, attributes, members, tries } = outlineOf(file);
  const makers = [...calls, ...constructions, ...templates];
  return [
    ...makers.filter((node) => isDroppedPromise(finder, node)).map((node): Place => ({ kind: "dropped", node })),
    ...[...calls, ...constructions].flatMap((call) => callbacksAt(finder, call)),
    ...[...slotAssignments.filter(({ right }) => mayBeCallback(finder.project, right)), ...usings].map(
      (node): Place => ({ kind: "handed", node }),
    ),
    ...attributes.flatMap((attribute) => handlersAt(finder, attribute)),
    ...members.flatMap((member) => hookAt(finder, member)),
    ...tries.flatMap((statement) => returnedIn(finder, statement)),
    ...makers.filter((node) => lapseOf(finder, node)).map((node): Place => ({ kind: "late", node })),
  ];
}
