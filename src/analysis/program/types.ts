import ts from "typescript";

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

export const isUntypedOrVoid = (type: ts.Type): boolean => isUntyped(type) || (type.flags & ts.TypeFlags.Void) !== 0;
