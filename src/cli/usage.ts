import { parseArgs } from "node:util";

/** @unchecked it ends the command with one line and exit code 2 */
export class UsageError extends Error {}

export const HELP = `Usage: checked-errors <command> [options]

Commands:
  explain <file>[:line | #name]  Show the errors that can leave a function, and where they start
  annotate [paths]               Show a diff that adds the @throws tags that the rules ask for
  report [paths]                 List the errors of each exported function

Options:
  -p, --project <path>  The tsconfig.json, or its folder (default: the nearest one)
      --write           annotate: apply the diff
      --check           annotate: exit with 1 if there is anything to add
      --format <name>   report: text (default), json or mermaid
  -h, --help            Show this help
  -v, --version         Show the version

Settings come from your ESLint config. Exit codes: 0, 1 for findings under --check, 2 for a wrong call.
`;

const FORMATS = ["text", "json", "mermaid"] as const;
export type Format = (typeof FORMATS)[number];

export type Invocation =
  | { readonly command: "help" }
  | { readonly command: "version" }
  | { readonly command: "explain"; readonly project?: string; readonly target: string }
  | {
      readonly command: "annotate";
      readonly project?: string;
      readonly paths: string[];
      readonly mode: "diff" | "write" | "check";
    }
  | { readonly command: "report"; readonly project?: string; readonly paths: string[]; readonly format: Format };

const OPTIONS = {
  project: { type: "string", short: "p" },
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

export function readInvocation(args: string[]): Invocation {
  const {
    values: { help, version, project, ...options },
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
    return { command, project, target };
  }
  if (command === "annotate") {
    allow("write", "check");
    if (options.write && options.check) throw new UsageError("Use --write or --check, not both.");
    return { command, project, paths, mode: options.write ? "write" : options.check ? "check" : "diff" };
  }
  if (command === "report") {
    allow("format");
    const format = FORMATS.find((each) => each === (options.format ?? "text"));
    if (!format) throw new UsageError(`--format must be text, json or mermaid, not "${options.format ?? ""}".`);
    return { command, project, paths, format };
  }
  const problem = command === undefined ? "A command is missing" : `"${command}" is not a command`;
  throw new UsageError(`${problem}: use explain, annotate or report. See checked-errors --help.`);
}
