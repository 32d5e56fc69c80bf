// What constants and types tell of a text.
import ts from "typescript";
import { MOST_TEXT_FORMS, MOST_TEXT_STEPS } from "../limits/limits.js";
import type { Project } from "../program/project.js";
import { armsOf, isAbsent, isNever, isUntyped, literalOf, partsOf, presentArms } from "../program/types.js";
import { bare, isLogical } from "../syntax/expressions.js";
import { isPlatformValue, memberRead } from "./text-sources.js";

/** One form that a text can take: fixed strings, and holes, which are expressions whose value is not known. */
export type Pieces = readonly (string | ts.Expression)[];

export const isHole = (piece: Pieces[number]): piece is ts.Expression => typeof piece !== "string";

/** The text, if it has no hole. */
export const fixedText = (pieces: Pieces): string | undefined =>
  pieces.every((piece) => typeof piece === "string") ? pieces.join("") : undefined;

/** The hole that is all of the text. */
export function onlyHole(pieces: Pieces): ts.Expression | undefined {
  const [only, other] = pieces.filter((piece) => piece !== "");
  return only !== undefined && other === undefined && isHole(only) ? only : undefined;
}

export function accepts(parse: () => unknown): boolean {
  try {
    parse();
    return true;
  } catch {
    return false;
  }
}

/** The type of an expression; for a type parameter, its constraint. */
export function typeOf({ checker }: Project, node: ts.Expression): ts.Type {
  const type = checker.getTypeAtLocation(node);
  return checker.getBaseConstraintOfType(type) ?? type;
}

/** Whether a type is of a kind, branded or not. */
export const isOfKind = (type: ts.Type, kind: ts.TypeFlags): boolean => partsOf(type).some(({ flags }) => flags & kind);

/** The source and flags of the regular expression literal that an expression is or names. */
export function regExpLiteral(
  { symbols }: Project,
  expression: ts.Expression,
): { source: string; flags: string } | undefined {
  const node = symbols.throughConstants(expression);
  if (!ts.isRegularExpressionLiteral(node)) return undefined;
  const end = node.text.lastIndexOf("/");
  return { source: node.text.slice(1, end), flags: node.text.slice(end + 1) };
}

/** Reads one expression. Where there are too many forms or steps, what is left is a hole. */
class FormReader {
  private steps = 0;

  constructor(private readonly project: Project) {}

  read(expression: ts.Expression, absent = "undefined"): Pieces[] {
    const node = bare(expression);
    if (ts.isStringLiteralLike(node) || ts.isTemplateExpression(node)) return this.present(node);
    const mayBeAbsent = armsOf(typeOf(this.project, expression)).some((arm) => isAbsent(arm) && !isNever(arm));
    return [...this.present(node), ...(mayBeAbsent ? [[absent]] : [])];
  }

  private present(expression: ts.Expression): Pieces[] {
    const node = bare(expression);
    if (ts.isStringLiteralLike(node)) return [[node.text]];
    if (this.steps++ > MOST_TEXT_STEPS) return [[node]];
    if (ts.isTemplateExpression(node)) return this.template(node, ({ text }) => text);
    if (ts.isConditionalExpression(node)) return [...this.present(node.whenTrue), ...this.present(node.whenFalse)];
    if (ts.isBinaryExpression(node) && isLogical(node))
      return [...this.present(node.left), ...this.present(node.right)];

    const { project } = this;
    const arms = presentArms(typeOf(project, node));
    const literals = arms.map((arm) => literalOf(project.checker, arm));
    if (!literals.includes(undefined)) return literals.map((literal) => [String(literal)]);
    if (!arms.some((arm) => isUntyped(arm) || isOfKind(arm, ts.TypeFlags.StringLike))) return [[node]];

    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken)
      return this.join(node, [this.read(node.left), this.read(node.right)]);
    if (ts.isTaggedTemplateExpression(node) && isPlatformValue(project, node.tag, ["String.raw"]))
      return this.template(node.template, ({ rawText, text }) => rawText ?? text);
    const member = memberRead(project, node);
    const literal = member?.owner && regExpLiteral(project, member.owner);
    if (literal && (member.name === "source" || member.name === "flags")) return [[literal[member.name]]];
    const value = project.symbols.constantValue(node);
    return value ? this.present(value) : [[node]];
  }

  private template(node: ts.TemplateLiteral, textOf: (part: ts.TemplateLiteralLikeNode) => string): Pieces[] {
    if (!ts.isTemplateExpression(node)) return [[textOf(node)]];
    const spans = node.templateSpans.flatMap((span) => [this.read(span.expression), [[textOf(span.literal)]]]);
    return this.join(node, [[[textOf(node.head)]], ...spans]);
  }

  private join(whole: ts.Expression, parts: readonly Pieces[][]): Pieces[] {
    if (parts.reduce((count, forms) => count * forms.length, 1) > MOST_TEXT_FORMS) return [[whole]];
    return parts.reduce((starts, ends) => starts.flatMap((start) => ends.map((end) => [...start, ...end])));
  }
}

/**
 * Every form of a text, through constants, literal types, choices, templates and sums. `absent` is the text that
 * the reader of the value takes `undefined` for.
 */
export const formsOf = (project: Project, expression: ts.Expression, absent?: string): Pieces[] =>
  new FormReader(project).read(expression, absent);
