import childProcess from "node:child_process";
import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { THROWERS } from "../../src/analysis/catalogue/throwers.ts";

describe("the catalogue of platform functions", () => {
  it.each([
    ["JSON.parse", () => JSON.parse("{")],
    ["URL.constructor", () => new URL("no scheme")],
    ["decodeURI", () => decodeURI("%")],
    ["decodeURIComponent", () => decodeURIComponent("%")],
    ["atob", () => atob("é")],
    ["BigInt", () => BigInt("1.5")],
    ["RegExp.constructor", (pattern = "(") => new RegExp(pattern)],
    ["fetch", () => fetch("no scheme")],
    ["Response.json", () => new Response("{").json()],
    ["fs.readFileSync", () => fs.readFileSync(import.meta.dirname)],
    ["fs/promises.readFile", () => fs.promises.readFile(import.meta.dirname)],
  ])("names the class that %s really throws", async (name, fail) => {
    const [{ reason }] = await Promise.allSettled([(async () => fail())()]);
    expect(THROWERS.get(name).throws).toContain(reason.constructor.name);
  });

  it("lists only functions that Node has", () => {
    const modules = { fs, "fs/promises": fs.promises, child_process: childProcess };
    const listed = [...THROWERS.keys()].map((name) => name.split(".")).filter(([owner]) => owner in modules);
    expect(listed.length).toBeGreaterThan(50);
    // `lchmodSync` is there only on macOS.
    expect(listed.filter(([owner, name]) => !(name in modules[owner]))).toEqual([]);
  });
});
