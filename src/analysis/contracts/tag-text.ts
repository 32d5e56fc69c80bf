import type { Span } from "../syntax/tree.js";

export type Spelling = "braces" | "link" | "linkcode" | "backticks" | "bare";

/** A word of a tag that may name an error type. */
export interface Mention extends Span {
  /** `X` or `ns.X`. */
  readonly name: string;
  /** The specifier in `import("…").X`. */
  readonly module?: string;
  readonly spelling: Spelling;
}

export interface TagText extends Span {
  /** `throws`, `exception`, `rejects` or `unchecked`. */
  readonly keyword: string;
  /** The names that open the tag. */
  readonly leading: readonly Mention[];
  /** Names that open a further clause: the `B` of "A if this, B if that". */
  readonly clauses: readonly Mention[];
  /** Every other capitalised word. */
  readonly prose: readonly Mention[];
}

const KEYWORDS = new Set(["throws", "exception", "rejects", "unchecked"]);
const NAME = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]*(?:\.[\p{ID_Start}_$][\p{ID_Continue}$]*)*`;
const TYPE_TOKEN = new RegExp(String.raw`import\(\s*["']([^"'()]*)["'][^()]*\)\.(${NAME})|(${NAME})|\S`, "gu");
const WORD = new RegExp(String.raw`(\{@link(?:code|plain)?\s+|\x60|\{|\[\[?)?(${NAME})`, "gu");
const LIST_JOINER = /^[\s,|/]*(?:(?:or|and)\s+)?(?:an?\s+)?$/;
const CLAUSE_START = /(?:[,;.]|\bor|\band|\n\s*-)\s+(?:an?\s+)?$/;
const CLAUSE_END = /^[`}\]]*\s+(?:if|when)\b/i;

/** The comment with its frame and margins turned to spaces, so that positions hold. */
function withoutMargins(comment: string): string {
  const lines = `   ${comment.slice(3).replace(/\*\/$/, "")}`.split(/\n|\r(?!\n)/);
  return lines.map((line) => line.replace(/^\s*\*+/, (margin) => " ".repeat(margin.length))).join("\n");
}

function tagStarts(text: string): { pos: number; keyword: string }[] {
  const starts: { pos: number; keyword: string }[] = [];
  let fence: string | undefined;
  let offset = 0;
  for (const line of text.split("\n")) {
    const marker = /^\s*(?:@example\s+)?(```|~~~)/.exec(line);
    const isOneLine = marker?.[1] !== undefined && line.includes(marker[1], marker[0].length + 1);
    const wasFenced = fence !== undefined;
    if (marker && !isOneLine && (fence ?? marker[1]) === marker[1]) fence = wasFenced ? undefined : marker[1];
    for (const match of wasFenced ? [] : line.matchAll(/`[^`]*`|(?<!\S)@([a-zA-Z]+)(?![\w/-])/g)) {
      if (match[1] !== undefined) starts.push({ pos: offset + match.index, keyword: match[1] });
    }
    offset += line.length + 1;
  }
  return starts;
}

/** The names of a type expression; nothing if it is prose or a type that names no class. */
function namesInType(type: string, offset: number): Mention[] {
  const names: Mention[] = [];
  const hidesArguments: boolean[] = [];
  let hidden = 0;
  let expectsName = true;
  for (const { 0: token, 1: module, 2: imported, 3: plain, index } of type.matchAll(TYPE_TOKEN)) {
    const name = imported ?? plain;
    if (token === "<") {
      const isPromise = hidden === 0 && /^Promise(?:Like)?$/.test(names.at(-1)?.name ?? "");
      if (isPromise) [expectsName] = [true, names.pop()];
      else hidden++;
      hidesArguments.push(!isPromise);
    } else if (token === ">") hidden -= hidesArguments.pop() ? 1 : 0;
    else if (hidden > 0) continue;
    else if (name !== undefined) {
      if (!expectsName && name !== "or") return [];
      const end = offset + index + token.length;
      if (expectsName) names.push({ name, module, spelling: "braces", pos: end - name.length, end });
      expectsName = !expectsName;
    } else if ("|,&".includes(token)) expectsName = true;
    else if (!"()?!.".includes(token)) return [];
  }
  return names;
}

function bracedNames(body: string, offset: number): Mention[] | undefined {
  const group = /[\s,|]*(?:or\s+)?\{(?!\s*@)([^{}]*)\}/y;
  let names: Mention[] | undefined;
  for (let match = group.exec(body); match; match = group.exec(body)) {
    const type = match[1] ?? "";
    names ??= [];
    for (const name of namesInType(type, offset + group.lastIndex - 1 - type.length)) names.push(name);
  }
  return names;
}

function spellingAfter(opener: string | undefined): Spelling {
  if (opener === "`") return "backticks";
  if (!opener?.startsWith("{@")) return "bare";
  return opener.startsWith("{@linkcode") ? "linkcode" : "link";
}

function readBody(body: string, offset: number): Pick<TagText, "leading" | "clauses" | "prose"> {
  const braced = bracedNames(body, offset);
  const words = readWords(body, offset);
  if (!braced) return words;
  const end = braced.at(-1)?.end ?? Infinity;
  return { leading: braced, clauses: words.clauses.filter(({ pos }) => pos > end), prose: [] };
}

function readWords(body: string, offset: number): Pick<TagText, "leading" | "clauses" | "prose"> {
  const leading: Mention[] = [];
  const clauses: Mention[] = [];
  const prose: Mention[] = [];
  let listEnd: number | undefined = 0;
  for (const { 0: whole, 1: opener, 2: name = "", index } of body.matchAll(WORD)) {
    const end = index + whole.length;
    if (listEnd !== undefined && index < listEnd) continue;
    const isName =
      /(?:^|\.)[\p{Lu}_$][^.]*$/u.test(name) ||
      // A link can start with a URL's scheme or a module's name.
      ((opener?.startsWith("{@") ?? false) && !/[-:!/~]/.test(body[end] ?? "")) ||
      (opener === "`" && name === "never" && listEnd === 0);
    if (!isName || body[end] === "#") {
      if (!/^(?:or|and|an?)$/.test(name) || leading.length === 0) listEnd = undefined;
      continue;
    }
    const mention = { name, spelling: spellingAfter(opener), pos: offset + end - name.length, end: offset + end };
    const gap: string | undefined = listEnd === undefined ? undefined : body.slice(listEnd, index).trim();
    if (gap !== undefined && (leading.length === 0 ? /^[-:]?$/.test(gap) : gap !== "" && LIST_JOINER.test(`${gap} `))) {
      leading.push(mention);
      const closer =
        opener === undefined ? "" : (/^[^{}`\]]{0,200}[}`\]]+/.exec(body.slice(end, end + 210))?.[0] ?? "");
      listEnd = end + closer.length;
      continue;
    }
    listEnd = undefined;
    const opensClause =
      CLAUSE_START.test(body.slice(Math.max(0, index - 24), index)) && CLAUSE_END.test(body.slice(end, end + 24));
    (opensClause ? clauses : prose).push(mention);
  }
  return { leading, clauses, prose };
}

