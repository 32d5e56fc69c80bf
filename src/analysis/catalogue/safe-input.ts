import ts from "typescript";
import type { Project } from "../program/project.js";
import { armsOf, literalsOf, presentArms } from "../program/types.js";
import {
  alternativesOf,
  argumentsOf,
  bare,
  isAccess,
  isCall,
  lastName,
  pathOf,
  receiverOf,
  type Call,
} from "../syntax/expressions.js";
import { isGuardedBy } from "../syntax/guards.js";
import { platformName } from "./names.js";
import { derivationOf, isMatched, isWrittenBy, passedFor } from "./text-sources.js";
import type { Input } from "./throwers.js";

/** Text with holes: a hole is an expression whose value is not known. */
type Pieces = readonly (string | ts.Expression)[];

function accepts(read: () => unknown): boolean {
  try {
    read();
    return true;
  } catch {
    return false;
  }
}

const isAppended = ({ parent }: ts.Node): boolean =>
  ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.PlusEqualsToken;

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

const ABSOLUTE_URLS =
  /^(?:ImportMeta\.url|(?:URL|Location|WorkerLocation)\.(?:href|origin|toString|toJSON)|(?:Request|Response)\.url|Document\.URL|Node\.baseURI|url\.pathToFileURL)$/;

/** An object's own base address, as in `this.options.baseUrl`. If that is wrong, the fault is where it was given. */
const isOwnAddress = (node: ts.Expression): boolean =>
  /^this\..*(?:url|uri|endpoint|origin|base)$/i.test(pathOf(node) ?? "");

/** Tells when the input of a parsing function cannot make it fail. */
export class SafeInput {
  constructor(private readonly project: Project) {}

  isSafe(input: Input, call: Call | undefined): boolean {
    // Passed by name, these two are as likely to be given a number or a RegExp as a string.
    if (!call) return input === "integer" || input === "pattern";
    const [text, second] = argumentsOf(call);
    if (!text) return true;
    switch (input) {
      case "json":
        return this.isWritten(
          text,
          JSON.parse,
          (node) => this.comesFrom(node, /^JSON\.stringify$/) || this.saysJson(node),
        );
      case "uri":
        return this.isWritten(text, decodeURIComponent, (node) => this.comesFrom(node, /^encodeURI(?:Component)?$/));
      case "base64":
        return this.isWritten(text, atob, (node) => this.comesFrom(node, /(?:^|\.)btoa$/));
      case "integer":
        return !this.isText(text) || this.isNumeral(text) || this.isVetted(call, text) || isMarkedBigInt(call);
      case "pattern":
        return !this.isText(text) || this.branchesOf(text).every((each) => this.isPattern(each, second));
      case "url":
        return this.isParsable(call, text) || this.isUrl(text, second) || (!second && this.isSerializedUrl(text));
    }
  }

  private typeOf(expression: ts.Expression): ts.Type {
    return this.project.symbols.written.orChecked(expression);
  }

  private branchesOf(text: ts.Expression): ts.Expression[] {
    const node = this.project.symbols.throughConstants(text);
    return ts.isConditionalExpression(node) ? alternativesOf(node) : [text];
  }

  private isText(expression: ts.Expression): boolean {
    if (ts.isTemplateExpression(expression)) return true;
    return armsOf(this.typeOf(expression)).some(({ flags }) => flags & ts.TypeFlags.StringLike);
  }

