// Each proof that exempts the input of a parser, against the real parser. A line is the source of one function, whose
// parameters are filled with hostile values by their names.
import fc from "fast-check";
import ts from "typescript";
import { beforeAll, describe, expect, it } from "vitest";
import { compilerErrors, lint, programOf } from "../support/program.js";

const PROOFS = {
  "a value that is no string": {
    safe: [
      "(count: number, big: bigint) => BigInt(count) + BigInt(big)",
      '(count: number, flag: boolean) => BigInt(flag ? count : "0")',
      "(count: number) => [count].map(BigInt)",
      "(count: number, big: bigint) => BigInt(Math.floor(count / 3)) + BigInt(count * 2 - 1) + BigInt(big / 3n)",
      "(pattern: RegExp) => new RegExp(pattern)",
      '(text: string, pattern: RegExp) => [text.match(pattern), text.search(/a/), text.match("a+")]',
      '() => new RegExp(/a+/, "gu")',
    ],
    misses: [
      "(count: number, text: string, flag: boolean) => BigInt(flag ? count : text)",
      "<Text extends string>(text: Text) => BigInt(text)",
      "(text: string & { brand: 1 }) => BigInt(text)",
      "(text: unknown) => BigInt(text as string)",
      "(count: number) => BigInt(`${count / 2}`)",
      "(text: string) => [text].map(BigInt)",
      "(count: number) => BigInt(count / 3)",
      "(count: number, flag: boolean) => { const fee = count * 0.03; return BigInt(flag ? 1 + fee : 0); }",
      "(text: string) => BigInt(parseFloat(text))",
      "(text: string, other: string) => text.match(other)",
      "(text: string, other: string) => text.search(`^${other}`)",
      '(pattern: RegExp) => new RegExp(pattern, "u")',
      "(pattern: RegExp, text: string) => new RegExp(pattern, text)",
      '() => new RegExp(/[\\u{61}-\\u{7a}]/u, "g")',
    ],
  },
  "constants that the real parser takes": {
    safe: [
      '() => [JSON.parse("[1]"), BigInt("0x1f"), atob("YQ=="), decodeURI("%20"), new URL("b", "https://a.test")]',
      '(flag: boolean) => { const word = flag ? "a" : "b+"; return new RegExp(`^${word}` + "$", flag ? "i" : undefined); }',
      "(flag: boolean) => JSON.parse(`[${flag}]`)",
      "() => { const word = /[a-z]+/; return new RegExp(String.raw`\\b${word.source}`); }",
    ],
    misses: [
      '(flag: boolean) => new RegExp(flag ? "c" : "c++")',
      '(flag: boolean) => new RegExp("a", flag ? "g" : "gg")',
      '(text: string) => new RegExp("a", text)',
      '(text: string) => JSON.parse(text && "1")',
      '(flag: boolean) => JSON.parse(`${flag ? "1" : undefined}`)',
      '() => JSON.parse(1 + -1 + "1")',
      '(text: string) => { let json = "1"; json += text; return JSON.parse(json); }',
    ],
  },
  "what the matching encoder has just made": {
    safe: [
      "(text: string) => { const json = JSON.stringify({ text }, null, 2); return JSON.parse(json); }",
      "(text: string) => [decodeURIComponent(encodeURI(text)), decodeURI(encodeURIComponent(text))]",
      '(text: string) => [atob(btoa(encodeURI(text))), atob(Buffer.from(text).toString("base64"))]',
      "(big: bigint) => [BigInt(big.toString()), BigInt(String(big)), BigInt(`${big}`)]",
      "(pattern: RegExp) => new RegExp(pattern.source, pattern.flags)",
      '(text: string) => new RegExp(`^(?:${RegExp.escape(text)})+$`, "u")',
    ],
    misses: [
      "(text: string, flag: boolean) => JSON.parse(JSON.stringify(flag ? text : undefined))",
      "(text: string) => JSON.parse(JSON.stringify([1], null, text))",
      "(text: string) => JSON.parse(JSON.stringify(text, () => undefined))",
      "() => JSON.parse(JSON.stringify({ toJSON() {} }))",
      "(text: string) => JSON.parse(JSON.stringify(text) + JSON.stringify(text))",
      "(text: string) => { const encodeURI = (same: string) => same; return decodeURI(encodeURI(text)); }",
      "(text: string) => decodeURI(encodeURI(text).slice(0, 2))",
      '(text: string) => atob(Buffer.from(text).toString("base64url"))',
      "(big: bigint) => BigInt(big.toString(16))",
      "(count: number) => BigInt(count.toFixed(2))",
      "(pattern: RegExp) => new RegExp(pattern.source)",
      "(text: string) => new RegExp(`${RegExp.escape(text)}+`)",
      "(text: string) => new RegExp(`[${RegExp.escape(text)}-a]`)",
    ],
  },
  "an unchanged value behind URL.canParse": {
    safe: [
      "(text: string) => (URL.canParse(text) ? new URL(text) : undefined)",
      "(text: string, other: string) => URL.canParse(text, other) && new URL(text, other)",
      "(text: string) => { text = text.trim(); if (!URL.canParse(text)) return; text = new URL(text).host; }",
      "(text: string) => { const isUrl = URL.canParse(`https://${text}`); return isUrl && new URL(`https://${text}`); }",
      "(link: { to: string }) => { if (!URL.canParse(link.to)) return String(link.to); return new URL(link.to); }",
    ],
    misses: [
      "(text: string) => URL.canParse(text) || new URL(text)",
      '(text: string) => URL.canParse(text, "https://a.test") && new URL(text)',
      '(text: string) => URL.canParse(text) && new URL("/a", text)',
      "(text: string, other: string) => URL.canParse(text) && [other].map((text) => new URL(text))",
      "(text: string, other: string) => { if (!URL.canParse(text)) return; [text] = [other]; new URL(text); }",
      '(text: string) => { if (URL.canParse(text)) for (const each of ["", ""]) { new URL(text); text = each; } }',
      '(text: string) => { const clear = () => (text = ""); if (URL.canParse(text)) { clear(); new URL(text); } }',
      "(text: string) => { parse(); if (!URL.canParse(text)) return; function parse() { new URL(text); } }",
      '(link: { to: string }) => { const same = link; if (URL.canParse(link.to)) { same.to = ""; new URL(link.to); } }',
      '(link: { to: string }) => URL.canParse(link.to) && Object.assign(link, { to: "" }) && new URL(link.to)',
      "(link: { to: string }) => { if (URL.canParse(link.to)) { link = { to: '' }; new URL(link.to); } }",
      '(text: string) => { const all = ["", text]; const it = { get to() { return all.pop()!; } }; return URL.canParse(it.to) && new URL(it.to); }',
    ],
  },
  "a URL with holes only after a fixed host": {
    safe: [
      "(text: string, other: string) => new URL(`https://a.test/${text}?q=${other}`)",
      '(text: string) => { const home = "https://a.test"; return new URL(home + "#" + text); }',
      "(text: string, other: string) => new URL(`/items/${text}`, `https://a.test/${other}`)",
      '(text: string) => new URL(`./${text}`, new URL("https://a.test"))',
    ],
    misses: [
      "(text: string) => new URL(`https://a.test${text}`)",
      "(text: string) => new URL(`https:///${text}`)",
      "(count: number) => new URL(`https://a.test:${count}/`)",
      '(text: string) => new URL(`/${text}`, "https://a.test")',
      '(text: string) => new URL(`/\\t${text}`, "https://a.test")',
      '(text: string) => new URL(`a${text}`, "https://a.test")',
      '(text: string) => new URL(`/items/${text}`, "mailto:a")',
    ],
  },
  "an address of the platform's own": {
    safe: [
      "(url: URL) => [new URL(url), new URL(url.href), new URL(url.toString()), new URL(String(url))]",
      "(url: URL, text: string) => new URL(`${url.href}#${text}`)",
      "(request: Request) => { const { url } = request; return [new URL(request.url), new URL('/a', url)]; }",
      "(response: Response) => new URL(response.url)",
      "(text: string) => [new URL(location.href), new URL(`/a/${text}`, location.href)]",
      '() => new URL("./data.json", import.meta.url)',
    ],
    misses: [
      "(url: URL) => new URL(url.origin)",
      "(url: URL, text: string) => new URL(url.href + text)",
      '(url: URL, flag: boolean) => new URL("/a", flag ? url : undefined)',
      "(url: URL, text: string, flag: boolean) => new URL((flag ? url : text).toString())",
      '() => new URL("/a", new URL("localhost:3000"))',
      "() => new URL(new Response().url)",
      "(text: string) => { interface Request { url: string } const request: Request = { url: text }; new URL(request.url); }",
    ],
  },
};