/**
 * Reads the error tags of one JSDoc comment that starts at `offset` in its file. TypeScript's own parser gives a
 * usable type for few of the spellings in use, and none at all under some values of `jsDocParsingMode`.
 */
export function readTagText(comment: string, offset = 0): TagText[] {
  const text = withoutMargins(comment);
  const starts = tagStarts(text);
  return starts.flatMap(({ pos, keyword }, index) => {
    if (!KEYWORDS.has(keyword)) return [];
    const bodyStart = pos + keyword.length + 1;
    const body = text.slice(bodyStart, starts[index + 1]?.pos).trimEnd();
    const end = offset + bodyStart + body.length;
    return { keyword, pos: offset + pos, end, ...readBody(body, offset + bodyStart) };
  });
}

/** The "if …" or "when …" of a tag, up to the end of its sentence, and cut to fit a message. */
export function readCondition(tag: string): string | undefined {
  const words = withoutMargins(`/**${tag}`).replace(/\s+/g, " ");
  const [, keyword, rest] = /\b(if|when|unless) (.*?)(?:[.;:](?: |$)|$)/i.exec(words) ?? [];
  if (!keyword || !rest) return undefined;
  const condition = rest.slice(0, 400).replace(/\{@link\w* ([^\s|}]+)[^{}]*\}/g, "$1");
  return `${keyword.toLowerCase()} ${condition.length > 80 ? condition.slice(0, 80).replace(/ \S*$/, " …") : condition}`;
}
