// Which failure is named first, and by which way it comes. Messages, `explain`, `report` and the hover all ask here.
import ts from "typescript";
import { isOutside, siteOf, type Raise } from "../flow/raise.js";
import type { Project } from "../program/project.js";
import { bare, isCall, lastName } from "../syntax/expressions.js";
import { fateOf } from "../syntax/fate.js";
import { callName, enclosingUnit, holderOf, isFunctionNode, isWrittenInCall } from "../syntax/functions.js";
import { guardsOf, type Guard } from "../syntax/guards.js";
import { contains } from "../syntax/tree.js";

/** One failure, with the shortest way from its site to where it starts. */
export interface Story {
  readonly raise: Raise;
  /** The calls that lead to it, outermost first. Empty where it starts on the spot. */
  readonly calls: readonly ts.Node[];
  /** What is thrown, or the call of what is known to fail. */
  readonly start: ts.Node;
  /** What the tag, the catalogue or the promise of a package speaks of. */
  readonly declaration?: ts.Node;
}

/** By code point, so that the order is the same in every locale. */
export const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b);

const comparePositions = (a: ts.Node, b: ts.Node): number =>
  compareText(a.getSourceFile().fileName, b.getSourceFile().fileName) || a.pos - b.pos || a.end - b.end;

/** Whether a step is no code that runs, but the declaration that says what can go wrong. */
export const isDeclaration = ({ basis, site, via }: Raise): boolean =>
  (basis === "declared" || basis === "assumed") &&
  via.length === 0 &&
  (ts.isFunctionLike(site) || ts.isClassLike(site) || !(ts.isExpression(site) || ts.isBindingElement(site)));

/** Below a `throw` lies only the making of its error. */
const isThrown = (raise: Raise): boolean =>
  raise.basis === "thrown" && ts.isExpression(raise.site) && fateOf(siteOf(raise)).kind === "thrown";

/** The next steps towards where a failure starts. */
export const waysFrom = (raise: Raise): readonly Raise[] => (isThrown(raise) ? [] : raise.via);

/** Of several that are as short, the one that stands first in the code. */
export function shortestWayFrom(raise: Raise): Raise[] {
  const cameFrom = new Map<Raise, Raise | undefined>([[raise, undefined]]);
  for (const step of cameFrom.keys()) {
    const ways = waysFrom(step).toSorted((a, b) => comparePositions(a.site, b.site));
    for (const way of ways) if (!cameFrom.has(way)) cameFrom.set(way, step);
    if (ways.length > 0) continue;
    const way: Raise[] = [];
    for (let at: Raise | undefined = step; at; at = cameFrom.get(at)) way.push(at);
    return way.reverse();
  }
  return [raise];
}

export function storyOf(raise: Raise): Story {
  const way = shortestWayFrom(raise);
  const declaration = way.length > 1 ? way.find(isDeclaration)?.site : undefined;
  const calls = [...new Set((declaration ? way.slice(0, -1) : way).map(siteOf))];
  const start = calls.pop() ?? raise.site;
  return { raise, calls, start, declaration };
}

const rankOf = (raise: Raise): number => (isOutside(raise) ? 0 : raise.basis === "unknown" ? 2 : 1);

/** Outside failures come before plain ones, and those before unknown code. Then the nearer comes first. */
export const compareStories = (a: Story, b: Story): number =>
  rankOf(a.raise) - rankOf(b.raise) ||
  a.calls.length - b.calls.length ||
  comparePositions(a.start, b.start) ||
  comparePositions(a.raise.site, b.raise.site) ||
  Number(a.raise.type.kind === "some") - Number(b.raise.type.kind === "some");

/** The likeliest first. */
export const storiesOf = (raises: readonly Raise[]): Story[] => raises.map(storyOf).sort(compareStories);

export const likeliestOf = (raises: readonly [Raise, ...Raise[]]): Story => storiesOf(raises)[0] ?? storyOf(raises[0]);

/** The function that a call leads into, going by the next step. A callback is part of the function it is written in. */
export function enteredBy(call: ts.Node, next: ts.Node): ts.Node | undefined {
  let unit = enclosingUnit(next);
  while (isWrittenInCall(unit) && !contains(unit, call)) unit = enclosingUnit(unit);
  return ts.isSourceFile(unit) || contains(unit, call) ? undefined : unit;
}

/** Whether a call names a member of an interface or a base class, and `entered` stands in for that. */
export function isImplementation({ symbols }: Project, call: ts.Node, entered: ts.Node): boolean {
  const callee = isCall(call) ? bare(call.expression) : call;
  if (!ts.isExpression(callee) || !isFunctionNode(entered) || lastName(callee) !== callName(entered)) return false;
  const named = symbols.declarationOf(callee);
  const isMember = named !== undefined && (ts.isTypeElement(named) || ts.isClassElement(named));
  return isMember && named.parent !== (holderOf(entered) ?? entered).parent;
}

/** The installed package in which a failure starts. */
export function packageOf(project: Project, { declaration }: Story): string | undefined {
  const origin = declaration && project.originOf(declaration);
  return origin?.kind === "installed" ? origin.packageName : undefined;
}

/** The test that decides whether a `throw` runs: the one around it, or else the last one that it has got past. */
export function guardOf({ raise, start }: Story): Guard | undefined {
  if (raise.basis !== "thrown") return undefined;
  const root = ts.findAncestor(start.parent, (at) => ts.isCatchClause(at) || ts.isFunctionLike(at));
  const guards = guardsOf(start, root);
  const around = guards.find(({ condition }) => contains(condition.parent, start));
  return around ?? guards.toSorted((a, b) => a.condition.pos - b.condition.pos).at(-1);
}
