import ts from "typescript";
import { isEmitterMethod, nativeOf, STREAM_HOOKS, type Behaviour, type Native } from "../catalogue/behaviours.js";
import { platformName } from "../catalogue/names.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import type { Call } from "../syntax/expressions.js";
import { callName, isFunctionNode } from "../syntax/functions.js";
import { baseOf } from "../syntax/members.js";
import { declaredName } from "../syntax/tree.js";
import { implementedBy, overloadsOf, signatureDeclarations } from "./inheritance.js";

/** What a function does with its callbacks: one of the platform, a constructor inherited from there, or an emitter's method under new types. */
export function nativeBehind(project: Project, declaration: ts.Node): Native | undefined {
  if (isPlatform(project.originOf(declaration)))
    return nativeOf(
      ts.isClassLike(declaration) ? `${declaredName(declaration) ?? ""}.constructor` : platformName(declaration),
    );
  if (ts.isClassLike(declaration)) {
    const base = declaration.members.some(ts.isConstructorDeclaration) ? undefined : baseOf(declaration);
    const inherited = base && project.checker.getTypeAtLocation(base).getConstructSignatures()[0]?.declaration;
    return inherited && nativeBehind(project, inherited);
  }
  const isBodiless =
    (ts.isMethodSignature(declaration) || ts.isMethodDeclaration(declaration)) && !isFunctionNode(declaration);
  if (
    !isBodiless ||
    !isEmitterMethod(callName(declaration) ?? "") ||
    overloadsOf(project.checker, declaration).some(isFunctionNode)
  )
    return undefined;
  return implementedBy(project, declaration)
    .map((base) => nativeBehind(project, base))
    .find(Boolean);
}

/** The same for the callee of a call, by the declarations of its name. No overload is picked. */
export function behaviourAt(project: Project, call: Call): Behaviour | undefined {
  const { symbols } = project;
  const declarations = symbols.of(call.expression)?.declarations ?? [];
  const [first] = declarations;
  if (!first) return undefined;
  if (ts.isNewExpression(call))
    return isPlatform(project.originOf(first)) ? nativeOf(`${declaredName(first) ?? ""}.constructor`)?.does : undefined;
  const signatures = declarations.some(ts.isFunctionLike)
    ? declarations.filter(ts.isFunctionLike)
    : signatureDeclarations(symbols.written.orChecked(call.expression));
  return signatures[0] && nativeBehind(project, signatures[0])?.does;
}

/** If a member of a class is one that a stream of the platform calls, as `_write` is: whether it catches what that throws. */
export function streamHookOf(project: Project, member: ts.Node): "caught" | "uncaught" | undefined {
  const name = ts.isClassElement(member) ? declaredName(member) : undefined;
  const way = name?.startsWith("_") ? STREAM_HOOKS.get(name.slice(1)) : undefined;
  const isOfPlatform = (each: ts.Node): boolean =>
    isPlatform(project.originOf(each)) || implementedBy(project, each).some(isOfPlatform);
  return way && implementedBy(project, member).some(isOfPlatform) ? way : undefined;
}
