import ts from "typescript";
import { overloadsOf, signatureDeclarations } from "../contracts/inheritance.js";
import { isPlatform } from "../program/origins.js";
import type { Symbols } from "../program/symbols.js";
import { argumentsOf, type Call } from "../syntax/expressions.js";
import { isFunctionNode, isInlineFunction, parametersOf, takesCount, takesOnlyPrimitive } from "../syntax/functions.js";
import type { Knowledge } from "./knowledge.js";

/** False where the text shows that an overload does not fit. Resolving the call would check all its arguments. */
function mayTake(symbols: Symbols, overload: ts.Node, given: readonly ts.Expression[]): boolean {
  const isObject = (argument: ts.Expression | undefined): boolean => {
    const value = argument && !ts.isAssertionExpression(argument) && symbols.throughConstants(argument);
    return !!value && (ts.isObjectLiteralExpression(value) || isInlineFunction(value));
  };
  const parameters = ts.isFunctionLike(overload) && !given.some(ts.isSpreadElement) ? parametersOf(overload) : [];
  return takesCount(overload, given) && !parameters.some((each, at) => takesOnlyPrimitive(each) && isObject(given[at]));
}

/** Among overloads, the one that the call picks; where there is no call, the last, as TypeScript does. */
export function pickedOverload(
  { project, contracts }: Knowledge,
  declaration: ts.Node,
  call: Call | undefined,
  wantsPromises: boolean,
): ts.Node {
  const isCallSignature = ts.isCallSignatureDeclaration(declaration);
  if (isFunctionNode(declaration) || !ts.isFunctionLike(declaration) || isPlatform(project.originOf(declaration)))
    return declaration;
  const others = isCallSignature
    ? signatureDeclarations(project.checker.getTypeAtLocation(declaration.parent))
    : overloadsOf(project.checker, declaration);
  const all = [declaration, ...others].filter((each) => !isFunctionNode(each));
  if (new Set(all).size < 2) return declaration;
  const first = contracts.of(declaration)?.types;
  const declaresTheSame = (each: ts.Node): boolean =>
    contracts.of(each)?.types.length === first?.length &&
    (contracts.of(each)?.types.every((type) => first?.includes(type)) ?? true);
  // A package's function often takes a callback or else gives a promise, which can reject.
  const mayDifferInChannel = wantsPromises && project.originOf(declaration).kind === "installed";
  const differs =
    (all.some((each) => contracts.writtenOn(each)) && !all.every(declaresTheSame)) ||
    (mayDifferInChannel && new Set(all.map((each) => contracts.channelOf(each) === "rejections")).size > 1);
  if (!differs) return declaration;
  const [fitting, rival] = call ? all.filter((each) => mayTake(project.symbols, each, argumentsOf(call))) : [];
  if (fitting && !rival) return fitting;
  const picked = call && project.checker.getResolvedSignature(call)?.declaration;
  return picked && all.includes(picked) ? picked : (all.at(-1) ?? declaration);
}
