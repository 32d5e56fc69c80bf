import { noteReads, recording, type Reads } from "./reads.js";

/** Remembers each answer for as long as the returned function lives. Whoever gets one has read what it has read. */
export function memo<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const answers = new Map<Key, { value: Value; reads: Reads }>();
  return (key) => {
    let entry = answers.get(key);
    if (!entry) answers.set(key, (entry = recording(() => compute(key))));
    noteReads(entry.reads);
    return entry.value;
  };
}

/** Remembers each answer for as long as its key lives. For facts of syntax, which outlast one program. */
export function weakMemo<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const answers = new WeakMap<Key, Value>();
  return (key) => {
    let value = answers.get(key);
    if (value === undefined) answers.set(key, (value = compute(key)));
    return value;
  };
}

export function lazy<Value>(compute: () => Value): () => Value {
  let entry: { value: Value } | undefined;
  return () => (entry ??= { value: compute() }).value;
}

/** Appends to the list that a map holds for `key`. */
export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** One item for each key: the last. */
export const uniqueBy = <Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[] => [
  ...new Map(items.map((item) => [keyOf(item), item])).values(),
];
