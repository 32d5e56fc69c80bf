import { structuredPatch } from "diff";
import { projectFor } from "../analysis/analysis.js";
import { memo } from "../analysis/caching/memo.js";
import { annotate, type Assignment, type Unsettled } from "../analyzer/annotate.js";
import { compareText } from "../analyzer/location.js";
import { TOO_DEEP } from "../analyzer/skipped.js";
import { readDemands } from "./file-demands.js";
import { obstacleTo, readStored, replaceAll } from "./source-file.js";
import { bold, counted, dim, green, link, print, printable, progress, red, relative, warn } from "./terminal.js";
import type { TsProject } from "./ts-projects.js";
import { UsageError } from "./usage.js";
import type { Workspace } from "./workspace.js";

interface Summary {
  /** The text of each edited file as it was first read. */
  readonly originals: Map<string, string>;
  /** What to say of each file that is left as it is. */
  readonly obstacles: Map<string, string>;
  unsettled: Unsettled[];
  tags: number;
}

/** Annotates one project in memory, and gives the files that it answers for and those that it has edited. */
async function annotateProject(
  workspace: Workspace,
  project: TsProject,
  outcome: Summary,
  locate: "old" | "new",
): Promise<{ read: string[]; edited: string[] }> {
  const { programs } = workspace;
  const mayWrite = memo((fileName: string): boolean => {
    if (!workspace.includes(fileName)) return false;
    const obstacle = obstacleTo(fileName);
    if (obstacle !== undefined) outcome.obstacles.set(fileName, `needs tags, but is left as it is: ${obstacle}`);
    return obstacle === undefined;
  });
  const program = programs.of(project);
  const own = projectFor(program).ownFiles();
  const demandsOf = await readDemands(workspace.eslint, own);
  const files = workspace.filesOf(project, own);
  const assignment: Assignment = {
    files: files.filter((file) => demandsOf(file).isChecked),
    demandsOf,
    mayEdit: (file) => demandsOf(file).isChecked && mayWrite(file.fileName),
    onProgress: (round, done, total) => progress(`Round ${round}: ${done} of ${counted(total, "file")}`),
  };
  const annotation = annotate(program, assignment, locate);
  for (const { file, text, tags } of annotation.files) {
    if (!outcome.originals.has(file)) outcome.originals.set(file, program.getSourceFile(file)?.text ?? "");
    programs.edited.set(file, text);
    outcome.tags += tags;
  }
  const unreadable = assignment.files
    .filter(({ fileName }) => programs.unreadable.has(fileName))
    .map(({ fileName }) => ({ file: fileName, reason: TOO_DEEP }));
  for (const { file, reason } of [...annotation.skipped, ...unreadable])
    outcome.obstacles.set(file, `is left as it is: ${reason}`);
  outcome.unsettled = outcome.unsettled.concat(annotation.unsettled);
  return { read: files.map(({ fileName }) => fileName), edited: annotation.files.map(({ file }) => file) };
}

async function annotateAll(workspace: Workspace, locate: "old" | "new"): Promise<Summary> {
  const outcome: Summary = { originals: new Map(), obstacles: new Map(), unsettled: [], tags: 0 };
  const seen = new Set<string>();
  // An implementation in one project can add to an interface in another that has had its turn.
  for (let isStale = true; isStale;) {
    isStale = false;
    outcome.unsettled = [];
    seen.clear();
    for (const project of workspace.projects) {
      const { read, edited } = await annotateProject(workspace, project, outcome, locate);
      isStale ||= edited.some((fileName) => seen.has(fileName));
      for (const fileName of read) seen.add(fileName);
    }
  }
  workspace.accountFor(seen);
  return outcome;
}

function diffOf(fileName: string, before: string, after: string): string[] {
  const name = printable(relative(fileName));
  const paint = (line: string): string =>
    line.startsWith("+") ? green(line) : line.startsWith("-") ? red(line) : line;
  const hunks = structuredPatch("", "", before, after, "", "", { context: 3 }).hunks.flatMap(
    ({ oldStart, oldLines, newStart, newLines, lines }) => [
      dim(`@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`),
      ...lines.map(paint),
    ],
  );
  return [bold(`--- a/${name}`), bold(`+++ b/${name}`), ...hunks];
}

export async function runAnnotate(workspace: Workspace, mode: "diff" | "write" | "check"): Promise<number> {
  const { originals, obstacles, unsettled, tags } = await annotateAll(workspace, mode === "write" ? "new" : "old");
  const changes = [...workspace.programs.edited]
    .sort(([a], [b]) => compareText(a, b))
    .map(([fileName, text]) => {
      const stored = readStored(fileName);
      const mark = stored?.text.startsWith("\uFEFF") ? "\uFEFF" : "";
      if (stored?.text !== mark + (originals.get(fileName) ?? ""))
        throw new UsageError(`${relative(fileName)} changed during the run. Nothing was written.`);
      return { fileName, stored, text: mark + text };
    });
  if (mode === "write")
    await replaceAll(changes.map(({ fileName, stored, text }) => ({ fileName, bytes: stored.encode(text) })));
  else for (const { fileName, stored, text } of changes) print(diffOf(fileName, stored.text, text));
  for (const [fileName, obstacle] of obstacles) warn(`${relative(fileName)} ${obstacle}.`);

  const amount = `${counted(tags, "tag")} in ${counted(changes.length, "file")}`;
  const summary =
    tags === 0
      ? "No tags to add."
      : mode === "write"
        ? `Added ${amount}.`
        : `\n${amount} to add. Apply them with --write.`;
  const left = unsettled.map(
    (each) => `${link(each)}  ${printable(`${each.callee}: ${each.errors.join(", ")}`)} ${dim(`(${each.reason})`)}`,
  );
  print([
    summary,
    ...(left.length > 0 ? ["", bold(`${counted(left.length, "place")} that no tag can settle:`), ...left] : []),
  ]);
  return mode === "check" && tags + obstacles.size > 0 ? 1 : 0;
}
