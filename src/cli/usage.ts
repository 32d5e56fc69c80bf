import fs from "node:fs";
import { parseArgs } from "node:util";

/** @unchecked it ends the command with one line and exit code 2 */
export class UsageError extends Error {}

export const HELP = `Usage: checked-errors <command> [options]

Commands:
  explain <file>[:line | #name]  Show the errors that can leave a function, and where they start
  annotate [paths]               Show a diff that adds the @throws tags that the rules ask for
  report [paths]                 List the dead ends that lose errors, and the functions that can fail

Options:
  -p, --project <path>  The tsconfig.json, or its folder (default: the nearest, and those that ESLint uses)
  -c, --config <path>   The ESLint config (default: the one that ESLint finds)
      --write           annotate: apply the diff
      --check           annotate: exit with 1 if there is anything to add
      --format <name>   report: text (default), json or mermaid
      --all             report: do not shorten the lists of the text form
      --against <file>  report: list what is new or gone since this JSON report, and exit with 1 if anything is new
      --api             report --against: of the functions, compare only those on the boundary
  -h, --help            Show this help
  -v, --version         Show the version

Settings come from your ESLint config. Exit codes: 0, 1 for findings under --check or --against, 2 for a wrong call.
`;

const FORMATS = ["text", "json", "mermaid"] as const;
export type Format = (typeof FORMATS)[number];

interface Places {
  readonly project?: string;
  readonly config?: string;
  readonly paths: readonly string[];
}

export interface ReportOptions {
  readonly format: Format;
  readonly listsAll: boolean;
  /** The file of an earlier report to compare with. */
  readonly against?: string;
  readonly onlyApi: boolean;
}

export type Invocation =
  | { readonly command: "help" }
  | { readonly command: "version" }
  | (Places & { readonly command: "explain"; readonly file: string; readonly within?: string | number })
  | (Places & { readonly command: "annotate"; readonly mode: "diff" | "write" | "check" })
  | (Places & ReportOptions & { readonly command: "report" });

const OPTIONS = {
  project: { type: "string", short: "p" },
  config: { type: "string", short: "c" },
  all: { type: "boolean" },
  against: { type: "string" },
  api: { type: "boolean" },
  write: { type: "boolean" },
  check: { type: "boolean" },
  format: { type: "string" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (cause) {
    const [sentence] = (cause instanceof Error ? cause.message : String(cause)).split(/\.\s|\n/);
    throw new UsageError(`${sentence ?? ""}. See checked-errors --help.`, { cause });
  }
}

/**
 * A file's own name may hold `#` or `:`, so the shortest start that is a file wins.
 * @unchecked main reports a failure of the file system in one line
 */
function splitTarget(target: string): { file: string; within?: string | number } {
  if (fs.existsSync(target)) return { file: target };
  const cuts = Array.from(target.matchAll(/#(?=.)|:(?=\d+(?::\d+)?$)/g), ({ index }) => index);
  const cut = cuts.find((index) => fs.statSync(target.slice(0, index), { throwIfNoEntry: false })?.isFile()) ?? cuts[0];
  if (cut === undefined) return { file: target };
  const rest = target.slice(cut + 1);
  return { file: target.slice(0, cut), within: target[cut] === "#" ? rest : Number.parseInt(rest, 10) };
}

function readReportOptions(options: ReturnType<typeof parse>["values"]): ReportOptions {
  const { against, all = false, api = false } = options;
  const format = FORMATS.find((each) => each === (options.format ?? "text"));
  if (!format) throw new UsageError(`--format must be text, json or mermaid, not "${options.format ?? ""}".`);
  if (against !== undefined && format === "mermaid")
    throw new UsageError("--against prints text or json, not mermaid.");
  if (against === undefined && api) throw new UsageError("--api goes with --against.");
  return { format, listsAll: all, against, onlyApi: api };
}

export function readInvocation(args: string[]): Invocation {
  const {
    values: { help, version, project, config, ...options },
    positionals: [command, ...paths],
  } = parse(args);
  if (help) return { command: "help" };
  if (version) return { command: "version" };
  const allow = (...names: string[]): void => {
    const stranger = Object.keys(options).find((name) => !names.includes(name));
    if (stranger !== undefined)
      throw new UsageError(`${command ?? ""} has no option --${stranger}. See checked-errors --help.`);
  };
  if (command === "explain") {
    allow();
    const [target, extra] = paths;
    if (target === undefined || extra !== undefined)
      throw new UsageError("explain takes one <file>, <file>:line or <file>#name.");
    const { file, within } = splitTarget(target);
    return { command, project, config, paths: [file], file, within };
  }
  if (command === "annotate") {
    allow("write", "check");
    if (options.write && options.check) throw new UsageError("Use --write or --check, not both.");
    return { command, project, config, paths, mode: options.write ? "write" : options.check ? "check" : "diff" };
  }
  if (command === "report") {
    allow("format", "all", "against", "api");
    return { command, project, config, paths, ...readReportOptions(options) };
  }
  const problem = command === undefined ? "A command is missing" : `"${command}" is not a command`;
  throw new UsageError(`${problem}: use explain, annotate or report. See checked-errors --help.`);
}
