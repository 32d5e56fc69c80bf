import type ts from "typescript";
import type { Analysis } from "../analysis.js";
import type { Contract } from "../contracts/contracts.js";
import { isCustomClass } from "../errors/error-type.js";
import type { Raise } from "../flow/raise.js";
import { undeclaredRelevanceIn } from "../prefilter/relevance.js";
import { callName, holderOf, isFunctionNode, isWrittenInCall } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { beyondContract, fromReturnedClosures, gather, type Escape } from "./escapes.js";

const CONVENTIONS = {
  builtinClasses: ({ type }: Raise): boolean => !isCustomClass(type) || !type.isError,
};

/** The custom error classes that functions of a file throw themselves and leave out of their contracts. */
export function undeclaredIn(analysis: Analysis, file: ts.SourceFile, functions: "annotated" | "exported"): Escape[] {
  const isCustom = (raise: Raise): boolean => raise.basis === "thrown" && !CONVENTIONS.builtinClasses(raise);
  const { contracts, names, project } = analysis;
  const contractOf = (unit: ts.Node): Contract | undefined =>
    names.mayHold(holderOf(unit) ?? unit) || names.mayConcern(callName(unit)) ? contracts.of(unit) : undefined;
  // Whether a callback inherits a contract costs its contextual type, so that is asked only once it throws.
  const mayOweTags = (unit: ts.Node): boolean =>
    callName(unit) === undefined
      ? names.hasTaggedSignatures() ||
        contracts.writtenOn(unit) !== undefined ||
        (functions === "exported" && !isWrittenInCall(unit))
      : (contractOf(unit)?.types.every(({ kind }) => kind !== "some") ??
        (functions === "exported" && contracts.isBoundary(unit)));
  const owing = outlineOf(file)
    .units.filter((unit) => analysis.isInFocus(unit, "throws"))
    .filter(isFunctionNode)
    .filter(mayOweTags);
  // The filter reads the whole file, which one function is not worth.
  const units = owing.length > 1 ? owing.filter(undeclaredRelevanceIn(project, contracts, file)) : owing;
  const escaping = units.flatMap((unit) => [
    ...beyondContract(analysis, analysis.contractFlow, unit, isCustom),
    ...fromReturnedClosures(analysis, analysis.contractFlow, unit, isCustom),
  ]);
  return gather(escaping.filter(({ unit }) => functions === "exported" || analysis.contracts.of(unit)));
}
