import ts from "typescript";
import { Symbols } from "../program/symbols.js";
import { bare, isNullish, isOwnField } from "../syntax/expressions.js";
import { enclosingUnit, isFunctionNode } from "../syntax/functions.js";
import { guardsOf, partsOfGuard, saidToBeMissing } from "../syntax/guards.js";
import { canFollow, NOTHING_FAILS } from "../syntax/paths.js";
import { contains, findOwn } from "../syntax/tree.js";
import { writeAt } from "../syntax/writes.js";

/** A field, or a variable at the top of a module. */
function outlivesCall(symbols: Symbols, place: ts.Expression): boolean {
  const variable = symbols.variableOf(place);
  if (variable) return ts.isVariableDeclaration(variable) && ts.isSourceFile(enclosingUnit(variable));
  const owner = bare(place);
  if (!ts.isPropertyAccessExpression(owner)) return false;
  const declaration = symbols.variableOf(owner.expression);
  return isOwnField(place) || (!!declaration && ts.isClassDeclaration(declaration));
}

/** Whether `node` runs only while a field or a variable of the module is unset, on the way to setting it with no `await`. */
export function isLazyInitialisation(symbols: Symbols, node: ts.Node): boolean {
  const unit = enclosingUnit(node);
  if (!isFunctionNode(unit) || !contains(unit, node)) return false;
  const unset = guardsOf(node, unit)
    .flatMap(partsOfGuard)
    .flatMap((guard) => saidToBeMissing(guard) ?? []);
  for (let at = node; at !== unit; at = at.parent) {
    const { parent } = at;
    const operator =
      ts.isBinaryExpression(parent) && parent.right === at ? ts.tokenToString(parent.operatorToken.kind) : undefined;
    if (ts.isBinaryExpression(parent) && /^(?:\?\?|\|\|)=?$/.test(operator ?? "")) unset.push(parent.left);
  }
  const setsIt = (place: ts.Expression): boolean =>
    symbols.usesOfPlace(place, unit).some((use) => {
      const write = enclosingUnit(use) === unit ? writeAt(use) : undefined;
      if (!write?.value || !(contains(write.node, node) || canFollow(node, write.node, { fails: NOTHING_FAILS })))
        return false;
      const isBetween = (each: ts.Node): boolean => each.pos >= place.end && each.end <= write.node.end;
      return !isCleared(write.value) && !findOwn(unit.body, ts.isAwaitExpression).some(isBetween);
    });
  return unset.some((place) => outlivesCall(symbols, place) && setsIt(place));
}

const isCleared = (value: ts.Expression): boolean =>
  isNullish(bare(value)) || value.kind === ts.SyntaxKind.FalseKeyword;
