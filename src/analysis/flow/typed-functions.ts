import ts from "typescript";
import { callSignaturesOf, presentArms } from "../program/types.js";
import { callOf } from "../syntax/expressions.js";
import { holderOf, isInlineFunction } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";
import type { Frame } from "./frame.js";
import type { UnknownCode } from "./raise.js";
import { NO_SCOPE, type FunctionValue } from "./value.js";

export const functionAt = (declaration: ts.Node, reference: ts.Node, unknownTarget?: UnknownCode): FunctionValue => ({
  kind: "function",
  declaration,
  reference,
  scope: NO_SCOPE,
  unknownTarget,
});

function fromSignatures(
  signatures: readonly ts.Signature[],
  reference: ts.Node,
  holder: ts.Node | undefined,
): FunctionValue[] {
  const isParameter =
    holder && ts.isParameter(ts.isBindingElement(holder) ? ts.walkUpBindingElementsAndPatterns(holder) : holder);
  const declarations = signatures.flatMap(({ declaration }) => declaration ?? []);
  // Of several overloads one stands for all: the call picks among them.
  const firsts = declarations.filter(
    (each, index) =>
      index === 0 ||
      each.parent !== declarations[index - 1]?.parent ||
      declaredName(each) !== declaredName(declarations[index - 1] ?? each),
  );
  return firsts.map((declaration) => ({
    ...functionAt(declaration, reference, isParameter ? "callback parameter" : "unknown value"),
    holder,
    hidesOwnErrors: isInlineFunction(declaration) && !holderOf(declaration),
  }));
}

/** The functions that an expression may be, going by its type alone. */
export function byType(frame: Frame, node: ts.Expression, holder?: ts.Node): FunctionValue[] {
  const type = frame.context.project.symbols.written.orChecked(node);
  const call = callOf(node);
  const constructs = (call !== undefined && ts.isNewExpression(call)) || node.kind === ts.SyntaxKind.SuperKeyword;
  const signatures = constructs
    ? presentArms(type).flatMap((arm) => arm.getConstructSignatures())
    : callSignaturesOf(type);
  return fromSignatures(signatures, node, holder);
}
