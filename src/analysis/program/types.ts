import ts from "typescript";
import { isInlineFunction, returnedExpressions } from "../syntax/functions.js";
import type { Project } from "./project.js";

export type Literal = string | number | boolean;

export const armsOf = (type: ts.Type): readonly ts.Type[] => (type.isUnion() ? type.types : [type]);

export const partsOf = (type: ts.Type): readonly ts.Type[] => (type.isIntersection() ? type.types : [type]);

export const isUntyped = (type: ts.Type): boolean => (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;

export const isNever = (type: ts.Type): boolean => (type.flags & ts.TypeFlags.Never) !== 0;

export function isAbsent(type: ts.Type): boolean {
  return (type.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined | ts.TypeFlags.Void | ts.TypeFlags.Never)) !== 0;
}

/** The arms of a type other than `null`, `undefined` and `void`. */
export const presentArms = (type: ts.Type): ts.Type[] => armsOf(type).filter((arm) => !isAbsent(arm));

export function isThenable(checker: ts.TypeChecker, type: ts.Type): boolean {
  const arms = presentArms(type);
  // Looking into each arm of a large union is costly, and such a union is no promise.
  return arms.length <= 24 && arms.some((arm) => checker.getApparentType(arm).getProperty("then") !== undefined);
}

export function literalOf(checker: ts.TypeChecker, type: ts.Type): Literal | undefined {
  if (type.isStringLiteral() || type.isNumberLiteral()) return type.value;
  return type.flags & ts.TypeFlags.BooleanLiteral ? checker.typeToString(type) === "true" : undefined;
}

/** Every value of a type that is made of literals alone. */
export function literalsOf(checker: ts.TypeChecker, type: ts.Type): Literal[] | undefined {
  const literals = armsOf(type).map((arm) => literalOf(checker, arm));
  return literals.every((literal) => literal !== undefined) ? literals : undefined;
}

export function propertyType(checker: ts.TypeChecker, type: ts.Type, name: string): ts.Type | undefined {
  const property = type.getProperty(name);
  return property && checker.getTypeOfSymbol(property);
}

export function callSignaturesOf(type: ts.Type): ts.Signature[] {
  return presentArms(type).flatMap((arm) => arm.getCallSignatures());
}

export function returnTypesOf(checker: ts.TypeChecker, declaration: ts.Node): ts.Type[] {
  const signature = ts.isFunctionLike(declaration) ? checker.getSignatureFromDeclaration(declaration) : undefined;
  const signatures = signature ? [signature] : callSignaturesOf(checker.getTypeAtLocation(declaration));
  return signatures.map((each) => each.getReturnType());
}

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

/** False for a method whose name no declaration that could return `never` has. Asks for no type. */
export function mayNeverReturn({ members }: Project, { expression }: ts.CallExpression): boolean {
  const name = ts.isPropertyAccessExpression(expression) ? expression.name.text : undefined;
  const returns = (member: ts.Node): boolean =>
    ts.isFunctionLike(member) && member.type?.kind !== ts.SyntaxKind.NeverKeyword;
  if (/^(?:error|warn|info|debug|log)$/.test(name ?? "") && /log|console/i.test(expression.getText())) return false;
  return name === undefined || /^(?:exit|abort|fail)$/.test(name) || !members.named(name).every(returns);
}

/** Whether the last statement of a block is a call that cannot return, such as `process.exit()`. */
export function endsInNever(project: Project, { statements }: ts.Block): boolean {
  const last = statements.at(-1);
  const call = last && ts.isExpressionStatement(last) ? last.expression : undefined;
  return !!call && ts.isCallExpression(call) && mayNeverReturn(project, call) && neverReturns(project, call);
}
