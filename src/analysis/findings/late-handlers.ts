// A promise that gets its handler too late, or not on every path. Node ends the process at a rejection that has none yet.
import ts from "typescript";
import { mayNeverReturn } from "../prefilter/never-returning.js";
import type { Project } from "../program/project.js";
import { onlyLooks } from "../program/promise-holders.js";
import { neverReturns } from "../program/signatures.js";
import { armsOf, isThenable, isUntyped, literalsOf } from "../program/types.js";
import { bare, callOf, isAccess, pathOf } from "../syntax/expressions.js";
import { fateOf, isDiscarded } from "../syntax/fate.js";
import {
  enclosingUnit,
  heldFunction,
  isAsync,
  isGenerator,
  isPrivate,
  isStatic,
  returnedExpressions,
} from "../syntax/functions.js";
import { guardsOf, partsOfGuard, statementsBefore } from "../syntax/guards.js";
import { isIterationCallback } from "../syntax/loops.js";
import { ownMembersAt, privateFieldAt } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { bodyAround, NOTHING_FAILS, pathsAfter, type Paths } from "../syntax/paths.js";
import { contains, declaredName, findAll, findOwn } from "../syntax/tree.js";
import type { Maker } from "./dropped-promises.js";
import { awaitOfElement, holdingFrom, localHolderOf } from "./local-holders.js";
import { givesPromise, givesPromises, type Finder } from "./promised.js";

/** Why a promise has no handler for a time. */
export type Lapse =
  /** Its function waits for something else: at an `await`, a loop over promises, or the end of an `await using`. */
  | { readonly kind: "waits"; readonly at: ts.Node }
  /** Its function ends: at a `return` or a `throw`, or by reaching the end of its body. */
  | { readonly kind: "leaves"; readonly at?: ts.Node }
  /** It waits in a field for a later call. */
  | { readonly kind: "rests"; readonly at: ts.PropertyDeclaration };

const isAwaitUsing = (node: ts.Node): boolean =>
  ts.isVariableStatement(node) &&
  (node.declarationList.flags & ts.NodeFlags.Using) !== 0 &&
  (node.declarationList.flags & ts.NodeFlags.Const) !== 0;

type Wait = ts.AwaitExpression | ts.ForOfStatement | ts.YieldExpression;

/** The reader of an async generator can take any time to ask for more. */
const isWait = (node: ts.Node): node is Wait =>
  ts.isAwaitExpression(node) ||
  (ts.isForOfStatement(node) && node.awaitModifier !== undefined) ||
  (ts.isYieldExpression(node) && isAsync(enclosingUnit(node)));

const ownWaitsIn = (code: ts.Node): Wait[] => [...(isWait(code) ? [code] : []), ...findOwn(code, isWait)];

/** Node looks for unhandled rejections only once no microtask is left, which it does not get to while these are awaited. */
function isOverAtOnce({ checker, symbols }: Project, wait: Wait): boolean {
  if (!ts.isAwaitExpression(wait)) return false;
  const isPlain = (value: ts.Expression): boolean => {
    const type = symbols.written.orChecked(value);
    return !isUntyped(type) && !type.isTypeParameter() && !isThenable(checker, type);
  };
  const awaited = bare(wait.expression);
  if (!ts.isCallExpression(awaited)) return isPlain(awaited);
  if (pathOf(awaited.expression) === "Promise.resolve") return awaited.arguments.every(isPlain);
  const callee = isAccess(awaited.expression) ? undefined : symbols.functionOf(awaited.expression);
  return callee ? ownWaitsIn(callee.body).length === 0 && returnedExpressions(callee).every(isPlain) : isPlain(awaited);
}

/** What an async function awaits after it has worked out the value to return, and before that gets its handler. */
function waitAfterReturn(project: Project, value: ts.Node): ts.Node | undefined {
  const unit = enclosingUnit(value);
  if (!isAsync(unit) || isGenerator(unit) || fateOf(value).kind !== "returned") return undefined;
  for (let at = value; at !== unit; at = at.parent) {
    const { parent } = at;
    const cleanUp = ts.isTryStatement(parent) && at !== parent.finallyBlock ? parent.finallyBlock : undefined;
    const wait =
      statementsBefore(at).findLast(isAwaitUsing) ??
      (cleanUp && ownWaitsIn(cleanUp).find((each) => !isOverAtOnce(project, each)));
    if (wait) return wait;
  }
  return undefined;
}

