import { analysisFor, projectFor } from "../analysis/analysis.js";
import { changesSince, type Compared } from "../analyzer/changes.js";
import { reportOf, reportOnFile, tooDeepReport, type FileReport, type Report } from "../analyzer/report.js";
import { Slips } from "../analyzer/unmatched.js";
import { changesText, isEmpty } from "./changes-text.js";
import { readEarlierReport } from "./earlier-report.js";
import { readDemands } from "./file-demands.js";
import { mermaidOf } from "./mermaid.js";
import { textOf } from "./report-text.js";
import { counted, print, progress, relative, someOf, warn } from "./terminal.js";
import type { ReportOptions } from "./usage.js";
import type { Workspace } from "./workspace.js";

/** With paths from the working folder, so that two machines give the same file. */
function jsonOf(report: object): string[] {
  return [
    JSON.stringify(
      report,
      (key, value: unknown) => (key === "file" && typeof value === "string" ? relative(value) : value),
      2,
    ),
  ];
}

async function reportOn(workspace: Workspace): Promise<Report> {
  const reports: FileReport[] = [];
  const seen = new Set<string>();
  const untyped: string[] = [];
  const slips = new Slips();
  for (const each of workspace.projects) {
    const program = workspace.programs.of(each);
    const files = workspace.filesOf(each, projectFor(program).ownFiles()).filter(({ fileName }) => !seen.has(fileName));
    const demandsOf = await readDemands(workspace.eslint, files);
    for (const [index, file] of files.entries()) {
      progress(`${index} of ${counted(files.length, "file")}`);
      seen.add(file.fileName);
      const demands = demandsOf(file);
      if (demands.lacksTypes && /\.[cm]?jsx?$/.test(file.fileName)) untyped.push(file.fileName);
      if (demands.isIgnored) continue;
      slips.note(analysisFor(program, demands.settings));
      const isUnreadable = workspace.programs.unreadable.has(file.fileName);
      reports.push(isUnreadable ? tooDeepReport(file) : reportOnFile(program, file, demands));
    }
  }
  workspace.accountFor(seen);
  if (untyped.length > 0)
    warn(
      `ESLint has no types for ${counted(untyped.length, "JavaScript file")} of the program, so no rule checks there. Widen "files" in the entry that sets projectService: ${someOf(untyped)}`,
    );
  const report = reportOf(reports, slips.all());
  for (const { file, reason } of report.skipped) warn(`${relative(file)} is left out: ${reason}.`);
  return report;
}

/** What was not looked at today is not gone. */
function withinSight(workspace: Workspace, { deadEnds, functions }: Compared, { skipped }: Report): Compared {
  const isSeen = ({ file }: { file: string }): boolean =>
    workspace.isAskedFor(file) && !skipped.some((each) => each.file === file);
  return { deadEnds: deadEnds.filter(isSeen), functions: functions.filter(isSeen) };
}

export async function runReport(workspace: Workspace, options: ReportOptions): Promise<number> {
  const { format, listsAll, against, onlyApi } = options;
  if (against === undefined) {
    print({ text: textOf, json: jsonOf, mermaid: mermaidOf }[format](await reportOn(workspace), listsAll));
    return 0;
  }
  const earlier = readEarlierReport(against);
  const report = await reportOn(workspace);
  const changes = changesSince(withinSight(workspace, earlier, report), report, onlyApi);
  print(format === "json" ? jsonOf({ ...report, changes }) : changesText(changes, against));
  return isEmpty(changes.new) ? 0 : 1;
}
