import ts from "typescript";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { armsOf } from "../program/types.js";
import { argumentsOf, isCall, lastName, pathOf, receiverOf, type Call } from "../syntax/expressions.js";
import { returnedExpressions } from "../syntax/functions.js";
import { isGuardedBy } from "../syntax/guards.js";
import { accepts, KnownText } from "./known-text.js";
import { isCheckedBefore } from "./prior-checks.js";
import { isSafeUrl } from "./safe-urls.js";
import { derivationOf, isMatched, isRawInput, passedFor } from "./text-sources.js";
import type { Input } from "./throwers.js";

/** A class made by wasm-bindgen hands its records over as JSON. A member that takes text may hand back someone else's. */
function isWasmAccessor(member: ts.Node): boolean {
  const { parent } = member;
  const takesText =
    ts.isFunctionLike(member) && member.parameters.some((each) => /\bstring\b|Uint8Array|Message/.test(each.getText()));
  return (
    !takesText && ts.isClassDeclaration(parent) && parent.members.some((each) => /^free\(\): void/.test(each.getText()))
  );
}

/** A decoder that has found its value to be tagged `"bigint"` reads digits that an encoder wrote. */
function isMarkedBigInt(call: Call): boolean {
  const isMark = (node: ts.Node): boolean => ts.isStringLiteralLike(node) && /^big_?int$/i.test(node.text);
  const clause = ts.findAncestor(call, (at) => (ts.isFunctionLike(at) ? "quit" : ts.isCaseClause(at)));
  // `typeof` speaks of a value that needs no parsing, and so of another one.
  if (clause && ts.isCaseClause(clause) && isMark(clause.expression))
    return !ts.isTypeOfExpression(clause.parent.parent.expression);
  return isGuardedBy(
    call,
    (test) =>
      ts.isBinaryExpression(test) &&
      test.operatorToken.getText().startsWith("==") &&
      isMark(test.right) &&
      !ts.isTypeOfExpression(test.left),
  );
}

/**
 * JSON has no large integers, so a record holds them as text. That is its format, unless the record is raw input, settings or an
 * object of the platform, such as a form's field.
 */
function isFieldOfRecord(project: Project, node: ts.Expression): boolean {
  if (!ts.isPropertyAccessExpression(node) || isRawInput(node)) return false;
  if (/(?:^|\.)(?:env|flags|opt(?:ion)?s)\./i.test(pathOf(node) ?? "")) return false;
  const declaration = project.symbols.declarationOf(node);
  return !declaration || !isPlatform(project.originOf(declaration));
}

const isGiven = (node: ts.Expression, text: string): boolean =>
  ts.isCallExpression(node) && node.arguments.some((each) => ts.isStringLiteralLike(each) && each.text === text);

const escapesMatches = (node: ts.Expression): boolean => isGiven(node, "\\$&");

/** Tells when the input of a parsing function cannot make it fail. */
export class SafeInput {
  private readonly known: KnownText;

  constructor(private readonly project: Project) {
    this.known = new KnownText(project);
  }

  isSafe(input: Input, call: Call | undefined): boolean {
    // Passed by name, these two are as likely to be given a number or a RegExp as a string.
    if (!call) return input === "integer" || input === "pattern";
    const [text, second] = argumentsOf(call);
    if (!text || isCheckedBefore(this.project.symbols, call)) return true;
    switch (input) {
      case "json":
        return this.known.isWritten(
          text,
          JSON.parse,
          (node) => this.known.comesFrom(node, /^JSON\.stringify$/) || this.saysJson(node),
        );
      case "uri":
        return this.known.isWritten(text, decodeURIComponent, (node) =>
          this.known.comesFrom(node, /^encodeURI(?:Component)?$/),
        );
      case "base64":
        return this.known.isWritten(
          text,
          atob,
          (node) =>
            this.known.comesFrom(node, /(?:^|\.)btoa$/) ||
            (this.known.comesFrom(node, /^Buffer\.toString$/) && isGiven(node, "base64")),
        );
      case "integer":
        return (
          !this.known.isText(text) ||
          this.known.branchesOf(text).every((each) => this.isNumeral(each)) ||
          this.isVetted(call, text) ||
          isMarkedBigInt(call)
        );
      case "pattern":
        return !this.known.isText(text) || this.known.branchesOf(text).every((each) => this.isPattern(each, second));
      case "url":
        return isSafeUrl(this.known, call);
    }
  }

