import ts from "typescript";
import { argumentsOf, callTaking, type Call } from "../syntax/expressions.js";
import { isInlineFunction, parametersOf, returnedExpressions, takesCount } from "../syntax/functions.js";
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

/** The declarations that a call can pick from, where annotations show them. No argument is checked. */
export function writtenOverloadsOf({ symbols }: Project, call: Call): ts.SignatureDeclaration[] {
  const declarations = symbols.written.signaturesAt(call).map(({ declaration }) => declaration);
  const written = declarations.filter((each) => each !== undefined && !ts.isJSDocSignature(each));
  return written.length === declarations.length ? written.filter((each) => takesCount(each, argumentsOf(call))) : [];
}

/** The annotations of the parameters that can take an argument; nothing unless all of them are known. */
export function annotationsFor(project: Project, argument: ts.Node): ts.TypeNode[] | undefined {
  const call = callTaking(argument);
  const given = call ? argumentsOf(call) : [];
  const position = given.some(ts.isSpreadElement) ? -1 : given.findIndex((each) => each === argument);
  const overloads = call && position >= 0 ? writtenOverloadsOf(project, call) : [];
  const types = overloads.flatMap((each) => {
    const parameters = parametersOf(each).slice(0, position + 1);
    return parameters.some(({ dotDotDotToken }) => dotDotDotToken) ? [] : (parameters[position]?.type ?? []);
  });
  return types.length > 0 && types.length === overloads.length ? types : undefined;
}
