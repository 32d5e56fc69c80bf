import { createHash } from "node:crypto";

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const geometricMean = (numbers) =>
  Math.exp(numbers.reduce((sum, each) => sum + Math.log(each), 0) / numbers.length);

/** A seeded draw by place, so that a report keeps its lot when others come and go. */
export function sample(items, size, seed) {
  const lot = ({ place }) => createHash("sha256").update(`${seed} ${place}`).digest("hex");
  return items.toSorted((a, b) => lot(a).localeCompare(lot(b))).slice(0, size);
}
