import { OutOfStockError, ShopError } from "./errors.js";

export interface Stock {
  reserve(sku: string): void;
}

export class Warehouse implements Stock {
  readonly #counts = new Map<string, number>();

  /** @throws {OutOfStockError} if none is left */
  reserve(sku: string): void {
    const count = this.#counts.get(sku);
    if (count === undefined) throw new ShopError(`unknown item ${sku}`);
    if (count === 0) throw new OutOfStockError(sku);
    this.#counts.set(sku, count - 1);
  }

  /** @throws {OutOfStokError} if it was never stocked */
  restock(sku: string, count: number): void {
    const before = this.#counts.get(sku);
    if (before === undefined) throw new OutOfStockError(sku);
    this.#counts.set(sku, before + count);
  }
}
