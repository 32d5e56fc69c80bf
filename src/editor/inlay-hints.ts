import ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { isFunctionNode, qualifiedName, type FunctionNode } from "../analysis/syntax/functions.js";
import { outlineOf } from "../analysis/syntax/outline.js";
import { thrownBy } from "../analyzer/outgoing.js";

const MOST_NAMES = 3;

/** After the return type, or else after the parameters. */
function endOfSignature(node: FunctionNode): number {
  const closer = node.getChildren().findLast(({ kind }) => kind === ts.SyntaxKind.CloseParenToken);
  return (node.type ?? closer ?? node.parameters).end;
}

/** What each named function with no contract in a span is inferred to throw. */
export function hintsIn(analysis: Analysis, file: ts.SourceFile, { start, length }: ts.TextSpan): ts.InlayHint[] {
  return outlineOf(file)
    .units.filter(isFunctionNode)
    .flatMap((node) => {
      if (node.body.pos < start || node.pos > start + length || qualifiedName(node) === undefined) return [];
      const position = endOfSignature(node);
      const isWanted = start <= position && position <= start + length && !analysis.contracts.of(node);
      const names = isWanted ? [...new Set(thrownBy(analysis, node).map(({ name }) => name))] : [];
      const shown = names.length > MOST_NAMES ? [...names.slice(0, MOST_NAMES), "…"] : names;
      return shown.length === 0
        ? []
        : { text: `throws ${shown.join(" | ")}`, position, kind: ts.InlayHintKind.Type, whitespaceBefore: true };
    });
}