/** An `await` among the later arguments of the call that a value is given to. */
function waitInArguments(project: Project, value: ts.Node): ts.Node | undefined {
  const fate = fateOf(value, { lists: true });
  const waits = fate.kind === "passed" ? ownWaitsIn(fate.by) : [];
  return waits.find((wait) => wait.pos >= value.end && !isOverAtOnce(project, wait));
}

/** The loop that goes through a list and awaits in each round, while the later elements have no handler. */
function loopInTurn(list: ts.Node): ts.Node | undefined {
  const fate = fateOf(list, { lists: true });
  if (fate.kind !== "iterated" || !ts.isForOfStatement(fate.by)) return undefined;
  return ownWaitsIn(fate.by).length > 0 ? fate.by : undefined;
}

const conditionsOver = (node: ts.Node, body: ts.Node): ts.Expression[] =>
  guardsOf(node, body)
    .flatMap(partsOfGuard)
    .map(({ condition }) => condition);

/** A path that gets past one of these tests without taking the promise is one on which there is none. */
function testsForIt(promise: ts.Node, uses: readonly ts.Node[], takers: readonly ts.Node[], body: ts.Node): ts.Node[] {
  const own = new Set(conditionsOver(promise, body).map((condition) => condition.getText()));
  const isAboutIt = (condition: ts.Node): boolean =>
    own.has(condition.getText()) || uses.some((use) => contains(condition, use));
  const isAfter = (condition: ts.Node): boolean => condition.pos >= promise.end;
  return takers
    .flatMap((taker) => guardsOf(taker, body))
    .filter((guard) => isAfter(guard.condition) && partsOfGuard(guard).some(({ condition }) => isAboutIt(condition)))
    .map(({ condition }) => condition);
}

/** Whether a node runs as part of a body: in it, or in a callback that a list method of it runs at once. */
function runsIn(body: ts.Node, node: ts.Node): boolean {
  const unit = enclosingUnit(node);
  return bodyAround(node) === body || (isIterationCallback(unit) && !isAsync(unit) && runsIn(body, unit));
}

/** The calls that do not return, and the `switch`es whose cases cover their type and each take the promise. */
function endsOfPaths(project: Project, body: ts.Node, takers: readonly ts.Node[]): ts.Node[] {
  const { checker } = project;
  const takes = (clause: ts.CaseOrDefaultClause): boolean =>
    clause.statements.length === 0 || takers.some((taker) => contains(clause, taker));
  const isCovered = ({ expression, caseBlock: { clauses } }: ts.SwitchStatement): boolean =>
    clauses.every(takes) &&
    armsOf(checker.getTypeAtLocation(expression)).length <= clauses.length &&
    literalsOf(checker, checker.getTypeAtLocation(expression)) !== undefined;
  return [
    ...findOwn(body, ts.isCallExpression).filter(
      (call) => isDiscarded(call) && mayNeverReturn(project, call) && neverReturns(project, call),
    ),
    ...findOwn(body, ts.isSwitchStatement).flatMap((each) => (isCovered(each) ? each.expression : [])),
  ];
}

function lapseInVariable(project: Project, promise: ts.Node, variable: ts.Node): Lapse | undefined {
  const body = bodyAround(variable);
  const { uses, taking } = holdingFrom(project.symbols, variable);
  const madeAt = (use: ts.Node): ts.Node => ts.findAncestor(use, (at) => bodyAround(at) === body) ?? use;
  // A function that exists already can take it at any time.
  const mayTakeUnseen = (use: ts.Node): boolean =>
    madeAt(use) !== use && (madeAt(use).pos < promise.pos || ts.isFunctionDeclaration(madeAt(use)));
  if (taking.length === 0 || !runsIn(body, promise) || taking.some(mayTakeUnseen)) return undefined;

  const delayAt = (use: ts.Node): ts.Node | undefined =>
    loopInTurn(use) ?? awaitOfElement(use) ?? waitInArguments(project, use) ?? waitAfterReturn(project, use);
  const delays = new Map(taking.map((use) => [use, madeAt(use) === use ? delayAt(use) : undefined]));
  const takers = taking.filter((use) => !delays.get(use)).map(madeAt);
  const pathsUntil = (...ends: ts.Node[]): Paths =>
    pathsAfter(promise, {
      within: body,
      until: [...takers, ...testsForIt(promise, uses, taking, body), ...ends],
      fails: NOTHING_FAILS,
    });
  const paths = pathsUntil();
  const isForOther = (wait: Wait): boolean =>
    !takers.some((taker) => wait.expression && contains(wait.expression, taker)) && !isOverAtOnce(project, wait);
  // A loop is not entered again for its next round, but its variable is.
  const isReached = (wait: ts.Node): boolean => paths.reaches(ts.isForOfStatement(wait) ? wait.initializer : wait);
  const waits = ownWaitsIn(body).filter(isReached);
  const delayed = [...delays].find(([use, delay]) => delay && paths.reaches(use))?.[1];
  const at = waits.find((wait) => wait.end > promise.end && isForOther(wait)) ?? delayed ?? waits.find(isForOther);
  if (at) return { kind: "waits", at };
  if (paths.exits.size === 0 || ts.isSourceFile(body)) return undefined;
  return exitOf(pathsUntil(...endsOfPaths(project, body, takers)), body);
}

