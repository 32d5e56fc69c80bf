// Docs that say in words, and not in a tag, that their function can fail.
import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { isDeclarable, type Escape } from "../flow/escapes.js";
import { returnedPastCatch } from "../flow/past-catch.js";
import { docCommentsOf, docHostsOf } from "./doc-comments.js";
import { implementedBy, overloadsOf } from "./inheritance.js";
import { readDescription } from "./tag-text.js";

const VERB = String.raw`throws|rejects|(?:will|may|might|can|could|and|or|otherwise|else)(?: also)? (?:throw|reject|be rejected)`;
/** What follows the verb tells failing from "rejects the invitation" and "throws away the cache". */
const FAILS = new RegExp(
  String.raw`\b(?:${VERB})(?= ?$| ?:| (?:with|if|when|unless|on|otherwise)\b| (?:an? )?(?:\x60|\{@link )?(?:\w*error|exception)\b)` +
    String.raw`|\b(?:error|exception) (?:is|(?:will|may|can) be) (?:thrown|raised)\b|\b(?:can|may) fail (?:if|when|with an? (?:error|exception))\b`,
  "i",
);
const DENIES = /\b_?(?:never|not|no|nor|neither|without|rather than|instead of)_?\b|n't\b/i;
/** "Retries if the task throws" speaks of other code. */
const SUPPOSES = /\b(?:if|when|whenever|unless|whether|case|until)\b/i;

function saysItFails(description: string): boolean {
  return description.split(/[.;,()\n]/).some((clause) => {
    const found = FAILS.exec(clause);
    if (!found) return false;
    const before = clause.slice(0, found.index);
    const isAlternative = /(?<!throws )\b(?:or|otherwise|else) $/.test(before);
    return !DENIES.test(before) && (isAlternative || !SUPPOSES.test(before));
  });
}

function descriptionsOf(declaration: ts.Node): string[] {
  const { text } = declaration.getSourceFile();
  return docHostsOf(declaration)
    .flatMap(docCommentsOf)
    .map(({ pos, end }) => readDescription(text.slice(pos, end)));
}

/** Whether the errors have no class of their own, so that a tag would add little to what the function's doc says. */
export function isToldInProse({ project, contracts }: Analysis, escape: Escape): boolean {
  const { unit, types } = escape;
  if (!types.every((type) => type.kind === "some" || (type.kind === "class" && type.builtin))) return false;
  if (!isDeclarable(escape) || ts.isSourceFile(unit) || ts.isClassLike(unit)) return false;
  // `@throws {never}` says the opposite, and a catch clause that is passed by is a fault of its own.
  if (contracts.of(unit) || returnedPastCatch(escape)) return false;
  const tells = (declaration: ts.Node): boolean => descriptionsOf(declaration).some(saysItFails);
  const { checker } = project;
  return tells(unit) || [...overloadsOf(checker, unit), ...implementedBy(checker, unit)].some(tells);
}
