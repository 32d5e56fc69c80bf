import { analysisFor, projectFor } from "../analysis/analysis.js";
import { reportOf, reportOnFile, type Report, type ReportedFunction } from "../analyzer/report.js";
import { Slips } from "../analyzer/unmatched.js";
import { startReadingDemands } from "./eslint-config.js";
import { DELIVERY_WORDS } from "./explain-command.js";
import { mermaidOf } from "./mermaid.js";
import { bold, counted, dim, link, print, printable, progress, relative, yellow } from "./terminal.js";
import type { Format } from "./usage.js";
import type { Workspace } from "./workspace.js";

function textOf({ functions, summary, unmatched }: Report): string[] {
  const linesOf = (each: ReportedFunction): string[] => [
    `${bold(printable(each.name))}  ${dim(link(each))}${each.complete ? "" : `  ${yellow("incomplete")}`}`,
    ...each.errors.map(
      ({ name, delivery, declared }) =>
        `  ${printable(name)}: ${DELIVERY_WORDS[delivery]}, ${declared ? "declared" : "inferred"}`,
    ),
    ...(each.errors.length === 0 ? [dim(each.reachesUnknownCode ? "  no known errors" : "  no errors")] : []),
  ];
  const slips = unmatched.map(({ setting, kind, value }) =>
    yellow(`The ${kind} "${printable(value)}" in ${setting} matches nothing.`),
  );
  const total = `${summary.complete} of ${counted(summary.functions, "exported function")} ${summary.complete === 1 ? "has a complete contract" : "have complete contracts"}.`;
  return [...functions.flatMap(linesOf), ...(functions.length > 0 ? [""] : []), ...slips, total];
}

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

export async function runReport(workspace: Workspace, format: Format): Promise<number> {
  const functions: ReportedFunction[] = [];
  const seen = new Set<string>();
  const slips = new Slips();
  for (const each of workspace.projects.filter(({ config }) => config.fileNames.length > 0)) {
    const readDemands = startReadingDemands(each.config.fileNames);
    const program = workspace.programOf(each);
    const files = workspace.filesOf(each, projectFor(program).ownFiles()).filter(({ fileName }) => !seen.has(fileName));
    const demandsOf = await readDemands(files);
    for (const [index, file] of files.entries()) {
      progress(`${index} of ${counted(files.length, "file")}`);
      seen.add(file.fileName);
      const analysis = analysisFor(program, demandsOf(file).settings);
      slips.note(analysis);
      functions.push(...reportOnFile(analysis, file));
    }
  }
  workspace.requireSourceIn([...seen]);
  print({ text: textOf, json: jsonOf, mermaid: mermaidOf }[format](reportOf(functions, slips.all())));
  return 0;
}
