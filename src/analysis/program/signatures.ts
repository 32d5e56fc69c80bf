import ts from "typescript";
import { isInlineFunction, returnedExpressions } from "../syntax/functions.js";
import type { Project } from "./project.js";
import { callSignaturesOf, isNever } from "./types.js";

/** Whether a call cannot return. */
export function neverReturns({ symbols }: Project, { expression }: ts.CallExpression): boolean {
  const variable = symbols.variableOf(expression);
  if (variable && ts.isParameter(variable) && !variable.type) return false;
  // Inferring a return type checks the whole body, and gives `never` only for an expression that does not return.
  const mayBeNever = ({ declaration }: ts.Signature): boolean =>
    !declaration ||
    declaration.type !== undefined ||
    (isInlineFunction(declaration) && returnedExpressions(declaration).length <= Number(!ts.isBlock(declaration.body)));
  const signatures = callSignaturesOf(symbols.written.orChecked(expression));
  return signatures.length > 0 && signatures.every((each) => mayBeNever(each) && isNever(each.getReturnType()));
}

/** The signature that a call picks. Where there is only one to pick, its arguments are not checked. */
export function signatureOf({ checker, symbols }: Project, call: ts.CallExpression): ts.Signature | undefined {
  const [only, other] = callSignaturesOf(symbols.written.orChecked(call.expression));
  return only && !other && !only.typeParameters ? only : checker.getResolvedSignature(call);
}
