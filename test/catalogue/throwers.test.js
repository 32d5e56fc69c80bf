import childProcess from "node:child_process";
import dgram from "node:dgram";
import dns from "node:dns";
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import consumers from "node:stream/consumers";
import streams from "node:stream/promises";
import zlib from "node:zlib";
import { describe, expect, it } from "vitest";
import { THROWERS } from "../../src/analysis/catalogue/throwers.ts";

const unreadable = () => fs.createReadStream(import.meta.dirname).resume();

const failing = () => Promise.reject(new Error("broken"));

async function askSilentServer() {
  const server = dgram.createSocket("udp4").bind(0, "127.0.0.1").unref();
  await once(server, "listening");
  const resolver = new dns.promises.Resolver({ timeout: 1, tries: 1 });
  resolver.setServers([`127.0.0.1:${server.address().port}`]);
  return resolver.resolve4("shop.test").finally(() => server.close());
}

function awaitFailingEmitter() {
  const emitter = new EventEmitter();
  const opened = once(emitter, "open");
  emitter.emit("error", new Error("closed"));
  return opened;
}

describe("the catalogue of platform functions", () => {
  it.each([
    ["JSON.parse", () => JSON.parse("{")],
    ["URL.constructor", () => new URL("no scheme")],
    ["decodeURI", () => decodeURI("%")],
    ["decodeURIComponent", () => decodeURIComponent("%")],
    ["atob", () => atob("é")],
    ["BigInt", () => BigInt("1.5")],
    ["RegExp.constructor", (pattern = "(") => new RegExp(pattern)],
    ["String.match", (pattern = "(") => "text".match(pattern)],
    ["String.search", (pattern = "(") => "text".search(pattern)],
    ["realpathSync.native", () => fs.realpathSync.native(`${import.meta.filename}/below`)],
    ["Readable.[Symbol.asyncIterator]", () => unreadable()[Symbol.asyncIterator]().next()],
    [
      "ReadableStream.[Symbol.asyncIterator]",
      () => new ReadableStream({ pull: failing })[Symbol.asyncIterator]().next(),
    ],
    ["fetch", () => fetch("no scheme")],
    ["Response.json", () => new Response("{").json()],
    ["fs.readFileSync", () => fs.readFileSync(import.meta.dirname)],
    ["fs/promises.readFile", () => fs.promises.readFile(import.meta.dirname)],
    ["Process.chdir", () => process.chdir(import.meta.filename)],
    ...["brotliDecompress", "gunzip", "inflate", "inflateRaw", "unzip"].map((name) => [
      `zlib.${name}Sync`,
      () => zlib[`${name}Sync`](Buffer.from("not compressed")),
    ]),
    ["stream/promises.finished", () => streams.finished(unreadable())],
    ["stream/promises.pipeline", () => streams.pipeline(unreadable(), zlib.createGzip())],
    ["stream/consumers.text", () => consumers.text(unreadable())],
    ["ReadableStream.pipeTo", () => new ReadableStream({ pull: failing }).pipeTo(new WritableStream())],
    ["ReadableStreamDefaultReader.read", () => new ReadableStream({ pull: failing }).getReader().read()],
    ["WritableStreamDefaultWriter.write", () => new WritableStream({ write: failing }).getWriter().write("text")],
    ["WritableStreamDefaultWriter.close", () => new WritableStream({ close: failing }).getWriter().close()],
    ["EventEmitter.once", awaitFailingEmitter],
    ["dns/promises.resolve4", askSilentServer],
    ["import", (name = "./no-such-module.js") => import(name)],
  ])("names the class that %s really throws", async (name, fail) => {
    const [{ reason }] = await Promise.allSettled([(async () => fail())()]);
    expect(THROWERS.get(name).throws).toContain(reason.constructor.name);
  });

  it("names the class that an aborted fetch really rejects with", async () => {
    const [{ reason }] = await Promise.allSettled([fetch("data:,text", { signal: AbortSignal.abort() })]);
    expect(reason.constructor.name).toBe(THROWERS.get("fetch").aborts);
  });

  it("lists only functions that Node has", () => {
    const modules = {
      fs,
      "fs/promises": fs.promises,
      child_process: childProcess,
      zlib,
      "dns/promises": dns.promises,
      "stream/promises": streams,
      "stream/consumers": consumers,
    };
    const listed = [...THROWERS.keys()].map((name) => name.split(".")).filter(([owner]) => owner in modules);
    expect(listed.length).toBeGreaterThan(50);
    const sinceNode22 = ["zstdDecompressSync", "resolveTlsa"];
    expect(listed.filter(([owner, name]) => !(name in modules[owner]) && !sinceNode22.includes(name))).toEqual([]);
  });
});