  private isNumber(expression: ts.Expression): boolean {
    return presentArms(this.typeOf(expression)).every(
      ({ flags }) => flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.BigIntLike),
    );
  }

  private literals(expression: ts.Expression): string[] | undefined {
    const pieces = this.piecesOf(expression);
    if (pieces.every((piece) => typeof piece === "string")) return [pieces.join("")];
    return literalsOf(this.project.checker, this.typeOf(expression))?.map(String);
  }

  private passes(expression: ts.Expression, read: (text: string) => unknown): boolean {
    return this.literals(expression)?.every((text) => accepts(() => read(text))) ?? false;
  }

  private piecesOf(expression: ts.Expression, depth = 0): Pieces {
    const node = this.project.symbols.throughConstants(expression);
    if (ts.isStringLiteralLike(node)) return [node.text];
    if (depth > 20) return [node];
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken) {
      return [...this.piecesOf(node.left, depth + 1), ...this.piecesOf(node.right, depth + 1)];
    }
    const isRaw = ts.isTaggedTemplateExpression(node) && pathOf(node.tag) === "String.raw";
    const template = isRaw ? node.template : node;
    const textOf = (literal: ts.TemplateLiteralLikeNode): string =>
      (isRaw ? literal.rawText : undefined) ?? literal.text;
    if (ts.isNoSubstitutionTemplateLiteral(template)) return [textOf(template)];
    if (ts.isTemplateExpression(template)) {
      const spans = template.templateSpans.flatMap((span) => [
        ...this.piecesOf(span.expression, depth + 1),
        textOf(span.literal),
      ]);
      return [textOf(template.head), ...spans];
    }
    const [only, other] = literalsOf(this.project.checker, this.typeOf(node)) ?? [];
    return only !== undefined && other === undefined ? [String(only)] : [node];
  }

  /** Whether the expression is a call, or a read, of a platform member whose name matches. */
  private comesFrom(expression: ts.Expression, names: RegExp): boolean {
    const { symbols } = this.project;
    const node = symbols.throughConstants(expression);
    const declaration = symbols.declarationOf(isCall(node) ? node.expression : node);
    return declaration !== undefined && names.test(platformName(declaration));
  }

  private isParsable(call: Call, text: ts.Expression): boolean {
    return isGuardedBy(call, (condition) => {
      const node = this.project.symbols.throughConstants(condition);
      const tested =
        ts.isCallExpression(node) && lastName(node.expression) === "canParse" ? node.arguments[0] : undefined;
      return tested !== undefined && bare(tested).getText() === bare(text).getText();
    });
  }

  private isWritten(
    text: ts.Expression,
    read: (text: string) => unknown,
    isWriter: (node: ts.Expression) => boolean,
    returns?: "every",
  ): boolean {
    const isValid = (node: ts.Expression): boolean =>
      isWriter(node) || (ts.isStringLiteralLike(node) && this.passes(node, read));
    const { symbols } = this.project;
    const isBuiltUp = symbols.variableOf(text) && derivationOf(symbols, text).all.some(isAppended);
    if (this.passes(text, read) || (!isBuiltUp && isWrittenBy(symbols, text, isValid, returns))) return true;
    return passedFor(symbols, text)?.every((each) => isWrittenBy(symbols, each, isWriter, returns)) ?? false;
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
    if (this.literals(text)) return false;
    const { symbols } = this.project;
    const { all, raw } = derivationOf(symbols, text);
    const isOwn = (node: ts.Expression): boolean => {
      const source =
        (ts.isCallExpression(node) &&
          /^(?:toString|String)$/.test(lastName(node.expression) ?? "") &&
          (receiverOf(node) ?? node.arguments[0])) ||
        node;
      return this.isNumber(source);
    };
    return raw.every(isOwn) || isMatched(all, call);
  }

  private isNumeral(text: ts.Expression): boolean {
    if (this.passes(text, BigInt)) return true;
    // A type such as `0x${string}` is its author's word that the text has been checked.
    const all = armsOf(this.typeOf(text));
    const arms = all.filter(({ flags }) => flags & ts.TypeFlags.StringLike);
    if (arms.every(({ flags }) => flags & ts.TypeFlags.TemplateLiteral)) return true;
    // So is a field of `bigint | string`, which holds one number in either form.
    if (isAccess(bare(text)) && all.some(({ flags }) => flags & ts.TypeFlags.BigIntLike)) return true;
    const [first, second] = this.piecesOf(text).filter((piece) => piece !== "");
    if (typeof first === "string") return second !== undefined && /^0[xob]$/.test(first);
    if (!first || second !== undefined) return false;
    const source = ts.isCallExpression(first) ? (receiverOf(first) ?? first.arguments[0]) : first;
    return source !== undefined && this.isNumber(source);
  }

  private isPattern(text: ts.Expression, flags: ts.Expression | undefined): boolean {
    const [knownFlags] = (flags && this.literals(flags)) ?? [];
    const compile = (pattern: string): RegExp => new RegExp(pattern, knownFlags);
    if (this.passes(text, compile)) return true;
    const pieces = this.piecesOf(text).map((piece) =>
      typeof piece === "string" ? piece : this.isInert(piece) ? "1" : undefined,
    );
    return !pieces.includes(undefined) && accepts(() => compile(pieces.join("")));
  }

  /** Whether a part of a pattern is escaped, a number, made of literals, or the source of another pattern. */
  private isInert(expression: ts.Expression): boolean {
    const node = this.project.symbols.throughConstants(expression);
    if (/escape|quote|to_?reg_?ex/i.test(lastName(isCall(node) ? node.expression : node) ?? "")) return true;
    if (this.isNumber(node) || this.comesFrom(node, /^RegExp\.source$/)) return true;
    const { raw } = derivationOf(this.project.symbols, node);
    if (raw.length === 0) return true;
    if (!ts.isCallExpression(node)) return false;
    if (node.arguments.some((argument) => ts.isStringLiteralLike(argument) && argument.text === "\\$&")) return true;
    const [mapper] = lastName(node.expression) === "map" ? node.arguments : [];
    if (mapper) return this.isInert(ts.isArrowFunction(mapper) && !ts.isBlock(mapper.body) ? mapper.body : mapper);
    const receiver = receiverOf(node);
    return receiver !== undefined && this.isInert(receiver);
  }

  private isSerializedUrl(text: ts.Expression): boolean {
    return this.isWritten(
      text,
      (url) => new URL(url),
      (node) => this.comesFrom(node, ABSOLUTE_URLS),
      "every",
    );
  }

  private isUrl(text: ts.Expression, base: ts.Expression | undefined): boolean {
    if (base && !isOwnAddress(base) && !this.isUrl(base, undefined)) return false;
    if (presentArms(this.typeOf(text)).every((arm) => arm.getSymbol()?.name === "URL")) return true;
    const sampleBase = base && "https://example.com/";
    if (this.passes(text, (url) => new URL(url, sampleBase))) return true;
    const pieces = this.piecesOf(text).filter((piece) => piece !== "");
    const [first] = pieces;
    if (first === undefined) return false;
    if (typeof first !== "string") {
      if (pieces.length > 1 && isOwnAddress(first)) return true;
      const owner = isAccess(first) ? this.typeOf(first.expression).getSymbol()?.name : undefined;
      return this.comesFrom(first, ABSOLUTE_URLS) || ABSOLUTE_URLS.test(`${owner ?? ""}.${lastName(first) ?? ""}`);
    }
    // Once the host is fixed, the rest of a URL cannot be wrong.
    const hole = pieces.findIndex((piece) => typeof piece !== "string" && !this.isNumber(piece));
    const fixed = pieces
      .slice(0, hole < 0 ? undefined : hole)
      .map((piece) => (typeof piece === "string" ? piece : "1"))
      .join("");
    const hostIsFixed =
      hole < 0 ||
      /^[a-z][\w+.-]*:\/\/[^/?#]*[/?#]/i.test(fixed) ||
      (base !== undefined && /^(?:[.?#]|\/[^/]|\w+\/)/.test(fixed));
    return hostIsFixed && URL.canParse(fixed, sampleBase);
  }
}
