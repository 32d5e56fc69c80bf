import ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";
import { SOME_ERROR, type ErrorType } from "../errors/error-type.js";
import { errorTypesOf, isNamedLikeError } from "../errors/error-types.js";
import type { Project } from "../program/project.js";
import { heldFunction } from "../syntax/functions.js";
import { docHostsOf, mayHaveTags, tagsBefore } from "./doc-comments.js";
import { lookupOf, type Meaning } from "./name-lookup.js";
import { readCondition, type Mention, type TagText } from "./tag-text.js";

export interface TagName extends Meaning {
  readonly mention: Mention;
}

export interface Tag {
  readonly text: TagText;
  /** Empty for a tag that is only prose. */
  readonly names: readonly TagName[];
  /** Empty for `never`. */
  readonly types: readonly ErrorType[];
}

const VAGUE_WORDS = new Set(["any", "unknown"]);
const PRIMITIVE_WORDS = new Set([
  "string",
  "number",
  "boolean",
  "symbol",
  "bigint",
  "object",
  "void",
  "null",
  "undefined",
]);

/** The tags of declarations, with their names resolved. */
export class Tags {
  constructor(private readonly project: Project) {}

  /** The `@throws` tags written on a declaration, or on the variable or property that holds it. */
  throwsOf(declaration: ts.Node): readonly Tag[] {
    return mayHaveTags(declaration.getSourceFile()) ? this.readThrows(declaration) : [];
  }

  /** For each `@throws` tag of a declaration, its "if …", if it has one. */
  conditionsOf(declaration: ts.Node): (string | undefined)[] {
    const source = declaration.getSourceFile().text;
    return this.throwsOf(declaration).map(({ text }) => readCondition(source.slice(text.pos, text.end)));
  }

  /** The condition of a declaration that has only one tag. */
  soleConditionOf(declaration: ts.Node): string | undefined {
    const conditions = this.conditionsOf(declaration);
    return conditions.length === 1 ? conditions[0] : undefined;
  }

  /** The `@unchecked` tags in the comment right before `node`. */
  uncheckedBefore(node: ts.Node): Tag[] {
    const texts = tagsBefore(node).filter(({ keyword }) => keyword === "unchecked");
    return texts.map((text) => this.resolve(text, node));
  }

  private readonly readThrows = memo((declaration: ts.Node): Tag[] => {
    const texts = new Map(
      docHostsOf(declaration)
        .flatMap(tagsBefore)
        .map((text) => [text.pos, text]),
    );
    const place = ts.isTypeAliasDeclaration(declaration) ? declaration.type : heldFunction(declaration);
    return [...texts.values()]
      .filter(({ keyword }) => keyword !== "unchecked")
      .map((text) => this.resolve(text, place));
  });

  private resolve(text: TagText, place: ts.Node): Tag {
    const read = (mention: Mention): TagName => this.read(mention, place);
    const isError = ({ status, types }: TagName): boolean =>
      status === "error" && types.every(({ kind }) => kind !== "parameter");
    const leading = text.leading.filter(({ name }) => !VAGUE_WORDS.has(name)).map(read);
    // Outside braces and links, a word that is no error type is prose, unless it is clearly meant as one.
    const meant = leading.filter(({ status, mention: { spelling, name } }) =>
      spelling === "bare" || spelling === "backticks"
        ? text.keyword !== "unchecked" && (status === "error" || isNamedLikeError(name))
        : true,
    );
    const further = text.keyword === "unchecked" ? [] : [...text.clauses, ...(meant.length > 0 ? [] : text.prose)];
    const names = [...meant, ...further.map(read).filter(isError)];
    return { text, names, types: names.length > 0 ? names.flatMap(({ types }) => types) : [SOME_ERROR] };
  }

  private read(mention: Mention, place: ts.Node): TagName {
    const lookup = lookupOf(this.project);
    const errors = errorTypesOf(this.project);
    if (mention.name === "never") return { mention, status: "error", types: [] };
    const { status, types } = PRIMITIVE_WORDS.has(mention.name)
      ? { status: "not-error" as const, types: [] }
      : lookup.resolve(mention, place);
    const isUsable = status === "error" || (types.length > 0 && types.every(({ kind }) => kind === "class"));
    return {
      mention,
      status,
      types: isUsable ? types.map((type) => errors.asDeclared(type)) : [errors.named(mention.name)],
    };
  }
}

export const tagsOf = weakMemo((project: Project) => new Tags(project));
