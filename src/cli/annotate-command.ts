import { structuredPatch } from "diff";
import { Project } from "../analysis/program/project.js";
import { memo } from "../analysis/caching/memo.js";
import { annotate, type Unsettled } from "../analyzer/annotate.js";
import { compareText } from "../analyzer/location.js";
import { startReadingDemands } from "./eslint-config.js";
import { obstacleTo, readStored, replaceAtomically } from "./source-file.js";
import { bold, counted, dim, green, link, print, printable, progress, red, relative, warn } from "./terminal.js";
import { UsageError } from "./usage.js";
import type { Workspace } from "./workspace.js";

interface Outcome {
  /** The text of each edited file as it was first read. */
  readonly originals: Map<string, string>;
  readonly obstacles: Map<string, string>;
  unsettled: Unsettled[];
  tags: number;
}

async function annotateAll(workspace: Workspace, locate: "old" | "new"): Promise<Outcome> {
  const outcome: Outcome = { originals: new Map(), obstacles: new Map(), unsettled: [], tags: 0 };
  const mayWrite = memo((fileName: string): boolean => {
    if (!workspace.includes(fileName)) return false;
    const obstacle = obstacleTo(fileName);
    if (obstacle !== undefined) outcome.obstacles.set(fileName, obstacle);
    return obstacle === undefined;
  });
  // An implementation in one project can add to an interface in another that has had its turn.
  for (let isStale = true; isStale;) {
    isStale = false;
    outcome.unsettled = [];
    const seen: string[] = [];
    for (const each of workspace.projects.filter(({ config }) => config.fileNames.length > 0)) {
      const readDemands = startReadingDemands(each.config.fileNames);
      const project = new Project(workspace.programOf(each));
      const files = workspace.filesOf(each, project.ownFiles());
      const annotation = annotate(
        project,
        {
          files,
          demandsOf: await readDemands(project.ownFiles()),
          mayEdit: (file) => project.owns(file) && mayWrite(file.fileName),
          onProgress: (round, done, total) => progress(`Round ${round}: ${done} of ${counted(total, "file")}`),
        },
        locate,
      );
      for (const { file, text, tags } of annotation.files) {
        if (!outcome.originals.has(file)) outcome.originals.set(file, project.program.getSourceFile(file)?.text ?? "");
        workspace.edited.set(file, text);
        outcome.tags += tags;
        isStale ||= seen.includes(file);
      }
      outcome.unsettled.push(...annotation.unsettled);
      seen.push(...files.map(({ fileName }) => fileName));
    }
    workspace.requireSourceIn(seen);
  }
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
  const changes = [...workspace.edited]
    .sort(([a], [b]) => compareText(a, b))
    .map(([fileName, text]) => {
      const stored = readStored(fileName);
      const mark = stored?.text.startsWith("\uFEFF") ? "\uFEFF" : "";
      if (stored?.text !== mark + (originals.get(fileName) ?? ""))
        throw new UsageError(`${relative(fileName)} changed during the run. Nothing was written.`);
      return { fileName, stored, text: mark + text };
    });
  for (const { fileName, stored, text } of changes) {
    if (mode === "write") replaceAtomically(fileName, stored.encode(text));
    else print(diffOf(fileName, stored.text, text));
  }
  for (const [fileName, obstacle] of obstacles)
    warn(`${relative(fileName)} needs tags, but is left as it is: ${obstacle}.`);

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
