// Which of the files that are being edited an answer has read. Each such file is a bit of one number, so recording
// costs next to nothing, and nothing at all in a run with no edits. Files may share a bit, which only drops more.
import type ts from "typescript";

export type Reads = number;

const BITS = 30;
const bitsByName = new Map<string, Reads>();
let current: Reads = 0;

/** From now on, reads of this file are recorded. */
export function watch(fileName: string): Reads {
  const bit = bitsByName.get(fileName) ?? 1 << (bitsByName.size % BITS);
  bitsByName.set(fileName, bit);
  return bit;
}

export const bitOf = (node: ts.Node): Reads =>
  bitsByName.size === 0 ? 0 : (bitsByName.get(node.getSourceFile().fileName) ?? 0);

export function noteReads(reads: Reads): void {
  current |= reads;
}

export function noteRead(node: ts.Node | undefined): void {
  if (node) current |= bitOf(node);
}

/** For an answer that a search of the whole program has given. */
export const noteEveryFile = (): void => noteReads(2 ** BITS - 1);

/** Works out an answer, and what it has read. The answer that is being worked out around it has not read that yet. */
export function recording<Value>(compute: () => Value): { value: Value; reads: Reads } {
  const outer = current;
  current = 0;
  const entry = { value: compute(), reads: current };
  current = outer;
  return entry;
}

export function allRead<Nodes extends readonly ts.Node[]>(nodes: Nodes): Nodes {
  if (bitsByName.size > 0) nodes.forEach(noteRead);
  return nodes;
}
