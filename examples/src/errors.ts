export class ShopError extends Error {}
export class PriceError extends ShopError {}
export class OutOfStockError extends ShopError {}
export class GatewayError extends ShopError {}
export class CardDeclinedError extends GatewayError {}
