import ts from "typescript";
import { mayBeCallback } from "../prefilter/lost-callbacks.js";
import type { Project } from "../program/project.js";
import { armsOf, callSignaturesOf, literalsOf, presentArms, propertyType } from "../program/types.js";
import { argumentsOf, bare, type Call } from "../syntax/expressions.js";
import { initializerOf, isAsync, takesCount } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";
import type { Finder } from "./promised.js";

/** A function that may give a promise, where it is handed to code that cannot be read. */
export interface Voided {
  readonly kind: "voided";
  readonly node: ts.Expression | ts.MethodDeclaration;
  /** Whether its type there says that nobody looks at the promise. Asking costs a check of the whole call. */
  readonly isVoid: () => boolean;
}

function returnsOnlyVoid(type: ts.Type | undefined): boolean {
  const signatures = type ? callSignaturesOf(type) : [];
  const isVoid = (each: ts.Signature): boolean =>
    armsOf(each.getReturnType()).every(({ flags }) => flags & ts.TypeFlags.VoidLike);
  return signatures.length > 0 && signatures.every(isVoid);
}

/** Whether the function's own type says that it gives no promise, so that no proof about one is needed. */
export const isDeclaredVoid = ({ symbols }: Project, { node }: Voided): boolean =>
  ts.isExpression(node) && returnsOnlyVoid(symbols.written.orChecked(node));

/** Whether a type is that of functions which return only `void`, or of a list of them. */
function takesOnlyVoid(checker: ts.TypeChecker, expected: ts.Type | undefined): boolean {
  const isList = (arm: ts.Type): boolean => checker.isArrayType(arm) && returnsOnlyVoid(arm.getNumberIndexType());
  return (
    returnsOnlyVoid(expected) ||
    (expected !== undefined && callSignaturesOf(expected).length === 0 && presentArms(expected).some(isList))
  );
}

/** Whether an overload that the call does not pick, but could, has a use for the promise of an argument. */
function isAwaitedByOverload({ checker, symbols }: Project, call: Call, argument: ts.Expression): boolean {
  const given = argumentsOf(call);
  const fits = (type: ts.Type, value: ts.Expression): boolean =>
    !ts.isStringLiteralLike(value) || (literalsOf(checker, type)?.includes(value.text) ?? true);
  const overloads = callSignaturesOf(symbols.written.orChecked(call.expression));
  return (
    overloads.length > 1 &&
    overloads.some(({ declaration, parameters }) => {
      const types = parameters.map((each) => checker.getTypeOfSymbol(each));
      const expected = types[given.indexOf(argument)];
      return (
        !!declaration &&
        takesCount(declaration, given) &&
        types.every((type, index) => !given[index] || fits(type, given[index])) &&
        !!expected &&
        callSignaturesOf(expected).length > 0 &&
        // A plain function is no application or router, though those can be called too.
        presentArms(expected).some((arm) =>
          arm.getProperties().every(({ flags }) => flags & ts.SymbolFlags.Optional),
        ) &&
        !returnsOnlyVoid(expected)
      );
    })
  );
}

/** Those in an attribute, or in an argument of `call`. */
export function voidedIn(finder: Finder, written: ts.Expression, call?: Call): Voided[] {
  const found = foundIn(finder, written);
  if (!call) return found;
  return found.map((each) => ({
    ...each,
    isVoid: () =>
      finder.contracts.callees.dropsPromisesAt(call) ||
      (each.isVoid() && !isAwaitedByOverload(finder.project, call, written)),
  }));
}

function foundIn(finder: Finder, written: ts.Expression): Voided[] {
  const { project, promises } = finder;
  const { checker } = project;
  const node = bare(written);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.flatMap((each): Voided[] => {
      const value = initializerOf(each);
      if (value) return foundIn(finder, value);
      if (!ts.isMethodDeclaration(each) || !isAsync(each)) return [];
      const expected = (arm: ts.Type): ts.Type | undefined => propertyType(checker, arm, declaredName(each) ?? "");
      const isVoid = (): boolean =>
        presentArms(checker.getContextualType(node) ?? checker.getAnyType())
          .map(expected)
          .every(returnsOnlyVoid);
      return [{ kind: "voided", node: each, isVoid }];
    });
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap((each) => foundIn(finder, each));
  if (ts.isSpreadElement(node)) return foundIn(finder, node.expression);
  if (!mayBeCallback(project, node) || !promises.mayGive(node)) return [];
  const place = ts.isSpreadElement(written.parent) ? written.parent : written;
  return [{ kind: "voided", node, isVoid: () => takesOnlyVoid(checker, checker.getContextualType(place)) }];
}
