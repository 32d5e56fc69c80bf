import ts from "typescript";
import type { LoggerContext } from "./context.js";
import type { Project } from "../program/project.js";
import { callSignaturesOf, isAbsent, isThenable, isUntyped } from "../program/types.js";
import { bare, isAccess, isCall, lastName, pathOf } from "../syntax/expressions.js";
import { initializerOf } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";

/** `quiet`: the debug and trace levels, which are off in production. */
export type Level = "quiet" | "loud";

const QUIET = new Set(["debug", "trace", "verbose", "silly"]);
const LOUD = new Set("log error err warn warning info notice fatal crit critical alert emerg exception dir".split(" "));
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

function isLogger({ checker, symbols }: Project, expression: ts.Expression): boolean {
  let node = bare(expression);
  for (; isCall(node) || isAccess(node); node = bare(node.expression)) {
    if (LOGGER_WORDS.has(wordsOf(lastName(node) ?? "").at(-1) ?? "")) return true;
  }
  if (LOGGER_WORDS.has(wordsOf(lastName(node) ?? "").at(-1) ?? "")) return true;
  const type = checker.getNonNullableType(symbols.written.orChecked(expression));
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

/** The level that a first argument names: `"debug"`, `Level.Debug` or `{ level: "debug" }`. */
function levelStatedIn([first, second]: readonly ts.Expression[]): Level | undefined {
  const isEntry = first && ts.isObjectLiteralExpression(first);
  const member = isEntry ? first.properties.find((each) => declaredName(each) === "level") : undefined;
  const stated = member ? initializerOf(member) : second && first;
  const word = stated && (ts.isStringLiteralLike(stated) ? stated.text : isAccess(stated) && lastName(stated));
  return word ? levelOf(word.toLowerCase()) : undefined;
}

/** The owner and name of the method that a callee is, also after `const { warn } = console`. */
function methodOf({ symbols }: Project, callee: ts.Expression): { owner: ts.Expression; name?: string } | undefined {
  if (isAccess(callee)) return { owner: callee.expression, name: lastName(callee) };
  const element = symbols.variableOf(callee);
  if (!element || !ts.isBindingElement(element)) return undefined;
  const owner = element.parent.parent.initializer;
  return owner && { owner, name: (element.propertyName ?? element.name).getText() };
}

/** A function that is off until it is `enabled`, as those of the `debug` package and `util.debuglog` are. */
function isDebugFunction({ symbols }: Project, callee: ts.Expression): boolean {
  const type = symbols.written.orChecked(callee);
  if (/^Debug(?:ger|Logger)$/.test(type.getSymbol()?.name ?? "")) return true;
  return type.getCallSignatures().length > 0 && type.getProperty("enabled") !== undefined;
}

/** `git.log(branch)` reads a log. */
function fetchesData({ checker, symbols }: Project, callee: ts.Expression): boolean {
  return callSignaturesOf(symbols.written.orChecked(callee)).some((signature) => {
    const type = signature.getReturnType();
    const value = isThenable(checker, type) ? checker.getAwaitedType(type) : undefined;
    return value ? !isAbsent(value) && !isUntyped(value) : checker.isArrayType(type);
  });
}

function levelByName({ project, settings }: LoggerContext, written: ts.Expression): Level | undefined {
  const name = lastName(written) ?? "";
  if (isListed(settings.loggers, written)) return levelOf(name) ?? "loud";
  const callee = project.symbols.throughConstants(written);
  const path = pathOf(callee) ?? "";
  if (/(?:^|\.)(?:stderr\.write|emitWarning)$/.test(path)) return "loud";
  if (path === "Math.log") return undefined;
  const method = methodOf(project, callee);
  const ofMethod = method?.name === undefined ? "loud" : levelOf(method.name);
  if (method && ofMethod && isLogger(project, method.owner)) {
    const isOff =
      ofMethod === "loud" && /log/i.test(lastName(method.owner) ?? "") && isDebugFunction(project, method.owner);
    return isOff ? "quiet" : ofMethod;
  }
  const level = levelInName(name);
  if (level && method && fetchesData(project, written)) return undefined;
  return level && isDebugFunction(project, written) ? "quiet" : level;
}

/** The level at which a function logs, going by its name, its owner and what it is given; nothing for no logger. */
export function logLevelOf(
  context: LoggerContext,
  callee: ts.Expression,
  given: readonly ts.Expression[] = [],
): Level | undefined {
  const level = levelByName(context, callee);
  const name = lastName(callee) ?? "";
  const takesLevel = name === "log" || !levelOf(name);
  return level === "loud" && takesLevel ? (levelStatedIn(given) ?? level) : level;
}
