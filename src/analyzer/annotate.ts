import ts from "typescript";
import { isDeclarable, type Escape } from "../analysis/findings/escapes.js";
import type { Declaring } from "../analysis/findings/declarers.js";
import { labelOf } from "../analysis/findings/labels.js";
import { append } from "../analysis/caching/memo.js";
import { hasPlaceForTags } from "../analysis/contracts/doc-comments.js";
import { Project } from "../analysis/program/project.js";
import { isStackOverflow } from "../analysis/stack-overflow.js";
import { addTags, tagHostOf } from "../edits/add-tags.js";
import { tagsFor } from "../edits/tag-style.js";
import { applyEdits, type TextEdit } from "../edits/text-edit.js";
import { absoluteNameOf, compareLocations, compareText, type Location } from "./location.js";
import { Plan, type Scope } from "./plan.js";
import { isSameCode } from "./same-code.js";
import { TOO_DEEP, type Skipped } from "./skipped.js";

export interface AnnotatedFile {
  readonly file: string;
  /** The whole new text, without a byte-order mark. */
  readonly text: string;
  readonly tags: number;
}

/** A report that is left, at its place in the new text. */
export interface Unsettled extends Location {
  readonly callee: string;
  readonly errors: readonly string[];
  readonly reason: string;
}

export interface Annotation {
  readonly files: readonly AnnotatedFile[];
  readonly unsettled: readonly Unsettled[];
  readonly skipped: readonly Skipped[];
}

export interface Assignment extends Omit<Scope, "mayEdit"> {
  mayEdit(file: ts.SourceFile): boolean;
}

function reasonFor(escape: Escape, scope: Scope): string {
  const { exit, unit, types } = escape;
  if (exit === "floating") return "a floating promise";
  if (exit === "deferred") return "a timer or listener";
  if (!isDeclarable(escape))
    return exit === "callback" ? "a callback of unknown code" : "a rejection in a synchronous try-wrapper";
  if (ts.isSourceFile(unit)) return "the top level of a module";
  if (ts.isClassLike(unit)) return "a field of a class with no constructor";
  const file = unit.getSourceFile();
  if (!scope.mayEdit(file)) return "a file that is not written to";
  return scope.demandsOf(file).requireSpecific && types.some(({ kind }) => kind === "some")
    ? "no specific class to name"
    : "a contract of never, or an override";
}

/** Where a node stands once `edits` have been made. */
function locationAfter(node: ts.Node, edits: readonly TextEdit[]): Location {
  const { text } = node.getSourceFile();
  const start = node.getStart();
  const lines = applyEdits(
    text.slice(0, start),
    edits.filter(({ end }) => end <= start),
  ).split(/\r\n?|[\n\u2028\u2029]/);
  return { file: absoluteNameOf(node.getSourceFile()), line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

/** A function and the type in its `@type` tag share one comment, and so one edit. */
function byComment({ tags }: Plan): Declaring[] {
  const shared = new Map<ts.Node, Declaring>();
  for (const [declaration, types] of tags) {
    const host = tagHostOf(declaration);
    const other = shared.get(host);
    shared.set(host, { declaration: other?.declaration ?? declaration, types: [...(other?.types ?? []), ...types] });
  }
  return [...shared.values()];
}

function draft(project: Project, scope: Scope, locate: "old" | "new"): Omit<Annotation, "skipped"> {
  const plan = new Plan(project, scope);
  const edits = new Map<ts.SourceFile, { edit: TextEdit; count: number }[]>();
  for (const { declaration, types: found } of byComment(plan)) {
    const types = found.toSorted((a, b) => compareText(a.name, b.name));
    append(edits, declaration.getSourceFile(), {
      edit: addTags(project, { declaration, types }),
      count: tagsFor(project, declaration, types).length,
    });
  }
  const files = [...edits].map(([file, added]) => ({
    file: absoluteNameOf(file),
    text: applyEdits(
      file.text,
      added.map(({ edit }) => edit),
    ),
    tags: added.reduce((sum, { count }) => sum + count, 0),
  }));
  const unsettled = [...plan.left.values()].flat().map((escape) => ({
    ...locationAfter(
      escape.site,
      (locate === "new" ? edits.get(escape.site.getSourceFile()) : undefined)?.map(({ edit }) => edit) ?? [],
    ),
    callee: labelOf(escape.site),
    errors: escape.types.map(({ name }) => name),
    reason: reasonFor(escape, scope),
  }));
  return { files: files.sort((a, b) => compareText(a.file, b.file)), unsettled: unsettled.sort(compareLocations) };
}

/**
 * Starts again without a file that is too deep, or whose edit would change more than comments.
 * `locate` says in which text the reports that are left are placed.
 */
export function annotate(program: ts.Program, assignment: Assignment, locate: "old" | "new" = "new"): Annotation {
  const skipped = new Map<ts.SourceFile, string>();
  const byName = new Map(program.getSourceFiles().map((file) => [absoluteNameOf(file), file]));
  for (;;) {
    const reading: { file?: ts.SourceFile } = {};
    const scope: Scope = {
      ...assignment,
      files: assignment.files.filter((file) => !skipped.has(file)),
      // The plan asks for a file's demands as it turns to the file.
      demandsOf: (file) => assignment.demandsOf((reading.file = file)),
      mayEdit: (node) =>
        hasPlaceForTags(node) && !skipped.has(node.getSourceFile()) && assignment.mayEdit(node.getSourceFile()),
    };
    try {
      const annotation = draft(new Project(program), scope, locate);
      const before = skipped.size;
      for (const { file, text } of annotation.files) {
        reading.file = byName.get(file);
        if (reading.file && !isSameCode(reading.file, text))
          skipped.set(reading.file, "adding its tags would change more than comments");
      }
      if (skipped.size === before)
        return {
          ...annotation,
          skipped: [...skipped].map(([file, reason]) => ({ file: absoluteNameOf(file), reason })),
        };
    } catch (error) {
      if (!isStackOverflow(error) || !reading.file || skipped.has(reading.file)) throw error;
      skipped.set(reading.file, TOO_DEEP);
    }
  }
}
