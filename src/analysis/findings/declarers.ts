import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { overloadsOf } from "../contracts/inheritance.js";
import { covers, essential, isCustomClass, type ErrorType } from "../errors/error-type.js";
import { leaving } from "../flow/summary.js";
import { isChecked } from "../flow/raise.js";
import { isFunctionNode } from "../syntax/functions.js";

export interface Declaring {
  readonly declaration: ts.Node;
  readonly types: readonly ErrorType[];
}

/** A first tag of its own replaces what a function inherits, so it has to repeat the part that it needs. */
function neededFromInherited({ contracts, contractFlow: flow }: Analysis, node: ts.Node): readonly ErrorType[] {
  const inherited = contracts.writtenOn(node) ? [] : (contracts.of(node)?.types ?? []);
  if (inherited.length === 0 || !isFunctionNode(node)) return inherited;
  const raises = leaving(flow.summaryOf(node)).map(({ raise }) => raise);
  return raises
    .filter((raise) => (isChecked(raise) || isCustomClass(raise.type)) && covers(inherited, raise.type))
    .map(({ type }) => type);
}

/** The tags that would make a function or signature declare `types` too; none where no tag can. */
export function tagsToDeclare(analysis: Analysis, node: ts.Node, types: readonly ErrorType[]): Declaring[] {
  if (ts.isSourceFile(node) || ts.isClassLike(node)) return [];
  const written = analysis.contracts.writtenOn(node);
  // `@throws {never}` is a promise, which only its author should take back.
  if (written && (written.source !== "tag" || written.types.length === 0)) return [];
  // Callers see the overloads, and not the implementation.
  const overloads = written || !isFunctionNode(node) ? [] : overloadsOf(analysis.project.checker, node);
  return (overloads.length > 0 ? overloads : [node]).map((declaration) => ({
    declaration,
    types: essential([...neededFromInherited(analysis, declaration), ...types]),
  }));
}
