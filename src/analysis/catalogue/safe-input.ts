import ts from "typescript";
import type { Project } from "../program/project.js";
import { armsOf, callSignaturesOf, isAbsent, isUntyped } from "../program/types.js";
import { argumentsOf, bare, type Call } from "../syntax/expressions.js";
import {
  isBase64Encoded,
  isEscapedPattern,
  isSourceWithItsFlags,
  isStringified,
  isTextOfBigInt,
  isUriEncoded,
} from "./encoded-text.js";
import {
  accepts,
  fixedText,
  formsOf,
  isHole,
  isOfKind,
  onlyHole,
  regExpLiteral,
  typeOf,
  type Pieces,
} from "./known-text.js";
import { isBehindCanParse } from "./prior-checks.js";
import { parsesWithAnyFilling, startsWithAddress } from "./safe-urls.js";
import { hasPlatformMember } from "./text-sources.js";
import type { Input } from "./throwers.js";

/** A call of a parser, with one of the forms that its arguments can take. */
interface Parse {
  readonly project: Project;
  readonly input: Input;
  readonly call: Call;
  readonly text: Pieces;
  /** The base of a URL, or the flags of a pattern. */
  readonly second: Pieces | undefined;
}

/** Input is exempt if each form that it can take has one of these proofs, and for no other reason. */
const PROOFS: Readonly<Record<string, (parse: Parse) => boolean>> = {
  "constants that the real parser takes": isAcceptedConstant,
  "a value that is no string": isNoString,
  "what the matching encoder has just made": isJustEncoded,
  "a URL with holes only after a fixed host": ({ project, input, text, second }) =>
    input === "url" && !startsWithAddress(project, text) && parsesWithAnyFilling(project, text, second),
  "an address of the platform's own": ({ project, input, text, second }) =>
    input === "url" && startsWithAddress(project, text) && parsesWithAnyFilling(project, text, second),
  "an unchanged value behind URL.canParse": ({ project, input, call }) =>
    input === "url" && isBehindCanParse(project, call),
};

const PARSERS: Readonly<Record<Input, (text: string, second: string | undefined) => unknown>> = {
  json: (text): unknown => JSON.parse(text),
  url: (text, base) => new URL(text, base),
  uri: (text) => decodeURIComponent(text),
  base64: (text) => atob(text),
  integer: (text) => BigInt(text),
  pattern: (text, flags) => new RegExp(text, flags),
};

const ENCODERS: Readonly<Partial<Record<Input, (project: Project, node: ts.Expression) => boolean>>> = {
  json: isStringified,
  uri: isUriEncoded,
  base64: isBase64Encoded,
  integer: isTextOfBigInt,
};

function isAcceptedConstant({ input, text, second }: Parse): boolean {
  const [fixed, fixedSecond] = [fixedText(text), second && fixedText(second)];
  if (fixed === undefined || (second && fixedSecond === undefined)) return false;
  return accepts(() => PARSERS[input](fixed, fixedSecond));
}

/** Whether `BigInt` or `RegExp` takes every value of a type without parsing it. Untyped input is not taken for text. */
function needsNoParsing(project: Project, input: Input, type: ts.Type): boolean {
  const isTaken = (arm: ts.Type): boolean =>
    input === "integer"
      ? isOfKind(arm, ts.TypeFlags.NumberLike | ts.TypeFlags.BigIntLike | ts.TypeFlags.BooleanLike)
      : hasPlatformMember(project, arm, "source", ["RegExp.source"]);
  return (
    (input === "integer" || input === "pattern") &&
    armsOf(project.checker.getBaseConstraintOfType(type) ?? type).every(
      (arm) => isUntyped(arm) || isAbsent(arm) || isTaken(arm),
    )
  );
}

/** With new flags a RegExp is parsed again, and `u` and `v` make the grammar stricter. */
function takesFlags(project: Project, pattern: ts.Expression, flags: Pieces): boolean {
  const fixed = fixedText(flags);
  if (fixed === undefined) return flags.every((piece) => isHole(piece) && isUntyped(typeOf(project, piece)));
  const source = regExpLiteral(project, pattern)?.source;
  const isStricter = source === undefined && /[uv]/.test(fixed) && !isUntyped(typeOf(project, pattern));
  return !isStricter && accepts(() => new RegExp(source ?? "", fixed));
}

function isNoString({ project, input, call, text, second }: Parse): boolean {
  const [given] = argumentsOf(call);
  if (!given || (input !== "integer" && input !== "pattern")) return false;
  const isTaken = (node: ts.Expression): boolean => needsNoParsing(project, input, typeOf(project, node));
  // One arm of a choice, as in `count ?? "0"`. A value in a template has other pieces around it.
  const arm = text.length === 1 ? onlyHole(text) : undefined;
  const isTypedArm = arm !== undefined && !isUntyped(typeOf(project, arm)) && isTaken(arm);
  if (!isTypedArm && !(isTaken(given) && isTaken(bare(given)))) return false;
  return !second || takesFlags(project, arm ?? given, second);
}

function isJustEncoded({ project, input, call, text, second }: Parse): boolean {
  if (input === "pattern") {
    const flags = fixedText(second ?? []);
    return flags === undefined
      ? isSourceWithItsFlags(project, argumentsOf(call))
      : isEscapedPattern(project, text, flags);
  }
  const hole = onlyHole(text);
  return hole !== undefined && (ENCODERS[input]?.(project, hole) ?? false);
}

/** Tells when the input of a parsing function cannot make it fail. */
export class SafeInput {
  constructor(private readonly project: Project) {}

  /** With no `call`, the parser is passed by name, as the argument `reference`. */
  isSafe(input: Input, call: Call | undefined, reference?: ts.Node): boolean {
    if (!call) return reference !== undefined && this.isHandedNoString(input, reference);
    const { project } = this;
    const [first, other] = argumentsOf(call);
    if (!first) return input === "pattern";
    if (argumentsOf(call).some(ts.isSpreadElement)) return false;
    const isRead = other !== undefined && (input === "url" || input === "pattern");
    const seconds = isRead ? formsOf(project, other, "") : [undefined];
    const proofs = Object.values(PROOFS);
    return formsOf(project, first).every((text) =>
      seconds.every((second) => proofs.some((proves) => proves({ project, input, call, text, second }))),
    );
  }

  private isHandedNoString(input: Input, reference: ts.Node): boolean {
    const { checker } = this.project;
    if ((input !== "integer" && input !== "pattern") || !ts.isExpression(reference)) return false;
    const expected = checker.getContextualType(reference);
    const signatures = expected ? callSignaturesOf(expected) : [];
    return (
      signatures.length > 0 &&
      signatures.every(({ parameters: [value, next] }) => {
        // `RegExp` would take the index that `map` hands it for flags.
        if (!value || (next && input === "pattern")) return false;
        return needsNoParsing(this.project, input, checker.getTypeOfSymbol(value));
      })
    );
  }
}
