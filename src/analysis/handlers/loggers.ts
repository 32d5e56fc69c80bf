import ts from "typescript";
import type { Project } from "../program/project.js";
import { bare, isAccess, isCall, lastName, pathOf, receiverOf } from "../syntax/expressions.js";

/** `quiet`: the debug and trace levels, which are off in production. */
export type Level = "quiet" | "loud";

const QUIET = new Set(["debug", "trace", "verbose", "silly"]);
const LOUD = new Set("log error err warn warning info notice fatal crit critical alert emerg exception".split(" "));
const LOGGER_WORDS = new Set("log logs logger logging console pino winston bunyan consola signale".split(" "));
const SUBJECT_WORDS = new Set(["message", "failure", "errors", "it", "with", "context", "once", "internal"]);

const wordsOf = (name: string): string[] =>
  name
    .replaceAll(/(?<=[a-z\d])(?=[A-Z])/g, " ")
    .toLowerCase()
    .split(/[^a-z]+/)
    .filter(Boolean);

const levelOf = (word: string | undefined): Level | undefined =>
  QUIET.has(word ?? "") ? "quiet" : LOUD.has(word ?? "") ? "loud" : undefined;

/** `warn`, `_log`, `logError`, `debugLog`; not `logOut`, and not a bare `error`. */
function levelInName(name: string): Level | undefined {
  const words = wordsOf(name);
  const isLog = words.includes("log") || (words.length === 1 && /^(?:warn|debug|trace)$/.test(words[0] ?? ""));
  if (!isLog || !words.every((word) => levelOf(word) ?? SUBJECT_WORDS.has(word))) return undefined;
  return words.some((word) => QUIET.has(word)) ? "quiet" : "loud";
}

function isLogger({ checker }: Project, expression: ts.Expression): boolean {
  let node = bare(expression);
  for (; isCall(node) || isAccess(node); node = bare(node.expression)) {
    if (LOGGER_WORDS.has(wordsOf(lastName(node) ?? "").at(-1) ?? "")) return true;
  }
  if (LOGGER_WORDS.has(wordsOf(lastName(node) ?? "").at(-1) ?? "")) return true;
  const type = checker.getNonNullableType(checker.getTypeAtLocation(expression));
  const name = (type.aliasSymbol ?? type.getSymbol())?.name ?? "";
  return (
    /Logger(?:Service)?$|^Console$/.test(name) || ["error", "warn", "debug"].every((level) => type.getProperty(level))
  );
}

function isListed(listed: readonly string[], callee: ts.Expression): boolean {
  const path = `.${pathOf(callee) ?? lastName(callee) ?? ""}`;
  const owner = path.slice(0, path.lastIndexOf("."));
  return listed.some((name) => path.endsWith(`.${name}`) || owner.endsWith(`.${name}`));
}

/** The level at which a call logs, going by its name and its receiver; nothing if it is no log. */
export function logLevelOf(project: Project, listed: readonly string[], call: ts.CallExpression): Level | undefined {
  const callee = project.symbols.throughConstants(call.expression);
  const name = lastName(call.expression) ?? "";
  const [first] = call.arguments;
  const stated = first && ts.isStringLiteralLike(first) && call.arguments.length > 1 ? levelOf(first.text) : undefined;
  if (isListed(listed, call.expression)) return levelOf(name) ?? stated ?? "loud";
  if (/(?:^|\.)(?:stderr\.write|emitWarning)$/.test(pathOf(callee) ?? "")) return "loud";
  const receiver = receiverOf(call) ?? (isAccess(callee) ? callee.expression : undefined);
  if (pathOf(callee) === "Math.log") return undefined;
  if (receiver && ts.isElementAccessExpression(callee) && lastName(callee) === undefined)
    return isLogger(project, receiver) ? "loud" : undefined;
  const method = (isAccess(callee) ? lastName(callee) : undefined) ?? name;
  const level = receiver && levelOf(method) && isLogger(project, receiver) ? levelOf(method) : levelInName(name);
  return level && (method === "log" ? (stated ?? level) : level);
}
