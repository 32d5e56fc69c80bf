import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { essential, type ErrorType } from "../errors/error-type.js";
import { isFunctionNode } from "../syntax/functions.js";
import { overloadsOf } from "./inheritance.js";

export interface Declaring {
  readonly declaration: ts.Node;
  readonly types: readonly ErrorType[];
}

/** The tags that would make a function or signature declare `types` too; none where no tag can. */
export function tagsToDeclare(
  { contracts, project }: Analysis,
  node: ts.Node,
  types: readonly ErrorType[],
): Declaring[] {
  if (ts.isSourceFile(node) || ts.isClassLike(node)) return [];
  const written = contracts.writtenOn(node);
  // `@throws {never}` is a promise, which only its author should take back.
  if (written && (written.source !== "tag" || written.types.length === 0)) return [];
  const overloads = written || !isFunctionNode(node) ? [] : overloadsOf(project.checker, node);
  // Callers see the overloads, and a first tag of its own replaces what a function inherits.
  return (overloads.length > 0 ? overloads : [node]).map((declaration) => {
    const inherited = contracts.writtenOn(declaration) ? [] : (contracts.of(declaration)?.types ?? []);
    const isBlanket = inherited.some(({ kind }) => kind === "some");
    return { declaration, types: isBlanket ? inherited : essential([...inherited, ...types]) };
  });
}
