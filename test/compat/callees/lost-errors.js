// Calls each function that a case exports, and prints which of them lost an error, or did not go as written.
import fs from "node:fs";
import { setTimeout } from "node:timers/promises";
import { nextFailure } from "./failures.js";

const code = fs.readFileSync("main.ts", "utf8");
// Vue throws again, in development, what it has caught. TanStack Router leaves its browser code in only for tests.
process.env.NODE_ENV = /^\/\/ environment: (\w+)/m.exec(code)?.[1] ?? "production";
if (/\.\/(?:hooks|page)\.js/.test(code)) await import("./page.js");

const outcomes = {};
let running = "start-up";
for (const event of ["uncaughtException", "unhandledRejection"])
  process.on(event, (error) => (outcomes[running] ??= `lost ${error}`));

const within = (promise, problem) => Promise.race([promise, setTimeout(5000).then(() => Promise.reject(problem))]);

for (const [name, call] of Object.entries(await import(process.argv[2]))) {
  running = name;
  const failure = /\bfail/.test(String(call)) ? nextFailure() : undefined;
  try {
    await within(call(), "it hung");
    await within(failure, "its task never ran");
  } catch (error) {
    outcomes[name] = `broken: ${error?.stack ?? error}`;
  }
  await setTimeout(150);
}
// The clients and servers hold the process open.
process.stdout.write(`\n${JSON.stringify(outcomes)}`, () => process.exit());
