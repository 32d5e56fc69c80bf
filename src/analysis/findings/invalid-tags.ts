import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { taggedNodesOf, unreadWaiversIn } from "../contracts/doc-comments.js";
import { lookupOf, type NameLookup } from "../contracts/name-lookup.js";
import { nearest } from "../contracts/nearest.js";
import { publicApiOf } from "../contracts/public-api.js";
import { tagsOf, type Tag } from "../contracts/tags.js";
import { isCustomClass, type ErrorType } from "../errors/error-type.js";
import type { Project } from "../program/project.js";
import { heldFunction } from "../syntax/functions.js";
import type { Span } from "../syntax/tree.js";

export interface InvalidTag {
  readonly fault: "unknown" | "foreign" | "notError" | "vague" | "prose" | "hidden" | "unread";
  readonly span: Span;
  readonly name: string;
  /** The error class that a misspelt name is nearest to, or the full name of another package's. */
  readonly correction?: string;
}

function faultsOf(lookup: NameLookup, { text, names }: Tag, place: ts.Node): InvalidTag[] {
  if (names.length === 0)
    return [{ fault: "prose", span: { pos: text.pos, end: text.pos + text.keyword.length + 1 }, name: "" }];
  return names.flatMap(({ status, types, mention }): InvalidTag[] => {
    const found = { span: mention, name: mention.name };
    if (status === "error")
      return types.some(({ kind, name }) => kind === "some" && name === "Error") ? [{ fault: "vague", ...found }] : [];
    if (status === "ambiguous") return [];
    // A link to an enum lists the codes or names that the error may have.
    const listed = mention.spelling.startsWith("link") ? lookup.resolve(mention, place).types : [];
    if (listed.length > 0 && listed.every(({ kind }) => kind === "value")) return [{ fault: "prose", ...found }];
    // A link to a function or a constant is part of the prose.
    if (status === "not-error")
      return mention.spelling === "braces" ||
        types.some(({ kind }) => kind === "class") ||
        /^\p{Lu}/u.test(mention.name)
        ? [{ fault: "notError", ...found }]
        : [];
    const exporter = mention.module === undefined ? lookup.exporterOf(mention.name, place) : undefined;
    // Only braces can hold the full name.
    if (exporter !== undefined)
      return mention.spelling === "braces"
        ? [{ fault: "foreign", ...found, correction: `import("${exporter}").${mention.name}` }]
        : [];
    const correction = nearest(mention.name, lookup.namesNear(place)).find(
      (name) => lookup.resolve({ name }, place).status === "error",
    );
    return [{ fault: "unknown", ...found, correction }];
  });
}

type Finder = Pick<Analysis, "project" | "settings" | "contracts">;

/** The classes of a public contract that the users of the package cannot name, and so cannot test for. */
function hiddenIn({ project, settings, contracts }: Finder, { names }: Tag, declaration: ts.Node): InvalidTag[] {
  if (settings.boundary !== "package") return [];
  const api = publicApiOf(project);
  const isType = ts.isTypeElement(declaration) || ts.isTypeAliasDeclaration(declaration);
  if (!(isType ? api.has(declaration) : contracts.isBoundary(heldFunction(declaration)))) return [];
  const { root } = project.originOf(declaration);
  const isOwn = (node: ts.Node): boolean => project.owns(node) && project.originOf(node).root === root;
  const isHidden = (type: ErrorType): boolean =>
    isCustomClass(type) &&
    (type.symbol.declarations?.some((each) => ts.isClassLike(each) && isOwn(each)) ?? false) &&
    !contracts.waivers.waivesType(type) &&
    !api.canBeNamed(type.symbol, root);
  return names.flatMap(({ types, mention }) =>
    types.filter(isHidden).map(({ name }): InvalidTag => ({ fault: "hidden", span: mention, name })),
  );
}

/** The tags of a file that name no error type, no particular one, or one that callers cannot name; and those that are not read. */
export function invalidTagsIn(finder: Finder, file: ts.SourceFile): InvalidTag[] {
  const { project } = finder;
  const unread = unreadWaiversIn(file).map((span): InvalidTag => ({ fault: "unread", span, name: "" }));
  const faulty = taggedNodesOf(file).flatMap(({ host, declaration }) => {
    const waivers = tagsOf(project)
      .uncheckedBefore(host)
      .filter(({ names }) => names.length > 0);
    return [
      ...tagsOf(project)
        .throwsOf(declaration)
        .filter(({ text }) => host.pos <= text.pos && text.end <= host.getStart())
        .flatMap((tag) => [...faultsOf(lookupOf(project), tag, declaration), ...hiddenIn(finder, tag, declaration)]),
      ...waivers
        .flatMap((tag) => faultsOf(lookupOf(project), tag, host))
        .filter(({ fault, span }) => fault !== "vague" && file.text[span.pos - 1] !== " "),
    ];
  });
  return [...faulty, ...unread];
}

/** The names in the tags of a file, with the node that each tag stands before. */
export function namesInTags(project: Project, file: ts.SourceFile): { host: ts.Node; name: string }[] {
  return taggedNodesOf(file).flatMap(({ host, declaration }) =>
    [...tagsOf(project).throwsOf(declaration), ...tagsOf(project).uncheckedBefore(host)]
      .flatMap(({ names }) => names)
      .flatMap(({ mention }) => (mention.module === undefined ? { host, name: mention.name.replace(/\..*/, "") } : [])),
  );
}
