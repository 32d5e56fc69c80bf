// Follows a promise through the variables and collections of one function, to the uses that can give it a handler.
import ts from "typescript";
import { onlyLooks } from "../program/promise-holders.js";
import type { Symbols } from "../program/symbols.js";
import { bare, callOf, isAccess, lastName, receiverOf } from "../syntax/expressions.js";
import { fateOf, isDiscarded } from "../syntax/fate.js";
import { enclosingUnit, initializerOf } from "../syntax/functions.js";
import { bodyAround } from "../syntax/paths.js";
import { isWrittenTo } from "../syntax/writes.js";

const ADDS = /^(?:push|unshift|add|set)$/;
const LEAVES_ELEMENTS_BE = /^(?:push|unshift|add|set|size|has|delete|clear)$/;

/** Whether a variable starts as a list, a set or a map that no other code has. */
function isNewCollection(variable: ts.Node): boolean {
  const initializer = initializerOf(variable);
  const value = initializer && bare(initializer);
  if (!value || ts.isArrayLiteralExpression(value)) return value !== undefined;
  return ts.isNewExpression(value) && /^(?:Array|Set|Map)$/.test(lastName(value.expression) ?? "");
}

function collectionAt(symbols: Symbols, expression: ts.Expression | undefined): ts.Node | undefined {
  const variable = expression && symbols.variableOf(expression);
  return variable && isNewCollection(variable) ? variable : undefined;
}

function variableTaking(symbols: Symbols, value: ts.Node): ts.Node | undefined {
  const fate = fateOf(value, { lists: true });
  if (fate.kind === "property") return variableTaking(symbols, fate.by);
  if (fate.kind === "passed")
    return ADDS.test(lastName(fate.by.expression) ?? "") ? collectionAt(symbols, receiverOf(fate.by)) : undefined;
  if (fate.kind !== "stored") return undefined;
  if (ts.isBinaryExpression(fate.by)) {
    const target = isDiscarded(fate.by) ? bare(fate.by.left) : undefined;
    return target && (isAccess(target) ? collectionAt(symbols, target.expression) : symbols.variableOf(target));
  }
  if (!ts.isArrayBindingPattern(fate.target)) return fate.by;
  const own = fateOf(value);
  if (own.kind !== "element" || own.by !== fate.value || own.by.elements.some(ts.isSpreadElement)) return undefined;
  return fate.target.elements[own.by.elements.findIndex((each) => each === own.value)];
}

/** The variable that a value goes into, whole or as a part, if no other module can read that. */
export function localHolderOf(symbols: Symbols, value: ts.Node): ts.Node | undefined {
  const holder = variableTaking(symbols, value);
  if (!holder || !(ts.isVariableDeclaration(holder) || ts.isBindingElement(holder))) return undefined;
  const isExported = (ts.getCombinedModifierFlags(holder) & ts.ModifierFlags.Export) !== 0;
  const scope = enclosingUnit(holder);
  const isGlobal = ts.isSourceFile(scope) && !ts.isExternalModule(scope);
  return ts.isIdentifier(holder.name) && !isExported && !isGlobal ? holder : undefined;
}

export interface Holding {
  /** Every use of the variables that hold the promise. */
  readonly uses: readonly ts.Node[];
  /** Those that await it, handle it, or let it out of these variables. */
  readonly taking: readonly ts.Node[];
}

export function holdingFrom(symbols: Symbols, first: ts.Node): Holding {
  const holders = new Set([first]);
  const [uses, taking]: [ts.Node[], ts.Node[]] = [[], []];
  for (const holder of holders)
    for (const use of symbols.referencesTo(holder)) {
      uses.push(use);
      const member = isAccess(use.parent) && isNewCollection(holder) ? use.parent : undefined;
      if (onlyLooks(use) || (member && (isWrittenTo(member) || LEAVES_ELEMENTS_BE.test(lastName(member) ?? ""))))
        continue;
      const next = localHolderOf(symbols, use);
      if (next && bodyAround(next) === bodyAround(first)) holders.add(next);
      else taking.push(use);
    }
  return { uses, taking };
}

/** The `await` of one element of a list, such as `await list[index]`, which leaves the others as they are. */
export function awaitOfElement(list: ts.Node): ts.Node | undefined {
  const fate = fateOf(list);
  if (fate.kind !== "member") return undefined;
  const name = lastName(fate.by);
  const isByIndex = ts.isElementAccessExpression(fate.by) && !ts.isLiteralExpression(fate.by.argumentExpression);
  const element = isByIndex ? fate.by : name === "shift" || name === "pop" ? callOf(fate.by) : undefined;
  const end = element && fateOf(element);
  return end?.kind === "awaited" ? end.by : undefined;
}
