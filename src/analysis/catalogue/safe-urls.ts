// The arguments of `new URL` that cannot fail. The real parser is tried on samples that stand for all that they can be.
import ts from "typescript";
import type { Project } from "../program/project.js";
import { argumentsOf, bare, isCall, receiverOf } from "../syntax/expressions.js";
import { fixedText, formsOf, isHole, typeOf, type Pieces } from "./known-text.js";
import { hasPlatformMember, isPlatformValue, memberRead, platformArguments } from "./text-sources.js";

/** `origin` is not among them: it can be "null". */
const ADDRESS_MEMBERS = ["URL.href", "Location.href", "WorkerLocation.href", "Request.url", "ImportMeta.url"];
const ADDRESS_METHODS = ["URL.toString", "URL.toJSON", "Location.toString", "WorkerLocation.toString"];

/** One address for each way in which the parser treats a scheme, and for each place where an address can end. */
const ADDRESSES = ["https://example.com/", "file:///", "app://host", "app:/"];
/** An address that is no base for a path. */
const OPAQUE_ADDRESS = "mailto:a";
/** A hole can spoil a URL only before the host has ended. From any such place, one of these spoils it. */
const SPOILERS = ["", "[", "/[", "//[", "://["];

/** A Response that the program makes itself has an empty `url`. */
function isAddressOfResponse(project: Project, node: ts.Expression): boolean {
  if (!isPlatformValue(project, node, ["Response.url"])) return false;
  const owner = memberRead(project, node)?.owner;
  const made = owner && project.symbols.throughConstants(owner);
  if (!made || !isCall(made)) return true;
  return (
    !ts.isNewExpression(made) &&
    !platformArguments(project, made, ["Response.json", "Response.error", "Response.redirect"])
  );
}

/** Whether a value is, or turns into, the address of a `URL`, `Request`, `Response`, `location` or `import.meta`. */
function isPlatformAddress(project: Project, node: ts.Expression): boolean {
  const [value = node] = platformArguments(project, node, ["String"]) ?? [];
  return (
    isPlatformValue(project, node, ADDRESS_MEMBERS) ||
    isAddressOfResponse(project, node) ||
    platformArguments(project, node, [...ADDRESS_METHODS, "ImportMeta.resolve"]) !== undefined ||
    hasPlatformMember(project, typeOf(project, bare(value)), "toString", ADDRESS_METHODS)
  );
}

/** Whether an address is of a `URL` that is made in sight, from a text that may be like `localhost:3000`. */
function mayBeOpaque(project: Project, address: ts.Expression, seen: readonly ts.Node[]): boolean {
  const [converted] = platformArguments(project, address, ["String"]) ?? [];
  const owner = converted ?? (ts.isCallExpression(address) ? receiverOf(address) : memberRead(project, address)?.owner);
  const made = [address, owner ?? address]
    .map((each) => project.symbols.throughConstants(each))
    .find(ts.isNewExpression);
  if (!made) return false;
  if (seen.includes(made)) return true;
  const [text, base] = argumentsOf(made);
  const samples = (given: ts.Expression): string[] =>
    formsOf(project, given).flatMap((form) => samplesOf(project, form, [...seen, made]));
  const bases =
    base && hasPlatformMember(project, typeOf(project, made), "href", ["URL.href"]) ? samples(base) : [undefined];
  const isBase = (url: string, on: string | undefined): boolean =>
    URL.canParse(url, on) && URL.canParse("a", new URL(url, on).href);
  return !text || !samples(text).every((url) => bases.every((on) => isBase(url, on)));
}

function samplesOf(project: Project, form: Pieces, seen: readonly ts.Node[] = []): string[] {
  const pieces = form.filter((piece) => piece !== "");
  const [first = "", ...rest] = pieces;
  if (isHole(first) && isPlatformAddress(project, first)) {
    const addresses = mayBeOpaque(project, first, seen) ? [...ADDRESSES, OPAQUE_ADDRESS] : ADDRESSES;
    return addresses.flatMap((address) => samplesOf(project, [address, ...rest]));
  }
  const hole = pieces.findIndex(isHole);
  const start = fixedText(hole < 0 ? pieces : pieces.slice(0, hole)) ?? "";
  return hole < 0 ? [start] : SPOILERS.map((spoiler) => start + spoiler);
}

/** Whether a text starts with one of the platform's addresses. */
export function startsWithAddress(project: Project, form: Pieces): boolean {
  const first = form.find((piece) => piece !== "");
  return first !== undefined && isHole(first) && isPlatformAddress(project, first);
}

/** Whether a URL parses whatever fills its holes and those of its base. */
export function parsesWithAnyFilling(project: Project, text: Pieces, base: Pieces | undefined): boolean {
  const bases = base ? samplesOf(project, base) : [undefined];
  return samplesOf(project, text).every((url) => bases.every((each) => URL.canParse(url, each)));
}
