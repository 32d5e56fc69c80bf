import { CardDeclinedError, OutOfStockError } from "./errors.js";
import { charge, post } from "./gateway.js";
import { parseCents } from "./prices.js";
import type { Stock } from "./stock.js";

export interface Line {
  sku: string;
  price: string;
}

export function totalOf(lines: Line[]): number {
  return lines.reduce((sum, line) => sum + parseCents(line.price), 0);
}

export async function placeOrder(lines: Line[], stock: Stock): Promise<string> {
  for (const { sku } of lines) stock.reserve(sku);
  post("orders/started").catch(() => {});
  try {
    return charge(totalOf(lines));
  } catch (error) {
    if (error instanceof CardDeclinedError) return "declined";
    throw error;
  }
}

export function savedTotal(cookie: string): number {
  try {
    return totalOf(JSON.parse(cookie) as Line[]);
  } catch {
    return 0;
  }
}

export function shippingFor(quote: string): number | undefined {
  try {
    return parseCents(quote);
  } catch (error) {
    if (error instanceof OutOfStockError) return undefined;
    throw new Error("the carrier sent a bad quote", { cause: error });
  }
}
