import ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";
import { platformName } from "../catalogue/names.js";
import { DEEPEST_HELPER } from "../limits/limits.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { isAssignment } from "../syntax/expressions.js";
import { fateOf } from "../syntax/fate.js";
import { initializerOf, isFunctionNode, isSettler, parametersOf } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName } from "../syntax/tree.js";
import { keyOfName } from "./keys.js";

const OF_PLATFORM = new Set(["Promise.reject", "PromiseWithResolvers.reject"]);

/** 0 for the `resolve` of an executor, 1 for its `reject`. */
const placeInExecutor = (node: ts.Node): number =>
  ts.isParameter(node) && isSettler(node) ? node.parent.parameters.indexOf(node) : -1;

const isSecondOfExecutor = (node: ts.Node): boolean => placeInExecutor(node) === 1;

/** Whether a declaration is that of a function which fulfils a promise with its argument. */
export function isResolver(project: Project, declaration: ts.Node): boolean {
  const origin = ts.isBindingElement(declaration) ? memberBehind(project, declaration) : declaration;
  if (!origin || !isPlatform(project.originOf(origin))) return placeInExecutor(declaration) === 0;
  return /^Promise(?:WithResolvers)?\.resolve$/.test(platformName(origin));
}

/** The variable or member that the value at `use` is put in. */
function placesOf({ checker, symbols }: Project, use: ts.Identifier): readonly ts.Node[] {
  const fate = fateOf(use);
  if (fate.kind === "stored" && isAssignment(fate.by)) return symbols.of(fate.by.left)?.declarations ?? [];
  if (fate.kind !== "property") return [];
  const expected = checker.getContextualType(fate.by)?.getNonNullableType();
  return [fate.member, ...(expected?.getProperty(declaredName(fate.member) ?? "")?.declarations ?? [])];
}

/** Where the executors of a file put their `reject` for later. */
const storesIn = weakMemo((project: Project) =>
  memo((file: ts.SourceFile) => {
    const rejecters = outlineOf(file)
      .units.filter(isFunctionNode)
      .flatMap(({ parameters }) => parameters.filter(isSecondOfExecutor));
    return new Set(
      rejecters.flatMap((each) => project.symbols.referencesTo(each)).flatMap((use) => placesOf(project, use)),
    );
  }),
);

function memberBehind(project: Project, element: ts.BindingElement): ts.Node | undefined {
  const key = element.propertyName ? keyOfName(project, element.propertyName) : declaredName(element);
  return project.checker.getTypeAtLocation(element.parent).getProperty(key ?? "")?.valueDeclaration;
}

/** Whether a function of the project always hands its first argument to one that rejects. */
function forwards(project: Project, callee: ts.Expression, depth: number): boolean {
  const helper = project.symbols.functionOf(callee);
  const [parameter] = helper ? parametersOf(helper) : [];
  if (!helper || !parameter) return false;
  const steps = ts.isBlock(helper.body)
    ? helper.body.statements.filter(ts.isExpressionStatement).map(({ expression }) => expression)
    : [helper.body];
  return steps
    .filter(ts.isCallExpression)
    .some(
      ({ expression, arguments: [reason] }) =>
        !!reason && project.symbols.variableOf(reason) === parameter && rejects(project, expression, depth + 1),
    );
}

function rejects(project: Project, callee: ts.Expression, depth: number): boolean {
  const named = depth <= DEEPEST_HELPER ? project.symbols.declarationOf(callee) : undefined;
  const declaration = named && ts.isBindingElement(named) ? memberBehind(project, named) : named;
  if (!declaration) return false;
  if (isPlatform(project.originOf(declaration))) return OF_PLATFORM.has(platformName(declaration));
  if (isSecondOfExecutor(declaration)) return true;
  if (project.symbols.functionOf(callee)) return forwards(project, callee, depth);
  const alias = initializerOf(declaration);
  if (alias && rejects(project, alias, depth + 1)) return true;
  const files = [callee, declaration].map((node) => node.getSourceFile());
  return files.some((file) => !file.isDeclarationFile && storesIn(project)(file).has(declaration));
}

/** Whether a call rejects a promise: it is of `Promise.reject`, or of the `reject` of an executor or `withResolvers`. */
export const isRejecter = (project: Project, { expression }: ts.CallExpression): boolean =>
  rejects(project, expression, 0);
