// The catalogue against Node: where the errors of a callback really go.
import assert from "node:assert";
import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import channels from "node:diagnostics_channel";
import { EventEmitter } from "node:events";
import fs from "node:fs";
import stream, { PassThrough, Readable, Transform } from "node:stream";
import { pipeline } from "node:stream/promises";
import timers from "node:timers/promises";
import util from "node:util";
import zlib from "node:zlib";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { nativeOf, NATIVES, NEVER_REJECT } from "../../src/analysis/catalogue/behaviours.ts";
import { platformName } from "../../src/analysis/catalogue/names.ts";
import { walk } from "../../src/analysis/syntax/tree.ts";
import { programOf } from "../support/program.js";
import { fatesOf } from "./fate.js";

const idle = () => {};
const source = () => Readable.from([1, 2]);

/** What each behaviour says of a throw in the callback, and of a rejection. */
const FATES = {
  ignore: ["never called"],
  call: ["throws", "rejects"],
  identity: ["throws", "rejects"],
  visit: ["throws", "uncaught"],
  defer: ["uncaught", "uncaught"],
  consume: ["rejects", "rejects"],
  chain: ["rejects", "rejects"],
  expectRejection: ["rejects", "taken"],
};

const USES = {
  setImmediate: (f) => setImmediate(f),
  "Process.nextTick": (f) => process.nextTick(f),
  "Array.forEach": (f) => [1].forEach(f),
  "Zlib.close": (f) => zlib.createGzip().close(f),
  "Writable.write": (f) => new PassThrough().write("a", f),
  "Stream.finished": (f) => stream.finished(source().resume(), f),
  "Stream.pipeline": (f) => stream.pipeline(source(), new PassThrough({ objectMode: true }), f),
  "Channel.subscribe": (f) => {
    const channel = channels.channel(Symbol());
    channel.subscribe(f);
    channel.publish();
  },
  ...Object.fromEntries(
    ["off", "removeListener", "listenerCount"].map((name) => [
      `EventEmitter.${name}`,
      (f) => new EventEmitter()[name]("a", f),
    ]),
  ),
  "EventTarget.removeEventListener": (f) => new EventTarget().removeEventListener("a", f),
  "fs.unwatchFile": (f) => fs.unwatchFile(import.meta.filename, f),
  "util.promisify": util.promisify,
  "util.callbackify": util.callbackify,
  "Error.captureStackTrace": (f) => Error.captureStackTrace({}, f),
  "AsyncLocalStorage.run": (f) => new AsyncLocalStorage().run(1, f),
  "AsyncLocalStorage.exit": (f) => new AsyncLocalStorage().exit(f),
  "AsyncResource.runInAsyncScope": (f) => new AsyncResource("a").runInAsyncScope(f),
  "AsyncResource.bind": (f) => AsyncResource.bind(f)(),
  "Channel.runStores": (f) => channels.channel("a").runStores({}, f),
  "TracingChannel.traceSync": (f) => channels.tracingChannel("a").traceSync(f),
  ...Object.fromEntries(
    ["forEach", "some", "every", "find", "reduce"].map((name) => [`Readable.${name}`, (f) => source()[name](f)]),
  ),
  ...Object.fromEntries(
    ["map", "filter", "flatMap"].map((name) => [`Readable.${name}`, (f) => Readable.from([1])[name](f).toArray()]),
  ),
  "Stream.compose": (f) =>
    source()
      .compose(async function* () {
        yield await f();
      })
      .toArray(),
  "stream/promises.pipeline": (f) => pipeline(source(), f),
  "assert.rejects": assert.rejects,
};

describe("the errors of a callback go where its entry says", () => {
  it.each(Object.entries(USES))("%s", async (name, use) => {
    expect(await fatesOf(use)).toEqual(FATES[nativeOf(name).does]);
  });

  it.each([...nativeOf("Transform.constructor").hooks])("the hook %s of a stream", async (hook, fate) => {
    const use = (f) => {
      if (hook === "read") return new Readable({ read: f }).on("error", idle).resume();
      const made = new Transform({ transform: (_chunk, _encoding, done) => done(), [hook]: f }).on("error", idle);
      return setImmediate(() => {
        made.resume().cork();
        made.write("a");
        made.end("b");
      });
    };
    expect(await fatesOf(use)).toEqual([fate === "caught" ? "taken" : "uncaught", "uncaught"]);
  });

  it("the callback of a pipeline takes the errors of its stages", async () => {
    expect(await fatesOf((f) => stream.pipeline(source(), async () => f(), idle))).toEqual(["taken", "taken"]);
  });

  it.each([
    ["setTimeout", setTimeout],
    ["setImmediate", setImmediate],
    ["Process.nextTick", process.nextTick],
    ["AsyncLocalStorage.run", (...given) => new AsyncLocalStorage().run(...given)],
    ["AsyncResource.runInAsyncScope", (...given) => new AsyncResource("a").runInAsyncScope(...given)],
    ["Channel.runStores", (...given) => channels.channel("a").runStores(...given)],
  ])("%s hands its extra arguments to the callback", async (name, schedule) => {
    const { callback, passesFrom } = nativeOf(name);
    const received = await new Promise((resolve) => schedule(...[0, 1, 2, 3].with(callback, resolve)));
    expect(received).toBe(passesFrom);
  });

  it("Promise.any rejects with an AggregateError, and only when all do", async () => {
    const failing = () => Promise.reject(new Error("raised"));
    await expect(Promise.any([failing(), failing()])).rejects.toBeInstanceOf(AggregateError);
    await expect(Promise.any([failing(), 1])).resolves.toBe(1);
  });
});

describe("a promise that cannot reject", () => {
  it.each([
    ["timers/promises.setTimeout", timers.setTimeout],
    ["timers/promises.setImmediate", timers.setImmediate],
    ["Scheduler.wait", (...given) => timers.scheduler.wait(...given)],
  ])("%s does when it is given a signal", async (name, wait) => {
    const given = Array(NEVER_REJECT.get(name).options).fill(1);
    await wait(...given, {});
    await expect(wait(...given, { signal: AbortSignal.abort() })).rejects.toThrow("aborted");
  });
});

it("every entry is named after a declaration", () => {
  const lib = ["lib.esnext.d.ts", "lib.dom.d.ts", "lib.webworker.d.ts"];
  const program = programOf({ "main.ts": "" }, { lib });
  program.getTypeChecker();
  const declared = new Set();
  for (const file of program.getSourceFiles()) {
    walk(file, (node) => {
      if (ts.isFunctionLike(node)) declared.add(platformName(node));
      return true;
    });
  }
  // Rows cross several owners with several names, for the sake of other versions of the types.
  const rows = new Map();
  for (const [name, entry] of [...NATIVES, ...NEVER_REJECT]) rows.set(entry, [...(rows.get(entry) ?? []), name]);
  expect([...rows.values()].filter((names) => !names.some((name) => declared.has(name)))).toEqual([]);
  const inOtherVersions = /^(?:it|describe|suite|test|TestContext|bun)\.|__promisify__/;
  expect([...NEVER_REJECT.keys()].filter((name) => !declared.has(name) && !inOtherVersions.test(name))).toEqual([]);
});
