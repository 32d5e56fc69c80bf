import ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";
import { bare, isAssignment } from "../syntax/expressions.js";
import { isReturned } from "../syntax/fate.js";
import { holderOf, isInlineFunction } from "../syntax/functions.js";
import { firstFrom } from "../syntax/positions.js";
import { isDecorated, isRoot, nodesAt, type Span } from "../syntax/tree.js";
import { readTagText, type TagText } from "./tag-text.js";

/** Where the word of an error tag stands in a file, in a comment or not. Most files have none. */
const keywordsIn = weakMemo((file: ts.SourceFile): number[] =>
  Array.from(file.text.matchAll(/@(?:throws|exception|rejects|unchecked)/g), ({ index }) => index),
);

export const mayHaveTags = (file: ts.SourceFile): boolean => keywordsIn(file).length > 0;

/** False where no word of an error tag stands in or before a node. */
function mayHaveTagsAt(node: ts.Node): boolean {
  const positions = keywordsIn(node.getSourceFile());
  if (positions.length === 0 || isSignatureInComment(node)) return positions.length > 0;
  return (positions[firstFrom(positions, node.pos, (at) => at)] ?? Infinity) < node.end;
}

/** The comments between a node and the token before it. */
export function commentsBefore(node: ts.Node): ts.CommentRange[] {
  const { text } = node.getSourceFile();
  const sameLine = node.pos === 0 ? undefined : ts.getTrailingCommentRanges(text, node.pos);
  return [...(sameLine ?? []), ...(ts.getLeadingCommentRanges(text, node.pos) ?? [])];
}

/** A `@callback` or an `@overload`, which the native compiler gives as a function that stands inside the comment. */
function isSignatureInComment(node: ts.Node): boolean {
  if (ts.isFunctionTypeNode(node)) return isRoot(node) && !(node.flags & ts.NodeFlags.JSDoc);
  const isOverload = ts.isFunctionLike(node) && node.getSourceFile().text.startsWith("@overload", node.pos - 1);
  return isOverload || ts.isJSDocSignature(node);
}

const namesType = (tag: ts.Node): boolean =>
  ts.isJSDocTypedefTag(tag) || ts.isJSDocCallbackTag(tag) || ts.isJSDocOverloadTag(tag);

/** The JSDoc tag whose whole type is a node. */
function tagAround(type: ts.Node): ts.Node | undefined {
  const isWrapper = (node: ts.Node): boolean =>
    ts.isJSDocTypeExpression(node) || ts.isParenthesizedTypeNode(node) || ts.isUnionTypeNode(node);
  return ts.findAncestor(type.parent, (node) => !isWrapper(node));
}

/** The comment whose `@callback`, `@overload` or `@typedef` is this signature. */
function commentAround(node: ts.Node): ts.JSDoc | undefined {
  const tag = ts.isFunctionLike(node) ? tagAround(node) : undefined;
  return tag && namesType(tag) ? ts.findAncestor(tag, ts.isJSDoc) : undefined;
}

/** The declaration that has this signature through a `@type` or `@satisfies` tag, or through a cast. */
function typedWith(node: ts.Node): ts.Node | undefined {
  const tag = node.flags & ts.NodeFlags.JSDoc && ts.isFunctionLike(node) ? tagAround(node) : undefined;
  if (!tag || !(ts.isJSDocTypeTag(tag) || ts.isJSDocSatisfiesTag(tag))) return undefined;
  const host = tag.parent.parent;
  if (!ts.isParenthesizedExpression(host)) return documentedBy(host);
  return isInlineFunction(bare(host)) ? bare(host) : undefined;
}

/** False for a part of a type that is written in a comment, since comments do not nest. */
export function hasPlaceForTags(declaration: ts.Node): boolean {
  if (!(declaration.flags & ts.NodeFlags.JSDoc) || typedWith(declaration)) return true;
  return commentAround(declaration)?.tags?.filter(namesType).length === 1;
}

/** The JSDoc comments of a node: the last one before it, and those that touch it. */
export function docCommentsOf(node: ts.Node): Span[] {
  const { text } = node.getSourceFile();
  if (isSignatureInComment(node))
    return [{ pos: text.lastIndexOf("/**", node.pos), end: text.indexOf("*/", node.pos) + "*/".length }];
  if (node.flags & ts.NodeFlags.JSDoc) return [commentAround(node) ?? []].flat();
  const docs: Span[] = [];
  for (const comment of commentsBefore(node).reverse()) {
    const source = text.slice(comment.pos, comment.end);
    if (!source.startsWith("/**") || /\s@(?:callback|typedef|overload)\b/.test(source)) continue;
    if (docs[0] && /\n\s*\n/.test(text.slice(comment.end, docs[0].pos))) break;
    docs.unshift(comment);
  }
  return docs;
}

