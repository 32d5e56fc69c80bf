import ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { PACKAGE_ERRORS } from "../analysis/catalogue/package-errors.js";
import { namesIn } from "../analysis/contracts/package-entries.js";
import { namesInTags } from "../analysis/findings/invalid-tags.js";
import { literalsIn } from "../analysis/prefilter/entry-names.js";
import { packagesOf } from "../analysis/program/installed-packages.js";
import type { Project } from "../analysis/program/project.js";
import type { Override, Settings } from "../analysis/settings/settings.js";
import { declaredName, findAll } from "../analysis/syntax/tree.js";

/** A name in the settings that stands for nothing in the program, and so is most likely a slip. */
export interface Unmatched {
  readonly setting: "unchecked" | "overrides";
  readonly kind: "class" | "package" | "name";
  readonly value: string;
}

const declares = (file: ts.SourceFile, name: string): boolean =>
  file.text.includes(name) &&
  findAll(file, (node): node is ts.Node => declaredName(node) === name && !ts.isImportSpecifier(node)).length > 0;

/** A tag or the catalogue may name a class that is declared nowhere, and that name can be waived too. */
function isClassName(project: Project, { overrides }: Settings, name: string): boolean {
  const listed = [...overrides, ...Object.values(PACKAGE_ERRORS).flat()].flatMap(({ throws }) => throws);
  const isInTag = (file: ts.SourceFile): boolean =>
    file.text.includes(name) && namesInTags(project, file).some((each) => each.name === name);
  return (
    listed.includes(name) || project.program.getSourceFiles().some((file) => declares(file, name) || isInTag(file))
  );
}

function unmatchedIn(project: Project, override: Override): Unmatched[] {
  const packages = packagesOf(project);
  const missing = [override.package].flat().filter((pattern) => packages.named(pattern).length === 0);
  const files = [...packages.withHelpers(packages.named(override.package))];
  const isDeclared = (name: string): boolean =>
    name
      .split(".")
      .every(
        (part) =>
          part.includes("*") ||
          part === "constructor" ||
          files.some((file) => declares(file, part) || literalsIn(file).includes(part)),
      );
  // The functions that give a type of the package can be declared anywhere.
  const isLocal = ["promise", "value"].includes(override.returns ?? "value");
  const names = files.length > 0 && isLocal ? [...namesIn(override), ...(override.except ?? [])] : [];
  return [
    ...missing.map((value): Unmatched => ({ setting: "overrides", kind: "package", value })),
    ...names
      .filter((name) => !isDeclared(name))
      .map((value): Unmatched => ({ setting: "overrides", kind: "name", value })),
  ];
}

export function unmatchedSettings(project: Project, settings: Settings): Unmatched[] {
  return [
    ...settings.unchecked
      .filter((name) => !isClassName(project, settings, name))
      .map((value): Unmatched => ({ setting: "unchecked", kind: "class", value })),
    ...settings.overrides.flatMap((override) => unmatchedIn(project, override)),
  ];
}

/** Gathers the names that match nothing in any of the programs whose settings have them. */
export class Slips {
  private readonly noted = new WeakSet<object>();
  private readonly missed = new Map<string, Unmatched>();
  private readonly matched = new Set<string>();

  note(analysis: Pick<Analysis, "project" | "settings">): void {
    if (this.noted.has(analysis)) return;
    this.noted.add(analysis);
    const { project, settings } = analysis;
    const unmatched = unmatchedSettings(project, settings);
    for (const each of unmatched) this.missed.set(each.value, each);
    const installed = settings.overrides.filter((each) => packagesOf(project).named(each.package).length > 0);
    const written = [
      ...settings.unchecked,
      ...installed.flatMap((each) => [each.package, namesIn(each), each.except ?? []].flat()),
    ];
    for (const value of written) if (!unmatched.some((each) => each.value === value)) this.matched.add(value);
  }

  all(): Unmatched[] {
    return [...this.missed.values()].filter(({ value }) => !this.matched.has(value));
  }
}
