import type ts from "typescript";
import type { Analysis } from "../analysis.js";
import { weakMemo } from "../caching/memo.js";
import { publicApiOf } from "../contracts/public-api.js";
import type { Project } from "../program/project.js";

export const UNTRACED_ENTRY =
  'With boundary "package", no source in this program was found for {{entries}} in package.json, so nothing behind it owes tags. Set outDir and rootDir in tsconfig.json, or add a "source" condition that names the source file.';

/** By package, the first file that has asked, which is the one to carry the message. */
const bearersOf = weakMemo<Project, Map<string, ts.SourceFile>>(() => new Map());

/** The entry points of a file's package that cannot be traced to source; nothing for all its files but one. */
export function untracedEntriesAt(
  { project, settings }: Pick<Analysis, "project" | "settings">,
  file: ts.SourceFile,
): readonly string[] {
  if (settings.boundary !== "package") return [];
  const { root } = project.originOf(file);
  const bearer = bearersOf(project).get(root) ?? file;
  bearersOf(project).set(root, bearer);
  return bearer === file ? publicApiOf(project).entryPointsOf(root).untraced : [];
}
