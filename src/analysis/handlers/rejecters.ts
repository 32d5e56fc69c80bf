import ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";
import { platformName } from "../catalogue/names.js";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { callTaking, isAssignment, lastName } from "../syntax/expressions.js";
import { initializerOf, parametersOf } from "../syntax/functions.js";
import { declaredName, findAll } from "../syntax/tree.js";
import { keyOfName } from "./keys.js";

const OF_PLATFORM = new Set(["Promise.reject", "PromiseWithResolvers.reject"]);
const DEEPEST_ALIAS = 3;

function isSecondOfExecutor(node: ts.Node): boolean {
  const taker = ts.isParameter(node) && node.parent.parameters[1] === node ? callTaking(node.parent) : undefined;
  return taker !== undefined && lastName(taker.expression) === "Promise";
}

/** The variable or member that the value at `use` is put in. */
function placesOf({ checker, symbols }: Project, use: ts.Identifier): readonly ts.Node[] {
  const { parent } = use;
  if (isAssignment(parent) && parent.right === use) return symbols.of(parent.left)?.declarations ?? [];
  if (!ts.isPropertyAssignment(parent) && !ts.isShorthandPropertyAssignment(parent)) return [];
  const expected = checker.getContextualType(parent.parent)?.getNonNullableType();
  return [parent, ...(expected?.getProperty(declaredName(parent) ?? "")?.declarations ?? [])];
}

/** Where the executors of a file put their `reject` for later. */
const storesIn = weakMemo((project: Project) =>
  memo((file: ts.SourceFile) => {
    const rejecters = file.text.includes("new Promise") ? findAll(file, ts.isParameter).filter(isSecondOfExecutor) : [];
    return new Set(
      rejecters.flatMap((each) => project.symbols.referencesTo(each)).flatMap((use) => placesOf(project, use)),
    );
  }),
);

function declarationBehind(project: Project, callee: ts.Expression): ts.Node | undefined {
  const declaration = project.symbols.declarationOf(callee);
  if (!declaration || !ts.isBindingElement(declaration)) return declaration;
  const key = declaration.propertyName ? keyOfName(project, declaration.propertyName) : declaredName(declaration);
  return project.checker.getTypeAtLocation(declaration.parent).getProperty(key ?? "")?.valueDeclaration;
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
  const declaration = depth <= DEEPEST_ALIAS ? declarationBehind(project, callee) : undefined;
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
