// Arbitrary programs of three modules and no tags, each with one dead end.
import fc from "fast-check";
import { LIBRARY, LIBRARY_NAMES, links, OF_LIBRARY, promises, statements } from "./generated-code.js";

export const UNTAGGED_LIBRARY = `${LIBRARY.replaceAll(/^\/\*\*.*\n/gm, "")}
export class Task extends Promise { constructor(executor) { super(executor); } }
export function soon(task) { setImmediate(() => task()); }
export function fire(task) { task(); }
export function fireQuietly(task) { task().catch(() => {}); }
export async function attempt(task) { try { await task(); } catch (e) { if (!isAlpha(e)) throw e; } }
`;

const IMPORTS = `import { ${LIBRARY_NAMES.join(", ")}, Task, soon, fire, fireQuietly, attempt } from "../library.js";`;

const also = (throwers, rejecters) => ({
  throwers: fc.oneof(OF_LIBRARY.throwers, ...throwers.map((name) => fc.constant(name))),
  rejecters: fc.oneof(OF_LIBRARY.rejecters, ...rejecters.map((name) => fc.constant(name))),
});

const low = fc.tuple(statements(1, false), statements(1, true)).map(
  ([check, load]) => `${IMPORTS}
export function check() { ${check} }
export default async function load() { ${load} }`,
);

const OF_LOW = also(["check"], ["load"]);
const middle = fc.tuple(statements(1, false, OF_LOW), statements(1, true, OF_LOW), promises(0, OF_LOW)).map(
  ([verify, save, send]) => `${IMPORTS}
import load, { check } from "./low.js";
export { default as reload } from "./low.js";
class Store {
  static verify() { ${verify} }
  async save() { ${save} }
}
export const store = new Store();
export const verify = () => Store.verify();
export const send = async () => ${send};`,
);

const OF_MIDDLE = also(["middle.verify", "check"], ["store.save", "middle.send", "reload"]);
const sync = statements(1, false, OF_MIDDLE);
const async = statements(1, true, OF_MIDDLE);
const link = links(0, OF_MIDDLE);

const promise = fc.oneof(
  { weight: 6, arbitrary: promises(1, OF_MIDDLE) },
  OF_MIDDLE.rejecters.map(
    (callee) =>
      `(async () => { const all = []; [1].forEach(() => { all.push(${callee}()); }); await Promise.all(all); })()`,
  ),
  OF_MIDDLE.rejecters.map((callee) => `new Task((resolve, reject) => { ${callee}().then(resolve, reject); })`),
  async.map((body) => `attempt(async () => { ${body} })`),
  sync.map(
    (body) =>
      `new Promise((resolve, reject) => { setImmediate(() => { try { ${body} resolve(1); } catch (e) { reject(e); } }); })`,
  ),
);

/** `$` stands for a promise. */
const drop = fc.constantFrom(
  "$;",
  "void $;",
  "flip() && $;",
  "flip() ? $ : undefined;",
  "$, flip();",
  "[$];",
  "const pending = $;",
  "const pending = [$];",
  "const pending = flip() ? $ : undefined;",
  "let pending; pending = $;",
  "const start = () => $; start();",
  "[1].forEach(() => $);",
  "[1].map(() => $);",
  "fire(() => $);",
  "fireQuietly(() => $);",
  "run(() => $);",
  "wrapped(() => $)();",
  "new Promise(async () => { await $; });",
);

/** `$` stands for a function. */
const defer = fc.constantFrom(
  "setTimeout($, 0);",
  "setImmediate($);",
  "queueMicrotask($);",
  "process.nextTick($);",
  "soon($);",
  "const task = $; setImmediate(task);",
  "setImmediate(wrapped($));",
  "const timer = setInterval($, 0); setTimeout(() => clearInterval(timer), 0);",
  "new Promise(() => { setImmediate($); }).catch(() => {});",
  'const bus = new EventEmitter(); bus.once("done", $); setImmediate(() => bus.emit("done"));',
  'stat(".", $);',
);

const callback = fc.oneof(
  sync.map((body) => `() => { ${body} }`),
  async.map((body) => `async () => { ${body} }`),
  promise.map((chain) => `() => ${chain}`),
  OF_MIDDLE.throwers,
  OF_MIDDLE.rejecters,
);

const filled = (form, part) => fc.tuple(form, part).map(([text, code]) => text.replace("$", () => code));

const deadEnd = fc.oneof(
  { weight: 4, arbitrary: filled(drop, promise) },
  { weight: 3, arbitrary: filled(defer, callback) },
  fc.tuple(promise, link).map(([chain, last]) => `const pending = ${chain}; pending${last};`),
  // A handler on one branch of a promise does nothing for another.
  fc.tuple(promise, link).map(([chain, last]) => `const pending = ${chain}; pending.catch(() => {}); pending${last};`),
);

/** Nothing that stands around a dead end catches what is lost there. */
const surrounding = fc.constantFrom(
  "$",
  "try { $ } catch { return; }",
  "quietly(() => { $ });",
  "(async () => { $ })().catch(() => {});",
);

const main = filled(surrounding, deadEnd).map(
  (body) => `${IMPORTS}
import { EventEmitter } from "node:events";
import { stat } from "node:fs";
import { check } from "./low.js";
import * as middle from "./middle.js";
import { reload, store } from "./middle.js";
export function subject() { ${body} }`,
);

export const generatedProgram = fc.record({ "low.js": low, "middle.js": middle, "main.js": main });
