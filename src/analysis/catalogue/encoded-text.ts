// Text that the encoder which matches a parser has just made.
import ts from "typescript";
import type { Project } from "../program/project.js";
import { armsOf, callSignaturesOf, isAbsent, propertyType } from "../program/types.js";
import { bare, isAccess, pathOf } from "../syntax/expressions.js";
import { accepts, fixedText, formsOf, isHole, isOfKind, typeOf, type Pieces } from "./known-text.js";
import { isPlatformValue, platformArguments } from "./text-sources.js";

const isAlways = (project: Project, node: ts.Expression, test: (text: string) => boolean): boolean =>
  formsOf(project, node, "")
    .map(fixedText)
    .every((text) => text !== undefined && test(text));

const isAll = (project: Project, node: ts.Expression, kind: ts.TypeFlags): boolean =>
  armsOf(typeOf(project, bare(node))).every((arm) => isOfKind(arm, kind));

/** For `undefined`, a function or a symbol, `JSON.stringify` gives no text. */
const hasNoJson = (type: ts.Type): boolean =>
  armsOf(type).some(
    (arm) =>
      isOfKind(arm, ts.TypeFlags.VoidLike | ts.TypeFlags.ESSymbolLike) ||
      arm.getCallSignatures().length + arm.getConstructSignatures().length > 0,
  );

const mayReturnNoJson = (type: ts.Type | undefined): boolean =>
  type !== undefined && callSignaturesOf(type).some((signature) => hasNoJson(signature.getReturnType()));

export function isStringified(project: Project, node: ts.Expression): boolean {
  const [value, replacer, indent] = platformArguments(project, node, ["JSON.stringify"]) ?? [];
  if (!value) return false;
  const type = typeOf(project, bare(value));
  const isBlank = (given: ts.Expression): boolean =>
    armsOf(typeOf(project, given)).every((arm) => isAbsent(arm) || isOfKind(arm, ts.TypeFlags.NumberLike)) ||
    isAlways(project, given, (text) => /^[ \t\r\n]*$/.test(text));
  return (
    !hasNoJson(type) &&
    !armsOf(type).some((arm) => mayReturnNoJson(propertyType(project.checker, arm, "toJSON"))) &&
    !mayReturnNoJson(replacer && typeOf(project, replacer)) &&
    (!indent || isBlank(indent))
  );
}

export const isUriEncoded = (project: Project, node: ts.Expression): boolean =>
  platformArguments(project, node, ["encodeURI", "encodeURIComponent"]) !== undefined;

export function isBase64Encoded(project: Project, node: ts.Expression): boolean {
  if (platformArguments(project, node, ["btoa", "buffer.btoa", "WindowOrWorkerGlobalScope.btoa"])) return true;
  const [encoding] = platformArguments(project, node, ["Buffer.toString"]) ?? [];
  return encoding !== undefined && isAlways(project, encoding, (text) => text === "base64");
}

/** A bigint in a template, in `String`, or by its `toString` with no other radix than ten. */
export function isTextOfBigInt(project: Project, node: ts.Expression): boolean {
  const radix = platformArguments(project, node, ["BigInt.toString"]);
  if (radix) return radix.every((each) => isAlways(project, each, (text) => text === "10"));
  const [value = node] = platformArguments(project, node, ["String"]) ?? [];
  return isAll(project, value, ts.TypeFlags.BigIntLike);
}

/** `re.source, re.flags`, side by side. Under other flags a source can be invalid. */
export function isSourceWithItsFlags(project: Project, [source, flags]: readonly ts.Expression[]): boolean {
  const ownerOf = (given: ts.Expression | undefined, name: string): string | undefined => {
    const node = given && bare(given);
    return node && isAccess(node) && isPlatformValue(project, node, [name]) ? pathOf(node.expression) : undefined;
  };
  const owner = ownerOf(source, "RegExp.source");
  return owner !== undefined && owner === ownerOf(flags, "RegExp.flags");
}

/**
 * Escaped text is any number of atoms, so it fits where both nothing and this do. This compiles neither in a class,
 * a name or an escape, nor before a quantifier.
 */
const ATOMS = "(?:[])^";

/** A pattern whose holes are all made by `RegExp.escape`. */
export function isEscapedPattern(project: Project, pattern: Pieces, flags: string): boolean {
  const compilesWith = (filling: string): boolean =>
    accepts(() => new RegExp(pattern.map((piece) => (isHole(piece) ? filling : piece)).join(""), flags));
  return (
    pattern.filter(isHole).every((hole) => platformArguments(project, hole, ["RegExp.escape"])) &&
    ["", ATOMS].every(compilesWith)
  );
}
