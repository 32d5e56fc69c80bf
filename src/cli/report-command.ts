import { analysisFor, projectFor } from "../analysis/analysis.js";
import { reportOf, reportOnFile, tooDeepReport, type FileReport, type Report } from "../analyzer/report.js";
import { Slips } from "../analyzer/unmatched.js";
import { readDemands } from "./file-demands.js";
import { mermaidOf } from "./mermaid.js";
import { textOf } from "./report-text.js";
import { counted, print, progress, relative, warn } from "./terminal.js";
import type { Format } from "./usage.js";
import type { Workspace } from "./workspace.js";

/** With paths from the working folder, so that two machines give the same file. */
function jsonOf(report: Report): string[] {
  return [
    JSON.stringify(
      report,
      (key, value: unknown) => (key === "file" && typeof value === "string" ? relative(value) : value),
      2,
    ),
  ];
}

export async function runReport(workspace: Workspace, format: Format, listsAll: boolean): Promise<number> {
  const reports: FileReport[] = [];
  const seen = new Set<string>();
  const slips = new Slips();
  for (const each of workspace.projects) {
    const program = workspace.programs.of(each);
    const files = workspace.filesOf(each, projectFor(program).ownFiles()).filter(({ fileName }) => !seen.has(fileName));
    const demandsOf = await readDemands(workspace.eslint, files);
    for (const [index, file] of files.entries()) {
      progress(`${index} of ${counted(files.length, "file")}`);
      seen.add(file.fileName);
      const demands = demandsOf(file);
      if (demands.isIgnored) continue;
      slips.note(analysisFor(program, demands.settings));
      const isUnreadable = workspace.programs.unreadable.has(file.fileName);
      reports.push(isUnreadable ? tooDeepReport(file) : reportOnFile(program, file, demands));
    }
  }
  workspace.accountFor(seen);
  const report = reportOf(reports, slips.all());
  for (const { file, reason } of report.skipped) warn(`${relative(file)} is left out: ${reason}.`);
  print({ text: textOf, json: jsonOf, mermaid: mermaidOf }[format](report, listsAll));
  return 0;
}