/** The tags in the comment that stands right before `node`. */
export function tagsBefore(node: ts.Node): readonly TagText[] {
  return mayHaveTagsAt(node) ? tagsIn(node.getSourceFile())(node) : [];
}

// By file, since the language service keeps a node through an edit and moves it.
const tagsIn = weakMemo(({ text }: ts.SourceFile) =>
  memo((node: ts.Node): TagText[] =>
    docCommentsOf(node).flatMap(({ pos, end }) => readTagText(text.slice(pos, end), pos)),
  ),
);

/** The first word of a member after its decorators, before which a comment can stand too. */
function wordAfterDecorators(member: ts.Node): ts.Node | undefined {
  if (!ts.isClassElement(member) || !ts.canHaveModifiers(member) || !isDecorated(member)) return undefined;
  return member.modifiers?.find((each) => !ts.isDecorator(each)) ?? member.name;
}

/** The nodes whose comments speak of a declaration, outermost last. */
export function docHostsOf(declaration: ts.Node): ts.Node[] {
  if (declaration.flags & ts.NodeFlags.JSDoc) {
    const typed = typedWith(declaration);
    return typed ? docHostsOf(typed) : [declaration];
  }
  const holder = holderOf(declaration);
  const named = holder ?? declaration;
  const hosts = [wordAfterDecorators(named), declaration, holder].filter((host) => host !== undefined);
  if (ts.isVariableDeclaration(named) && ts.isVariableStatement(named.parent.parent)) {
    if (named.parent.parent.declarationList.declarations[0] === named) hosts.push(named.parent.parent);
  } else if (
    !holder &&
    isInlineFunction(declaration) &&
    isReturned(declaration) &&
    ts.isReturnStatement(declaration.parent)
  ) {
    hosts.push(declaration.parent);
  }
  return hosts;
}

const mayInheritDocs = weakMemo(({ text }: ts.SourceFile) => /\{@inheritDoc\s+\w/i.test(text));

/** The `Owner.name` of a declaration's `{@inheritDoc Owner.name}`. */
export function inheritedDocOf(declaration: ts.Node): string | undefined {
  const file = declaration.getSourceFile();
  const docs = mayInheritDocs(file) ? docHostsOf(declaration).flatMap(docCommentsOf) : [];
  const text = docs.map(({ pos, end }) => file.text.slice(pos, end)).join("");
  return /\{@inheritDoc\s+([\w$.#]+)\s*\}/i.exec(text)?.[1]?.replace("#", ".");
}

/** What a comment before `node` documents. */
function documentedBy(node: ts.Node): ts.Node {
  if (wordAfterDecorators(node.parent) === node) return node.parent;
  if (ts.isVariableStatement(node)) return node.declarationList.declarations[0] ?? node;
  if (ts.isExpressionStatement(node) && isAssignment(node.expression)) return node.expression;
  return ts.isReturnStatement(node) && node.expression && isInlineFunction(node.expression) ? node.expression : node;
}

/** Each `@unchecked` that opens a comment which is no JSDoc, and so is not read. */
export function unreadWaiversIn(file: ts.SourceFile): Span[] {
  const opensPlainComment = (pos: number): boolean => {
    const line = file.text.slice(file.text.lastIndexOf("\n", pos) + 1, pos);
    const node = nodesAt(file, pos).at(-1);
    const isText = !!node && node.kind <= ts.SyntaxKind.LastToken && node.getStart(file) <= pos;
    return /(?:\/\/|\/\*)\s*$/.test(line) && !/^\s*\*/.test(line) && !isText;
  };
  return keywordsIn(file)
    .filter((pos) => /^@unchecked(?![\w-])/.test(file.text.slice(pos, pos + 11)) && opensPlainComment(pos))
    .map((pos) => ({ pos, end: pos + "@unchecked".length }));
}

export interface TaggedNode {
  /** The node that the comment stands before. */
  readonly host: ts.Node;
  readonly declaration: ts.Node;
}

/** Every node of a file that has an error tag before it. */
export const taggedNodesOf = weakMemo((file: ts.SourceFile): TaggedNode[] => {
  const hosts = new Set<ts.Node>();
  for (const position of keywordsIn(file)) {
    const host = nodesAt(file, position).find((node) => position < node.getStart(file));
    if (host && tagsBefore(host).length > 0) hosts.add(host);
  }
  return [...hosts].map((host) => ({ host, declaration: documentedBy(host) }));
});
