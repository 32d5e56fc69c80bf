import type { Report, Source } from "../analyzer/report.js";

/** Every character that Mermaid or HTML could read as more than text becomes an entity. */
const quoted = (text: string): string =>
  `"${text.replaceAll(/[^\p{L}\p{N} _.,/-]/gu, (character) => `#${character.codePointAt(0) ?? 0};`)}"`;

/** A flowchart in which an arrow leads from a function to each caller that its errors get out of. */
export function mermaidOf({ functions }: Report): string[] {
  const nodes = new Map<string, { id: string; label: string; isIncomplete: boolean }>();
  const nodeFor = (key: string, label: string): { id: string; isIncomplete: boolean } => {
    const node = nodes.get(key) ?? { id: `n${nodes.size}`, label, isIncomplete: false };
    nodes.set(key, node);
    return node;
  };
  const functionNode = ({ name, file }: Source): ReturnType<typeof nodeFor> =>
    nodeFor(`${name}\0${file ?? ""}`, `[${quoted(name)}]`);
  const arrows = new Map<string, Set<string>>();
  for (const each of functions.filter(({ errors }) => errors.length > 0)) {
    const target = functionNode(each);
    target.isIncomplete ||= !each.complete;
    for (const { name, from } of each.errors) {
      const sources = from.length > 0 ? from.map(functionNode) : [nodeFor(name, `([${quoted(name)}])`)];
      for (const { id } of sources) {
        const key = `${id} ${target.id}`;
        arrows.set(key, new Set([...(arrows.get(key) ?? []), ...(from.length > 0 ? [name] : [])]));
      }
    }
  }
  return [
    "flowchart LR",
    ...[...nodes.values()].map(
      ({ id, label, isIncomplete }) => `  ${id}${label}${isIncomplete ? ":::incomplete" : ""}`,
    ),
    ...[...arrows].map(
      ([ends, names]) =>
        `  ${ends.replace(" ", () => (names.size > 0 ? ` -->|${quoted([...names].join(", "))}| ` : " --> "))}`,
    ),
    "  classDef incomplete stroke:#c00,stroke-dasharray:4",
  ];
}
