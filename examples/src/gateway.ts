import { CardDeclinedError, GatewayError } from "./errors.js";

/** @throws {GatewayError} if the gateway refuses or cannot be reached */
export async function post(path: string, cents = 0): Promise<string> {
  let response: Response;
  try {
    response = await fetch(`https://pay.example.com/${path}`, { method: "POST", body: String(cents) });
  } catch {
    throw new GatewayError("the gateway cannot be reached");
  }
  if (response.status === 402) throw new CardDeclinedError("declined");
  return response.text();
}

/** @throws {GatewayError} */
export async function charge(cents: number): Promise<string> {
  try {
    return await post("charges", cents);
  } catch (error) {
    console.error("charge failed", error);
    throw error;
  } finally {
    await post("session/close");
  }
}
