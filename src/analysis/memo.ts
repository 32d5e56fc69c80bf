interface Store<Key, Value> {
  has(key: Key): boolean;
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

function remember<Key, Value>(store: Store<Key, { value: Value }>, compute: (key: Key) => Value): (key: Key) => Value {
  return (key) => {
    let entry = store.get(key);
    if (!entry) store.set(key, (entry = { value: compute(key) }));
    return entry.value;
  };
}

/** Remembers each answer for as long as the returned function lives. */
export function memo<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  return remember(new Map<Key, { value: Value }>(), compute);
}

/** Remembers each answer for as long as its key lives. For facts of syntax, which outlast one program. */
export function weakMemo<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  return remember(new WeakMap<Key, { value: Value }>(), compute);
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
