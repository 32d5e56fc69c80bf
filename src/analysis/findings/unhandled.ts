import ts from "typescript";
import { isChecked } from "../flow/raise.js";
import type { Settings } from "../settings/settings.js";
import { isPartOf } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { beyondContract, fromReturnedClosures, gather, type Escape, type EscapingRaise } from "./escapes.js";
import { perFile } from "./per-file.js";

/** Whether a node at the top level of a file is in Vue's `<script setup>`, which the parser puts after the other script. */
function isInSetup(file: ts.SourceFile, node: ts.Node): boolean {
  return file.fileName.endsWith(".vue") && node.pos >= (file.statements.find(ts.isExportAssignment)?.end ?? 0);
}

const CONVENTIONS = {
  /** An `any` against a precondition, and synchronous lazy initialisation, as the flow has marked them. */
  excusedAtDeadEnd: ({ raise }: EscapingRaise): boolean => !!raise.isExcused && raise.route !== undefined,
  /** There they end the start-up. */
  catalogueErrorsAtTopLevel: ({ raise, exit, unit }: EscapingRaise): boolean =>
    raise.group !== undefined && exit === "throws" && ts.isSourceFile(unit) && !isInSetup(unit, raise.site),
  /** It is a function that only the framework calls, which then catches. */
  setupOfComponent: ({ raise, exit, unit }: EscapingRaise, { boundary }: Settings): boolean =>
    boundary === "package" && exit === "throws" && ts.isSourceFile(unit) && isInSetup(unit, raise.site),
};

/** The checked errors of a file that are neither caught nor declared. */
export const unhandledIn = perFile((analysis, file): Escape[] => {
  const escaping = outlineOf(file)
    .units.filter((unit) => analysis.isInFocus(unit, "calls") && analysis.relevanceIn(file)(unit))
    .flatMap((unit): EscapingRaise[] => {
      const lost = analysis.checkedFlow
        .summaryOf(unit)
        .outOfBand.flatMap((raise) =>
          typeof raise.route === "string" && isChecked(raise) && isPartOf(unit, raise.site)
            ? { raise, exit: raise.route, unit }
            : [],
        );
      return [
        ...lost,
        ...beyondContract(analysis, analysis.checkedFlow, unit, isChecked),
        ...fromReturnedClosures(analysis, analysis.checkedFlow, unit, isChecked),
      ];
    });
  return gather(
    escaping.filter((escaped) => !Object.values(CONVENTIONS).some((holds) => holds(escaped, analysis.settings))),
  );
});
