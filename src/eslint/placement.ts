// The parser of a component gives the compiler a text of its own making: the scripts cut out, moved and mixed with
// generated code. Its node maps say where the parts come from.
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { firstFrom } from "../analysis/syntax/positions.js";
import type { Span } from "../analysis/syntax/tree.js";
import { spanOf } from "../edits/text-edit.js";

type SourceCode = Readonly<TSESLint.SourceCode>;

/** A stretch of the compiler's text that stands letter for letter in the file, `shift` further on. */
interface Copy {
  pos: number;
  end: number;
  readonly shift: number;
}

const isNode = (value: unknown): value is TSESTree.Node =>
  typeof value === "object" && value !== null && "type" in value && "range" in value;

/** Visits the parser's nodes that the compiler has too. Answer `false` to skip a node's children. */
function walkPairs(sourceCode: SourceCode, visit: (parsed: TSESTree.Node, compiled: ts.Node) => boolean): void {
  const nodeMap = sourceCode.parserServices?.esTreeNodeToTSNodeMap;
  const pending: TSESTree.Node[] = [sourceCode.ast];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const compiled: ts.Node | undefined = nodeMap?.get(node);
    if (compiled && !visit(node, compiled)) continue;
    for (const key of sourceCode.visitorKeys[node.type] ?? []) {
      const children: unknown = Reflect.get(node, key);
      for (const child of [children].flat()) if (isNode(child)) pending.push(child);
    }
  }
}

/** What the compiler has for the linted file. The root of a Svelte component is in no map. */
export function compiledFileOf(sourceCode: SourceCode): ts.SourceFile | undefined {
  let file: ts.SourceFile | undefined;
  walkPairs(sourceCode, (_, compiled) => {
    file ??= compiled.getSourceFile();
    return false;
  });
  return file;
}

/** Grows each copy over the comments and punctuation around it, for as long as the two texts agree. */
function grown(seeds: readonly Copy[], compiled: string, written: string): Copy[] {
  const agrees = (at: number, { shift }: Copy): boolean => compiled[at] === written[at + shift];
  const copies: Copy[] = [];
  const advance = (copy: Copy | undefined, limit: number): number => {
    while (copy && copy.end < limit && agrees(copy.end, copy)) copy.end++;
    return copy?.end ?? 0;
  };
  for (const seed of seeds.toSorted((a, b) => a.pos - b.pos)) {
    const last = copies.at(-1);
    const reached = advance(last, seed.pos);
    if (reached > seed.pos) continue;
    while (seed.pos > reached && agrees(seed.pos - 1, seed)) seed.pos--;
    if (last?.shift === seed.shift && reached === seed.pos) last.end = seed.end;
    else copies.push(seed);
  }
  advance(copies.at(-1), compiled.length);
  return copies;
}

/** Where the compiler's text stands in the file that ESLint has. */
export class Placement {
  /** The two texts are the same, as they are outside components. */
  readonly isPlain: boolean;

  private readonly copies: readonly Copy[];
  /** The user's nodes that have generated code inside them. */
  private readonly altered = new Set<ts.Node>();

  constructor(
    private readonly sourceCode: SourceCode,
    file: ts.SourceFile,
  ) {
    const { text } = sourceCode;
    this.isPlain = file.text === text;
    if (this.isPlain) {
      this.copies = [{ pos: 0, end: text.length, shift: 0 }];
      return;
    }
    const seeds: Copy[] = [];
    walkPairs(sourceCode, ({ range }, compiled) => {
      const { pos, end } = spanOf(compiled);
      const isCopy = file.text.slice(pos, end) === text.slice(...range);
      if (isCopy) seeds.push({ pos, end, shift: range[0] - pos });
      else this.altered.add(compiled);
      return !isCopy;
    });
    this.altered.add(file);
    this.copies = grown(seeds, file.text, text);
  }

  /** The last copy that starts at or before a position. */
  private copyFrom(position: number): Copy | undefined {
    return this.copies[firstFrom(this.copies, position + 1, ({ pos }) => pos) - 1];
  }

  /** Where a span is, if all of it stands in the file in one piece. */
  rangeOf({ pos, end }: Span): TSESTree.Range | undefined {
    const copy = this.copyFrom(pos);
    return copy && end <= copy.end ? [pos + copy.shift, end + copy.shift] : undefined;
  }

  /** Where to underline a span: up to the first generated code, and nowhere if it starts with such. */
  locOf({ pos, end }: Span): TSESTree.SourceLocation | undefined {
    const copy = this.copyFrom(pos);
    if (!copy || pos >= copy.end) return undefined;
    const at = (position: number): TSESTree.Position => this.sourceCode.getLocFromIndex(position + copy.shift);
    return { start: at(pos), end: at(Math.min(end, copy.end)) };
  }

  /** The line that a node starts on. Generated code counts as part of what it follows. */
  lineOf(node: ts.Node): number {
    const pos = node.getStart();
    const copy = this.copyFrom(pos);
    return copy ? this.sourceCode.getLocFromIndex(Math.min(pos, copy.end) + copy.shift).line : 1;
  }

  isGenerated(node: ts.Node): boolean {
    return !this.isPlain && !this.altered.has(node) && !this.rangeOf(spanOf(node));
  }
}
