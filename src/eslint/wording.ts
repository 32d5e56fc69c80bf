import path from "node:path";
import ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { append } from "../analysis/caching/memo.js";
import { tagsOf } from "../analysis/contracts/tags.js";
import { describeSet } from "../analysis/errors/error-set.js";
import type { ErrorType } from "../analysis/errors/error-type.js";
import { tagsToDeclare } from "../analysis/findings/declarers.js";
import { leadOf, type Escape } from "../analysis/findings/escapes.js";
import { siteOf, trailOf } from "../analysis/flow/raise.js";
import type { Project } from "../analysis/program/project.js";
import { isThenable } from "../analysis/program/types.js";
import { callOf, dressed, isLogical, isPromiseMethod } from "../analysis/syntax/expressions.js";
import { calleeLabel, callName, enclosingUnit, isReturned, qualifiedName } from "../analysis/syntax/functions.js";
import { contains, declaredName, lineOf } from "../analysis/syntax/tree.js";
import { addTags } from "../edits/add-tags.js";
import { tagsFor } from "../edits/tag-style.js";
import type { TextEdit } from "../edits/text-edit.js";
import type { Placement } from "./placement.js";

export function listed(names: readonly string[], joiner = "or"): string {
  return names.length < 2 ? names.join("") : `${names.slice(0, -1).join(", ")} ${joiner} ${names.at(-1) ?? ""}`;
}

const plainName = (name: string): string => (name === "Error" ? "an Error" : name);

export const namesOf = (types: readonly ErrorType[], joiner?: string): string =>
  listed([...new Set(types.map(({ name }) => plainName(name)))], joiner);

export function functionName(node: ts.Node): string {
  const name = qualifiedName(node);
  if (name === "default") return "the default export";
  return name === undefined ? "this function" : `\`${name}\``;
}

/** `store.ts:3`, or `line 3` in the file of the report. */
function placeOf(placement: Placement, node: ts.Node, report: ts.Node): string {
  const file = node.getSourceFile();
  if (file === report.getSourceFile()) return `line ${placement.lineOf(node)}`;
  const name = path.basename(file.fileName);
  // The lines of another component are known only to its parser.
  return /(?<!\.svelte)\.[cm]?[jt]sx?$/.test(name) ? `${name}:${lineOf(file, node.getStart())}` : name;
}

/** ` (from `parse`, line 3)`, where an error starts somewhere else than at the site. */
function originOf(placement: Placement, escape: Escape): string {
  const { site } = escape;
  const { raise, start } = leadOf(escape);
  if (!start) return "";
  const where = placeOf(placement, start.site, site);
  if (raise.basis !== "thrown") return ` (from \`${calleeLabel(siteOf(start))}\`, ${where})`;
  const unit = enclosingUnit(start.site);
  if (callName(unit) === calleeLabel(site).replace(/.*\./, "")) return ` (${where})`;
  return unit === enclosingUnit(site)
    ? ""
    : ` (from ${qualifiedName(unit) === undefined ? "" : `${functionName(unit)}, `}${where})`;
}

/** ` "if the key is missing"`: with no class to name, the words of the one tag say what the error is. */
function quotedCondition(project: Project, { raises }: Escape): string {
  const [start, another] = new Set(raises.map((raise) => trailOf(raise).at(-1)?.site));
  const isUnnamed = raises.every(({ type, basis }) => type.kind === "some" && basis === "declared");
  const condition = start && !another && isUnnamed ? tagsOf(project).soleConditionOf(start) : undefined;
  return condition ? ` "${condition}"` : "";
}

/** `lock[Symbol.dispose]`, where the error is not that of the call which a `using` starts with. */
function disposerOf({ site, raises }: Escape): string | undefined {
  const method = declaredName(trailOf(raises[0]).at(-1)?.site ?? site) ?? "";
  const variable = /^\[Symbol\.\w*dispose]$/i.test(method) ? dressed(site).parent : undefined;
  const isUsing = variable && ts.isVariableDeclaration(variable) && variable.parent.flags & ts.NodeFlags.Using;
  return isUsing && trailOf(raises[0]).length === 2 ? `${variable.name.getText()}${method}` : undefined;
}

