// Loaded into the language server. Answers each message with the bytes that are still in use after a full collection.
import { setImmediate } from "node:timers/promises";

process.on("message", async () => {
  // What one collection leaves to a finalizer is freed by the next.
  for (let round = 0; round < 3; round++) {
    globalThis.gc();
    await setImmediate();
  }
  process.send(process.memoryUsage().heapUsed);
});
