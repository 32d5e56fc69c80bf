// The arguments of `new URL` that cannot fail, or that fail only if the program has been set up wrongly.
import ts from "typescript";
import { presentArms } from "../program/types.js";
import { argumentsOf, bare, isAccess, lastName, pathOf, type Call } from "../syntax/expressions.js";
import type { KnownText } from "./known-text.js";
import { isCheckedBefore } from "./prior-checks.js";
import { isRawInput } from "./text-sources.js";

const ABSOLUTE_URLS =
  /^(?:ImportMeta\.(?:url|resolve)|(?:URL|Location|WorkerLocation)\.(?:href|origin|toString|toJSON)|(?:(?:Next|Hono)?Request|Response|Page)\.url|Document\.URL|Node\.baseURI|HashChangeEvent\.(?:new|old)URL|WindowOrWorkerGlobalScope\.origin|url\.pathToFileURL)$/;

const isUrlType = (type: ts.Type): boolean =>
  type.getSymbol()?.name === "URL" || ["href", "searchParams"].every((name) => type.getProperty(name));

/** An object's own base address, as in `this.options.baseUrl`. If that is wrong, the fault is where it was given. */
const isOwnAddress = (node: ts.Expression): boolean =>
  /^this\..*(?:url|uri|endpoint|origin|base|host)$/i.test(pathOf(node) ?? "");

/** `process.env.HOST` and `env.HOST`. A wrong one is meant to stop the program. */
const isFromEnvironment = (node: ts.Expression): boolean => isAccess(node) && lastName(node.expression) === "env";

const isCalledPath = (node: ts.Expression): boolean =>
  /(?:path|pathname|route)$/i.test(lastName(node) ?? "") && !isRawInput(node);

/** The member that an expression reads or calls, also after `const { origin } = location`. */
function memberOf(known: KnownText, node: ts.Expression): { owner: ts.Type; name: string } | undefined {
  const { checker, symbols } = known.project;
  const read = ts.isCallExpression(node) ? bare(node.expression) : node;
  if (isAccess(read)) return { owner: known.typeOf(read.expression), name: lastName(read) ?? "" };
  const element = symbols.variableOf(node);
  if (!element || !ts.isBindingElement(element) || symbols.assignmentsTo(element).length > 0) return undefined;
  return { owner: checker.getTypeAtLocation(element.parent), name: (element.propertyName ?? element.name).getText() };
}

/** The value that a member of a constant is written with, as in `const site = { url: "…" }`. */
function writtenValueOf({ project: { symbols } }: KnownText, node: ts.Expression): ts.Expression | undefined {
  const object = isAccess(node) ? symbols.throughConstants(node.expression) : undefined;
  const members = object && ts.isObjectLiteralExpression(object) ? object.properties : [];
  const last = members.findLast((each) => ts.isSpreadAssignment(each) || each.name.getText() === lastName(node));
  return last && ts.isPropertyAssignment(last) ? last.initializer : undefined;
}

function isAbsolute(known: KnownText, node: ts.Expression): boolean {
  if (isFromEnvironment(node) || presentArms(known.typeOf(node)).every(isUrlType)) return true;
  const written = writtenValueOf(known, node);
  if (known.comesFrom(node, ABSOLUTE_URLS) || (written && known.passes(written, (url) => new URL(url)))) return true;
  const { owner, name } = memberOf(known, node) ?? {};
  const gives = (arm: ts.Type): boolean =>
    ABSOLUTE_URLS.test(`${isUrlType(arm) ? "URL" : (arm.getSymbol()?.name ?? "")}.${name ?? ""}`);
  return owner !== undefined && presentArms(owner).every(gives);
}

function isUrl(known: KnownText, text: ts.Expression, hasBase: boolean): boolean {
  const sampleBase = hasBase ? "https://example.com/" : undefined;
  if (known.passes(text, (url) => new URL(url, sampleBase))) return true;
  const pieces = known.piecesOf(text).filter((piece) => piece !== "");
  const [first] = pieces;
  if (first === undefined) return false;
  if (typeof first !== "string")
    return (pieces.length > 1 && isOwnAddress(first)) || (hasBase && isCalledPath(first)) || isAbsolute(known, first);
  // Once the host is fixed, the rest of a URL cannot be wrong.
  const isSettled = (piece: ts.Expression): boolean =>
    known.isNumber(piece) || isFromEnvironment(piece) || isOwnAddress(piece);
  const hole = pieces.find((piece) => typeof piece !== "string" && !isSettled(piece));
  const fixed = pieces
    .slice(0, hole ? pieces.indexOf(hole) : undefined)
    .map((piece) => (typeof piece === "string" ? piece : "1"))
    .join("");
  const hostIsFixed =
    typeof hole !== "object" ||
    isCalledPath(hole) ||
    /^[a-z][\w+.-]*:\/\/[^/?#]*[/?#]/i.test(fixed) ||
    (hasBase && /^(?:[.?#]|\/(?!\/)|\w+\/)/.test(fixed));
  return hostIsFixed && URL.canParse(fixed, sampleBase);
}

export function isSafeUrl(known: KnownText, call: Call): boolean {
  const [text, base] = argumentsOf(call);
  if (!text) return true;
  const isWhole = (url: ts.Expression): boolean =>
    known.branchesOf(url).every((each) => isUrl(known, each, false)) ||
    known.isWritten(
      url,
      (each) => new URL(each),
      (node) => known.comesFrom(node, ABSOLUTE_URLS),
      "every",
    );
  if (!base) return isWhole(text);
  return (
    (isOwnAddress(base) || isWhole(base) || isCheckedBefore(known.project.symbols, call, [base])) &&
    known.branchesOf(text).every((each) => isUrl(known, each, true))
  );
}
