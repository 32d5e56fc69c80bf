import path from "node:path";
import type ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import type { Delivery } from "../analyzer/outgoing.js";
import { possibleErrorsOf, type PossibleErrors, type PossibleError } from "./possible-errors.js";
import { subjectAt } from "./subjects.js";

const MOST_ERRORS = 12;
const MOST_STARTS = 2;

const WAYS: Record<Delivery, string> = {
  thrown: "thrown",
  rejected: "rejected",
  iteration: "thrown while iterating",
  returned: "returned",
};

/** Names from the user's code stay text, whatever Markdown is in them. */
const code = (text: string): string => `\`${text.replaceAll(/[`\s]+/g, " ")}\``;

function placeOf({ label, package: owner, location }: PossibleError["starts"][number]): string {
  const where = code(`${path.basename(location.file)}:${location.line}`);
  return `${code(label)}${owner === undefined ? "" : ` of ${code(owner)}`} (${where})`;
}

function lineFor({ name, delivery, isDeclared, starts }: PossibleError, isArrival: boolean): string {
  const places = [...new Set(starts.map(placeOf))];
  const more = places.length > MOST_STARTS ? ` and ${places.length - MOST_STARTS} more` : "";
  const origin = places.length > 0 ? [`from ${places.slice(0, MOST_STARTS).join(", ")}${more}`] : [];
  const facts = [...(isArrival ? [] : [WAYS[delivery], isDeclared ? "declared" : "inferred"]), ...origin];
  return `- ${code(name)}${facts.length > 0 ? ": " : ""}${facts.join(", ")}`;
}

/** Markdown; empty where nothing can fail. */
function textOf({ errors, reachesUnknownCode }: PossibleErrors, isArrival: boolean): string {
  const lines = errors.slice(0, MOST_ERRORS).map((each) => lineFor(each, isArrival));
  if (errors.length > MOST_ERRORS) lines.push(`- and ${errors.length - MOST_ERRORS} more`);
  const list = lines.length > 0 ? [`**${isArrival ? "Can be" : "Can fail with"}**`, lines.join("\n")] : [];
  return [
    ...list,
    ...(reachesUnknownCode ? [`_Unknown code may throw ${lines.length > 0 ? "more" : "anything"}._`] : []),
  ].join("\n\n");
}

/** TypeScript's own hover, with the errors of what is at the position added. */
export function withErrors(analysis: Analysis, file: ts.SourceFile, info: ts.QuickInfo): ts.QuickInfo {
  const subject = subjectAt(analysis.project, file, info.textSpan.start);
  const text = subject ? textOf(possibleErrorsOf(analysis, subject), subject.kind === "handler") : "";
  if (text === "") return info;
  const documentation = info.documentation ?? [];
  return {
    ...info,
    documentation: [...documentation, { kind: "text", text: documentation.length > 0 ? `\n\n${text}` : text }],
  };
}
