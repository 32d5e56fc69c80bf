// Runs the programs in a folder along every path, and prints what Node raises for each:
// node run-programs.js <folder> <count>
import path from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { pathToFileURL } from "node:url";

const MOST_PATHS = 400;
const [folder, count] = process.argv.slice(2);
const load = (name) => import(pathToFileURL(path.join(folder, name)).href);
const { world } = await load("library.js");

let raised;
const listeners = ["unhandledRejection", "uncaughtException"].map((event) => [
  event,
  (error) => raised[event].add(error.constructor.name),
]);

async function untilIdle() {
  do await nextTurn();
  while (process.getActiveResourcesInfo().some((kind) => /Timeout|Immediate|FSReq/.test(kind)));
}

/** The classes by event; null if there are too many paths. */
async function observe(subject) {
  raised = { unhandledRejection: new Set(), uncaughtException: new Set() };
  let choices = [];
  for (let paths = 0; paths < MOST_PATHS; paths++) {
    let next = 0;
    world.flip = () => (choices[next++] ??= false);
    // What `subject` throws is its caller's to catch.
    await Promise.allSettled([(async () => subject())()]);
    await untilIdle();
    const last = choices.lastIndexOf(false);
    if (last < 0) return Object.fromEntries(Object.entries(raised).map(([event, names]) => [event, [...names]]));
    choices = [...choices.slice(0, last), true];
  }
  return null;
}

const programs = [];
for (let index = 0; index < Number(count); index++) programs.push(await load(`${index}/main.js`));
for (const [event, listener] of listeners) process.on(event, listener);
const observed = [];
for (const { subject } of programs) observed.push(await observe(subject));
console.log(JSON.stringify(observed));
