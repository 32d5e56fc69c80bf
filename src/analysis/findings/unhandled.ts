import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { signatureDeclarations } from "../contracts/inheritance.js";
import { covers } from "../errors/error-type.js";
import { leaving } from "../flow/outcome.js";
import { isChecked } from "../flow/raise.js";
import { returnTypesOf } from "../program/types.js";
import { isFunctionNode, isPartOf, type Unit } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { contains } from "../syntax/tree.js";
import { beyondContract, gather, type Escape, type Leak } from "./escapes.js";
import { perFile } from "./per-file.js";

const CONVENTIONS = {
  /** There they end the start-up. */
  catalogueErrorsAtTopLevel: ({ raise, exit, unit }: Leak): boolean =>
    raise.group !== undefined && exit === "throws" && ts.isSourceFile(unit),
};

function fromReturnedClosures(analysis: Analysis, unit: Unit): Leak[] {
  const { checkedFlow: flow, contracts, project } = analysis;
  return flow.outcomeOf(unit).result.callables.flatMap((closure) => {
    const { declaration } = closure;
    if (closure.kind !== "function" || !isFunctionNode(declaration) || !contains(unit, declaration)) return [];
    const leaks = leaving(flow.outcomeOf(declaration)).filter(({ raise }) => isChecked(raise));
    if (leaks.length === 0 || contracts.of(declaration) || contracts.isBoundary(declaration)) return [];
    if (!contracts.isBoundary(unit) && !contracts.of(unit)) return [];
    const promised = returnTypesOf(project.checker, unit)
      .flatMap(signatureDeclarations)
      .flatMap((each) => contracts.of(each)?.types ?? []);
    return leaks
      .filter(({ raise }) => !covers(promised, raise.type))
      .map(({ raise }) => ({ raise, exit: "closure" as const, unit: declaration }));
  });
}

/** The checked errors of a file that are neither caught nor declared. */
export const unhandledIn = perFile((analysis, file): Escape[] => {
  const leaks = outlineOf(file)
    .units.filter((unit) => analysis.isInFocus(unit, "calls") && analysis.relevanceIn(file)(unit))
    .flatMap((unit): Leak[] => {
      const lost = analysis.checkedFlow
        .outcomeOf(unit)
        .aside.flatMap((raise) =>
          typeof raise.route === "string" && isChecked(raise) && isPartOf(unit, raise.site)
            ? { raise, exit: raise.route, unit }
            : [],
        );
      return [
        ...lost,
        ...beyondContract(analysis.checkedFlow, unit, isChecked),
        ...fromReturnedClosures(analysis, unit),
      ];
    });
  return gather(leaks.filter((leak) => !CONVENTIONS.catalogueErrorsAtTopLevel(leak)));
});
