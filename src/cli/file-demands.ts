import { forEachComment } from "ts-api-utils";
import ts from "typescript";
import { memo } from "../analysis/caching/memo.js";
import { fieldsIn } from "../analysis/program/manifests.js";
import { readSettings } from "../analysis/settings/settings.js";
import { firstFrom } from "../analysis/syntax/positions.js";
import { reportStartOf } from "../analysis/syntax/report-start.js";
import { defaultDemands, type Demands } from "../analyzer/demands.js";
import type { EslintClient } from "./eslint-client.js";
import type { Commented } from "./eslint-probe.js";
import type { FileConfig } from "./eslint-process.js";

export interface FileDemands extends Demands, Pick<FileConfig, "isIgnored" | "lacksTypes"> {
  /** Some rule about tags or errors is on for some of its code. */
  readonly isChecked: boolean;
}

/** The comments that may speak to ESLint. Most files have none. */
function commentsFor(file: ts.SourceFile): Commented | undefined {
  if (!file.text.includes("eslint")) return undefined;
  const at = (position: number): { line: number; column: number } => {
    const { line, character } = file.getLineAndCharacterOfPosition(position);
    return { line: line + 1, column: character };
  };
  const comments: Commented["comments"] = [];
  forEachComment(file, (text, { kind, pos, end }) => {
    const type = kind === ts.SyntaxKind.SingleLineCommentTrivia ? "Line" : "Block";
    const value = text.slice(pos + 2, type === "Line" ? end : end - 2);
    if (value.includes("eslint"))
      comments.push({ type, value, range: [pos, end], loc: { start: at(pos), end: at(end) } });
  });
  return comments.length > 0 ? { text: file.text, comments } : undefined;
}

function demandsUnder({ isIgnored, lacksTypes, settings, rules }: FileConfig, file: ts.SourceFile): FileDemands {
  const { uncaught } = defaultDemands(settings);
  const option = (rule: string, key: string): unknown => fieldsIn(rules.get(rule)?.options).get(key);
  const isEnabled = (rule: string, site?: ts.Node): boolean => {
    const switches = rules.get(rule)?.switches;
    if (!site || !switches?.length) return switches !== undefined;
    return firstFrom(switches, reportStartOf(site) + 1, (offset) => offset) % 2 === 0;
  };
  const depth = option("no-uncaught-errors", "depth");
  return {
    settings,
    functions: option("no-undeclared-throws", "functions") === "exported" ? "exported" : "annotated",
    requireSpecific: option("valid-throws", "requireSpecific") === true,
    uncaught: {
      depth: typeof depth === "number" ? depth : uncaught.depth,
      unknown: option("no-uncaught-errors", "unknown") === "report" ? "report" : uncaught.unknown,
    },
    isEnabled,
    isIgnored,
    lacksTypes,
    isChecked: [...rules.values()].some(
      ({ switches: [off = Infinity, on] }) => on !== undefined || off > (file.statements[0]?.getStart() ?? 0),
    ),
  };
}

/** What ESLint asks of each of `files`, as their text now stands. */
export async function readDemands(
  eslint: EslintClient,
  files: readonly ts.SourceFile[],
): Promise<(file: ts.SourceFile) => FileDemands> {
  const { configs } = await eslint.ask({ files: new Map(files.map((file) => [file.fileName, commentsFor(file)])) });
  const foreign: FileConfig = { isIgnored: true, lacksTypes: false, settings: readSettings(), rules: new Map() };
  return memo((file: ts.SourceFile) => demandsUnder(configs.get(file.fileName) ?? foreign, file));
}
