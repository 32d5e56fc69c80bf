import path from "node:path";
import ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { tagsOf } from "../analysis/contracts/tags.js";
import { describeSet } from "../analysis/errors/error-set.js";
import type { ErrorType } from "../analysis/errors/error-type.js";
import { tagsToDeclare } from "../analysis/findings/declarers.js";
import type { Escape } from "../analysis/findings/escapes.js";
import { clipped, labelOf } from "../analysis/findings/labels.js";
import {
  enteredBy,
  guardOf,
  isImplementation,
  likeliestOf,
  packageOf,
  storiesOf,
  type Story,
} from "../analysis/findings/stories.js";
import { trailOf } from "../analysis/flow/raise.js";
import type { Project } from "../analysis/program/project.js";
import { isThenable } from "../analysis/program/types.js";
import { callOf, dressed, isCall, isPromiseMethod, lastName } from "../analysis/syntax/expressions.js";
import { fateOf } from "../analysis/syntax/fate.js";
import { callName, qualifiedName } from "../analysis/syntax/functions.js";
import { contains, declaredName, lineOf } from "../analysis/syntax/tree.js";
import { addTags } from "../edits/add-tags.js";
import { tagsFor } from "../edits/tag-style.js";
import type { TextEdit } from "../edits/text-edit.js";
import type { Placement } from "./placement.js";

const LONGEST_MESSAGE = 400;
const LONGEST_SENTENCE = 240;
const LONGEST_LIST = 90;
const LONGEST_WAY = 110;
const LONGEST_QUOTE = 70;

/** The data of a message, with its longest parts cut until the whole can be read at a glance. */
export function fitted(template: string, data: Readonly<Record<string, string>>): Record<string, string> {
  const keys = Array.from(template.matchAll(/\{\{(\w+)\}\}/g), ([, key = ""]) => key);
  const room = LONGEST_MESSAGE - template.replaceAll(/\{\{\w+\}\}/g, "").length;
  let most = room;
  while (keys.reduce((sum, key) => sum + Math.min(most, data[key]?.length ?? 0), 0) > room) most--;
  return Object.fromEntries(Object.entries(data).map(([key, text]) => [key, clipped(text, most)]));
}

/** `A, B or C`. A long list ends in a count. */
export function listed(names: readonly string[], joiner = "or"): string {
  let count = Math.min(names.length, 2);
  while (count < names.length && names.slice(0, count + 1).join(", ").length <= LONGEST_LIST) count++;
  const shown = count < names.length - 1 ? [...names.slice(0, count), `${names.length - count} more`] : names;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} ${joiner} ${shown.at(-1) ?? ""}`;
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
export function placeOf(placement: Placement, node: ts.Node, report: ts.Node): string {
  const file = node.getSourceFile();
  if (file === report.getSourceFile()) return `line ${placement.lineOf(node)}`;
  // Many files are called index.
  const name = file.fileName
    .split("/")
    .slice(path.basename(file.fileName).startsWith("index.") ? -2 : -1)
    .join("/");
  // The lines of another component are known only to its parser.
  return /(?<!\.svelte)\.[cm]?[jt]sx?$/.test(name) ? `${name}:${lineOf(file, node.getStart())}` : name;
}

const code = (text: string): string => `\`${text}\``;

/** The functions on the way, as they are declared. The first is left out where the callee has named it. */
function functionsOn(project: Project, { calls, start }: Story): string[] {
  return calls.flatMap((call, index) => {
    const entered = enteredBy(call, calls[index + 1] ?? start);
    const name = entered && qualifiedName(entered);
    if (!entered || name === undefined || name === "default") return index > 0 ? labelOf(call) : [];
    const isNamed = labelOf(call).split(/[. ]/).at(-1) === callName(entered);
    return index > 0 || !isNamed || isImplementation(project, call, entered) ? name : [];
  });
}

/** `a` → `b` → `c`. A long way loses its middle. */
function chained(names: readonly string[]): string {
  const tail = names.slice(1);
  while (tail.length > 1 && [names[0], ...tail].join(" → ").length > LONGEST_WAY) tail.shift();
  const gap = tail.length < names.length - 1 ? ["…"] : [];
  return [...names.slice(0, 1), ...gap, ...tail].join(" → ");
}

/** What a failure starts at, unless that is a `throw`: `save` of typeorm. */
function sourceOf(project: Project, story: Story): string {
  const { raise, start, declaration } = story;
  const owner = packageOf(project, story);
  const isKept = raise.basis === "assumed" && !declaration && /^new Promise$|withResolvers$/.test(labelOf(start));
  return `${code(labelOf(start))}${owner === undefined ? "" : ` of ${owner}`}${isKept ? ", whose `reject` is kept" : ""}`;
}

/** ` (from `load` → `parse`, line 3)`, where a failure starts somewhere else than at the site. */
function originOf(project: Project, placement: Placement, site: ts.Node, story: Story): string {
  if (contains(site, story.start)) return "";
  const way = functionsOn(project, story).map(code);
  if (story.raise.basis !== "thrown") way.push(sourceOf(project, story));
  const where = placeOf(placement, story.start, site);
  return way.length > 0 ? ` (from ${chained(way)}, ${where})` : ` (${where})`;
}

