import fs from "node:fs";
import path from "node:path";
import { analysisFor } from "../analysis/analysis.js";
import type { Explanation, Step } from "../analyzer/explain.js";
import type { Delivery } from "../analyzer/outgoing.js";
import { explainIn } from "../analyzer/query.js";
import { startReadingDemands } from "./eslint-config.js";
import { bold, dim, link, print, printable, red, yellow } from "./terminal.js";
import { UsageError } from "./usage.js";
import { Workspace } from "./workspace.js";

export const DELIVERY_WORDS: Record<Delivery, string> = {
  thrown: "thrown",
  rejected: "rejected",
  iteration: "thrown while iterating",
  returned: "returned as a Result",
};

interface Branch {
  readonly text: string;
  readonly branches: readonly Branch[];
}

function draw(branches: readonly Branch[], margin = ""): string[] {
  return branches.flatMap(({ text, branches: inner }, index) => {
    const isLast = index === branches.length - 1;
    return [`${margin}${isLast ? "└─" : "├─"} ${text}`, ...draw(inner, `${margin}${isLast ? " " : "│"}  `)];
  });
}

function branchOf({ kind, label, location, reason, steps }: Step): Branch {
  const words: Record<Step["kind"], string> = {
    call: `from ${label}`,
    declaration: `declared by ${label}`,
    throw: `starts at ${label}`,
    unwrap: `unwrapped by ${label}`,
    failure: `starts at ${label}`,
    unknown: `ends at ${label} (${reason ?? "unknown value"})`,
    repeat: `from ${label} (as above)`,
    gap: `from ${label}, and after more calls`,
  };
  return { text: `${printable(words[kind])}  ${dim(link(location))}`, branches: steps.map(branchOf) };
}

function linesOf({ name, location, errors, unknown }: Explanation): string[] {
  const branches = errors.map(({ delivery, declared, steps, ...error }): Branch => ({
    text: `${red(printable(error.name))}: ${DELIVERY_WORDS[delivery]}, ${declared ? "declared" : "inferred"}`,
    branches: steps.map(branchOf),
  }));
  if (unknown.length > 0)
    branches.push({ text: `${yellow("unknown code")}: it may throw anything`, branches: unknown.map(branchOf) });
  return [
    `${bold(printable(name))}  ${dim(link(location))}`,
    ...draw(branches.length > 0 ? branches : [{ text: "no errors", branches: [] }]),
  ];
}

/** A file's own name may hold `#` or `:`, so the shortest start that is a file wins. */
function splitTarget(target: string): { file: string; within?: string | number } {
  if (fs.existsSync(target)) return { file: target };
  const cuts = Array.from(target.matchAll(/#(?=.)|:(?=\d+(?::\d+)?$)/g), ({ index }) => index);
  const cut = cuts.find((index) => fs.statSync(target.slice(0, index), { throwIfNoEntry: false })?.isFile()) ?? cuts[0];
  if (cut === undefined) return { file: target };
  const rest = target.slice(cut + 1);
  return { file: target.slice(0, cut), within: target[cut] === "#" ? rest : Number.parseInt(rest, 10) };
}

/** @unchecked main reports a failure of the file system in one line */
export async function runExplain(project: string | undefined, target: string): Promise<number> {
  const { file: name, within } = splitTarget(target);
  const workspace = new Workspace(project, [name]);
  if (fs.statSync(name).isDirectory())
    throw new UsageError(`${name} is a folder. explain takes a file; report takes folders.`);
  const fileName = path.resolve(name);
  const lists = workspace.projects.filter(({ config }) =>
    config.fileNames.some((each) => path.resolve(each) === fileName),
  );
  for (const each of lists.length > 0 ? lists : workspace.projects) {
    const readDemands = startReadingDemands([fileName]);
    const program = workspace.programOf(each);
    const file = program.getSourceFile(fileName);
    if (!file) continue;
    const { settings } = (await readDemands([file]))(file);
    const explanations = explainIn(analysisFor(program, settings), file, within);
    print(
      explanations.length > 0
        ? explanations.flatMap((one, index) => [...(index > 0 ? [""] : []), ...linesOf(one)])
        : [`${printable(name)} exports no function.`],
    );
    return 0;
  }
  throw new UsageError(`${name} is not in the project. Is it in the tsconfig's "include"?`);
}
