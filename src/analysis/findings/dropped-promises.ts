import ts from "typescript";
import { behaviourAt } from "../contracts/inherited-behaviours.js";
import type { Project } from "../program/project.js";
import { isTestedUnawaited } from "../program/promise-holders.js";
import { isUntypedOrVoid } from "../program/types.js";
import { argumentsOf, bare, isAccess, isCall, lastName, type Call } from "../syntax/expressions.js";
import { fateOf, isDiscarded } from "../syntax/fate.js";
import { enclosingUnit, isInlineFunction, parametersOf } from "../syntax/functions.js";
import { holdingFrom, localHolderOf } from "./local-holders.js";
import { givesPromise, givesPromises, type Finder } from "./promised.js";

/** What can make a promise. */
export type Maker = Call | ts.TaggedTemplateExpression;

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

/** Whether a list stands as one element of what `Promise.all` or one of its kin is given, which do not look inside it. */
function isNestedInCombinator(project: Project, list: ts.Node): boolean {
  const fate = fateOf(list);
  const outer = fate.kind === "element" ? fateOf(fate.by) : undefined;
  if (outer?.kind !== "passed" || !/^(?:all|allSettled|any|race)$/.test(lastName(outer.by.expression) ?? ""))
    return false;
  return /^(?:all|any|settle)$/.test(behaviourAt(project, outer.by) ?? "");
}

/** Whether nothing takes the value of a call, should that be a promise or a list of them. */
function isLetGo(finder: Finder, node: Maker): boolean {
  const { project, promises } = finder;
  const own = fateOf(node);
  const isSpread = own.kind === "spread";
  const literal = own.kind === "element" ? own.by : isSpread ? own.by.parent : undefined;
  if (literal && ts.isArrayLiteralExpression(literal) && isNestedInCombinator(project, literal)) return true;
  if (isNestedInCombinator(project, node)) return givesPromises(finder, node);
  const listed = fateOf(node, { lists: true });
  // `await` does nothing with the promises in a list.
  const value = listed.kind === "awaited" ? listed.by : node;
  const variable = localHolderOf(project.symbols, value);
  if (!variable && !isDiscarded(value, { lists: true })) return false;
  if (listed.kind === "awaited" && !literal && !givesPromises(finder, node)) return false;
  const mayBeOne = promises.mayGive(node) || (isCall(node) && mayHandBack(finder, node));
  return mayBeOne && (!variable || holdingFrom(project.symbols, variable).taking.length === 0);
}

/** Whether a call makes a promise, or a list of them, that nothing awaits, handles, returns or passes on. */
export function isDroppedPromise(finder: Finder, node: Maker): boolean {
  if (isCall(node) && isTestedUnawaited(finder.project, node)) return true;
  return isLetGo(finder, node) && ((isCall(node) && mayHandBack(finder, node)) || givesPromise(finder, node));
}

/** False where the text of a function shows that it makes no second promise of an argument, to let that go. */
function mayBranch(project: Project, call: Call, index: number, seen: Set<ts.Node>): boolean {
  const callee = project.symbols.functionOf(call.expression);
  const parameter = callee && parametersOf(callee)[index];
  if (!parameter || seen.has(parameter)) return false;
  seen.add(parameter);
  return project.symbols.referencesTo(parameter).some((use) => {
    const fate = fateOf(use, { chains: true, lists: true });
    if (fate.kind === "passed")
      return isDiscarded(fate.by, { chains: true }) || mayBranch(project, fate.by, fate.index, seen);
    return enclosingUnit(use) !== callee || (isAccess(use.parent) && isDiscarded(use, { chains: true }));
  });
}

/** Whether a call hands a promise to a function of the project that may drop a promise made from it. */
export function mayLosePromise(finder: Finder, call: Call): boolean {
  const { project, promises } = finder;
  return argumentsOf(call).some((argument, index) => {
    const value = project.symbols.throughConstants(argument);
    return (
      isCall(value) &&
      promises.mayGive(value) &&
      mayBranch(project, call, index, new Set()) &&
      givesPromise(finder, value)
    );
  });
}