const ADDRESSES = ["https://a.test/", "file:///a", "app://host", "mailto:a"];
const FRAGMENTS = [..."/\\[]()?#@:%+*-.\"' \t\naz09é😀", "//[", "://", "???>", ...ADDRESSES];
const text = fc.oneof(
  fc.constantFrom("", "://[", "/[", ...ADDRESSES),
  fc.array(fc.constantFrom(...FRAGMENTS), { maxLength: 5 }).map((parts) => parts.join("")),
  fc.string({ unit: "grapheme" }),
);
const fetched = await fetch("data:,a");
const VALUES = {
  text,
  other: text,
  flag: fc.boolean(),
  count: fc.integer(),
  big: fc.bigInt(),
  link: text.map((to) => ({ to })),
  pattern: fc.constantFrom(/a+/g, /a{/, /[\u{61}-\u{7a}]/u, new RegExp("/"), new RegExp("")),
  url: text.filter((each) => URL.canParse(each)).map((each) => new URL(each)),
  request: fc.webUrl({ withQueryParameters: true }).map((url) => new Request(url)),
  response: fc.constant(fetched),
};

// Node has no `location`, and before version 24 no `RegExp.escape`.
const location = new URL("https://a.test/page");
const escape =
  RegExp.escape ?? ((raw) => raw.replaceAll(/[\0-\x7f]/g, (each) => `\\x${Buffer.from(each).toString("hex")}`));

/** The errors that a function throws on hostile arguments. */
function errorsOf(source) {
  const script = source
    .replaceAll("import.meta.url", JSON.stringify(import.meta.url))
    .replaceAll("RegExp.escape", "escape");
  const code = ts.transpile(`const subject = ${script};`, { target: ts.ScriptTarget.ES2023 });
  const subject = new Function("location", "escape", `${code}\nreturn subject;`)(location, escape);
  const names = /\((.*?)\)/.exec(String(subject))[1].match(/\w+/g) ?? [];
  return fc.sample(fc.tuple(...names.map((name) => VALUES[name])), { seed: 2026, numRuns: 1000 }).flatMap((values) => {
    try {
      subject(...values);
      return [];
    } catch (error) {
      return [error];
    }
  });
}

const sources = Object.values(PROOFS).flatMap(({ safe, misses }) => [...safe, ...misses]);
let reports;
const reportsOn = (source) =>
  reports.filter(({ line }) => line === sources.indexOf(source) + 1).map(({ message }) => message);

beforeAll(() => {
  const code = sources.map((source, index) => `export const subject${index} = ${source};`).join("\n");
  const program = programOf({ "main.mts": code });
  expect(compilerErrors(program, "main.mts")).toEqual([]);
  reports = lint(program, "main.mts", { "no-unhandled-errors": [] });
});

describe.each(Object.entries(PROOFS))("%s", (_, { safe, misses }) => {
  it.each(safe)("is left alone and never throws: %s", (source) => {
    expect(reportsOn(source)).toEqual([]);
    expect(errorsOf(source)).toEqual([]);
  });

  it.each(misses)("is reported and can throw: %s", (source) => {
    const [error] = errorsOf(source);
    expect(error).toBeDefined();
    expect(reportsOn(source)).toEqual([expect.stringContaining(error.constructor.name)]);
  });
});
