import ts from "typescript";
import { addsListener, behaviourOf, type Behaviour } from "../catalogue/behaviours.js";
import { platformName } from "../catalogue/names.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import type { Call } from "../syntax/expressions.js";
import { callName, isFunctionNode } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";
import { implementedBy, overloadsOf, signatureDeclarations } from "./inheritance.js";

/** What a function does with its callbacks: one of the platform, or one that only gives new types to an emitter's method. */
export function behaviourBehind(project: Project, declaration: ts.Node): Behaviour | undefined {
  if (isPlatform(project.originOf(declaration))) return behaviourOf(platformName(declaration));
  const isBodiless =
    (ts.isMethodSignature(declaration) || ts.isMethodDeclaration(declaration)) && !isFunctionNode(declaration);
  if (
    !isBodiless ||
    !addsListener(callName(declaration) ?? "") ||
    overloadsOf(project.checker, declaration).some(isFunctionNode)
  )
    return undefined;
  return implementedBy(project.checker, declaration)
    .map((base) => behaviourBehind(project, base))
    .find(Boolean);
}

/** The same for the callee of a call, by the declarations of its name. No overload is picked. */
export function behaviourAt(project: Project, call: Call): Behaviour | undefined {
  const { symbols } = project;
  const declarations = symbols.of(call.expression)?.declarations ?? [];
  const [first] = declarations;
  if (!first) return undefined;
  if (ts.isNewExpression(call))
    return isPlatform(project.originOf(first)) ? behaviourOf(`${declaredName(first) ?? ""}.constructor`) : undefined;
  const signatures = declarations.some(ts.isFunctionLike)
    ? declarations.filter(ts.isFunctionLike)
    : signatureDeclarations(symbols.written.orChecked(call.expression));
  return signatures[0] && behaviourBehind(project, signatures[0]);
}
