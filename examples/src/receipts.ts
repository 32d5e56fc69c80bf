import { appendFile } from "node:fs/promises";

async function archive(receipt: string): Promise<void> {
  await appendFile("receipts.log", `${receipt}\n`);
}

export function issueReceipt(orderId: string, cents: number): string {
  const receipt = `${orderId}: ${cents}`;
  void archive(receipt);
  return receipt;
}
