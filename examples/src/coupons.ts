import { err, ok, type Result } from "neverthrow";
import { ShopError } from "./errors.js";
import { parseCents } from "./prices.js";

export class CouponError extends ShopError {}

const coupons = new Map([["WELCOME", "5.00"]]);

export function discountOf(code: string): Result<number, CouponError> {
  const amount = coupons.get(code);
  return amount === undefined ? err(new CouponError(code)) : ok(parseCents(amount));
}

export function redeem(code: string): Result<void, CouponError> {
  return coupons.delete(code) ? ok() : err(new CouponError(code));
}

export function applyCoupon(cents: number, code: string): number {
  const discount = discountOf(code)._unsafeUnwrap();
  redeem(code);
  return Math.max(0, cents - discount);
}