/** Whether a value is awaited, itself or as one arm of a choice. */
function isAwaited(node: ts.Node): boolean {
  const { parent } = dressed(node);
  const isArm = ts.isConditionalExpression(parent) || (ts.isBinaryExpression(parent) && isLogical(parent));
  const isGathered =
    ts.isIdentifier(node) && ts.isCallExpression(parent) && /^Promise\.(?:all|race)$/.test(calleeLabel(parent));
  return ts.isAwaitExpression(parent) || isGathered || (isArm && isAwaited(parent));
}

/** The words that every message about an escaping error is made of. */
export function wordsFor(
  project: Project,
  placement: Placement,
  escape: Escape,
): Record<"callee" | "errors" | "origin" | "function" | "verb", string> {
  const { site, raises, types, exit, unit } = escape;
  const sets = types.map((type) => {
    const ways = raises.filter((raise) => raise.type === type).map(describeSet);
    return plainName(new Set(ways).size === 1 ? (ways[0] ?? type.name) : type.name);
  });
  const { parent } = site;
  const isChained = ts.isPropertyAccessExpression(parent) && isPromiseMethod(parent.name.text);
  const isCombined = ts.isArrayLiteralExpression(parent) && calleeLabel(parent.parent).startsWith("Promise.");
  const isPassedOn =
    ts.isCallExpression(site) &&
    isReturned(site) &&
    isThenable(project.checker, project.symbols.written.orChecked(site));
  const isPromise =
    raises[0].unawaited === site || isAwaited(callOf(site) ?? site) || isChained || isCombined || isPassedOn;
  const verb = exit === "uncaptured" || (isPromise && exit !== "throws") ? "reject with" : "throw";
  return {
    callee: disposerOf(escape) ?? calleeLabel(site),
    errors: listed([...new Set(sets)]),
    origin: quotedCondition(project, escape) + originOf(placement, escape),
    function: functionName(unit),
    verb,
  };
}

/** The tags that would declare an escape, as words and as edits. */
export function declarationOf(analysis: Analysis, { unit, types }: Escape): { tags: string; edits: TextEdit[] } {
  const { project } = analysis;
  const edits = tagsToDeclare(analysis, unit, types)
    .filter(({ declaration }) => declaration.getSourceFile() === unit.getSourceFile())
    .map((each) => addTags(project, each));
  return { tags: listed(tagsFor(project, unit, types), "and"), edits };
}

/** The function to tag, and with it the member of the project whose contract it inherits. */
export function declarersOf({ contracts, project }: Analysis, { unit }: Escape): string {
  const base = contracts.writtenOn(unit) ? undefined : contracts.of(unit)?.declaration;
  const named = base && project.owns(base) && qualifiedName(base) !== undefined ? [unit, base] : [unit];
  return listed([...new Set(named.map(functionName))], "and");
}

/** Whether the site is what is thrown, and not a call of something that throws. */
export function isThrownOnTheSpot({ site, raises: [raise] }: Escape): boolean {
  const isOperand = ts.findAncestor(site.parent, (at) => ts.isThrowStatement(at) || (!ts.isExpression(at) && "quit"));
  return raise.basis === "thrown" && (raise.via.length === 0 || isOperand !== undefined || ts.isNewExpression(site));
}

const MOST_ORIGINS = 2;

/** A failure that has been inferred, in words that let a reader check it: the callee, the error and where it starts. */
export function sentenceFor(project: Project, placement: Placement, escape: Escape): string {
  const { callee, errors } = wordsFor(project, placement, escape);
  const { raises, types } = escape;
  const [raise] = raises;
  if (raise.basis !== "unknown" && isThrownOnTheSpot(escape)) return `This throws ${errors}`;
  if (raise.basis !== "unknown") {
    const byOrigin = new Map<string, ErrorType[]>();
    for (const type of types) append(byOrigin, originOf(placement, { ...escape, types: [type] }), type);
    const shown = [...byOrigin].slice(0, MOST_ORIGINS).map(([origin, own]) => namesOf(own) + origin);
    const others = [...byOrigin.values()].slice(MOST_ORIGINS).flat();
    return `\`${callee}\` can fail with ${listed(others.length > 0 ? [...shown, ...others.map(({ name }) => plainName(name))] : shown)}`;
  }
  const start = siteOf(trailOf(raise).at(-1) ?? raise);
  if (contains(escape.site, start)) return `Nothing shows that \`${callee}\` cannot fail`;
  return `\`${callee}\` can fail in code that cannot be read (\`${calleeLabel(start)}\`, ${placeOf(placement, start, escape.site)})`;
}
