import ts from "typescript";
import type { Project } from "../program/project.js";
import { armsOf, literalsOf, presentArms } from "../program/types.js";
import { alternativesOf, isCall, pathOf } from "../syntax/expressions.js";
import { platformName } from "./names.js";
import { derivationOf, isWrittenBy, passedFor } from "./text-sources.js";

/** Text with holes: a hole is an expression whose value is not known. */
type Pieces = readonly (string | ts.Expression)[];

export function accepts(read: () => unknown): boolean {
  try {
    read();
    return true;
  } catch {
    return false;
  }
}

const isAppended = ({ parent }: ts.Node): boolean =>
  ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.PlusEqualsToken;

/** What types, constants and writers tell of a text. */
export class KnownText {
  constructor(readonly project: Project) {}

  /** The values that a choice can give, or the expression itself. */
  branchesOf(text: ts.Expression): ts.Expression[] {
    const branches = alternativesOf(this.project.symbols.throughConstants(text));
    return branches.length > 1 ? branches : [text];
  }

  typeOf(expression: ts.Expression): ts.Type {
    return this.project.symbols.written.orChecked(expression);
  }

  isText(expression: ts.Expression): boolean {
    if (ts.isTemplateExpression(expression)) return true;
    return armsOf(this.typeOf(expression)).some(({ flags }) => flags & ts.TypeFlags.StringLike);
  }

  isNumber(expression: ts.Expression): boolean {
    return presentArms(this.typeOf(expression)).every(
      ({ flags }) => flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.BigIntLike),
    );
  }

  literals(expression: ts.Expression): string[] | undefined {
    const pieces = this.piecesOf(expression);
    if (pieces.every((piece) => typeof piece === "string")) return [pieces.join("")];
    return literalsOf(this.project.checker, this.typeOf(expression))?.map(String);
  }

  passes(expression: ts.Expression, read: (text: string) => unknown): boolean {
    return this.literals(expression)?.every((text) => accepts(() => read(text))) ?? false;
  }

  piecesOf(expression: ts.Expression, depth = 0): Pieces {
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
  comesFrom(expression: ts.Expression, names: RegExp): boolean {
    const { symbols } = this.project;
    const node = symbols.throughConstants(expression);
    const declaration = symbols.declarationOf(isCall(node) ? node.expression : node);
    return declaration !== undefined && names.test(platformName(declaration));
  }

  isWritten(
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
}
