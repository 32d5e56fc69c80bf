import ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";
import { noteEveryFile } from "../caching/reads.js";
import type { Condition } from "../catalogue/callees.js";
import { presenceOf } from "../catalogue/options.js";
import { majorVersionOf } from "../program/manifests.js";
import type { Project } from "../program/project.js";
import { isThenable, presentArms } from "../program/types.js";
import { argumentsOf, bare, callOf, isCall, lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { initializerOf } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";

const isText = (node: ts.Node | undefined, text: string): boolean =>
  node !== undefined && ts.isStringLiteralLike(node) && node.text === text;

/** The call that made what another is called on: `new Queue(options)` for `queue.add()`, `pLimit(options)` for `limit()`. */
export function makerOf({ symbols }: Project, call: Call): Call | undefined {
  const subject = bare(receiverOf(call) ?? call.expression);
  const declaration = symbols.declarationOf(subject);
  const value = bare((declaration && initializerOf(declaration)) ?? subject);
  return isCall(value) ? value : undefined;
}

function isChainedWith(project: Project, call: Call, method: string): boolean {
  const links = new Set([call]);
  for (const link of links) {
    const earlier = makerOf(project, link);
    if (earlier) links.add(earlier);
  }
  return [...links].some(({ expression }) => lastName(expression) === method);
}

function callsMethod(project: Project, packages: readonly string[], name: string, first: string | undefined): boolean {
  const isTheirs = (node: ts.Node): boolean => packages.includes(project.originOf(node).packageName ?? "");
  const isOnTheirs = (call: Call): boolean => {
    const receiver = receiverOf(call);
    const owners = receiver ? presentArms(project.symbols.written.orChecked(receiver)) : [];
    const symbols = [project.symbols.of(call.expression), ...owners.map((owner) => owner.getSymbol())];
    return symbols.some((symbol) => symbol?.declarations?.some(isTheirs));
  };
  return project
    .ownFiles()
    .flatMap((file) => outlineOf(file).memberUses.get(name) ?? [])
    .flatMap((use) => callOf(use) ?? [])
    .some((call) => (first === undefined || isText(argumentsOf(call)[0], first)) && isOnTheirs(call));
}

function importsModule(file: ts.SourceFile, name: string): boolean {
  const isLoader = ({ expression }: Call): boolean =>
    expression.kind === ts.SyntaxKind.ImportKeyword || lastName(expression) === "require";
  return (
    file.text.includes(name) &&
    (file.statements.some((each) => ts.isImportDeclaration(each) && isText(each.moduleSpecifier, name)) ||
      outlineOf(file).calls.some((call) => isLoader(call) && isText(call.arguments[0], name)))
  );
}

/** The answers that are the same all over a program. */
const answersOf = weakMemo<Project, Map<Condition, boolean>>(() => new Map());

const versionsOf = weakMemo((file: ts.SourceFile) => memo((name: string) => majorVersionOf(name, file.fileName)));

/** Whether the condition of an entry for `packages` holds where one of their functions is named. */
export function holds(
  project: Project,
  condition: Condition,
  packages: readonly string[],
  reference: ts.Node,
): boolean {
  if ("installed" in condition) return versionsOf(reference.getSourceFile())(condition.installed) === condition.major;
  const call = callOf(reference);
  if ("chainedWith" in condition) return call !== undefined && isChainedWith(project, call, condition.chainedWith);
  if ("givenPromise" in condition)
    return (call ? argumentsOf(call) : []).some(
      (each) => !ts.isFunctionLike(each) && isThenable(project.checker, project.symbols.written.orChecked(each)),
    );
  if ("options" in condition) {
    const given = [call, call && makerOf(project, call)].flatMap((each) => (each ? argumentsOf(each) : []));
    return condition.options.some((option) => presenceOf(project, option, given) !== "absent");
  }
  noteEveryFile();
  const answer =
    answersOf(project).get(condition) ??
    ("calls" in condition
      ? callsMethod(project, packages, condition.calls, condition.with)
      : project.ownFiles().some((file) => importsModule(file, condition.imports)));
  answersOf(project).set(condition, answer);
  return answer;
}