  /** Whether a package says that the text that it gives is JSON, or has written it itself. */
  private saysJson(node: ts.Expression): boolean {
    const { project } = this;
    const declaration = project.symbols.declarationOf(isCall(node) ? node.expression : node);
    if (!declaration || project.originOf(declaration).kind !== "installed") return false;
    const { text } = declaration.getSourceFile();
    return (
      lastName(isCall(node) ? node.expression : node) === "stringify" ||
      /\bJSON\b/.test(text.slice(declaration.pos, declaration.getStart())) ||
      isWasmAccessor(declaration)
    );
  }

  /** Whether the project has built the digits itself, or has matched them against a pattern. */
  private isVetted(call: Call, text: ts.Expression): boolean {
    if (this.known.literals(text)) return false;
    const { symbols } = this.project;
    const { all, raw } = derivationOf(symbols, text);
    const isOwn = (node: ts.Expression): boolean => {
      const source =
        (ts.isCallExpression(node) &&
          /^(?:toString|String)$/.test(lastName(node.expression) ?? "") &&
          (receiverOf(node) ?? node.arguments[0])) ||
        node;
      return this.known.isNumber(source);
    };
    return raw.every(isOwn) || isMatched(all, call);
  }

  private isNumeral(text: ts.Expression): boolean {
    if (this.known.passes(text, BigInt)) return true;
    // A type such as `0x${string}` is its author's word that the text has been checked.
    const arms = armsOf(this.known.typeOf(text)).filter(({ flags }) => flags & ts.TypeFlags.StringLike);
    if (arms.every(({ flags }) => flags & ts.TypeFlags.TemplateLiteral)) return true;
    if (isFieldOfRecord(this.project, this.project.symbols.throughConstants(text))) return true;
    const [first, second] = this.known.piecesOf(text).filter((piece) => piece !== "");
    if (typeof first === "string") return second !== undefined && /^0[xob]$/.test(first);
    if (!first || second !== undefined) return false;
    const source = ts.isCallExpression(first) ? (receiverOf(first) ?? first.arguments[0]) : first;
    return source !== undefined && this.known.isNumber(source);
  }

  private isPattern(text: ts.Expression, flags: ts.Expression | undefined): boolean {
    const [knownFlags] = (flags && this.known.literals(flags)) ?? [];
    const compile = (pattern: string): RegExp => new RegExp(pattern, knownFlags);
    if ((passedFor(this.project.symbols, text) ?? [text]).every((each) => this.known.passes(each, compile)))
      return true;
    const pieces = this.known
      .piecesOf(text)
      .map((piece) => (typeof piece === "string" ? piece : this.isInert(piece) ? "1" : undefined));
    return !pieces.includes(undefined) && accepts(() => compile(pieces.join("")));
  }

  /** Whether a part of a pattern is escaped, a number, made of literals, or the source of another pattern. */
  private isInert(expression: ts.Expression): boolean {
    const node = this.project.symbols.throughConstants(expression);
    const name = lastName(isCall(node) ? node.expression : node) ?? "";
    if (/escape|quote|to_?reg_?ex/i.test(name) && !/un(?:escape|quote)|html|xml|sql|shell/i.test(name)) return true;
    const helper = ts.isCallExpression(node) ? this.project.symbols.functionOf(node.expression) : undefined;
    const answers = helper ? returnedExpressions(helper) : [];
    if (answers.length > 0 && answers.every(escapesMatches)) return true;
    if (this.known.isNumber(node) || this.known.comesFrom(node, /^RegExp\.source$/)) return true;
    if (this.known.literals(node)?.every((word) => /^[\w-]+$/.test(word))) return true;
    const { raw } = derivationOf(this.project.symbols, node);
    if (raw.length === 0) return true;
    if (!ts.isCallExpression(node)) return false;
    if (escapesMatches(node)) return true;
    const [mapper] = lastName(node.expression) === "map" ? node.arguments : [];
    if (mapper) return this.isInert(ts.isArrowFunction(mapper) && !ts.isBlock(mapper.body) ? mapper.body : mapper);
    const receiver = receiverOf(node);
    return receiver !== undefined && this.isInert(receiver);
  }
}