function exitOf(paths: Paths, body: ts.Node): Lapse | undefined {
  const isExit = (node: ts.Node): node is ts.Statement =>
    ts.isThrowStatement(node)
      ? paths.exits.has("error") && paths.reaches(node)
      : ts.isReturnStatement(node) && paths.exits.has(node);
  return paths.exits.size > 0 ? { kind: "leaves", at: findOwn(body, isExit)[0] } : undefined;
}

/** Whether the constructor, or a method that it calls, takes what a field holds. */
function isTakenAtOnce(field: ts.PropertyDeclaration): boolean {
  const owner = field.parent;
  const uses = (outlineOf(field.getSourceFile()).memberUses.get(declaredName(field) ?? "") ?? []).filter(
    (use) => contains(owner, use) && !onlyLooks(use),
  );
  // What is taken through another name than `this`, as a static factory does, may be taken at once.
  if (uses.some((use) => !ownMembersAt(use))) return true;
  const runsAtOnce = (member: ts.Node): boolean =>
    ts.isConstructorDeclaration(member) || (ts.isPropertyDeclaration(member) && heldFunction(member) === member);
  const reached = new Set<ts.Node>(owner.members.filter(runsAtOnce));
  for (const member of reached)
    for (const access of findAll(member, isAccess).filter(callOf))
      for (const callee of ownMembersAt(access) ?? []) reached.add(callee);
  return uses.some((use) => [...reached].some((member) => contains(member, use)));
}

function fieldSetAtConstruction(promise: ts.Node): ts.PropertyDeclaration | undefined {
  const fate = fateOf(promise);
  const unit = enclosingUnit(promise);
  if (fate.kind !== "stored" || !(ts.isConstructorDeclaration(unit) || ts.isClassLike(unit))) return undefined;
  const field = ts.isBinaryExpression(fate.by) && isDiscarded(fate.by) ? privateFieldAt(fate.by.left) : fate.by;
  return field && ts.isPropertyDeclaration(field) && isPrivate(field) && !isStatic(field) ? field : undefined;
}

/** The wait that comes before the handler of a promise which goes straight into a loop, a call or a `return`. */
function waitOnTheSpot(finder: Finder, node: Maker): ts.Node | undefined {
  const loop = loopInTurn(node);
  if (!loop) return waitInArguments(finder.project, node) ?? waitAfterReturn(finder.project, node);
  const fate = fateOf(node);
  const isLater = fate.kind === "element" ? fate.by.elements[0] !== fate.value : givesPromises(finder, node);
  return isLater ? loop : undefined;
}

function lapseIfPromise(finder: Finder, node: Maker): Lapse | undefined {
  const { project, promises } = finder;
  const variable = localHolderOf(project.symbols, node);
  const field = fieldSetAtConstruction(node);
  if (field) return promises.mayGive(node) && !isTakenAtOnce(field) ? { kind: "rests", at: field } : undefined;
  if (variable) return promises.mayGive(node) ? lapseInVariable(project, node, variable) : undefined;
  const at = waitOnTheSpot(finder, node);
  return at && promises.mayGive(node) ? { kind: "waits", at } : undefined;
}

/** How the promise that a call makes, or a list of them, comes to have no handler for a time. */
export function lapseOf(finder: Finder, node: Maker): Lapse | undefined {
  const lapse = lapseIfPromise(finder, node);
  return lapse && givesPromise(finder, node) ? lapse : undefined;
}
