import type ts from "typescript";
import { analysisFor } from "./analysis/analysis.js";
import { readSettings, type Settings } from "./analysis/settings/settings.js";
import { annotate, type Annotation } from "./analyzer/annotate.js";
import { defaultDemands } from "./analyzer/demands.js";
import type { Explanation } from "./analyzer/explain.js";
import { explainIn, QueryError } from "./analyzer/query.js";
import { reportOf, reportOnFile, type Report } from "./analyzer/report.js";
import { unmatchedSettings } from "./analyzer/unmatched.js";

export type { Annotation, Explanation, Report, Settings };

export interface Analyzer {
  /** The errors that can leave the functions of a name, the function at a line, or else all that a file exports. A line with a dead end gives what gets lost there. */
  explain(fileName: string, target?: string | number): Explanation[];
  /** The dead ends, and the errors of each exported function. With no names, of all the program's own source. */
  report(fileNames?: readonly string[]): Report;
  /** The new text of each file that needs tags. Nothing is written. */
  annotate(fileNames?: readonly string[], options?: { functions?: "annotated" | "exported" }): Annotation;
}

/** Answers questions about one program. `settings` is what would stand under `settings["checked-errors"]`. */
export function createAnalyzer(program: ts.Program, settings?: Partial<Settings>): Analyzer {
  const analysis = analysisFor(program, readSettings(settings));
  const { project } = analysis;
  const fileNamed = (fileName: string): ts.SourceFile => {
    const file = program.getSourceFile(fileName);
    if (!file) throw new QueryError(`${fileName} is not in the program.`);
    return file;
  };
  const select = (fileNames?: readonly string[]): ts.SourceFile[] => fileNames?.map(fileNamed) ?? project.ownFiles();
  return {
    explain: (fileName, target) => explainIn(analysis, fileNamed(fileName), defaultDemands(analysis.settings), target),
    report: (fileNames) =>
      reportOf(
        select(fileNames).map((file) => reportOnFile(program, file, defaultDemands(analysis.settings))),
        unmatchedSettings(project, analysis.settings),
      ),
    annotate(fileNames, { functions = "annotated" } = {}) {
      const files = select(fileNames);
      const demands = { ...defaultDemands(analysis.settings), functions };
      return annotate(program, {
        files,
        demandsOf: () => demands,
        mayEdit: (file) => project.owns(file) && files.includes(file),
      });
    },
  };
}
