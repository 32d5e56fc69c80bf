// What cases and doc examples may use without declaring it. The names that a case mentions are imported for it.
import { err, errAsync, ok, okAsync, type Result, type ResultAsync } from "neverthrow";

export { err, ok, Result, ResultAsync } from "neverthrow";

export class ShopError extends Error {}
export class FormatError extends ShopError {}
export class HttpError extends ShopError {}
export class NotFoundError extends HttpError {}

/** @throws {FormatError} if the text is no number */
export function parsePrice(text: string): number {
  const price = Number(text);
  if (Number.isNaN(price)) throw new FormatError(text);
  return price;
}

/** @throws {HttpError} if the server refuses */
export async function fetchOrder(id: string): Promise<string> {
  if (id.length > 36) throw new HttpError(id);
  return await Promise.resolve(id);
}

/**
 * @throws {HttpError} if the server refuses
 * @throws {FormatError} if it answers with no number
 */
export function loadRate(currency: string): number {
  if (currency.length !== 3) throw new HttpError(currency);
  return parsePrice(currency);
}

/** Cannot fail. */
export function zero(): number {
  return 0;
}

/** Has no body and no tags, so it may do anything. */
export declare function external(...values: unknown[]): number;

export function readPrice(text: string): Result<number, FormatError> {
  return Number.isNaN(Number(text)) ? err(new FormatError(text)) : ok(Number(text));
}

export function findOrder(id: string): ResultAsync<string, HttpError> {
  return id.length > 36 ? errAsync(new HttpError(id)) : okAsync(id);
}

export declare const logger: {
  debug(...values: unknown[]): void;
  info(...values: unknown[]): void;
  warn(...values: unknown[]): void;
  error(...values: unknown[]): void;
};
