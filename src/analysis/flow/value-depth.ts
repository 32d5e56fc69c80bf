import ts from "typescript";
import { weakMemo } from "../caching/memo.js";
import { DEEPEST_VALUE, tellOfLimit } from "../limits/limits.js";
import { isBlank, join, joinAll, NOTHING, trimmed, type Callable, type Value } from "./value.js";
const heldBy = (callable: Callable): Iterable<Value> =>
  callable.kind === "prepared"
    ? [callable.effects.result]
    : callable.kind === "function"
      ? callable.scope.values()
      : [];

const deepest = (values: Iterable<Value>): number => Math.max(0, ...Array.from(values, depthOf));

/** How many lists, objects and closures are in each other. */
export const depthOf: (value: Value) => number = weakMemo((value: Value) => {
  const { callables, elements = NOTHING, members } = value;
  return isBlank(value)
    ? 0
    : 1 + deepest([elements, ...(members?.values() ?? []), ...callables.flatMap((each) => [...heldBy(each)])]);
});

function cutShort(value: Value, room: number): Value {
  if (depthOf(value) <= room) return value;
  const inner = (each: Value): Value => cutShort(each, room - 1);
  const { elements, members } = room > 1 ? value : NOTHING;
  return trimmed({
    ...value,
    callables: value.callables.filter((each) => deepest(heldBy(each)) < room),
    elements: elements && inner(elements),
    members: members && new Map([...members].map(([name, member]) => [name, inner(member)])),
  });
}

/** The value without the parts that make it too deep. `unknown` stands in for them. */
export function bounded(value: Value, unknown: Value, at: ts.Node): Value {
  if (depthOf(value) <= DEEPEST_VALUE) return value;
  if (unknown === NOTHING) tellOfLimit("value", at);
  return join(cutShort(value, DEEPEST_VALUE), unknown);
}

/** The same without the member of this name, at any depth. */
function without(value: Value, name: string): Value {
  const { elements, members } = value;
  if (!elements && !members) return value;
  const kept = [...(members ?? [])]
    .filter(([key]) => key !== name)
    .map(([key, member]) => [key, without(member, name)] as const);
  return trimmed({ ...value, elements: elements && without(elements, name), members: members && new Map(kept) });
}

const under = ({ elements, members }: Value, name: string): Value[] => [
  ...(elements ? under(elements, name) : []),
  ...[...(members ?? [])].flatMap(([key, member]) => [...(key === name ? [member] : []), ...under(member, name)]),
];

/** What an object holds under a name, with each `parent.parent` folded into `parent`, so that recursion adds no depth. */
export function folded(member: Value, name: string): Value {
  const inner = under(member, name);
  return inner.length === 0 ? member : joinAll([member, ...inner].map((each) => without(each, name)));
}
