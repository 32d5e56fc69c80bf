import { post } from "./gateway.js";

let isRestocking = false;

/** @throws {GatewayError} */
export async function restock(): Promise<void> {
  if (isRestocking) return;
  isRestocking = true;
  await post("orders");
  isRestocking = false;
}

export async function waitForDelivery(signal: AbortSignal): Promise<Response> {
  for (;;) {
    try {
      return await fetch("https://depot.example.com/next", { signal });
    } catch (error) {
      console.warn("no delivery yet", error);
    }
  }
}
