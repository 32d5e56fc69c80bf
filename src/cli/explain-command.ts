import fs from "node:fs";
import { analysisFor } from "../analysis/analysis.js";
import { isStackOverflow } from "../analysis/stack-overflow.js";
import type { Explanation } from "../analyzer/explain.js";
import { explainIn } from "../analyzer/query.js";
import { TOO_DEEP } from "../analyzer/skipped.js";
import type { Step } from "../analyzer/steps.js";
import { readDemands } from "./file-demands.js";
import { compilerName } from "./paths.js";
import { DEAD_END_WORDS, DELIVERY_WORDS, ofPackage } from "./report-text.js";
import { bold, dim, link, print, printable, red, yellow } from "./terminal.js";
import { UsageError } from "./usage.js";
import type { Workspace } from "./workspace.js";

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

function branchOf(step: Step): Branch {
  const { kind, label, location, reason, implementation, guard, steps } = step;
  const words: Record<Step["kind"], string> = {
    call: `from ${label}${implementation === undefined ? "" : `, implemented by ${implementation}`}`,
    declaration: `declared by ${ofPackage(step)}`,
    promise: `the promise of ${ofPackage(step)} can reject`,
    throw: `starts at ${label}${guard === undefined ? "" : `, ${guard}`}`,
    unwrap: `unwrapped by ${label}`,
    failure: `starts at ${label}`,
    unknown: `ends at ${label} (${reason ?? "unknown value"})`,
    repeat: `from ${label} (as above)`,
    gap: `from ${label}, and after more calls`,
  };
  return { text: `${printable(words[kind])}  ${dim(link(location))}`, branches: steps.map(branchOf) };
}

function linesOf({ name, location, deadEnd, errors, unknown }: Explanation): string[] {
  const branches = errors.map(({ delivery, declared, steps, ...error }): Branch => ({
    text: `${red(printable(error.name))}: ${deadEnd ? `lost ${DEAD_END_WORDS[deadEnd]}` : `${DELIVERY_WORDS[delivery]}, ${declared ? "declared" : "inferred"}`}`,
    branches: steps.map(branchOf),
  }));
  if (unknown.length > 0)
    branches.push({ text: `${yellow("unknown code")}: it may throw anything`, branches: unknown.map(branchOf) });
  return [
    `${bold(printable(name))}  ${dim(link(location))}`,
    ...draw(branches.length > 0 ? branches : [{ text: "no errors", branches: [] }]),
  ];
}

/** @unchecked main reports a failure of the file system in one line */
export async function runExplain(workspace: Workspace, name: string, within?: string | number): Promise<number> {
  if (fs.statSync(name).isDirectory())
    throw new UsageError(`${name} is a folder. explain takes a file; report takes folders.`);
  const fileName = compilerName(name);
  const owner = workspace.ownerOf(fileName);
  const tooDeep = `${name} cannot be explained: ${TOO_DEEP}.`;
  for (const each of owner ? [owner] : workspace.projects) {
    const program = workspace.programs.of(each);
    const file = program.getSourceFile(fileName);
    if (!file) continue;
    if (workspace.programs.unreadable.has(fileName)) throw new UsageError(tooDeep);
    const demands = (await readDemands(workspace.eslint, [file]))(file);
    try {
      const explanations = explainIn(analysisFor(program, demands.settings), file, demands, within);
      print(
        explanations.length > 0
          ? explanations.flatMap((one, index) => [...(index > 0 ? [""] : []), ...linesOf(one)])
          : [`${printable(name)} exports no function.`],
      );
    } catch (cause) {
      throw isStackOverflow(cause) ? new UsageError(tooDeep, { cause }) : cause;
    }
    return 0;
  }
  throw new UsageError(`${name} is not in the project. Is it in the tsconfig's "include"?`);
}