/** ` if `!user``, for a `throw`. */
function conditionOf(story: Story): string {
  const guard = guardOf(story);
  return guard ? ` ${guard.outcome ? "if" : "unless"} ${code(clipped(guard.condition.getText(), LONGEST_QUOTE))}` : "";
}

/** ` "if the key is missing"`: with no class to name, the words of the one tag say what the error is. */
function quotedCondition(project: Project, { raises }: Escape): string {
  const [start, another] = new Set(raises.map((raise) => trailOf(raise).at(-1)?.site));
  const isUnnamed = raises.every(({ type, basis }) => type.kind === "some" && basis === "declared");
  const condition = start && !another && isUnnamed ? tagsOf(project).soleConditionOf(start) : undefined;
  return condition ? ` "${clipped(condition, LONGEST_LIST)}"` : "";
}

/** `lock[Symbol.dispose]`, where the error is not that of the call which a `using` starts with. */
function disposerOf({ site, raises }: Escape): string | undefined {
  const method = declaredName(trailOf(raises[0]).at(-1)?.site ?? site) ?? "";
  const variable = /^\[Symbol\.\w*dispose]$/i.test(method) ? dressed(site).parent : undefined;
  const isUsing = variable && ts.isVariableDeclaration(variable) && variable.parent.flags & ts.NodeFlags.Using;
  return isUsing && trailOf(raises[0]).length === 2 ? `${variable.name.getText()}${method}` : undefined;
}

/** Whether the errors of a site come in a promise. */
function isRejection({ checker, symbols }: Project, { site, raises, exit, unit }: Escape): boolean {
  if (exit === "uncaptured") return true;
  if (exit === "throws" && !ts.isSourceFile(unit)) return false;
  if (raises[0].unawaited === site) return true;
  const fate = fateOf(callOf(site) ?? site, { lists: true });
  if (fate.kind === "member") return isPromiseMethod(lastName(fate.by));
  if (fate.kind === "passed") return labelOf(fate.by).startsWith("Promise.") && (fate.value !== site || !isCall(site));
  if (fate.kind === "returned") return isCall(site) && isThenable(checker, symbols.written.orChecked(site));
  return fate.kind === "awaited";
}

/** The classes of an escape, each with what has been caught of it, and the likeliest first. */
function classesOf({ raises, types }: Escape): string[] {
  const ranked = new Set(storiesOf(raises).map(({ raise }) => raise.type));
  const names = [...ranked]
    .filter((type) => types.includes(type))
    .map((type) => {
      const [set = type.name, another] = new Set(raises.filter((raise) => raise.type === type).map(describeSet));
      return plainName(another === undefined && set.length <= LONGEST_LIST ? set : type.name);
    });
  return [...new Set(names)];
}

/** The words that every message about an escaping error is made of. */
export function wordsFor(
  project: Project,
  placement: Placement,
  escape: Escape,
): Record<"callee" | "errors" | "origin" | "function" | "verb", string> {
  const { site, raises, unit } = escape;
  return {
    callee: disposerOf(escape) ?? labelOf(site),
    errors: listed(classesOf(escape)),
    origin: quotedCondition(project, escape) + originOf(project, placement, site, likeliestOf(raises)),
    function: functionName(unit),
    verb: isRejection(project, escape) ? "reject with" : "throw",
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
export function isThrownOnTheSpot({ site, raises }: Escape): boolean {
  const { raise, start } = likeliestOf(raises);
  const isOperand = ts.findAncestor(site.parent, (at) => ts.isThrowStatement(at) || (!ts.isExpression(at) && "quit"));
  return (
    raise.basis === "thrown" &&
    (raise.via.length === 0 || isOperand !== undefined || (ts.isNewExpression(site) && contains(site, start)))
  );
}

/** The likeliest failure of a site, in words that let a reader judge it: the error, its guard and the way to it. */
export function sentenceFor(project: Project, placement: Placement, escape: Escape): string {
  const { site, raises, types } = escape;
  const story = likeliestOf(raises);
  const { raise, start } = story;
  const isOnTheSpot = contains(site, start);
  const callee = start === site ? sourceOf(project, story) : code(labelOf(site));
  const origin = originOf(project, placement, site, story);
  if (raise.basis === "unknown")
    return isOnTheSpot
      ? `Nothing shows that ${code(labelOf(site))} cannot fail`
      : `${callee} can fail in code that cannot be read${origin}`;
  if (isThrownOnTheSpot(escape)) return `This throws ${listed(classesOf(escape))}`;
  const name = plainName(raise.type.name);
  const others = types.filter((type) => plainName(type.name) !== name && type.kind !== "some");
  const subject = disposerOf(escape);
  const failure = `${subject === undefined ? callee : code(subject)} can fail with ${name}${conditionOf(story)}${origin}`;
  if (others.length === 0) return failure;
  const whole = `${failure}, or with ${namesOf(others)}`;
  return whole.length <= LONGEST_SENTENCE ? whole : `${failure}, or with ${others.length} more`;
}
