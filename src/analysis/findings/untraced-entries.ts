import type ts from "typescript";
import type { Analysis } from "../analysis.js";
import { publicApiOf } from "../contracts/public-api.js";

export const UNTRACED_ENTRY =
  'With boundary "package", no source was found for {{entries}} in package.json, so nothing behind it owes tags. Set outDir and rootDir in tsconfig.json, or add a "source" condition that names the source file.';

/** The entry points of a file's package that cannot be traced to source; nothing for all its files but one. */
export function untracedEntriesAt(
  { project, settings }: Pick<Analysis, "project" | "settings">,
  file: ts.SourceFile,
): readonly string[] {
  if (settings.boundary !== "package") return [];
  const { untraced, mainFile } = publicApiOf(project).entryPointsOf(project.originOf(file).root);
  return mainFile === file ? untraced : [];
}
