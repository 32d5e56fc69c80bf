import { isTypeReference } from "ts-api-utils";
import ts from "typescript";
import { SOME_ERROR, type ClassError, type ErrorType } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import { DEEPEST_BASE } from "../limits/limits.js";
import type { Project } from "../program/project.js";
import { armsOf } from "../program/types.js";
import { receiverOf, type Call } from "../syntax/expressions.js";

type Pair = readonly [generic: ts.Type, actual: ts.Type];

function zip(generic: readonly ts.Type[], actual: readonly ts.Type[]): Pair[] {
  return generic.flatMap((type, index): Pair[] => (actual[index] ? [[type, actual[index]]] : []));
}

function signaturePairs(checker: ts.TypeChecker, generic: ts.Signature, actual: ts.Signature): Pair[] {
  const typesOf = (signature: ts.Signature): ts.Type[] => [
    signature.getReturnType(),
    ...signature.parameters.map((parameter) => checker.getTypeOfSymbol(parameter)),
  ];
  return zip(typesOf(generic), typesOf(actual));
}

function innerPairs(checker: ts.TypeChecker, [generic, actual]: Pair): Pair[] {
  if (generic.aliasTypeArguments && generic.aliasSymbol === actual.aliasSymbol) {
    return zip(generic.aliasTypeArguments, actual.aliasTypeArguments ?? []);
  }
  if (generic.isUnion()) {
    const open = generic.types.filter((arm) => !armsOf(actual).includes(arm));
    return open.length === 1 ? zip(open, [checker.getNonNullableType(actual)]) : zip(generic.types, armsOf(actual));
  }
  if (isTypeReference(generic) && isTypeReference(actual) && generic.target === actual.target) {
    return zip(checker.getTypeArguments(generic), checker.getTypeArguments(actual));
  }
  const signatureOf = (type: ts.Type): ts.Signature | undefined =>
    type.getCallSignatures()[0] ?? type.getConstructSignatures()[0];
  const [genericSignature, actualSignature] = [signatureOf(generic), signatureOf(actual)];
  if (genericSignature && actualSignature) return signaturePairs(checker, genericSignature, actualSignature);
  const typesOfMembers = (type: ts.Type): ts.Type[] =>
    type.getProperties().map((member) => checker.getTypeOfSymbol(member));
  return generic.getSymbol() && generic.getSymbol() === actual.getSymbol()
    ? zip(typesOfMembers(generic), typesOfMembers(actual))
    : [];
}

/** The argument that a type gives for a parameter of its own, or of a type that it extends or implements. */
function argumentIn(checker: ts.TypeChecker, type: ts.Type, parameter: ts.Type, depth = 0): ts.Type | undefined {
  const alias = type.aliasSymbol && checker.getDeclaredTypeOfSymbol(type.aliasSymbol);
  const aliased = type.aliasTypeArguments?.[alias?.aliasTypeArguments?.indexOf(parameter) ?? -1];
  const target = isTypeReference(type) ? type.target : type;
  if (aliased || !target.isClassOrInterface() || depth > DEEPEST_BASE) return aliased;
  const given = (each: ts.Type): ts.Type | undefined =>
    isTypeReference(type) ? checker.getTypeArguments(type)[target.typeParameters?.indexOf(each) ?? -1] : undefined;
  const [inherited] = (target.symbol.declarations ?? [])
    .flatMap((each) => (ts.isClassLike(each) || ts.isInterfaceDeclaration(each) ? (each.heritageClauses ?? []) : []))
    .flatMap(({ types }) => types)
    .flatMap((base) => argumentIn(checker, checker.getTypeAtLocation(base), parameter, depth + 1) ?? []);
  return inherited ? (given(inherited) ?? inherited) : given(parameter);
}

/** TypeScript does not publish what it inferred, so the generic signature is laid over the resolved one. */
function inferred(checker: ts.TypeChecker, parameter: ClassError, call: Call): ts.Type | undefined {
  const actual = checker.getResolvedSignature(call);
  const declaration = actual?.declaration;
  if (!actual || !declaration || ts.isJSDocSignature(declaration)) return undefined;
  const owner = parameter.symbol.declarations?.[0]?.parent;
  const written =
    call.typeArguments?.[declaration.typeParameters?.findIndex(({ name }) => name.text === parameter.name) ?? -1];
  if (written) return checker.getTypeFromTypeNode(written);
  const generic = checker.getSignatureFromDeclaration(declaration);
  let pairs = generic ? signaturePairs(checker, generic, actual) : [];
  if (owner && owner !== declaration) {
    const holders = [receiverOf(call), call.expression].flatMap((node) =>
      node ? [checker.getTypeAtLocation(node)] : [],
    );
    const [given] = holders.flatMap((holder) => argumentIn(checker, holder, parameter.type) ?? []);
    if (given) return given;
    pairs.unshift(...holders.map((holder): Pair => [checker.getTypeAtLocation(owner), holder]));
  }
  for (let depth = 0; depth < 4; depth++) {
    const match = pairs.find(([type]) => type === parameter.type);
    if (match) return match[1];
    pairs = pairs.filter(([from, to]) => from !== to).flatMap((pair) => innerPairs(checker, pair));
  }
  return undefined;
}

/** What a type parameter in a tag stands for at one call. */
export function fillIn(project: Project, parameter: ClassError, call: Call | undefined): ErrorType[] {
  const [{ checker }, errors] = [project, errorTypesOf(project)];
  const type = (call && inferred(checker, parameter, call)) ?? checker.getBaseConstraintOfType(parameter.type);
  return type ? errors.ofType(type).map((each) => errors.asDeclared(each)) : [SOME_ERROR];
}

/** What an error of an inherited contract stands for in a function that implements one of `contexts`. */
export function fillInFrom(project: Project, error: ErrorType, contexts: readonly ts.Type[]): ErrorType[] {
  const [{ checker }, errors] = [project, errorTypesOf(project)];
  const [type] =
    error.kind === "parameter" ? contexts.flatMap((each) => argumentIn(checker, each, error.type) ?? []) : [];
  return type ? errors.ofType(type).map((each) => errors.asDeclared(each)) : [error];
}
