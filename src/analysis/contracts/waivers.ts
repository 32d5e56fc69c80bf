import ts from "typescript";
import { memo } from "../caching/memo.js";
import { isMisuseClass } from "../catalogue/packages.js";
import { covers, isClassError, type ErrorType } from "../errors/error-type.js";
import type { Project } from "../program/project.js";
import { mayHaveTags, taggedNodesOf, tagsBefore } from "./doc-comments.js";
import { tagsOf } from "./tags.js";

const isWaiver = ({ keyword }: { keyword: string }): boolean => keyword === "unchecked";

/** What the `unchecked` setting and the `@unchecked` tag take out of checking. */
export class Waivers {
  constructor(
    private readonly project: Project,
    private readonly classNames: readonly string[],
  ) {}

  readonly waivesType = memo((type: ErrorType): boolean =>
    (isClassError(type) ? [...type.lineage] : [type]).some(
      (each) =>
        this.classNames.includes(each.name) ||
        isMisuseClass(each) ||
        (isClassError(each) && each.symbol.declarations?.some((declaration) => tagsBefore(declaration).some(isWaiver))),
    ),
  );

  /** Whether an error of `type` that is raised at `node` leaves a statement or function tagged for it. */
  waivesAt(node: ts.Node, type: ErrorType): boolean {
    const file = node.getSourceFile();
    return (
      mayHaveTags(file) &&
      this.regionsOf(file).some(({ pos, end, types }) => pos <= node.pos && node.end <= end && covers(types, type))
    );
  }

  private readonly regionsOf = memo((file: ts.SourceFile) =>
    taggedNodesOf(file).flatMap(({ host }) =>
      // On a class, the tag speaks of its instances and not of the code inside it.
      ts.isClassLike(host) || ts.isInterfaceDeclaration(host)
        ? []
        : tagsOf(this.project)
            .uncheckedBefore(host)
            .map(({ types }) => ({ pos: host.pos, end: host.end, types })),
    ),
  );
}
