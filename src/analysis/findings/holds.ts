// What a function takes or sets, and later gives back or clears.
import ts from "typescript";
import { weakMemo } from "../caching/memo.js";
import { isStateSetter, releasedAt, resourcesTakenBy } from "../catalogue/resources.js";
import { truthOf } from "../errors/answers.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import type { Symbols } from "../program/symbols.js";
import {
  bare,
  callOf,
  callTaking,
  dressed,
  isAccess,
  isAssignment,
  isCall,
  isNullish,
  lastName,
  pathOf,
  receiverOf,
  type Call,
} from "../syntax/expressions.js";
import { fateOf, isOnlyLookedAt } from "../syntax/fate.js";
import { enclosingUnit, holderOf, initializerOf } from "../syntax/functions.js";
import { guardsOf, partsOfGuard, statementsBefore, type Guard } from "../syntax/guards.js";
import { classOfThis, ownMembersAt } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, findAll } from "../syntax/tree.js";

export interface Hold {
  readonly kind: "resource" | "flag" | "state";
  /** What a message calls it. */
  readonly noun: string;
  /** Where it is taken or set. */
  readonly start: ts.Node;
  /** Where it is given back or cleared, in any function of the file. */
  readonly releases: readonly ts.Node[];
  /** The uses that let other code do so. */
  readonly handovers: readonly ts.Node[];
}

function resourceHolds(project: Project, call: ts.CallExpression): Hold[] {
  const { symbols } = project;
  return resourcesTakenBy(project, call).flatMap((resource): Hold[] => {
    const fate = fateOf(call, { awaits: true });
    const place = resource.isReceiver ? receiverOf(call) : fate.kind === "stored" ? fate.target : undefined;
    if (!place || !ts.isIdentifier(place)) return [];
    const variable =
      ts.isVariableDeclaration(place.parent) && place.parent.name === place ? place.parent : symbols.variableOf(place);
    if (!variable || !ts.isVariableDeclaration(variable) || enclosingUnit(variable) !== enclosingUnit(call)) return [];
    if (variable.parent.flags & ts.NodeFlags.Using) return [];
    const [releases, handovers]: [ts.Node[], ts.Node[]] = [[], []];
    for (const use of symbols.referencesTo(variable)) {
      const { kind, by } = fateOf(use);
      const taker = kind === "member" ? callOf(by) : by;
      const callee = kind === "passed" && resource.isDescriptor ? symbols.declarationOf(by.expression) : undefined;
      const released = taker && ts.isCallExpression(taker) ? releasedAt(resource, taker) : undefined;
      if (taker && released && bare(released) === use) releases.push(taker);
      // A descriptor is of use only as an argument.
      else if (callee && isPlatform(project.originOf(callee))) continue;
      else if (kind !== "member" && kind !== "unread" && !isOnlyLookedAt(use)) handovers.push(use);
    }
    const start = fateOf(call).kind === "awaited" ? dressed(call).parent : call;
    return [{ kind: "resource", noun: resource.noun, start, releases, handovers }];
  });
}

/** How a condition comes out while a flag is set; nothing if it does not ask for that. */
type Answer = (condition: ts.Expression) => boolean | undefined;

/** Whether a run cannot get to `start` while the flag is set: by a test here, or before a call of this function. */
function keepsRunsOut({ symbols }: Project, start: ts.Node, answer: Answer): boolean {
  const isBarred = (node: ts.Node): boolean => {
    const waits = statementsBefore(ts.findAncestor(node, ts.isStatement) ?? node)
      .filter(ts.isWhileStatement)
      .map(({ expression }): Guard => ({ condition: expression, outcome: false }));
    return [...guardsOf(node, enclosingUnit(node)), ...waits]
      .flatMap(partsOfGuard)
      .some(({ condition, outcome }) => answer(condition) === !outcome);
  };
  return isBarred(start) || callsOf(symbols, enclosingUnit(start)).some(isBarred);
}

/** The calls of a function in its own file. */
export function callsOf(symbols: Symbols, unit: ts.Node): Call[] {
  const holder = holderOf(unit) ?? unit;
  const members = outlineOf(unit.getSourceFile()).memberUses.get(declaredName(holder) ?? "") ?? [];
  const named = ts.isClassElement(holder)
    ? members.filter((use) => ownMembersAt(use)?.some((each) => each === holder))
    : symbols.referencesTo(holder);
  return [unit, ...named].flatMap((use) => callOf(use) ?? []);
}

/** Where the uses of a variable or member that outlasts one run are to be found. */
function homeOf(symbols: Symbols, place: ts.Expression, isOwner = false): ts.Node | undefined {
  const node = bare(place);
  if (isAccess(node)) return homeOf(symbols, node.expression, true);
  if (node.kind === ts.SyntaxKind.ThisKeyword) return classOfThis(node)?.owner;
  const variable = symbols.variableOf(node);
  if (!variable) return undefined;
  const first = initializerOf(variable);
  const isMadeHere = !isOwner || (!!first && (ts.isObjectLiteralExpression(first) || ts.isNewExpression(first)));
  if (isMadeHere && enclosingUnit(variable) === enclosingUnit(node)) return undefined;
  return variable.getSourceFile() === node.getSourceFile() ? enclosingUnit(variable) : node.getSourceFile();
}

