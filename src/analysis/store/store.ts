import ts from "typescript";
import { memo } from "../caching/memo.js";
import { watch, type Reads } from "../caching/reads.js";
import { MOST_WATCHED_FILES } from "../limits/limits.js";
import { manifestIn } from "../program/manifests.js";
import { Project } from "../program/project.js";
import { isAccess } from "../syntax/expressions.js";
import { isFunctionNode } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { contains, declaredName } from "../syntax/tree.js";
import { differenceOf, faceOf, type FileFace } from "./file-face.js";

/** Answers that can outlive a program. */
export interface Keepable {
  forget(edited: Reads, isTouched: (subject: ts.Node) => boolean): void;
  /** It has gathered so much over many edits that it is better made anew. */
  readonly isBloated: boolean;
}

/** Whether a file takes one of some names from another module. */
function mayImport({ symbols }: Project, file: ts.SourceFile, names: readonly string[]): boolean {
  const { identifiers, memberUses } = outlineOf(file);
  const isModule = (owner: ts.Expression): boolean =>
    !ts.isIdentifier(owner) || ((symbols.of(owner)?.flags ?? 0) & ts.SymbolFlags.Module) !== 0;
  const isTaken = ({ parent }: ts.Node): boolean =>
    ts.isImportSpecifier(parent) ||
    ts.isExportSpecifier(parent) ||
    ts.isQualifiedName(parent) ||
    ts.isImportTypeNode(parent) ||
    ts.isBindingElement(parent);
  return names.some(
    (name) =>
      !!identifiers.get(name)?.some(isTaken) ||
      !!memberUses.get(name)?.some((use) => isAccess(use) && isModule(use.expression)),
  );
}

/** Whether a function or a variable of `file` is named anywhere but where it is declared. */
function isUsed(project: Project, file: ts.SourceFile, names: readonly string[]): boolean {
  const isUse = (use: ts.Identifier): boolean =>
    !(ts.isFunctionDeclaration(use.parent) || ts.isVariableDeclaration(use.parent)) || use.parent.name !== use;
  return (
    names.some((name) => outlineOf(file).identifiers.get(name)?.some(isUse)) ||
    (names.length > 0 && project.ownFiles().some((each) => mayImport(project, each, names)))
  );
}

/** Whether the code of a question names one of some members, or is in a class that one of the names constructs. */
function mentions(subject: ts.Node, names: ReadonlySet<string>): boolean {
  const { memberUses, identifiers } = outlineOf(subject.getSourceFile());
  // What a variable or field holds is written elsewhere in its file.
  const isInside = (use: ts.Node): boolean =>
    !isFunctionNode(subject) || ts.isConstructorDeclaration(subject) || contains(subject, use);
  const isBoundName = (use: ts.Node): boolean => ts.isBindingElement(use.parent) && isInside(use);
  const owner = ts.isParameter(subject) ? declaredName(subject.parent.parent) : undefined;
  return (
    names.has(owner ?? "") ||
    [...names].some((name) => !!memberUses.get(name)?.some(isInside) || !!identifiers.get(name)?.some(isBoundName))
  );
}

const manifestsOf = (project: Project): string =>
  [...new Set(project.ownFiles().map((file) => project.originOf(file).root))]
    .map((root) => JSON.stringify([...(manifestIn(root) ?? [])]))
    .join();

/**
 * What is kept from one program of a project to the next. A file is watched from its first edit on, which starts all
 * answers anew. After that, an edit to it drops only the answers that have read it, as long as its face stays the same.
 */
export class Store<Answers extends Keepable> {
  private readonly answers = new Map<string, Answers>();
  private readonly faces = new Map<string, FileFace>();
  private files: readonly ts.SourceFile[] = [];
  private manifests: string | undefined;

  /** Whether answers have to record what they read. */
  get isWatching(): boolean {
    return this.faces.size > 0;
  }

  answersFor(key: string, make: () => Answers): Answers {
    const answers = this.answers.get(key) ?? make();
    if (this.isWatching) this.answers.set(key, answers);
    return answers;
  }

  /** Drops what the next program has outdated. Gives the reads of the edited files; nothing if all has to go. */
  moveTo(project: Project): Reads | undefined {
    const [before, now] = [new Map(this.files.map((file) => [file.fileName, file])), project.program.getSourceFiles()];
    const edited = before.size === 0 ? [] : now.filter((file) => before.get(file.fileName) !== file);
    const isSameList =
      now.length === this.files.length && now.every(({ fileName }, index) => fileName === this.files[index]?.fileName);
    this.files = now;
    const names = isSameList ? this.namesChangedIn(project, edited) : undefined;
    const manifests = this.isWatching ? manifestsOf(project) : undefined;
    const isSamePackage = manifests === this.manifests;
    this.manifests = manifests;
    if (!names || !isSamePackage) {
      this.answers.clear();
      // A change of a declaration can change what is inferred in any watched file.
      const watched = [...this.faces.keys()].flatMap((name) => project.program.getSourceFile(name) ?? []);
      this.faces.clear();
      for (const file of watched.slice(-MOST_WATCHED_FILES))
        this.faces.set(file.fileName, faceOf(project.checker, file));
      return undefined;
    }
    const reads = edited.reduce((all, { fileName }) => all | watch(fileName), 0);
    const mayMention = memo((file: ts.SourceFile) => [...names].some((name) => file.text.includes(name)));
    for (const [key, answers] of this.answers) {
      if (answers.isBloated) this.answers.delete(key);
      else answers.forget(reads, (subject) => mayMention(subject.getSourceFile()) && mentions(subject, names));
    }
    return reads;
  }

  /** Nothing where an edit can have changed a type or a contract, or was made to a file that was not watched. */
  private namesChangedIn(project: Project, edited: readonly ts.SourceFile[]): Set<string> | undefined {
    if (edited.length > MOST_WATCHED_FILES) return undefined;
    const differences = edited.map((file) => {
      const { fileName } = file;
      // In JavaScript, an assignment in any body can declare a member.
      const isPlain = project.owns(file) && ts.isExternalModule(file) && !(file.flags & ts.NodeFlags.JavaScriptFile);
      const before = this.faces.get(fileName);
      if (!isPlain) return undefined;
      watch(fileName);
      const after = before ? faceOf(project.checker, file, before) : [];
      // The file that was edited last is the last to lose its place.
      this.faces.delete(fileName);
      this.faces.set(fileName, after);
      const difference = before && differenceOf(before, after);
      return difference && !isUsed(project, file, difference.values) ? difference : undefined;
    });
    return differences.every((each) => each !== undefined)
      ? new Set(differences.flatMap(({ names }) => names))
      : undefined;
  }
}
