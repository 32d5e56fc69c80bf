import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { mayBeCallback } from "../prefilter/lost-callbacks.js";
import { armsOf, callSignaturesOf, presentArms, propertyType } from "../program/types.js";
import { bare } from "../syntax/expressions.js";
import { initializerOf, isAsync } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";

/** A function that may give a promise, where it is handed to code that cannot be read. */
export interface Voided {
  readonly kind: "voided";
  readonly node: ts.Expression | ts.MethodDeclaration;
  /** Whether its type there says that nobody looks at the promise. Asking costs a check of the whole call. */
  readonly isVoid: () => boolean;
}

type Finder = Pick<Analysis, "project" | "promises">;

function returnsOnlyVoid(type: ts.Type | undefined): boolean {
  const signatures = type ? callSignaturesOf(type) : [];
  const isVoid = (each: ts.Signature): boolean =>
    armsOf(each.getReturnType()).every(({ flags }) => flags & ts.TypeFlags.VoidLike);
  return signatures.length > 0 && signatures.every(isVoid);
}

/** The same, for a function or a list of them. */
function takesOnlyVoid(checker: ts.TypeChecker, expected: ts.Type | undefined): boolean {
  const isList = (arm: ts.Type): boolean => checker.isArrayType(arm) && returnsOnlyVoid(arm.getNumberIndexType());
  return (
    returnsOnlyVoid(expected) ||
    (expected !== undefined && callSignaturesOf(expected).length === 0 && presentArms(expected).some(isList))
  );
}

/** Those in an argument or an attribute. */
export function voidedIn(finder: Finder, written: ts.Expression): Voided[] {
  const { project, promises } = finder;
  const { checker } = project;
  const node = bare(written);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.flatMap((each): Voided[] => {
      const value = initializerOf(each);
      if (value) return voidedIn(finder, value);
      if (!ts.isMethodDeclaration(each) || !isAsync(each)) return [];
      const expected = (arm: ts.Type): ts.Type | undefined => propertyType(checker, arm, declaredName(each) ?? "");
      const isVoid = (): boolean =>
        presentArms(checker.getContextualType(node) ?? checker.getAnyType())
          .map(expected)
          .every(returnsOnlyVoid);
      return [{ kind: "voided", node: each, isVoid }];
    });
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap((each) => voidedIn(finder, each));
  if (ts.isSpreadElement(node)) return voidedIn(finder, node.expression);
  if (!mayBeCallback(project, node) || !promises.mayGive(node)) return [];
  const place = ts.isSpreadElement(written.parent) ? written.parent : written;
  return [{ kind: "voided", node, isVoid: () => takesOnlyVoid(checker, checker.getContextualType(place)) }];
}
