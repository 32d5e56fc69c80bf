import ts from "typescript";
import { argumentsOf, bare, type Call } from "./expressions.js";
import { initializerOf } from "./functions.js";
import { declaredName } from "./tree.js";

function membersOf(value: ts.Expression): ts.ObjectLiteralElementLike[] {
  const node = bare(value);
  if (!ts.isObjectLiteralExpression(node)) return [];
  return node.properties.flatMap((each) =>
    ts.isPropertyAssignment(each) && /options$/i.test(declaredName(each) ?? "") ? membersOf(each.initializer) : each,
  );
}

/** The options that are written out in a call, with those under a key such as `fetchOptions`. */
export const optionsOf = (call: Call): ts.ObjectLiteralElementLike[] => argumentsOf(call).flatMap(membersOf);

/** Whether a call says `reject: false`, `throwOnError: false` or the like. */
export function turnsThrowingOff(call: Call): boolean {
  return optionsOf(call).some(
    (option) =>
      /^(?:reject|throws?|throwOnError|shouldThrow)$/.test(declaredName(option) ?? "") &&
      initializerOf(option)?.kind === ts.SyntaxKind.FalseKeyword,
  );
}
