/** The number of letters to add, drop, change or swap, to turn one word into another. */
function distance(a: string, b: string): number {
  let [older, previous]: number[][] = [[], Array.from({ length: b.length + 1 }, (_, index) => index)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const costs = [row[j - 1], previous?.[j], isSwap ? older?.[j - 2] : undefined].map((cost = Infinity) => cost + 1);
      row.push(Math.min(...costs, (previous?.[j - 1] ?? Infinity) + Number(a[i - 1] !== b[j - 1])));
    }
    [older, previous] = [previous ?? [], row];
  }
  return previous?.[b.length] ?? Infinity;
}

/** The candidates that `word` may be a slip for, nearest first. */
export function nearest(word: string, candidates: Iterable<string>): string[] {
  const limit = Math.min(3, Math.ceil(word.length / 4));
  return [...new Set(candidates)]
    .filter((candidate) => candidate !== word && Math.abs(candidate.length - word.length) <= limit)
    .map((candidate) => ({ candidate, cost: distance(word.toLowerCase(), candidate.toLowerCase()) }))
    .filter(({ cost }) => cost <= limit)
    .sort((a, b) => a.cost - b.cost)
    .map(({ candidate }) => candidate);
}
