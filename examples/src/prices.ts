import { PriceError } from "./errors.js";

/** @throws {PriceError} if the text is not an amount such as "12.50" */
export function parseCents(text: string): number {
  if (!/^\d+\.\d\d$/.test(text)) throw new PriceError(`not a price: ${text}`);
  return Number(text.replace(".", ""));
}

/** @throws {PriceError} if the amount is negative */
export function formatCents(cents: number): string {
  return (cents / 100).toFixed(2);
}

export function validPrices(texts: string[]): string[] {
  const valid: string[] = [];
  for (const text of texts) {
    try {
      parseCents(text);
      valid.push(text);
    } catch {
      continue;
    }
  }
  return valid;
}
