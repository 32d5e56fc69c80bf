import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { isOverridable } from "../contracts/boundary.js";
import { taggedNodesOf } from "../contracts/doc-comments.js";
import { overloadsOf } from "../contracts/inheritance.js";
import { tagsOf, type Tag, type TagName } from "../contracts/tags.js";
import { mayHold } from "../errors/error-set.js";
import { covers, type ErrorType } from "../errors/error-type.js";
import { errorTypesOf, type ErrorTypes } from "../errors/error-types.js";
import type { Flow } from "../flow/frame.js";
import { leaving } from "../flow/summary.js";
import { Opacity } from "../flow/value.js";
import { heldFunction, isFunctionNode, type FunctionNode } from "../syntax/functions.js";
import { findOwn } from "../syntax/tree.js";

export interface UnusedTag {
  readonly unit: FunctionNode;
  readonly tag: Tag;
  /** Nothing for a tag that is only prose. */
  readonly name: TagName | undefined;
}

function mayLeave(flow: Flow, unit: FunctionNode, type: ErrorType): boolean {
  const summary = flow.summaryOf(unit);
  const { result, outOfBand } = summary;
  // The tag may be meant for a function, promise or iterator that is handed back.
  const handsBack = result.callables.length > 0 || result.members !== undefined || result.elements?.rejections.length;
  const isOpen =
    result.opacity === Opacity.Unknown ||
    (result.opacity === Opacity.Settled && flow.resolver.functions.channelOf(unit) === "iteration");
  const all = [...leaving(summary).map(({ raise }) => raise), ...outOfBand];
  // An interface has no instances of its own, so any error may be given its shape.
  const fitsAny = type.kind === "some" || (type.kind === "class" && !(type.symbol.flags & ts.SymbolFlags.Value));
  return Boolean(handsBack) || isOpen || all.some((raise) => fitsAny || mayHold(raise, type));
}

/** The usual case, which needs no flow: a `throw` that no `try` is around. */
function isThrownOutright(errors: ErrorTypes, unit: FunctionNode, type: ErrorType): boolean {
  return findOwn(unit.body, ts.isThrowStatement).some((statement) => {
    const { expression } = statement;
    const thrown = ts.isNewExpression(expression) ? errors.constructedBy(expression.expression) : undefined;
    return thrown !== undefined && covers([type], thrown) && !ts.findAncestor(statement, ts.isTryStatement);
  });
}

function isUnused(analysis: Analysis, unit: FunctionNode, type: ErrorType): boolean {
  // Any operation on a wrong value can throw one of these, with no call to show for it.
  if (type.kind === "parameter" || /^(?:Type|Range)Error$/.test(type.name)) return false;
  const { checkedFlow, contractFlow: flow, throwProof: proof } = analysis;
  return (
    !isThrownOutright(errorTypesOf(analysis.project), unit, type) &&
    ![checkedFlow, flow, proof].some((each) => mayLeave(each, unit, type))
  );
}

/** The tags of a file for errors that provably cannot get out of their function. */
export function unusedTagsIn(analysis: Analysis, file: ts.SourceFile): UnusedTag[] {
  const { symbols, checker } = analysis.project;
  const tags = tagsOf(analysis.project);
  return taggedNodesOf(file).flatMap(({ declaration }) => {
    const held = heldFunction(ts.isBinaryExpression(declaration) ? declaration.right : declaration);
    const unit = [held, ...(ts.isFunctionLike(held) && !isFunctionNode(held) ? overloadsOf(checker, held) : [])].find(
      isFunctionNode,
    );
    if (!unit || isOverridable(symbols, unit) || !symbols.isFixed(declaration)) return [];
    const isAllUnused = (types: readonly ErrorType[]): boolean =>
      types.length > 0 && types.every((type) => isUnused(analysis, unit, type));
    return tags.throwsOf(held).flatMap((tag): UnusedTag[] => {
      if (tag.names.length === 0) return isAllUnused(tag.types) ? [{ unit, tag, name: undefined }] : [];
      return tag.names
        .filter(({ status, types }) => status === "error" && isAllUnused(types))
        .map((name) => ({ unit, tag, name }));
    });
  });
}