/** A value as far as its text tells it from others. A call gives some object. */
function valueOf(expression: ts.Expression): { text: string | undefined; isTruthy: boolean | undefined } {
  const node = bare(expression);
  const text = isNullish(node)
    ? "null"
    : ts.isLiteralExpression(node)
      ? node.text
      : isAccess(node)
        ? pathOf(node)
        : undefined;
  const isBoolean = node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword;
  return { text: isBoolean ? node.getText() : text, isTruthy: isCall(node) || truthOf(node) };
}

function answerWhile(path: string, value: ts.Expression): Answer {
  const held = valueOf(value);
  return (condition) => {
    if (!ts.isBinaryExpression(condition)) return pathOf(condition) === path ? held.isTruthy : undefined;
    const operator = ts.tokenToString(condition.operatorToken.kind) ?? "";
    const [other, second] = [condition.left, condition.right].filter((side) => pathOf(side) !== path);
    const compared = other && !second && /^[!=]==?$/.test(operator) ? valueOf(other).text : undefined;
    const isKnown = compared !== undefined && (held.text !== undefined || (compared === "null" && held.isTruthy));
    return isKnown ? (compared === held.text) === operator.startsWith("=") : undefined;
  };
}

type Change = ts.BinaryExpression | ts.DeleteExpression;

const changesIn = weakMemo((unit: ts.Node) =>
  findAll(unit, (node): node is Change => isAssignment(node) || ts.isDeleteExpression(node)),
);

/** `busy = true`, and later `busy = false`; for a member, also `delete`. */
function flagHolds(project: Project, start: ts.BinaryExpression): Hold[] {
  const { symbols } = project;
  const path = pathOf(start.left);
  if (path === undefined || start.operatorToken.kind !== ts.SyntaxKind.EqualsToken) return [];
  const placeOf = (change: Change): ts.Expression => (ts.isDeleteExpression(change) ? change.expression : change.left);
  const isOfFlag = (change: Change): boolean => pathOf(placeOf(change)) === path;
  if (!changesIn(enclosingUnit(start)).some((each) => each.pos >= start.end && isOfFlag(each))) return [];
  const home = homeOf(symbols, start.left);
  if (!home || !keepsRunsOut(project, start, answerWhile(path, start.right))) return [];
  const clears = (change: Change): boolean =>
    ts.isDeleteExpression(change) ||
    (valueOf(change.right).text !== undefined && !keepsRunsOut(project, start, answerWhile(path, change.right)));
  const releases = changesIn(home).filter(
    (each) => isOfFlag(each) && symbols.variableOf(placeOf(each)) === symbols.variableOf(start.left) && clears(each),
  );
  return [{ kind: "flag", noun: path, start, releases, handovers: [] }];
}

/** `running.add(key)`, and later `running.delete(key)`. */
function entryHolds(project: Project, start: ts.CallExpression): Hold[] {
  const [collection, [key]] = [receiverOf(start), start.arguments];
  const path = collection && /^(?:add|set)$/.test(lastName(start.expression) ?? "") ? pathOf(collection) : undefined;
  if (!collection || path === undefined || !key) return [];
  const isCallOf = (node: ts.Node, method: RegExp): node is ts.CallExpression =>
    ts.isCallExpression(node) &&
    pathOf(receiverOf(node) ?? node) === path &&
    method.test(lastName(node.expression) ?? "");
  const answer: Answer = (condition) => {
    const asked = project.symbols.throughConstants(condition);
    return isCallOf(asked, /^(?:has|get)$/) || undefined;
  };
  const removes = (node: ts.Node): node is ts.CallExpression => isCallOf(node, /^(?:delete|clear)$/);
  const isOfKey = ({ arguments: [other] }: ts.CallExpression): boolean => other?.getText() === key.getText();
  if (!findAll(enclosingUnit(start), removes).some(isOfKey)) return [];
  const home = homeOf(project.symbols, collection, true);
  if (!home || !keepsRunsOut(project, start, answer)) return [];
  const releases = findAll(home, removes).filter(
    (each) => isOfKey(each) || enclosingUnit(each) !== enclosingUnit(start),
  );
  return [{ kind: "flag", noun: path, start, releases, handovers: [] }];
}

/** `setSaving(true)`, and later `setSaving(false)`. */
function stateHolds(project: Project, start: ts.CallExpression): Hold[] {
  const sets = ({ arguments: given }: Call, kind: ts.SyntaxKind): boolean =>
    given?.length === 1 && given[0]?.kind === kind;
  if (!sets(start, ts.SyntaxKind.TrueKeyword)) return [];
  const uses = project.symbols.usesOfPlace(start.expression, start.getSourceFile());
  const releases = uses.flatMap((use) => callOf(use) ?? []).filter((call) => sets(call, ts.SyntaxKind.FalseKeyword));
  if (releases.length === 0 || !isStateSetter(project, start.expression)) return [];
  return [{ kind: "state", noun: pathOf(start.expression) ?? "", start, releases, handovers: uses.filter(callTaking) }];
}

export function holdsIn(project: Project, file: ts.SourceFile): Hold[] {
  const ofCall = (call: ts.CallExpression): Hold[] => [
    ...resourceHolds(project, call),
    ...entryHolds(project, call),
    ...stateHolds(project, call),
  ];
  return [
    ...outlineOf(file).calls.flatMap(ofCall),
    ...changesIn(file)
      .filter(isAssignment)
      .flatMap((assignment) => flagHolds(project, assignment)),
  ];
}
